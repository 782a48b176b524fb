//! Notes and automation, written down in beats.

use crate::Message;

#[derive(Clone, Default)]
pub struct Part {
    messages: Vec<(f64, Message<'static>)>,
}

impl Part {
    /// Holds `keys` for `length` beats from `start`.
    pub fn chord(&mut self, start: f64, length: f64, keys: &[u8], velocity: u8) -> &mut Self {
        for &key in keys {
            self.messages.push((start, Message::Midi([0x90, key, velocity])));
            self.messages.push((start + length, Message::Midi([0x80, key, 0])));
        }
        self
    }

    /// Plays `notes`, which are each a start in beats after `start`, a length, a key and a velocity.
    pub fn line(&mut self, start: f64, notes: &[(f64, f64, u8, u8)]) -> &mut Self {
        for &(offset, length, key, velocity) in notes {
            self.chord(start + offset, length, &[key], velocity);
        }
        self
    }

    /// Plays `key` in sixteenths: `X` is an accent, `x` a plain hit, `o` a soft one, and all else a rest.
    pub fn hits(&mut self, start: f64, key: u8, pattern: &str) -> &mut Self {
        for (step, sign) in (0..).zip(pattern.chars()) {
            let velocity = match sign {
                'X' => 120,
                'x' => 96,
                'o' => 56,
                _ => continue,
            };
            self.chord(start + 0.25 * f64::from(step), 0.2, &[key], velocity);
        }
        self
    }

    /// Moves a parameter in a straight line, from one beat and value to another.
    pub fn ramp(&mut self, param: &'static str, from: (f64, f64), to: (f64, f64)) -> &mut Self {
        self.sweep(from, to, |value| Message::Automate(param, value))
    }

    /// The same for the mod wheel, from 0 to 1.
    pub fn wheel(&mut self, from: (f64, f64), to: (f64, f64)) -> &mut Self {
        self.sweep(from, to, |value| Message::Midi([0xb0, 1, (127.0 * value).round() as u8]))
    }

    fn sweep(
        &mut self,
        from: (f64, f64),
        to: (f64, f64),
        message: impl Fn(f64) -> Message<'static>,
    ) -> &mut Self {
        let steps = (32.0 * (to.0 - from.0)).ceil().max(1.0);
        for step in 0..=steps as u32 {
            let between = |from: f64, to: f64| from + (to - from) * f64::from(step) / steps;
            self.messages.push((between(from.0, to.0), message(between(from.1, to.1))));
        }
        self
    }

    /// The messages in order, with their times in seconds. Those of one moment stay in the order of their writing.
    pub fn at_tempo(&self, bpm: f64) -> Vec<(f64, Message<'static>)> {
        let mut messages: Vec<_> =
            self.messages.iter().map(|&(beats, own)| (beats * 60.0 / bpm, own)).collect();
        messages.sort_by(|a, b| a.0.total_cmp(&b.0));
        messages
    }
}
