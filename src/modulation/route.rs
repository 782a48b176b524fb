//! Routes and offsets as a patch holds them.

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::sources::Source;
use crate::automata::measure::Measure;
use crate::params::{Knob, Param};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub destination: Knob,
    pub measure: Measure,
    /// The destination's value when the measure is 0. It may lie above `high`.
    pub low: f32,
    pub high: f32,
    pub glide_ms: f32,
    pub auto_range: bool,
}

impl Route {
    /// A route that auto-ranges and glides briefly.
    pub fn new(destination: Knob, measure: Measure, low: f32, high: f32) -> Self {
        Self { destination, measure, low, high, glide_ms: 30.0, auto_range: true }
    }

    /// Reads a route, and its layer, from the words of a file or the command line.
    pub fn parse(destination: &str, measure: &str, low: &str, high: &str) -> Result<(usize, Self)> {
        let (layer, knob) = Self::parse_destination(destination)?;
        let measure = find(&Measure::ALL, |measure| measure.id().to_owned(), measure, "measure")?;
        let low = knob.spec().parse(low).context("its low value")?;
        let high = knob.spec().parse(high).context("its high value")?;
        Ok((layer, Self::new(knob, measure, low, high)))
    }

    pub fn parse_destination(id: &str) -> Result<(usize, Knob)> {
        match Param::from_id(id)? {
            Param::Layer(layer, knob) if knob.spec().is_destination => Ok((layer, knob)),
            param => bail!("{} is not a destination; `cytophone params` marks those that are", param.id()),
        }
    }

    /// A route's glide has the range of the layer's.
    pub fn parse_glide(text: &str) -> Result<f32> {
        Knob::Glide.spec().parse(text).context("its glide")
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    pub source: Source,
    pub destination: Knob,
    /// What a source of 1 adds, in the destination's unit.
    pub amount: f32,
}

impl Offset {
    /// The largest amount, of either sign: the destination's whole range.
    pub fn reach(destination: Knob) -> f32 {
        destination.spec().max - destination.spec().min
    }

    /// Reads an offset, and its layer, from the words of a file or the command line.
    pub fn parse(destination: &str, source: &str, amount: &str) -> Result<(usize, Self)> {
        let (layer, destination) = Route::parse_destination(destination)?;
        let source = find(&Source::all().collect::<Vec<_>>(), Source::id, source, "source")?;
        let reach = Self::reach(destination);
        let amount = destination.spec().read(amount).unwrap_or(f32::NAN);
        ensure!(amount.abs() <= reach, "its amount must be a number from -{reach} to {reach}");
        Ok((layer, Self { source, destination, amount }))
    }
}

fn find<T: Copy>(all: &[T], id: impl Fn(T) -> String, wanted: &str, what: &str) -> Result<T> {
    all.iter().copied().find(|&item| id(item).eq_ignore_ascii_case(wanted.trim())).ok_or_else(|| {
        let ids: Vec<String> = all.iter().map(|&item| id(item)).collect();
        anyhow!("there is no {what} \"{wanted:.40}\". Use one of {}", ids.join(", "))
    })
}
