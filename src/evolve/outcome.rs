//! A result as a patch, and how well that patch matches when the engine plays it.

use std::sync::Arc;

use super::analysis::{RATE_HZ, Target, analyse};
use super::bands::BandSpectrogram;
use super::genetic::{Fitness, Individual, Tree, WORST_BAND_ERROR_DB, choose_knobs};
use super::spectrogram::Spectrogram;
use crate::dsp::circuit::{BlockKind, Circuit, Place};
use crate::engine::{Config, Engine, VOICE_LEVEL};
use crate::files::factory;
use crate::files::midi::Score;
use crate::lanes::dot;
use crate::modulation::{Offset, Source};
use crate::params::choices::{BaseSpectrum, Ending, SoundSource};
use crate::params::{Knob, LAYERS, MACROS, Param};
use crate::patch::{About, Instrument, LayerDesign, MAX_TRACKS, Patch};
use crate::player::Player;

/// A take at this gain cannot clip.
pub const QUIET: f32 = 0.01;
/// A hit that is shorter than this is played as a drum.
const LONGEST_DRUM_S: f32 = 1.0;

#[derive(Clone)]
pub struct Outcome {
    /// Its first layer holds the sound.
    pub patch: Patch,
    pub tree: Option<Tree>,
    /// The first target's key, held for that target's length.
    pub audio: Vec<f32>,
    pub error: f32,
    pub band_error_db: f32,
}

impl Outcome {
    pub fn of_partials(target: &Target) -> Self {
        let mut patch = plain_patch(target, "partials");
        patch.values.set(Param::Layer(0, Knob::Spectrum), BaseSpectrum::Analysed as u8 as f32);
        patch.values.set(Param::Layer(0, Knob::Partials), MAX_TRACKS as f32);
        patch.design.layers[0].analysis = Some(Arc::new(analyse(target)));
        Self::measure(patch, None, target)
    }

    /// Its circuit has no knobs yet. A string in it starts with `pluck`.
    pub fn of_circuit(individual: &Individual, target: &Target, pluck: &[f32]) -> Self {
        // A quiet take tells the gain that makes the circuit as loud as the target.
        let has_string = individual.circuit.count(BlockKind::String) > 0;
        let instrument = |gain: f32| Instrument {
            circuit: individual.circuit.clone(),
            gain,
            timing: target.timing,
            envelope: target.envelope.clone(),
            cents: target.cents.clone(),
            pluck: if has_string { pluck.to_vec() } else { Vec::new() },
        };
        let mut patch = plain_patch(target, "circuit");
        patch.values.set(Param::Layer(0, Knob::Source), SoundSource::Circuit as u8 as f32);
        patch.design.layers[0].instrument = Some(Arc::new(instrument(QUIET)));
        let mut outcome = Self::measure(patch, Some(individual.tree.clone()), target);
        let loudness = (dot(&outcome.audio, &outcome.audio) / dot(&target.samples, &target.samples)).sqrt();
        let gain = (QUIET * VOICE_LEVEL / loudness.max(1e-12)).min(10_000.0);
        outcome.audio.iter_mut().for_each(|sample| *sample *= gain / QUIET);
        outcome.patch.design.layers[0].instrument = Some(Arc::new(instrument(gain)));
        outcome
    }

    /// Gives its circuit knobs, and puts those on the first macros.
    pub fn with_knobs(mut self, targets: &[Target]) -> Self {
        let LayerDesign { instrument: Some(instrument), routing, .. } = &mut self.patch.design.layers[0]
        else {
            return self;
        };
        let Instrument { circuit, pluck, .. } = Arc::make_mut(instrument);
        choose_knobs(circuit, targets, pluck);
        for (index, &knob) in Knob::CIRCUIT_KNOBS[..circuit.knobs().len()].iter().enumerate() {
            routing.set_offset(Offset::new(Source::Macro(index), knob, 1.0));
        }
        name_knob_macros(&mut self.patch, 0);
        self
    }

    /// Its errors as one figure, weighed as `fitness` weighs them.
    pub fn distance(&self, fitness: Fitness) -> f32 {
        self.error.hypot(if fitness == Fitness::Bands {
            self.band_error_db / WORST_BAND_ERROR_DB
        } else {
            0.0
        })
    }

    fn measure(patch: Patch, tree: Option<Tree>, target: &Target) -> Self {
        let audio = play(&patch, target.key().0, target.samples.len());
        let error = target.spectrogram.error(&Spectrogram::new(&audio));
        let band_error_db = target.bands.error_db(&BandSpectrogram::new(&audio));
        Self { patch, tree, audio, error, band_error_db }
    }

