//! Pairs the note-offs of a file with its note-ons, which the engine can only guess at while it plays.

use std::collections::HashMap;

type Timed = (f64, [u8; 3]);

/// Moves each off that does not let its key go to the one that does.
///
/// A key that is struck twice is let go by the second off, or by the first if there is no second. So an off
/// lets a key go if it leaves no more strokes open than any later off does.
pub fn pair(messages: &[Timed]) -> Vec<Timed> {
    // For each message that is an off: its channel and key, and how many strokes it leaves open.
    let mut offs = vec![None; messages.len()];
    // Counts the times that a channel's notes have all been ended, after which its keys start afresh.
    let mut passages = [0_usize; 16];
    let mut open: HashMap<_, usize> = HashMap::new();
    for (&(_, [status, first, second]), off) in messages.iter().zip(&mut offs) {
        let channel = usize::from(status % 16);
        let key = (channel, passages[channel], first);
        match status & 0xf0 {
            0x90 if second > 0 => *open.entry(key).or_default() += 1,
            0x80 | 0x90 => {
                let count = open.entry(key).or_default();
                *count = count.saturating_sub(1);
                *off = Some((key, *count));
            }
            0xb0 if matches!(first, 120 | 123..) => passages[channel] += 1,
            _ => {}
        }
    }

    let mut fewest_later = HashMap::new();
    let mut lets_go = vec![false; messages.len()];
    for (off, lets_go) in offs.iter().zip(&mut lets_go).rev() {
        if let Some((key, count)) = *off {
            let fewest = fewest_later.entry(key).or_insert(count);
            *lets_go = count <= *fewest;
            *fewest = count.min(*fewest);
        }
    }

    let mut paired = Vec::with_capacity(messages.len());
    open.clear();
    for ((&message, off), lets_go) in messages.iter().zip(offs).zip(lets_go) {
        let (_, [status, first, _]) = message;
        let copies = match off {
            None => 1,
            Some(((channel, ..), _)) if lets_go => open.remove(&(channel, 0, first)).unwrap_or(1),
            Some(_) => 0,
        };
        if off.is_none() && status & 0xf0 == 0x90 {
            *open.entry((usize::from(status % 16), 0, first)).or_default() += 1;
        }
        paired.extend(std::iter::repeat_n(message, copies));
    }
    paired
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `n` is an on of one key, `f` its off and `x` All Notes Off, a second apart. Gives the times of the offs.
    fn offs(notes: &str) -> Vec<f64> {
        let bytes = |letter| match letter {
            'n' => [0x90, 60, 100],
            'f' => [0x90, 60, 0],
            _ => [0xb0, 123, 0],
        };
        let messages: Vec<Timed> = (0..).map(f64::from).zip(notes.chars().map(bytes)).collect();
        pair(&messages).into_iter().filter(|&(_, message)| message == bytes('f')).map(|(at, _)| at).collect()
    }

    #[test]
    fn a_key_is_let_go_by_its_last_off_and_never_sticks() {
        assert_eq!(offs("nfnf"), [1.0, 3.0]);
        assert_eq!(offs("nnff"), [3.0, 3.0]);
        assert_eq!(offs("nnfnff"), [5.0, 5.0, 5.0]);
        assert_eq!(offs("nnf"), [2.0, 2.0]);
        assert_eq!(offs("nnfnf"), [2.0, 2.0, 4.0]);
        assert_eq!(offs("fnnfxnf"), [0.0, 3.0, 3.0, 6.0]);
    }
}
