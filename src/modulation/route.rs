//! Routes and offsets as a patch holds them.

use super::sources::Source;
use crate::automata::measure::{Measure, MeasureSet};
use crate::params::{Global, Knob, Param, Spec};

/// How long a measure glides, unless it is told otherwise.
pub const USUAL_GLIDE_MS: f32 = 30.0;

/// What a route or an offset can lead to: a [`Knob`] of the layer that holds it, an effect's [`Global`], or either
/// of those by its full address.
pub trait Destination: Copy + PartialEq {
    fn spec(self) -> &'static Spec;

    /// A number that no other destination of its type has. Those of knobs and of globals have no gaps.
    fn place(self) -> usize;
}

macro_rules! destination {
    ($type:ty, |$own:ident| $place:expr) => {
        impl Destination for $type {
            fn spec(self) -> &'static Spec {
                self.spec()
            }

            fn place($own) -> usize {
                $place
            }
        }
    };
}

destination!(Knob, |self| self.destination_index());
destination!(Global, |self| self.destination_index());
destination!(Param, |self| self.index());

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route<D = Knob> {
    pub destination: D,
    /// The layer whose organism is measured, unless that is the destination's own.
    pub layer: Option<usize>,
    pub measure: Measure,
    /// The destination's value when the measure is 0. It may lie above `high`.
    pub low: f32,
    pub high: f32,
    pub glide_ms: f32,
    pub auto_range: bool,
}

impl<D: Destination> Route<D> {
    /// A route that auto-ranges and glides briefly.
    pub fn new(destination: D, measure: Measure, low: f32, high: f32) -> Self {
        Self { destination, layer: None, measure, low, high, glide_ms: USUAL_GLIDE_MS, auto_range: true }
    }

    pub fn to<E>(self, destination: E) -> Route<E> {
        let Self { layer, measure, low, high, glide_ms, auto_range, .. } = self;
        Route { destination, layer, measure, low, high, glide_ms, auto_range }
    }

    pub fn fits_format_1(&self) -> bool {
        self.destination.spec().batch == 1
            && self.layer.is_none()
            && !MeasureSet::WATCHED.contains(self.measure)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset<D = Knob> {
    pub source: Source,
    /// The layer whose source it is, unless that is the destination's own, or the source is the player's.
    pub layer: Option<usize>,
    pub destination: D,
    /// What a source of 1 adds, in the destination's unit or in octaves.
    pub amount: f32,
    /// These two are as a route's, and only a measure has any use for them.
    pub glide_ms: f32,
    pub auto_range: bool,
}

impl<D: Destination> Offset<D> {
    pub fn new(source: Source, destination: D, amount: f32) -> Self {
        Self { source, layer: None, destination, amount, glide_ms: USUAL_GLIDE_MS, auto_range: true }
    }

    pub fn to<E>(self, destination: E) -> Offset<E> {
        let Self { source, layer, amount, glide_ms, auto_range, .. } = self;
        Offset { source, layer, destination, amount, glide_ms, auto_range }
    }

    /// No two offsets have the same ends. They are kept in this order.
    pub fn ends(&self) -> (Source, Option<usize>, usize) {
        (self.source, self.layer, self.destination.place())
    }

    pub fn fits_format_1(&self) -> bool {
        self.destination.spec().batch == 1 && self.source.is_played() && self.source != Source::Input
    }
}
