//! The lines and numbers that scales and maps are both made of.

use anyhow::{Context, Result};

/// The most tones in a scale, and keys in a map.
pub const MOST_ENTRIES: i64 = 4096;

/// The lines that are not comments, trimmed, with their numbers.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('!'))
}

/// What a line holds, without the comment that may follow.
pub fn value(line: &str) -> &str {
    line.split(|c: char| c.is_whitespace() || c == '!').next().unwrap_or_default()
}

pub fn whole_number(
    (number, line): (usize, &str),
    what: &str,
    range: std::ops::RangeInclusive<i64>,
) -> Result<i64> {
    let parsed = value(line).parse().ok().filter(|parsed| range.contains(parsed));
    parsed.with_context(|| {
        format!("line {number}: {what} must be a whole number from {} to {}", range.start(), range.end())
    })
}
