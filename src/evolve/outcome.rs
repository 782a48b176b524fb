//! A result as a patch, and how well that patch matches when the engine plays it.

use std::sync::Arc;

use super::analysis::{RATE_HZ, Target, analyse};
use super::bands::BandSpectrogram;
use super::genetic::{Individual, Tree, choose_knobs};
use super::spectrogram::Spectrogram;
use crate::dsp::circuit::{BlockKind, Circuit, Place};
use crate::engine::{Config, Engine, VOICE_LEVEL};
use crate::files::factory;
use crate::files::midi::Score;
use crate::lanes::dot;
use crate::modulation::{Offset, Source};
use crate::params::choices::{BaseSpectrum, Ending, SoundSource};
use crate::params::{Knob, Param};
use crate::patch::{About, Instrument, LayerDesign, MAX_TRACKS, Patch};
use crate::player::Player;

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

    pub fn of_circuit(individual: &Individual, targets: &[Target]) -> Self {
        let (target, mut circuit) = (&targets[0], individual.circuit.clone());
        choose_knobs(&mut circuit, targets);
        let mut patch = plain_patch(target, "circuit");
        patch.values.set(Param::Layer(0, Knob::Source), SoundSource::Circuit as u8 as f32);
        for (index, (&place, destination)) in circuit.knobs().iter().zip(Knob::CIRCUIT_KNOBS).enumerate() {
            patch.about.macro_names[index] = knob_name(&circuit, place);
            patch.design.layers[0].routing.set_offset(Offset::new(Source::Macro(index), destination, 1.0));
        }
        // A first take, too quiet to clip, tells the gain that makes it as loud as the target.
        const QUIET: f32 = 0.01;
        let mut instrument = Instrument {
            circuit,
            gain: QUIET,
            timing: target.timing,
            envelope: target.envelope.clone(),
            cents: target.cents.clone(),
            pluck: Vec::new(),
        };
        patch.design.layers[0].instrument = Some(Arc::new(instrument.clone()));
        let take = play(&patch, target);
        let loudness = (dot(&take, &take) / dot(&target.samples, &target.samples)).sqrt();
        instrument.gain = (QUIET * VOICE_LEVEL / loudness.max(1e-12)).min(10_000.0);
        patch.design.layers[0].instrument = Some(Arc::new(instrument));
        Self::measure(patch, Some(individual.tree.clone()), target)
    }

    fn measure(patch: Patch, tree: Option<Tree>, target: &Target) -> Self {
        let audio = play(&patch, target);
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

/// A layer that adds nothing of its own, and has the target's pitch at the target's key.
fn plain_patch(target: &Target, method: &str) -> Patch {
    let mut patch = factory::find("Sine").unwrap_or_default();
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
    for [attack, _, _, release] in (0..Knob::ENVELOPES).map(Knob::envelope) {
        set(attack, 1.0);
        set(release, 250.0);
    }
    patch
}

/// The whole sample, with the fade that a held note never reaches.
fn play(patch: &Patch, target: &Target) -> Vec<f32> {
    let mut patch = patch.clone();
    patch.values.set(Param::Layer(0, Knob::SampleEnding), Ending::Stop as u8 as f32);
    let mut score = Score::chord(&[target.key().0], target.timing.length_s.into(), None);
    score.messages[0].1[2] = 127;
    let [mut left, mut right] = [0; 2].map(|_| vec![0.0; target.samples.len()]);
    Player::new(Engine::new(Config::new(RATE_HZ, true), &patch), &score).play(&mut left, &mut right);
    left
}
