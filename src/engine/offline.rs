//! A layer's organism on its own, away from the audio thread: for traces, previews and dice.

use super::matrix::{Matrix, NoteInput};
use super::runner::{LayerContext, OrganismRunner};
use super::snapshot::Snapshot;
use super::voicing::{self, HodgeWarmup, Organism};
use crate::params::Knob;
use crate::params::choices::OrganismKind;
use crate::patch::Patch;

const MIDDLE_C: NoteInput = NoteInput {
    velocity: 1.0,
    key: 60.0,
    bend_semitones: 0.0,
    wheel: 0.0,
    pressure: 0.0,
    slide: 0.0,
    newest_key: 60.0,
    keys: 1 << 60,
};

/// The generations that middle C at full velocity would sound.
pub struct OfflineOrganism {
    owner: OfflineLayer,
    runner: Box<OrganismRunner>,
    first: Box<Organism>,
}

/// What stands in for the layer.
struct OfflineLayer {
    patch: Patch,
    layer: usize,
    warmup: HodgeWarmup,
}

impl OfflineLayer {
    fn context(&self, bpm: f64) -> LayerContext<'_> {
        let Self { patch, layer, warmup } = self;
        LayerContext::new(
            Matrix { layer: *layer, values: &patch.values, design: &patch.design.layers[*layer] },
            bpm,
            warmup,
            0,
        )
    }
}

impl OfflineOrganism {
    pub fn new(patch: &Patch, layer: usize) -> Self {
        let (mut warmup, knobs) = (HodgeWarmup::default(), patch.values.knobs(layer));
        if OrganismKind::Hodge == knobs[Knob::Organism].into() {
            warmup.settle(knobs, &mut { i64::MAX });
        }
        let (owner, mut runner) =
            (OfflineLayer { patch: patch.clone(), layer, warmup }, Box::<OrganismRunner>::default());
        runner.start(&owner.context(120.0), &MIDDLE_C, 0);
        Self { owner, first: Box::new(runner.organism().clone()), runner }
    }

    /// Takes up an edited patch, and starts again if that has changed generation 0.
    pub fn follow(&mut self, patch: &Patch, layer: usize) {
        let own = &mut self.owner.patch;
        let (old, new) = (own.values.knobs(layer), patch.values.knobs(layer));
        let reseeds = |&knob: &Knob| {
            old[knob] != new[knob] && (voicing::is_seeded_by(knob) || HodgeWarmup::depends_on(knob))
        };
        if layer != self.owner.layer
            || Knob::ALL.iter().any(reseeds)
            || !own.design.layers[layer].starts_like(&patch.design.layers[layer])
        {
            *self = Self::new(patch, layer);
        } else if own != patch {
            *own = patch.clone();
        }
    }

    pub fn step(&mut self) {
        self.runner.step(&self.owner.context(120.0), &MIDDLE_C);
    }

    /// Runs on by a step of the clock, or by a generation if that is longer.
    pub fn step_beat(&mut self) {
        let beat = self.runner.beat();
        while self.runner.beat() == beat {
            self.step();
        }
    }

    /// Runs on by `elapsed_s` at `bpm`, and shows the result.
    pub fn preview(&mut self, elapsed_s: f32, bpm: f64, snapshot: &mut Snapshot) {
        let context = self.owner.context(bpm);
        self.runner.run_for(&context, &MIDDLE_C, elapsed_s, &mut { i64::MAX });
        snapshot.layer = self.owner.layer;
        snapshot.show(&self.runner, &context, &MIDDLE_C);
    }

    pub fn fundamental_hz(&self) -> f32 {
        let knobs = self.owner.patch.values.knobs(self.owner.layer);
        super::spectrum_builder::fundamental_hz(knobs, MIDDLE_C.key, knobs[Knob::Pitch])
    }

    pub fn organism(&self) -> &Organism {
        self.runner.organism()
    }

    /// Generation 0.
    pub fn first(&self) -> &Organism {
        &self.first
    }
}
