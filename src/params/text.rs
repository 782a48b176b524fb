//! Parameter values and names as people read and type them.

use anyhow::{Result, anyhow, bail};

use super::number::{self, Number};
use super::{Kind, Spec};
use crate::note_name;

/// "l1.lfo.rate" is "L1 LFO Rate", and "macro1" is "Macro 1".
pub fn id_in_words(id: &str) -> String {
    let words = id.split(['.', '_']).map(|word| {
        let (letters, digits) = word.split_at(word.trim_end_matches(char::is_numeric).len());
        let (initial, rest) = letters.split_at(letters.len().min(1));
        match letters {
            "lfo" | "mpe" | "midi" | "eq" => {
                format!("{} {digits}", letters.to_uppercase()).trim_end().to_owned()
            }
            _ if digits.is_empty() || rest.is_empty() => format!("{}{rest}{digits}", initial.to_uppercase()),
            _ => format!("{}{rest} {digits}", initial.to_uppercase()),
        }
    });
    words.collect::<Vec<_>>().join(" ")
}

/// "lfo.rate" is "LFO rate", and "partial2.level" is "Partial 2 level".
pub fn id_as_label(id: &str) -> String {
    let name = id_in_words(id);
    let (first, rest) = name.split_at(name.find(' ').unwrap_or(name.len()));
    format!("{first}{}", rest.to_lowercase())
}

/// Before its number, this names a spare place of a choice. A host can set one, and it must survive saving.
const UNUSED: &str = "unused ";

