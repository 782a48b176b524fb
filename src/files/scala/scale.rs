//! The tones of a `.scl` file.

use anyhow::{Context, Result, ensure};

use super::lines::{MOST_ENTRIES, lines, value, whole_number};

/// A hundred octaves.
const FARTHEST_CENTS: f64 = 120_000.0;

pub struct ScalaScale {
    pub description: String,
    /// From the first degree to the period, and never empty.
    cents: Vec<f64>,
}

/// Cents if the value has a full stop in it, and otherwise a ratio.
fn tone(line: &str) -> Option<f64> {
    let joined = line.split('/').map(str::trim).collect::<Vec<_>>().join("/");
    let value = value(&joined);
    let cents = if value.contains('.') {
        value.parse().ok()?
    } else {
        let (top, bottom) = value.split_once('/').unwrap_or((value, "1"));
        1200.0 * (top.parse::<u128>().ok()? as f64 / bottom.parse::<u128>().ok()? as f64).log2()
    };
    Some(cents).filter(|cents: &f64| cents.abs() <= FARTHEST_CENTS)
}

impl ScalaScale {
    pub fn equal() -> Self {
        Self {
            description: "Equal temperament".to_owned(),
            cents: (1..=12).map(|step| 100.0 * f64::from(step)).collect(),
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        // A description may be blank, and editors add blank lines. So the count is known by the
        // number of lines that follow it, where that tells.
        let filled: Vec<_> = lines(text).filter(|(_, line)| !line.is_empty()).collect();
        let is_count = |index: usize| {
            filled.get(index).is_some_and(|(_, line)| value(line).parse() == Ok(filled.len() - index - 1))
        };
        let starts_blank = lines(text).next().is_some_and(|(_, line)| line.is_empty());
        let has_no_words = !is_count(1)
            && (is_count(0)
                || starts_blank && filled.first().is_some_and(|(_, line)| line.parse::<u32>().is_ok()));
        let mut filled = filled.into_iter();
        let description = if has_no_words { "" } else { filled.next().unwrap_or_default().1 };

        let count = whole_number(
            filled.next().context("it gives no count of tones")?,
            "the count of tones",
            1..=MOST_ENTRIES,
        )? as usize;
        let tones = filled.take(count).map(|(number, line)| {
            tone(line).with_context(|| format!("line {number}: \"{line:.40}\" is neither cents, such as 701.955, nor a ratio, such as 3/2"))
        });
        let cents = tones.collect::<Result<Vec<_>>>()?;
        ensure!(cents.len() == count, "it promises {count} tones and has {}", cents.len());
        Ok(Self { description: description.to_owned(), cents })
    }

    pub fn size(&self) -> i64 {
        self.cents.len() as i64
    }

    /// Any degree, in any period.
    pub fn cents(&self, degree: i64) -> f64 {
        let within =
            (degree.rem_euclid(self.size()) as usize).checked_sub(1).map_or(0.0, |index| self.cents[index]);
        degree.div_euclid(self.size()) as f64 * self.cents[self.cents.len() - 1] + within
    }
}
