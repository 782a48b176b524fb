//! The engine's pools, and how large a patch needs each to be.
//!
//! The least sizes are there for the host's automation, which changes a patch where nothing can be allocated.

use super::layer_voice::{AnalysedVoice, CircuitFilters, UnisonPhases};
use super::patch_state::PatchState;
use super::voices::SLOTS;
use crate::dsp::circuit::{BlockKind, StringState};
use crate::organisms::{self, LayerPatch, OrganismRunner, RunnerPool};
use crate::params::choices::ClockMode;
use crate::params::{Global, Knob, LAYERS};
use crate::patch::Patch;
use crate::pool::{self, Pool, PoolGrower};
use crate::resident;

/// Enough for 32 notes on 4 layers with the note clock, or for every checkpoint of 8 on the song clock.
const LEAST_RUNNERS: usize = 128;
/// Enough for 32 notes on 3 layers.
const LEAST_UNISON_VOICES: usize = 96;

/// What the voices borrow in the spectrum pass.
pub struct VoicePools {
    pub unison: Pool<UnisonPhases>,
    pub circuit_filters: Pool<CircuitFilters>,
    pub analysed: Pool<AnalysedVoice>,
    pub strings: Pool<StringState>,
}

/// Grows the pools of one engine. It allocates, so it is not for the audio thread.
pub struct PoolGrowers {
    runners: PoolGrower<OrganismRunner>,
    unison: PoolGrower<UnisonPhases>,
    circuit_filters: PoolGrower<CircuitFilters>,
    analysed: PoolGrower<AnalysedVoice>,
    strings: PoolGrower<StringState>,
}

/// The pools start empty.
pub fn connect() -> (RunnerPool, VoicePools, PoolGrowers) {
    const GREATEST_SIZE: usize = LAYERS * SLOTS;
    let (runner_pool, runners) = pool::connect(GREATEST_SIZE);
    let (unison_pool, unison) = pool::connect(GREATEST_SIZE);
    let (filter_pool, circuit_filters) = pool::connect(GREATEST_SIZE);
    let (analysed_pool, analysed) = pool::connect(GREATEST_SIZE);
    let (string_pool, strings) = pool::connect(GREATEST_SIZE);
    let voice_pools = VoicePools {
        unison: unison_pool,
        circuit_filters: filter_pool,
        analysed: analysed_pool,
        strings: string_pool,
    };
    (runner_pool, voice_pools, PoolGrowers { runners, unison, circuit_filters, analysed, strings })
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

        let with_unison = most_voices(patch, |layer| {
            layer.knobs().is_on(Knob::On) && layer.knobs().count(Knob::UnisonCount) > 1
        });
        self.unison.grow_to(with_unison.max(LEAST_UNISON_VOICES), boxed);

        // Automation can turn on a layer, its circuit and its filters, but cannot give it a circuit or an analysis.
        let circuits = (0..LAYERS).filter(|&layer| patch.layer(layer).design.instrument.is_some()).count();
        self.circuit_filters.grow_to(circuits * SLOTS, boxed);
        let analyses = (0..LAYERS).filter(|&layer| patch.layer(layer).design.analysis.is_some()).count();
        self.analysed.grow_to(analyses * SLOTS, boxed);
        let instruments = (0..LAYERS).filter_map(|layer| patch.layer(layer).design.instrument.as_ref());
        let strings: usize = instruments.map(|own| own.circuit.count(BlockKind::String)).sum();
        self.strings.grow_to(strings * SLOTS, boxed);
    }
}
