//! Which degree each key plays, from a `.kbm` file.

use anyhow::{Context, Result, ensure};

use super::lines::{MOST_ENTRIES, lines, value, whole_number};
use super::scale::ScalaScale;

pub struct KeyboardMap {
    /// The key of the first entry.
    middle: i64,
    reference: i64,
    /// The reference key's pitch, as an equal-tempered key.
    reference_pitch: f64,
    /// The degree by which each repeat of the entries moves.
    octave: i64,
    /// With no entries, each key plays the next degree.
    entries: Vec<Option<i64>>,
}

impl KeyboardMap {
    pub fn linear() -> Self {
        Self { middle: 60, reference: 60, reference_pitch: 60.0, octave: 0, entries: Vec::new() }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = lines(text).filter(|(_, line)| !line.is_empty());
        let mut next = |what: &str| lines.next().with_context(|| format!("it ends before {what}"));
        let mut whole = |what: &str, range| whole_number(next(what)?, what, range);
        let size = whole("the size", 0..=MOST_ENTRIES)? as usize;
        // As in Surge, every key is retuned, whatever range the file gives.
        whole("the first key", -1024..=1024)?;
        whole("the last key", -1024..=1024)?;
        let (middle, reference) =
            (whole("the middle key", -256..=255)?, whole("the reference key", -256..=255)?);
        let (number, line) = next("the frequency")?;
        let hz = value(line).parse::<f64>().ok().filter(|hz| (1e-3..=1e6).contains(hz));
        let hz = hz.with_context(|| {
            format!("line {number}: the frequency must be a number from 0.001 to 1000000")
        })?;
        let octave = whole_number(next("the octave")?, "the octave", 0..=MOST_ENTRIES)?;

        let entry = |line: (usize, &str)| match value(line.1) {
            "x" | "X" => Ok(None),
            _ => whole_number(line, "a degree, unless it is x,", 0..=MOST_ENTRIES).map(Some),
        };
        let mut entries = lines.take(size).map(entry).collect::<Result<Vec<_>>>()?;
        // Silent keys at the end may be left out.
        entries.resize(size, None);
        let map =
            Self { middle, reference, reference_pitch: 69.0 + 12.0 * (hz / 440.0).log2(), octave, entries };
        ensure!(map.place(reference).is_some(), "its reference key {reference} is one that it leaves silent");
        Ok(map)
    }

    /// How many repeats of the entries `key` lies from the reference key's, and its degree there.
    fn place(&self, key: i64) -> Option<(i64, i64)> {
        let size = self.entries.len() as i64;
        if size == 0 {
            return Some((0, key - self.middle));
        }
        let repeat = |key: i64| (key - self.middle).div_euclid(size);
        Some((
            repeat(key) - repeat(self.reference),
            self.entries[(key - self.middle).rem_euclid(size) as usize]?,
        ))
    }

    /// For a map that was made for the scale, this is repeats times the octave, plus the degree.
    /// The format is silent on other pairs, and there we do as Surge does.
    fn cents(&self, scale: &ScalaScale, (repeat, degree): (i64, i64)) -> f64 {
        let size = self.entries.len() as i64;
        let highest = self.entries.iter().flatten().max().copied().unwrap_or(0);
        let periods = ((highest + scale.size() - 1) / scale.size()).max(1);
        let span = periods * scale.size();
        let octave = if periods > 1 && self.octave == 0 { span } else { periods * self.octave };
        if size == 0 || octave == 0 || octave == size || octave > span {
            scale.cents(repeat * if octave > span { self.octave } else { size } + degree)
        } else if degree == 0 {
            scale.cents((repeat - 1) * span + octave)
        } else {
            scale.cents(repeat * span + degree)
        }
    }

    pub fn pitches(&self, scale: &ScalaScale) -> [Option<f64>; 128] {
        let anchor = self.place(self.reference).map_or(0.0, |(_, degree)| scale.cents(degree));
        std::array::from_fn(|key| {
            let cents = if key as i64 == self.reference {
                anchor
            } else {
                self.cents(scale, self.place(key as i64)?)
            };
            Some(self.reference_pitch + 0.01 * (cents - anchor))
        })
    }
}