    pub fn circuit(&self) -> Option<&Circuit> {
        self.patch.design.layers[0].instrument.as_ref().map(|instrument| &instrument.circuit)
    }

    /// This patch against another target, at its key.
    pub fn against(&self, target: &Target) -> Self {
        let mut patch = self.patch.clone();
        patch.values.set(Param::Layer(0, Knob::Fine), target.key().1);
        Self::measure(patch, None, target)
    }
}

/// The name of the constant that `knob` turns, if it is a knob of the layer's circuit.
pub fn circuit_knob_name(design: &LayerDesign, knob: Knob) -> Option<String> {
    let circuit = &design.instrument.as_ref()?.circuit;
    let index = Knob::CIRCUIT_KNOBS.iter().position(|&own| own == knob)?;
    Some(knob_name(circuit, *circuit.knobs().get(index)?))
}

/// Names each macro that turns nothing but a knob of the layer's circuit after that knob.
pub fn name_knob_macros(patch: &mut Patch, layer: usize) {
    for index in 0..MACROS {
        let offsets = |own: usize| {
            let all = patch.design.layers[own].routing.offsets().iter();
            all.filter(move |offset| offset.source == Source::Macro(index))
                .map(move |offset| (own, offset.destination))
        };
        if let [(own, knob)] = (0..LAYERS).flat_map(offsets).collect::<Vec<_>>()[..]
            && let Some(name) = circuit_knob_name(&patch.design.layers[own], knob).filter(|_| own == layer)
        {
            patch.about.macro_names[index] = name;
        }
    }
}

/// Such as "Osc 3 level", where 3 is the block's number.
fn knob_name(circuit: &Circuit, place: Place) -> String {
    let block = match circuit.blocks()[place.block].kind {
        BlockKind::Filt => "Filter",
        BlockKind::Delay => "Delay",
        BlockKind::Noise => "Noise",
        BlockKind::String => "String",
        _ => "Osc",
    };
    format!("{block} {} {}", place.block + 1, circuit.constant(place).name)
}

/// A layer that adds nothing of its own.
fn bare_patch() -> Patch {
    let mut patch = factory::find("Sine").unwrap_or_default();
    for [attack, _, _, release] in (0..Knob::ENVELOPES).map(Knob::envelope) {
        patch.values.set(Param::Layer(0, attack), 1.0);
        patch.values.set(Param::Layer(0, release), 250.0);
    }
    patch
}

/// A bare patch that has the target's pitch at the target's key.
fn plain_patch(target: &Target, method: &str) -> Patch {
    let mut patch = bare_patch();
    let (key, cents) = target.key();
    patch.about = About {
        name: target.name.clone(),
        description: format!("Evolved from a sample, whose pitch is on key {key}."),
        tags: vec!["evolved".to_owned(), method.to_owned()],
        ..About::default()
    };
    let mut set = |knob, value| patch.values.set(Param::Layer(0, knob), value);
    set(Knob::Fine, cents);
    set(Knob::HoldKey, key.into());
    set(Knob::SampleEnding, if target.is_held { Ending::Sustain } else { Ending::Stop } as u8 as f32);
    set(Knob::SampleWander, 1.0);
    // A drum plays out, however short the note that a pad sends.
    if !target.is_held && target.timing.length_s < LONGEST_DRUM_S {
        (0..Knob::ENVELOPES).for_each(|index| {
            set(Knob::envelope(index)[3], (8000.0 * target.timing.length_s).round().max(250.0))
        });
    }
    patch
}

/// A patch that plays `instrument` and adds nothing.
pub fn bare_circuit(instrument: Instrument) -> Patch {
    let mut patch = bare_patch();
    patch.values.set(Param::Layer(0, Knob::Source), SoundSource::Circuit as u8 as f32);
    patch.design.layers[0].instrument = Some(Arc::new(instrument));
    patch
}

/// The first `length` samples of the hardest `key`. They have the sample's fade, which a held note never reaches.
pub fn play(patch: &Patch, key: u8, length: usize) -> Vec<f32> {
    let mut patch = patch.clone();
    patch.values.set(Param::Layer(0, Knob::SampleEnding), Ending::Stop as u8 as f32);
    let mut score = Score::chord(&[key], length as f64 / f64::from(RATE_HZ), None);
    score.messages[0].1[2] = 127;
    let [mut left, mut right] = [0; 2].map(|_| vec![0.0; length]);
    Player::new(Engine::new(Config::new(RATE_HZ, true), &patch), &score).play(&mut left, &mut right);
    left
}
