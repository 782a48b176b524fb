//! Routes and offsets in the one form that the audio thread runs.

use super::route::{Offset, Route};
use super::sources::Source;
use crate::automata::measure::{Measure, MeasureSet};
use crate::params::Knob;

/// A measure, with how it is prepared for one connection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasureSignal {
    pub measure: Measure,
    pub auto_range: bool,
    pub glide_s: f32,
}

/// What a connection reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    Measure(MeasureSignal),
    Source(Source),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// The target runs from `low` to `high` as the signal runs from 0 to 1. Manual blends its knob back in.
    Replace { low: f32, high: f32 },
    /// The signal times `amount` is added to the target.
    Add { amount: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Connection {
    pub signal: Signal,
    pub target: Knob,
    pub action: Action,
}

/// All of one layer's connections.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Connections {
    /// Those that replace come first, so that those that add are not overwritten.
    list: Vec<Connection>,
    /// Each knob that any of them leads to, once.
    targets: Vec<Knob>,
    measures: MeasureSet,
}

impl Connections {
    /// Allocates, so it is not for the audio thread.
    pub fn compile(routes: &[Route], offsets: &[Offset]) -> Self {
        let replacing = routes.iter().map(|route| Connection {
            signal: Signal::Measure(MeasureSignal {
                measure: route.measure,
                auto_range: route.auto_range,
                glide_s: 0.001 * route.glide_ms,
            }),
            target: route.destination,
            action: Action::Replace { low: route.low, high: route.high },
        });
        let adding = offsets.iter().map(|offset| Connection {
            signal: Signal::Source(offset.source),
            target: offset.destination,
            action: Action::Add { amount: offset.amount },
        });
        let list: Vec<Connection> = replacing.chain(adding).collect();
        let is_target = |knob: &Knob| list.iter().any(|connection| connection.target == *knob);
        Self {
            targets: Knob::ALL.iter().copied().filter(is_target).collect(),
            measures: routes.iter().map(|route| route.measure).collect(),
            list,
        }
    }

    pub fn all(&self) -> &[Connection] {
        &self.list
    }

    pub fn targets(&self) -> &[Knob] {
        &self.targets
    }

    /// The measures that any connection reads.
    pub fn measures(&self) -> MeasureSet {
        self.measures
    }

    /// The target and the signal of each connection that reads a measure.
    pub fn measured(&self) -> impl Iterator<Item = (Knob, MeasureSignal)> {
        self.list.iter().filter_map(|connection| match connection.signal {
            Signal::Measure(signal) => Some((connection.target, signal)),
            Signal::Source(_) => None,
        })
    }
}
