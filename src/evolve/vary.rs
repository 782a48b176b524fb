//! Breeds variations of a layer's circuit, for its user to choose among.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::adopt::by_velocity;
use super::analysis::{RATE_HZ, Target};
use super::bands::BandSpectrogram;
use super::genetic::{Mutator, Rules, choose_knobs};
use super::outcome::{Outcome, QUIET, bare_circuit, play};
use crate::automata::rng::SeededRng;
use crate::dsp::circuit::{BlockKind, Circuit};
use crate::dsp::{hz_to_key, key_to_hz};
use crate::files::audio::Mono;
use crate::lanes::dot;
use crate::params::choices::SoundSource;
use crate::params::{Knob, Param};
use crate::patch::{Instrument, Patch};

const KEY: u8 = 57;
const LONGEST_S: f32 = 1.5;
/// The band error between any two variations is at least this, and that from the parent at most the second.
const APART_DB: [f32; 2] = [2.5, 18.0];
const TRIES_FOR_EACH: usize = 60;

/// The circuit of a layer as the hardest key plays it, with its knobs turned into its constants.
pub fn circuit_of(patch: &Patch, layer: usize) -> Option<Circuit> {
    let design = &patch.design.layers[layer];
    let own = &design.instrument.as_ref()?.circuit;
    let mut circuit = own.without_knobs();
    for (&place, knob) in own.knobs().iter().zip(Knob::CIRCUIT_KNOBS) {
        circuit.turn(place, (patch.values.knobs(layer)[knob] + by_velocity(design, knob)).clamp(-1.0, 1.0));
    }
    Some(circuit)
}

fn analysed(samples: &[f32], pitch_hz: Option<f32>) -> Result<Target> {
    let gain = samples.iter().fold(1e-9, |peak: f32, sample| peak.max(sample.abs())).recip();
    let samples = samples.iter().map(|sample| gain * sample).collect();
    Target::new(String::new(), Mono { samples, rate_hz: RATE_HZ as u32 }, pitch_hz)
}

/// Whether `other` is on the same note as `parent` in some octave. A sound of no sure pitch has none to keep.
fn is_in_tune(parent: &Target, other: &[f32]) -> bool {
    !parent.found.is_harmonic
        || analysed(other, None).is_ok_and(|other| {
            let octaves = (hz_to_key(other.found.hz) - hz_to_key(parent.found.hz)) / 12.0;
            other.found.is_harmonic && (octaves - octaves.round()).abs() < 0.01
        })
}

/// Up to `count` patches that are `patch` with another circuit in `layer`. Each is as loud as the first, in tune
/// with it, and unlike the others. Their errors are against that first circuit.
pub fn vary(
    patch: &Patch,
    layer: usize,
    rules: Rules,
    count: usize,
    is_over: &dyn Fn() -> bool,
) -> Result<Vec<Outcome>> {
    let circuit =
        circuit_of(patch, layer).context("there is no circuit to vary. Evolve one from a sample first")?;
    let parent = patch.design.layers[layer].instrument.as_deref().context("there is no circuit")?;
    let length = (parent.timing.length_s.clamp(0.1, LONGEST_S) * RATE_HZ) as usize;
    let take = |instrument: &Instrument| {
        play(&bare_circuit(Instrument { gain: QUIET * parent.gain, ..instrument.clone() }), KEY, length)
    };
    let first = take(&Instrument { circuit: circuit.clone(), ..parent.clone() });
    let mut note = [analysed(&first, Some(key_to_hz(KEY.into()))).context("the circuit cannot be varied")?];
    let pluck = if parent.pluck.is_empty() { note[0].pluck() } else { parent.pluck.clone() };
    // The curves that play the circuit are not those of what it plays.
    (note[0].timing.step_s, note[0].envelope, note[0].cents) =
        (parent.timing.step_s, parent.envelope.clone(), parent.cents.clone());

    let (mut mutator, rng) = (Mutator::new(&circuit, &note, rules), &mut SeededRng::numbered(rules.seed, 0));
    let (mut heard, mut variations) = (vec![BandSpectrogram::new(&first)], Vec::new());
    for _ in 0..TRIES_FOR_EACH * count {
        if variations.len() == count || is_over() {
            break;
        }
        let Some(circuit) = mutator.mutant(rng) else { continue };
        let pluck = if circuit.count(BlockKind::String) > 0 { pluck.clone() } else { Vec::new() };
        let mut instrument = Instrument { circuit, pluck, ..parent.clone() };
        let audio = take(&instrument);
        let (bands, loudness) =
            (BandSpectrogram::new(&audio), (dot(&audio, &audio) / dot(&first, &first)).sqrt());
        let band_error_db = heard[0].error_db(&bands);
        let is_new =
            band_error_db < APART_DB[1] && heard.iter().all(|other| other.error_db(&bands) > APART_DB[0]);
        if !(0.02..50.0).contains(&loudness) || !is_new || !is_in_tune(&note[0], &audio) {
            continue;
        }
        instrument.gain = (parent.gain / loudness).min(10_000.0);
        choose_knobs(&mut instrument.circuit, &note, &instrument.pluck);
        let mut patch = patch.clone();
        patch.design.layers[layer].instrument = Some(Arc::new(instrument));
        patch.values.set(Param::Layer(layer, Knob::Source), SoundSource::Circuit as u8 as f32);
        for knob in Knob::CIRCUIT_KNOBS {
            patch.values.set(Param::Layer(layer, knob), 0.0 - by_velocity(&patch.design.layers[layer], knob));
        }
        let error = super::Spectrogram::new(&first).error(&super::Spectrogram::new(&audio));
        heard.push(bands);
        variations.push(Outcome { patch, tree: None, audio, error, band_error_db });
    }
    ensure!(
        !variations.is_empty() || is_over(),
        "no variation came out both new and in tune. Try another seed, or allow more parts"
    );
    Ok(variations)
}
