//! A layer's organism on its own, away from the audio thread: for traces, previews and Dice.

use super::changes::ChangeScheduler;
use super::context::{LayerContext, LayerPatch};
use super::painting::DishAction;
use super::runner::OrganismRunner;
use super::spec::Role;
use super::voicings::{Organism, chosen, common_role};
use super::work::WorkBudget;
use crate::modulation::{Connections, Matrix, NoteInput, VoiceInput};
use crate::params::Knob;
use crate::patch::Patch;
use crate::spectrum::fundamental_hz;

const KEY: f32 = 60.0;
/// The tempo where none is given. The generations are the same at any.
const BPM: f64 = 120.0;

/// The generations that middle C at full velocity would sound.
pub struct OfflineOrganism {
    layer: OfflineLayer,
    runner: Box<OrganismRunner>,
    first: Box<Organism>,
}

/// What stands in for the engine's layer.
struct OfflineLayer {
    patch: Patch,
    index: usize,
    connections: Connections,
    changes: ChangeScheduler,
}

impl OfflineLayer {
    fn new(patch: &Patch, index: usize) -> Self {
        let design = &patch.design.layers[index];
        let connections = patch.design.connections().layers[index].clone();
        let matrix = Matrix { layer: index, values: &patch.values, connections: &connections };
        let mut changes = ChangeScheduler::new(matrix.knobs());
        changes.advance(LayerPatch { matrix, design }, false, 0.0, &mut WorkBudget::unlimited());
        Self { patch: patch.clone(), index, connections, changes }
    }

    fn context(&self, bpm: f64) -> LayerContext<'_> {
        let matrix = Matrix { layer: self.index, values: &self.patch.values, connections: &self.connections };
        self.changes.context(LayerPatch { matrix, design: &self.patch.design.layers[self.index] }, bpm)
    }

    fn input(&self) -> VoiceInput {
        let held = [KEY].into_iter().collect();
        let note = NoteInput { velocity: 1.0, key: KEY, newest_key: KEY, held, ..NoteInput::default() };
        VoiceInput::new(note, self.patch.values.knobs(self.index))
    }

    /// Whether `layer` of `patch` has the same generation 0.
    fn starts_like(&self, patch: &Patch, layer: usize) -> bool {
        let (old, new) = (self.patch.values.knobs(layer), patch.values.knobs(layer));
        let spec = chosen(new);
        let seeds = |knob: Knob| {
            common_role(knob).or(spec.role(knob)) == Some(Role::Seeds) || spec.warmup_knobs.contains(&knob)
        };
        layer == self.index
            && !Knob::ALL.iter().any(|&knob| old[knob] != new[knob] && seeds(knob))
            && self.patch.design.layers[layer].starts_like(&patch.design.layers[layer])
    }
}

impl OfflineOrganism {
    pub fn new(patch: &Patch, layer: usize) -> Self {
        let layer = OfflineLayer::new(patch, layer);
        let mut runner = Box::<OrganismRunner>::default();
        runner.start(&layer.context(BPM), &layer.input(), 0);
        Self { layer, first: Box::new(runner.organism().clone()), runner }
    }

    /// Takes up an edited patch, and starts again if that has changed generation 0.
    pub fn follow(&mut self, patch: &Patch, layer: usize) {
        if !self.layer.starts_like(patch, layer) {
            *self = Self::new(patch, layer);
        } else if self.layer.patch != *patch {
            self.layer.patch = patch.clone();
            self.layer.connections = patch.design.connections().layers[layer].clone();
        }
    }

    pub fn step(&mut self) {
        self.runner.step(&self.layer.context(BPM), &self.layer.input());
    }

    pub fn pause(&mut self, is_paused: bool) {
        self.layer.changes.is_paused = is_paused;
    }

    pub fn act(&mut self, action: DishAction) {
        self.runner.act(action, &self.layer.context(BPM), &self.layer.input());
    }

    pub fn restart(&mut self) {
        self.runner.start(&self.layer.context(BPM), &self.layer.input(), 0);
    }

    /// Runs on by a step of the clock, or by a generation if that is longer.
    pub fn step_tick(&mut self) {
        let tick = self.runner.tick();
        while self.runner.tick() == tick {
            self.step();
        }
    }

    /// Runs on by `elapsed_s` at `bpm`, and returns all that is needed to show the result.
    pub fn run_for(&mut self, elapsed_s: f32, bpm: f64) -> (&OrganismRunner, LayerContext<'_>, VoiceInput) {
        let (context, input) = (self.layer.context(bpm), self.layer.input());
        self.runner.run_for(&context, &input, elapsed_s, &mut WorkBudget::unlimited());
        (&self.runner, context, input)
    }

    pub fn fundamental_hz(&self) -> f32 {
        let knobs = self.layer.patch.values.knobs(self.layer.index);
        fundamental_hz(knobs, KEY, knobs[Knob::Pitch])
    }

    pub fn organism(&self) -> &Organism {
        self.runner.organism()
    }

    /// Generation 0.
    pub fn first(&self) -> &Organism {
        &self.first
    }
}
