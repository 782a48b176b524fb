//! A route or an offset, as the editor makes, shows and changes either.

use egui::Color32;

use super::theme::{PLAYER, RULE};
use crate::modulation::{Offset, Route, Source};
use crate::params::{Kind, Knob, Param};
use crate::patch::{Design, Patch};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assignment {
    Route(Route<Param>),
    Offset(Offset<Param>),
}

pub fn source_colour(source: Source) -> Color32 {
    if source.is_measure() { RULE } else { PLAYER }
}

/// The ends that a new route starts with: wide enough to hear, and centred on the knob.
pub fn first_range(patch: &Patch, destination: Param) -> [f32; 2] {
    let (spec, value) = (destination.spec(), patch.values.get(destination));
    let around = |below: f32, above: f32| [value - below, value + above].map(|end| spec.constrain(end));
    match destination {
        Param::Layer(_, Knob::Pitch) => around(0.0, 12.0),
        Param::Layer(_, Knob::Gain) => around(12.0, 0.0),
        Param::Layer(_, Knob::Tilt) => around(5.0, 2.0),
        Param::Layer(_, Knob::Stretch) => around(0.02, 0.02),
        Param::Layer(_, Knob::Shift) => around(50.0, 50.0),
        Param::Layer(_, Knob::NoiseLevel) if value == spec.min => [-36.0, -6.0],
        Param::Layer(_, Knob::Partials) => around(0.9 * value, 0.0),
        _ if spec.is_in_octaves => [-2.0, 2.0].map(|octaves| spec.constrain(spec.offset(value, octaves))),
        _ if spec.kind == Kind::Switch => [0.0, 1.0],
        _ => [-0.3, 0.3].map(|reach| spec.at_travel(spec.travel(value) + reach)),
    }
}

/// Enough to hear, and not so much as to leave the note unrecognisable. It goes where the knob has room.
pub fn first_amount(patch: &Patch, destination: Param) -> f32 {
    let (spec, value) = (destination.spec(), patch.values.get(destination));
    let direction = if spec.travel(value) > 0.7 { -1.0 } else { 1.0 };
    match destination {
        Param::Layer(_, Knob::Pitch) => 2.0,
        Param::Layer(_, Knob::Gain) => -6.0,
        Param::Layer(_, Knob::Tilt) => 4.0,
        Param::Layer(_, Knob::Stretch) => 0.05,
        Param::Layer(_, Knob::Shift) => 50.0,
        Param::Layer(_, Knob::NoiseLevel) if value == spec.min => 48.0,
        Param::Layer(_, Knob::NoiseLevel) => 12.0,
        _ if spec.is_in_octaves => 2.0 * direction,
        _ if spec.kind == Kind::Switch => direction,
        _ => spec.at_travel(spec.travel(value) + 0.3 * direction) - value,
    }
}

impl Assignment {
    /// All that lead to `destination`, the route first.
    pub fn all_to(design: &Design, destination: Param) -> Vec<Self> {
        let offsets = design.offsets().filter(|offset| offset.destination == destination);
        design.route(destination).map(Self::Route).into_iter().chain(offsets.map(Self::Offset)).collect()
    }

    /// The same connection as the patch has it now, if it does.
    pub fn find(self, design: &Design) -> Option<Self> {
        Self::all_to(design, self.destination()).into_iter().find(|own| match (own, self) {
            (Self::Route(_), Self::Route(_)) => true,
            (Self::Offset(_), Self::Offset(_)) => own.reads(self.source(), self.layer().unwrap_or(0)),
            _ => false,
        })
    }

    pub fn source(self) -> Source {
        match self {
            Self::Route(route) => Source::Measure(route.measure),
            Self::Offset(offset) => offset.source,
        }
    }

    /// The layer that it reads. The player belongs to none.
    pub fn layer(self) -> Option<usize> {
        match self {
            Self::Offset(offset) if offset.source.is_played() => None,
            Self::Route(Route { layer, destination, .. })
            | Self::Offset(Offset { layer, destination, .. }) => layer.or(destination.layer()),
        }
    }

    pub fn reads(self, source: Source, layer: usize) -> bool {
        self.source() == source && self.layer().is_none_or(|own| own == layer)
    }

    pub fn destination(self) -> Param {
        match self {
            Self::Route(Route { destination, .. }) | Self::Offset(Offset { destination, .. }) => destination,
        }
    }

    pub fn store(self, design: &mut Design) {
        match self {
            Self::Route(route) => design.set_route(route),
            Self::Offset(offset) => _ = design.set_offset(offset),
        }
    }

    pub fn remove(self, design: &mut Design) {
        match self {
            Self::Route(route) => design.remove_route(route.destination),
            Self::Offset(offset) => design.remove_offset(offset),
        }
    }

    /// The destination's values when the source is 0 and when it is 1. An offset is shown from its knob.
    pub fn ends(self, patch: &Patch) -> [f32; 2] {
        let (spec, knob) = (self.destination().spec(), patch.values.get(self.destination()));
        match self {
            Self::Route(route) => [route.low, route.high],
            Self::Offset(offset) => [knob, spec.constrain(spec.offset(knob, offset.amount))],
        }
    }

    /// The places among its [`ends`](Self::ends) that can be moved.
    pub fn free_ends(self) -> std::ops::Range<usize> {
        usize::from(matches!(self, Self::Offset(_)))..2
    }

    pub fn with_end(self, patch: &Patch, end: usize, value: f32) -> Self {
        let knob = patch.values.get(self.destination());
        match self {
            Self::Route(route) if end == 0 => Self::Route(Route { low: value, ..route }),
            Self::Route(route) => Self::Route(Route { high: value, ..route }),
            Self::Offset(offset) => {
                let amount = if offset.destination.spec().is_in_octaves {
                    (value / knob).log2()
                } else {
                    value - knob
                };
                Self::Offset(Offset { amount, ..offset })
            }
        }
    }

    pub fn with_first_depth(self, patch: &Patch) -> Self {
        let ([low, high], amount) =
            (first_range(patch, self.destination()), first_amount(patch, self.destination()));
        match self {
            Self::Route(route) => Self::Route(Route { low, high, ..route }),
            Self::Offset(offset) => Self::Offset(Offset { amount, ..offset }),
        }
    }

    /// Such as "250 Hz to 4.00 kHz", or "+2.00 oct".
    pub fn depth_in_words(self) -> String {
        let spec = self.destination().spec();
        match self {
            Self::Route(route) => format!("{} to {}", spec.display(route.low), spec.display(route.high)),
            Self::Offset(Offset { amount, .. }) => {
                format!("{}{}", if amount > 0.0 { "+" } else { "" }, spec.of_offset().display(amount))
            }
        }
    }
}
