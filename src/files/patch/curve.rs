//! A curve in a patch's text: one string of numbers, so that the patch stays short enough to read.

use anyhow::{Context, Result, ensure};

use crate::patch::{Curve, MAX_POINTS};

pub const MAX_CENTS: f32 = 4800.0;

pub fn is_zero(value: &f32) -> bool {
    *value == 0.0
}

pub fn curve_text(curve: &Curve) -> String {
    curve.0.iter().map(f32::to_string).collect::<Vec<_>>().join(" ")
}

pub fn parse_curve(text: &str, name: &str, min: f32, max: f32) -> Result<Curve> {
    let words = text.split_whitespace();
    ensure!(words.clone().nth(MAX_POINTS).is_none(), "its {name} may have {MAX_POINTS} values at most");
    let value = |word: &str| {
        let value = word.parse().ok().filter(|value| (min..=max).contains(value));
        value.with_context(|| {
            format!("its {name} must be numbers from {min} to {max}, and one is \"{word:.20}\"")
        })
    };
    Ok(Curve(words.map(value).collect::<Result<_>>()?))
}