impl Spec {
    /// The name of a switch's or a choice's value.
    pub fn option_name(&self, value: f32) -> Option<&'static str> {
        match self.kind {
            Kind::Switch => Some(if value >= 0.5 { "on" } else { "off" }),
            Kind::Choice(names) => names.get(self.constrain(value) as usize).copied(),
            Kind::Float { .. } | Kind::Int | Kind::Counts => None,
        }
    }

    /// A value for display, with its unit.
    pub fn display(&self, value: f32) -> String {
        if let Some(name) = self.option_name(value) {
            return name.to_owned();
        }
        if let Kind::Choice(_) = self.kind {
            return format!("{UNUSED}{}", self.constrain(value));
        }
        if self.kind == Kind::Counts {
            let digits: String = ('0'..='8')
                .zip(0..)
                .filter(|&(_, bit)| value as u16 >> bit & 1 == 1)
                .map(|(digit, _)| digit)
                .collect();
            return if digits.is_empty() { "none".to_owned() } else { digits };
        }
        let (unit, scale) = self.display_unit(value);
        let value = value / scale;
        // Each threshold allows for rounding, so that a value typed back is shown the same way.
        let decimals = match value.abs() {
            _ if self.is_stepped() => 0,
            99.95.. => 0,
            9.995.. => 1,
            _ if self.max < 1.0 && self.kind != (Kind::Float { curve: 1.0 }) => 5,
            _ if self.max < 1.0 => 3,
            _ => 2,
        };
        let number = format!("{value:.decimals$}");
        let is_zero = number.trim_matches(['-', '0', '.']).is_empty();
        let number = if is_zero { number.trim_start_matches('-') } else { &number };
        format!("{number} {unit}").trim_end().to_owned()
    }

    /// As the editor shows it. Hosts differ in their octave numbers, so they get a key's number and not its name.
    pub fn display_in_editor(&self, value: f32) -> String {
        if self.is_key { note_name::of(value as u8) } else { self.display(value) }
    }

    /// The unit that `value` is shown in, and how many of the parameter's own that is.
    fn display_unit(&self, value: f32) -> (&'static str, f32) {
        match self.unit {
            "ms" if value.abs() >= 999.5 => ("s", 1000.0),
            "Hz" if value.abs() >= 999.5 => ("kHz", 1000.0),
            unit => (unit, 1.0),
        }
    }

    /// What the parameter accepts, in words.
    pub fn range_in_words(&self) -> String {
        match self.kind {
            Kind::Switch => "on or off".to_owned(),
            Kind::Choice(names) => format!("one of {}", names.join(", ")),
            Kind::Counts => "digits from 0 to 8, such as 23, or none".to_owned(),
            Kind::Int => format!("a whole number from {} to {}", self.min, self.max),
            Kind::Float { .. } => format!("{} to {} {}", self.min, self.max, self.unit).trim_end().to_owned(),
        }
    }

    /// Reads typed text, whether or not the value lies in range. A bare number is in the
    /// parameter's own unit.
    pub fn read(&self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace('\u{2212}', "-");
        match (self.kind, text.as_str()) {
            (Kind::Switch, "on" | "true" | "yes") => Some(1.0),
            (Kind::Switch, "off" | "false" | "no") => Some(0.0),
            (Kind::Choice(names), _) => {
                let spare = text.strip_prefix(UNUSED).and_then(|place| place.parse().ok());
                let spare = spare.filter(|place| (names.len()..=self.max as usize).contains(place));
                names
                    .iter()
                    .position(|name| *name == text.replace(' ', "_"))
                    .or(spare)
                    .map(|index| index as f32)
            }
            (Kind::Counts, "none") => Some(0.0),
            (Kind::Counts, digits) => digits
                .trim_start_matches(['b', 's'])
                .chars()
                .try_fold(0_u16, |set, digit| Some(set | 1 << digit.to_digit(9)?))
                .map(f32::from),
            _ => self.read_number(&text),
        }
    }

    /// Reads text that was typed over the display of `shown`. A bare number is in the unit of that
    /// display, unless it is too large for it: over "1.50 s", 2 is seconds and 400 is milliseconds.
    pub fn read_over(&self, text: &str, shown: f32) -> Option<f32> {
        if let Some(key) = note_name::parse(text).filter(|_| self.is_key) {
            return Some(key as f32);
        }
        let in_unit = |unit: &str| self.read(&format!("{text} {unit}"));
        let as_shown = in_unit(self.display_unit(shown).0).filter(|value| value.abs() <= self.max);
        as_shown.or_else(|| in_unit(self.unit)).or_else(|| self.read(text))
    }

    fn read_number(&self, text: &str) -> Option<f32> {
        let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let suffix = text[digits.len()..].trim();
        let scale = match (suffix, self.unit) {
            ("s" | "sec", "ms") | ("k" | "khz", "Hz") => 1000.0,
            ("%", "") => 0.01,
            (suffix, unit) if suffix.is_empty() || suffix.eq_ignore_ascii_case(unit) => 1.0,
            _ => return None,
        };
        let number = match number::read(digits)? {
            Number::Plain(number) => number,
            Number::Ambiguous { thousands, .. } if self.is_stepped() => thousands,
            Number::Ambiguous { decimal, .. } if f64::from(self.max) < 1000.0 * scale => decimal,
            // Nobody writes milliseconds or hertz to three decimals, but without its unit it could be seconds.
            Number::Ambiguous { thousands, .. } if !suffix.is_empty() => thousands,
            Number::Ambiguous { .. } => return None,
        };
        Some((number * scale) as f32).filter(|value| value.is_finite())
    }

    /// Reads text that must be one of the parameter's values.
    pub fn parse(&self, text: &str) -> Result<f32> {
        let shown: String = text.chars().take(40).collect();
        let error = || match number::read(text.trim()) {
            Some(Number::Ambiguous { thousands, decimal }) => {
                anyhow!("\"{shown}\" could be {thousands} or {decimal}. Write one of those")
            }
            _ => anyhow!("\"{shown}\" is not a value of it: it takes {}", self.range_in_words()),
        };
        let value = self.read(text).ok_or_else(error)?;
        if self.constrain(value) != value {
            bail!("{shown} is out of range: it takes {}", self.range_in_words());
        }
        Ok(value)
    }
}
