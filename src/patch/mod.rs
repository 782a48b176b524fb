//! A patch: everything that makes one sound.

mod evolved;
pub mod packing;
mod routing;
mod timing;
mod tuning;

use std::sync::Arc;

pub use evolved::{
    Analysis, Curve, Instrument, MAX_PACKED_POINTS, MAX_POINTS, MAX_TRACKS, NoiseBands, Track, TrackKind,
};
pub use timing::{Moment, Playback, Timing};
pub use tuning::Tuning;

use crate::automata::board::Board;
use crate::automata::row::CellRow;
use crate::modulation::{PatchConnections, Routing};
use crate::params::choices::MidiOutput;
use crate::params::{Global, Knob, LAYERS, MACROS, Param, Values};

/// Parameters that describe the player's controller, and not a sound.
pub const PLAYER_SETTINGS: [Param; 2] = [Param::Global(Global::Mpe), Param::Global(Global::MpeBend)];

/// The default patch has every parameter at its default, and no route or drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub about: About,
    pub values: Values,
    pub design: Design,
}

impl Patch {
    /// Makes the changes that lead from `from` to `to`, and leaves all else as it is.
    pub fn carry_over(&mut self, from: &Self, to: &Self) {
        from.values.differences(&to.values).for_each(|param| self.values.set(param, to.values.get(param)));
        if from.design.tuning != to.design.tuning {
            self.design.tuning = to.design.tuning.clone();
        }
        if from.design.consecutive_controllers != to.design.consecutive_controllers {
            self.design.consecutive_controllers = to.design.consecutive_controllers;
        }
        if from.design.effects != to.design.effects {
            self.design.effects = to.design.effects.clone();
        }
        if from.about != to.about {
            self.about = to.about.clone();
        }
        for (own, (from, to)) in
            self.design.layers.iter_mut().zip(from.design.layers.iter().zip(&to.design.layers))
        {
            if from != to {
                *own = to.clone();
            }
        }
    }

    pub fn sends_controllers(&self) -> bool {
        let output = |layer| MidiOutput::from(self.values.knobs(layer)[Knob::MidiOut]);
        (0..LAYERS).any(|layer| matches!(output(layer), MidiOutput::Controllers | MidiOutput::Both))
    }

    /// Takes the player's MPE settings from the `last` patch, unless this one has its own.
    pub fn keep_player_settings(&mut self, last: &Values) {
        for param in PLAYER_SETTINGS {
            if self.values.get(param) == param.default_value() {
                self.values.set(param, last.get(param));
            }
        }
    }

    /// The patch as it is passed on to others, without the settings of this player's controller.
    pub fn without_player_settings(mut self) -> Self {
        PLAYER_SETTINGS.into_iter().for_each(|param| self.values.set(param, param.default_value()));
        self
    }

    /// The patch as a file in the library holds it.
    pub fn into_shared(self) -> Self {
        let mut shared = self.without_player_settings();
        // Every project of format 1 has this on. Where it does nothing, it need not make the file format 2.
        shared.design.consecutive_controllers &= shared.sends_controllers();
        shared
    }

    /// Replaces layer `to` with layer `from` of `source`. Solo is the mix's, and stays.
    pub fn copy_layer(&mut self, source: &Self, from: usize, to: usize) {
        for (from, to) in Param::of_layer(from).zip(Param::of_layer(to)) {
            if !matches!(to, Param::Layer(_, Knob::Solo)) {
                self.values.set(to, source.values.get(from));
            }
        }
        self.design.layers[to] = source.design.layers[from].clone();
        // Whatever followed layer `to` now follows its own layer.
        let routing = std::mem::take(&mut self.design.layers[to].routing);
        routing
            .routes()
            .iter()
            .for_each(|route| self.design.set_route(route.to(Param::Layer(to, route.destination))));
        for offset in routing.offsets() {
            self.design.set_offset(offset.to(Param::Layer(to, offset.destination)));
        }
    }
}

/// The words that go with a patch. None of them changes its sound.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct About {
    pub name: String,
    pub description: String,
    pub tags: Vec<String>,
    pub macro_names: [String; MACROS],
}

impl About {
    /// A macro's name, or its number if it has none.
    pub fn macro_label(&self, index: usize) -> String {
        match self.macro_names[index].trim() {
            "" => format!("Macro {}", index + 1),
            name => name.to_owned(),
        }
    }
}

/// All of a patch's sound that is not a host parameter.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Design {
    pub layers: [LayerDesign; LAYERS],
    /// The routes and offsets that lead to the effects' controls.
    pub effects: Routing<Global>,
    /// `None` is equal temperament.
    pub tuning: Option<Box<Tuning>>,
    /// Whether MIDI out numbers its controllers one after another, even through those that have a meaning.
    pub consecutive_controllers: bool,
}

/// A design in the form that the audio thread takes, so that it has nothing to allocate.
#[derive(Clone, Default)]
pub struct CompiledDesign {
    pub design: Design,
    pub connections: PatchConnections,
}

impl Design {
    pub fn compile(&self) -> Box<CompiledDesign> {
        Box::new(CompiledDesign { design: self.clone(), connections: self.connections() })
    }

    pub fn connections(&self) -> PatchConnections {
        PatchConnections::compile(self.layers.each_ref().map(|layer| &layer.routing), &self.effects)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayerDesign {
    pub routing: Routing,
    /// The drawn start of the elementary automaton.
    pub row: Option<CellRow>,
    /// The drawn start of Life.
    pub cells: Option<Box<Board>>,
    /// The drawn start of the hodge podge machine's zone.
    pub zone: Option<Box<Board>>,
    /// The drawn base spectrum: levels from -1 to 1, the fundamental first.
    pub spectrum: Vec<f32>,
    /// The curve of each drawn filter: gains in decibels, evenly from five octaves below the cutoff to five above.
    pub filters: [Vec<f32>; Knob::FILTERS],
    /// The analysed base spectrum.
    pub analysis: Option<Arc<Analysis>>,
    /// What the layer plays when its source is the circuit.
    pub instrument: Option<Arc<Instrument>>,
}

impl LayerDesign {
    /// Whether both give an organism the same generation 0.
    pub fn starts_like(&self, other: &Self) -> bool {
        (&self.row, &self.cells, &self.zone) == (&other.row, &other.cells, &other.zone)
    }
}
