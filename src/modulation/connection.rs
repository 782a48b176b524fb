//! Routes and offsets in the one form that the audio thread runs.

use std::ops::IndexMut;

use super::links::Links;
use super::route::Destination;
use super::sources::{Source, SourceSet, Sources};
use crate::automata::measure::{Measure, MeasureSet};
use crate::params::{Knob, Values};

/// A measure, with how it is prepared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeasureSignal {
    pub measure: Measure,
    pub auto_range: bool,
    pub glide_s: f32,
    /// Its place among its layer's [`Outputs::signals`].
    pub index: usize,
}

/// What a connection reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    Measure(MeasureSignal),
    Source(Source),
    /// What has been gathered for its target from other layers.
    Linked,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// The target runs from `low` to `high` as the signal runs from 0 to 1. Manual blends its knob back in.
    Replace { low: f32, high: f32 },
    /// The signal times `amount` is added to the target.
    Add { amount: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Connection<D = Knob> {
    pub signal: Signal,
    pub target: D,
    pub action: Action,
}

/// A connection from a layer to which its target does not belong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link<D> {
    pub layer: usize,
    pub connection: Connection<D>,
}

/// What a layer must keep running, because some connection anywhere in the patch reads it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outputs {
    pub signals: Vec<MeasureSignal>,
    pub measures: MeasureSet,
    pub sources: SourceSet,
    /// Whether another layer or an effect reads any of it.
    pub is_followed: bool,
}

/// Some of the connections into a layer.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    All,
    /// Those to the targets that can move while the parameters and the [steady sources](Source::STEADY) stand still.
    Moving,
}

/// All the connections into one layer, or into the effects.
#[derive(Clone, Debug, PartialEq)]
pub struct Connections<D = Knob> {
    /// Those that replace come first, so that those that add are not overwritten.
    pub(super) list: Vec<Connection<D>>,
    /// Sorted by target.
    pub(super) links: Vec<Link<D>>,
    /// Each target that any of them leads to, once.
    pub(super) targets: Vec<D>,
    /// The [`Selection::Moving`] of `list` and of `targets`.
    pub(super) moving: (Vec<Connection<D>>, Vec<D>),
    /// Those targets, and in a layer [`Knob::PLAYED`].
    pub(super) moving_values: Vec<D>,
    pub(super) outputs: Outputs,
    pub(super) moves_modulators: bool,
    pub(super) can_move: bool,
}

impl<D> Default for Connections<D> {
    fn default() -> Self {
        let (list, links, targets, moving, moving_values, outputs) = Default::default();
        Self {
            list,
            links,
            targets,
            moving,
            moving_values,
            outputs,
            moves_modulators: false,
            can_move: false,
        }
    }
}

impl<D: Destination> Connections<D> {
    pub fn all(&self) -> &[Connection<D>] {
        &self.list
    }

    /// The links to each target in turn.
    pub fn links_by_target(&self) -> impl Iterator<Item = &[Link<D>]> {
        self.links.chunk_by(|a, b| a.connection.target == b.connection.target)
    }

    pub fn has_links(&self) -> bool {
        !self.links.is_empty()
    }

    pub fn targets(&self) -> &[D] {
        &self.targets
    }

    /// Whether any reads a signal that is not steady.
    pub fn can_move(&self) -> bool {
        self.can_move
    }

    /// All that can move in a layer while the parameters and the steady sources stand still.
    pub fn moving_targets(&self) -> &[D] {
        &self.moving_values
    }

    pub fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    /// Whether any leads to a control of an LFO, or of an envelope that offsets read.
    pub fn moves_modulators(&self) -> bool {
        self.moves_modulators
    }

    /// Lets them act on `resolved` in place. A connection for which `measure` gives `None` does nothing.
    pub fn drive(
        &self,
        selection: Selection,
        resolved: &mut impl IndexMut<D, Output = f32>,
        values: &Values,
        (sources, links): (&Sources, &Links),
        measure: impl Fn(MeasureSignal) -> Option<f32>,
        manual: impl Fn(D) -> f32,
    ) {
        let (list, targets) = match selection {
            Selection::All => (&self.list, &self.targets),
            Selection::Moving => (&self.moving.0, &self.moving.1),
        };
        for &Connection { signal, target, action } in list {
            let signal = match signal {
                Signal::Measure(signal) => measure(signal),
                Signal::Source(source) => Some(sources.value(source, values)),
                Signal::Linked => links.signal(target, action),
            };
            let (Some(signal), value, spec) = (signal, &mut resolved[target], target.spec()) else {
                continue;
            };
            *value = match action {
                Action::Replace { low, high } => {
                    spec.crossfade(spec.between(low, high, signal), *value, manual(target))
                }
                Action::Add { amount } => spec.offset(*value, amount * signal),
            };
        }
        for &target in targets {
            resolved[target] = target.spec().constrain(resolved[target]);
        }
    }
}
