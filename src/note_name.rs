//! Names of keys, such as `A4` and `Bb2`. Middle C, key 60, is `C4`.

/// The key that `text` names, which may lie outside MIDI's 0 to 127.
pub fn parse(text: &str) -> Option<i32> {
    let text = text.trim().to_lowercase();
    let letter = "c d ef g a b".find(text.chars().next().filter(char::is_ascii_lowercase)?)? as i32;
    let rest = &text[1..];
    let sharp = rest.strip_prefix(['#', '♯']).map(|octave| (1, octave));
    let flat = rest.strip_prefix(['b', '♭']).map(|octave| (-1, octave));
    let (accidental, octave) = sharp.or(flat).unwrap_or((0, rest));
    Some(12 * (i32::from(octave.parse::<i8>().ok()?) + 1) + letter + accidental)
}

pub fn of(key: u8) -> String {
    let letter = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"][usize::from(key % 12)];
    format!("{letter}{}", i32::from(key / 12) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_the_keys_of_scientific_pitch_notation() {
        let names = ["C4", "a4", "C-1", "G9", "F#2", "Bb3", "bb3", "b3", "Cb4", "E♭5", " c♯0 "];
        assert_eq!(names.map(parse), [60, 69, 0, 127, 42, 58, 58, 59, 59, 75, 13].map(Some));
        assert_eq!(["", "C", "H2", "C#", "60", "é4", "C4.5"].map(parse), [None; 7]);
        assert!((0..128).all(|key| parse(&of(key)) == Some(key.into())));
    }
}
