//! The engine's pools, and how large a patch needs each to be.
//!
//! The least sizes are there for the host's automation, which changes a patch where nothing can be allocated.

use super::layer_voice::{CircuitFilters, UnisonPhases, VoiceSound};
use super::patch_state::PatchState;
use super::voices::SLOTS;
use crate::dsp::filter::has_filter;
use crate::organisms::{self, LayerPatch, OrganismRunner, RunnerPool};
use crate::params::choices::ClockMode;
use crate::params::{Global, Knob, LAYERS};
use crate::patch::Patch;
use crate::pool::{self, Pool, PoolGrower};
use crate::resident;
use crate::spectrum::SourceKind;

/// Enough for 32 notes on 4 layers with the note clock, or for every checkpoint of 8 on the song clock.
const LEAST_RUNNERS: usize = 128;
/// Enough for every voice of 4 layers, or for 40 notes on all 8.
const LEAST_SOUNDS: usize = 4 * SLOTS;
/// Enough for 32 notes on 2 layers.
const LEAST_UNISON_VOICES: usize = 64;
const LEAST_FILTERED_CIRCUITS: usize = 32;

/// What the voices borrow in the spectrum pass.
pub struct VoicePools {
    pub sounds: Pool<VoiceSound>,
    pub unison: Pool<UnisonPhases>,
    pub circuit_filters: Pool<CircuitFilters>,
}

/// Grows the pools of one engine. It allocates, so it is not for the audio thread.
pub struct PoolGrowers {
    runners: PoolGrower<OrganismRunner>,
    sounds: PoolGrower<VoiceSound>,
    unison: PoolGrower<UnisonPhases>,
    circuit_filters: PoolGrower<CircuitFilters>,
}

/// The pools start empty.
pub fn connect() -> (RunnerPool, VoicePools, PoolGrowers) {
    const GREATEST_SIZE: usize = LAYERS * SLOTS;
    let (runners, sounds) = (pool::connect(GREATEST_SIZE), pool::connect(GREATEST_SIZE));
    let (unison, filters) = (pool::connect(GREATEST_SIZE), pool::connect(GREATEST_SIZE));
    (
        runners.0,
        VoicePools { sounds: sounds.0, unison: unison.0, circuit_filters: filters.0 },
        PoolGrowers { runners: runners.1, sounds: sounds.1, unison: unison.1, circuit_filters: filters.1 },
    )
}

/// The most voices, with those that are fading out, that can run at once in the layers that are `counted`.
fn most_voices(patch: &PatchState, counted: impl Fn(LayerPatch) -> bool) -> usize {
    let layers = (0..LAYERS).filter(|&layer| counted(patch.layer(layer))).count();
    layers * SLOTS.min(2 * patch.values.global(Global::Voices) as usize + 1)
}

fn boxed<T: Default>() -> Box<T> {
    resident::boxed(T::default())
}

impl PoolGrowers {
    /// Makes every pool large enough for all the notes that `patch` can play at once.
    pub fn grow_for(&mut self, patch: &Patch) {
        self.grow(&PatchState::new(patch), None);
    }

    /// New runners start as copies of `likely`. Copying an organism of the same kind over one then moves only the
    /// memory that is in use.
    pub(super) fn grow(&mut self, patch: &PatchState, likely: Option<&OrganismRunner>) {
        let on_note_clock = most_voices(patch, |layer| {
            layer.is_in_use() && organisms::chosen(layer.knobs()).clock_mode(layer.knobs()) == ClockMode::Note
        });
        self.runners.grow_to(on_note_clock.max(LEAST_RUNNERS), || {
            let mut runner = OrganismRunner::boxed();
            if let Some(likely) = likely {
                runner.copy_from(likely);
            }
            runner
        });

        let heard = |counted: fn(LayerPatch) -> bool| {
            most_voices(patch, |layer| layer.knobs().is_on(Knob::On) && counted(layer))
        };
        let with_unison = heard(|layer| layer.knobs().count(Knob::UnisonCount) > 1);
        let filtered_circuits = heard(|layer| {
            SourceKind::of(layer.knobs(), layer.design) == SourceKind::Circuit && has_filter(layer.knobs())
        });
        self.sounds.grow_to(heard(|_| true).max(LEAST_SOUNDS), boxed);
        self.unison.grow_to(with_unison.max(LEAST_UNISON_VOICES), boxed);
        self.circuit_filters.grow_to(filtered_circuits.max(LEAST_FILTERED_CIRCUITS), boxed);
    }
}
