//! The large memory that a voice borrows only if it has unison, or a circuit to filter.

use super::circuit::CircuitFilters;
use super::unison::UnisonPhases;
use crate::dsp::filter::has_filter;
use crate::engine::patch_state::PatchState;
use crate::organisms::LayerPatch;
use crate::params::Knob;
use crate::pool::Pool;
use crate::resident;
use crate::spectrum::SourceKind;

/// Enough for 32 notes on 3 layers.
const LEAST_UNISON_VOICES: usize = 96;
/// Enough for 24 notes on 2 layers.
const LEAST_FILTERED_CIRCUITS: usize = 48;

pub struct VoicePools {
    pub unison: Pool<UnisonPhases>,
    pub circuit_filters: Pool<CircuitFilters>,
}

fn pool<T: Default>(size: usize) -> Pool<T> {
    Pool::new(size, || resident::boxed(T::default()))
}

impl VoicePools {
    /// They are large enough for `patch`.
    pub fn new(patch: &PatchState) -> Self {
        let voices_with = |needs: fn(LayerPatch) -> bool| {
            patch.most_voices_in(|layer| layer.knobs().is_on(Knob::On) && needs(layer))
        };
        let unison = voices_with(|layer| layer.knobs().count(Knob::UnisonCount) > 1);
        let circuits = voices_with(|layer| {
            SourceKind::of(layer.knobs(), layer.design) == SourceKind::Circuit && has_filter(layer.knobs())
        });
        Self {
            unison: pool(unison.max(LEAST_UNISON_VOICES)),
            circuit_filters: pool(circuits.max(LEAST_FILTERED_CIRCUITS)),
        }
    }
}
