//! A layer's organism on its own, away from the audio thread: for traces, previews and dice.

use super::colony::{Climate, Colony};
use super::matrix::{Matrix, Playing};
use super::snapshot::Snapshot;
use super::voicing::{self, HodgeWarmup, Organism};
use crate::params::Knob;
use crate::params::choices::OrganismKind;
use crate::patch::Patch;

const PLAYING: Playing = Playing {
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
pub struct Specimen {
    ground: Ground,
    colony: Box<Colony>,
    first: Box<Organism>,
}

/// What stands in for the layer.
struct Ground {
    patch: Patch,
    layer: usize,
    warmup: HodgeWarmup,
}

impl Ground {
    fn climate(&self, bpm: f64) -> Climate<'_> {
        let Self { patch, layer, warmup } = self;
        Climate::new(
            Matrix { layer: *layer, values: &patch.values, design: &patch.design.layers[*layer] },
            bpm,
            warmup,
            0,
        )
    }
}

impl Specimen {
    pub fn new(patch: &Patch, layer: usize) -> Self {
        let (mut warmup, knobs) = (HodgeWarmup::default(), patch.values.knobs(layer));
        if OrganismKind::Hodge == knobs[Knob::Organism].into() {
            warmup.settle(knobs, &mut { i64::MAX });
        }
        let (ground, mut colony) = (Ground { patch: patch.clone(), layer, warmup }, Box::<Colony>::default());
        colony.start(&ground.climate(120.0), &PLAYING, 0);
        Self { ground, first: Box::new(colony.organism().clone()), colony }
    }

    /// Takes up an edited patch, and starts again if that has changed generation 0.
    pub fn follow(&mut self, patch: &Patch, layer: usize) {
        let own = &mut self.ground.patch;
        let (old, new) = (own.values.knobs(layer), patch.values.knobs(layer));
        let resows = |&knob: &Knob| {
            old[knob] != new[knob] && (voicing::is_sown_by(knob) || HodgeWarmup::depends_on(knob))
        };
        if layer != self.ground.layer
            || Knob::ALL.iter().any(resows)
            || !own.design.layers[layer].sows_like(&patch.design.layers[layer])
        {
            *self = Self::new(patch, layer);
        } else if own != patch {
            *own = patch.clone();
        }
    }

    pub fn step(&mut self) {
        self.colony.step(&self.ground.climate(120.0), &PLAYING);
    }

    /// Runs on by a step of the clock, or by a generation if that is longer.
    pub fn step_beat(&mut self) {
        let beat = self.colony.beat();
        while self.colony.beat() == beat {
            self.step();
        }
    }

    /// Runs on by `elapsed_s` at `bpm`, and shows the result.
    pub fn preview(&mut self, elapsed_s: f32, bpm: f64, snapshot: &mut Snapshot) {
        let climate = self.ground.climate(bpm);
        self.colony.run_for(&climate, &PLAYING, elapsed_s, &mut { i64::MAX });
        snapshot.layer = self.ground.layer;
        snapshot.show(&self.colony, &climate, &PLAYING);
    }

    pub fn fundamental_hz(&self) -> f32 {
        let knobs = self.ground.patch.values.knobs(self.ground.layer);
        super::timbre::fundamental_hz(knobs, PLAYING.key, knobs[Knob::Pitch])
    }

    pub fn organism(&self) -> &Organism {
        self.colony.organism()
    }

    /// Generation 0.
    pub fn first(&self) -> &Organism {
        &self.first
    }
}
