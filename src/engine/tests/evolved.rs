use std::sync::Arc;

use testhost::audio::{Stereo, decibels};

use super::FULL;
use crate::files::midi::Score;
use crate::modulation::{Offset, Source};
use crate::params::Knob;
use crate::patch::{Analysis, Curve, Instrument, Patch, Timing, Track};
use crate::testing::{Rig, assert_near, circuit, key_hz, patch, render};

const TIMING: Timing = Timing { step_s: 0.1, length_s: 0.4, sustain_s: [0.1, 0.2], sustain_level: 0.0 };
/// |J0| to |J2| of 2, and |J0| of 0.5, from tables.
const BESSEL: [f64; 4] = [0.2239, 0.5767, 0.3528, 0.9385];

/// FM with the carrier on harmonic 10, and a knob on the index. The layer also has two tracks.
fn evolved(index: f32, modulator: f32, settings: &str) -> Patch {
    let mut circuit = circuit(&format!(
        "koscil pitch k=1 ratio={modulator} level={index} phase=0 follow=0; add 1 1b;
         koscil 2 k=1 ratio=10 level=1 phase=0 follow=0; mult 3b envelope"
    ));
    circuit.add_knob(crate::dsp::circuit::Place { block: 0, constant: crate::dsp::circuit::LEVEL }).unwrap();
    let envelope = Curve(vec![1.0, 1.0, 1.0, 0.5, 0.0]);
    let track = |ratio, level| {
        let mut track = Track::new(ratio, TIMING.step_s, Curve(vec![level]));
        track.cents = Curve(vec![100.0]);
        track
    };
    let mut patch = patch(
        "Sine",
        &format!("l1.velocity=0 l1.partials=8 l1.source=circuit l1.sample.ending=sustain {settings}"),
    );
    let layer = &mut patch.design.layers[0];
    layer.instrument = Some(Arc::new(Instrument {
        circuit,
        gain: 1.0,
        timing: TIMING,
        envelope,
        cents: Curve::default(),
        pluck: Vec::new(),
    }));
    layer.analysis = Some(Arc::new(Analysis {
        timing: TIMING,
        tracks: vec![track(1.0, 0.5), track(2.756, 0.25)],
        cents: Curve::default(),
        fundamental_hz: 0.0,
        is_sharp: false,
        noise: Default::default(),
    }));
    patch
}

fn note(patch: &Patch, key: u8, rate_hz: f32, block: usize) -> Stereo {
    render(patch, &Score::chord(&[key], 2.0, None), rate_hz, block, 1.1).between(0.1, 1.1)
}

#[test]
fn a_circuit_has_the_same_tuning_and_bessel_levels_at_every_sample_rate_and_block_size() {
    for rate_hz in [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0] {
        let audio = note(&evolved(2.0, 1.0, ""), 57, rate_hz, 512);
        for (sideband, level) in BESSEL[..3].iter().enumerate() {
            assert_near(audio.level_at(220.0 * (10 + sideband) as f64) / FULL, *level, 0.002);
        }
        assert_near(audio.cents_from(2420.0), 0.0, 0.01);
        assert!(audio == note(&evolved(2.0, 1.0, ""), 57, rate_hz, 37));
    }
}

#[test]
fn deep_modulation_at_the_top_of_the_keyboard_hardly_aliases() {
    let mut worst_db = f64::MIN;
    for (key, index) in [(72, 20.0), (84, 8.0), (90, 30.0), (96, 8.0), (108, 5.0)] {
        let (audio, fundamental_hz) = (note(&evolved(index, 1.0, ""), key, 44_100.0, 512), key_hz(key));
        let is_alias =
            |hz: f64| hz < 20_000.0 && (hz - (hz / fundamental_hz).round() * fundamental_hz).abs() > 8.0;
        worst_db = worst_db.max(decibels(audio.loudest(is_alias) / FULL));
    }
    println!("aliases at {worst_db:.1} dB");
    assert!(worst_db < -67.0);
}

#[test]
fn the_matrix_drives_a_circuits_knob() {
    let mut patch = evolved(2.0, 1.0, "macro1=1");
    patch.design.layers[0].routing.set_offset(Offset::new(Source::Macro(0), Knob::CircuitKnob1, -1.0));
    assert_near(note(&patch, 57, 48_000.0, 512).level_at(2200.0) / FULL, BESSEL[3], 0.002);
}

#[test]
fn analysed_partials_have_their_own_ratios_drift_and_levels_and_an_organism_imprints_on_them() {
    let levels = |settings: &str| {
        let mut patch = evolved(2.0, 1.0, &format!("l1.source=partials l1.spectrum=analysed {settings}"));
        patch.design.layers[0].row = Some(crate::automata::row::CellRow::from_fn(8, |cell| cell == 1));
        let audio = note(&patch, 68, 48_000.0, 512);
        [440.0, 440.0 * 2.756].map(|hz| (1000.0 * audio.level_at(hz) / FULL).round())
    };
    assert_eq!(levels(""), [500.0, 250.0]);
    // Rule 204 keeps its row, and the one partial that is left takes the power of both.
    let imprint = "l1.organism=elementary l1.elementary.rule=204 l1.elementary.width=8 l1.elementary.start=drawn l1.revive=off l1.imprint=1";
    assert_eq!(levels(imprint), [0.0, 559.0]);
}

#[test]
fn speed_and_ending_decide_where_a_held_note_is_in_its_sample() {
    let level = |settings: &str, at_s: f64| {
        Rig::new(&evolved(0.0, 1.0, settings))
            .press(69)
            .run(at_s + 0.1)
            .between(at_s - 0.005, at_s + 0.005)
            .rms()
            * 2.0_f64.sqrt()
            / FULL
    };
    assert_near(level("l1.sample.ending=stop", 0.3), 0.5, 0.01);
    assert_near(level("l1.sample.ending=stop l1.sample.speed=0.5", 0.6), 0.5, 0.01);
    assert_near(level("l1.sample.ending=stop", 0.6), 0.0, 0.0);
    assert_near(level("l1.sample.ending=resume", 0.6), 1.0, 0.01);
    assert_near(level("", 0.3), 1.0, 0.01);
}

#[test]
fn changing_the_source_or_the_circuit_or_stealing_its_voice_does_not_click() {
    let mut rig = Rig::new(&evolved(0.5, 1.0, "voices=1"));
    let steady = rig.press(24).steady().sharpest_corner();
    let mut audio = rig.run(0.05);
    for settings in ["l1.source=partials", "l1.spectrum=analysed", "l1.source=circuit", "l1.circuit.knob1=-1"]
    {
        audio.append(&rig.set(settings).run(0.0507));
    }
    rig.0.swap_design(&mut evolved(0.3, 2.0, "").design.compile());
    audio.append(&rig.run(0.0507));
    audio.append(&rig.press(23).run(0.0507));
    assert!(audio.between(0.33, 0.35).peak() > 0.1);
    audio.append(&rig.lift(23).run(0.1));
    assert!(audio.sharpest_corner() < 4.0 * steady, "{} against {steady}", audio.sharpest_corner());
}

/// A circuit of `blocks` alone, with a pluck of these sines.
fn playing(blocks: &str, pluck: &[f32]) -> Patch {
    let mut patch = evolved(0.0, 1.0, "");
    let (envelope, pluck) = (Curve(vec![1.0]), pluck.iter().flat_map(|&sine| [0.0, sine]).collect());
    let instrument = Instrument {
        circuit: circuit(blocks),
        gain: 1.0,
        timing: TIMING,
        envelope,
        cents: Curve::default(),
        pluck,
    };
    patch.design.layers[0].instrument = Some(Arc::new(instrument));
    patch
}

#[test]
fn a_triangle_and_a_square_have_fouriers_harmonics_and_they_and_feedback_hardly_alias() {
    let oscillator =
        |rest: &str| playing(&format!("koscil pitch k=0 ratio=1 level=1 phase=0 follow=0 {rest}"), &[]);
    for (shape, power) in [("shape=1", 2), ("shape=2", 1)] {
        let audio = note(&oscillator(shape), 57, 48_000.0, 512);
        for harmonic in (1..=15).map(f64::from) {
            let level = harmonic % 2.0 / harmonic.powi(power);
            assert_near(audio.level_at(220.0 * harmonic) / FULL, level, 0.02 * level + 1e-4);
        }
    }
    for rest in ["shape=1", "shape=2", "feedback=0.95", "shape=2 feedback=0.5"] {
        for key in [60, 83, 96, 108] {
            let (audio, hz) = (note(&oscillator(rest), key, 44_100.0, 512), key_hz(key));
            let is_alias = |own: f64| own < 20_000.0 && (own - (own / hz).round() * hz).abs() > 8.0;
            let alias_db = decibels(audio.loudest(is_alias) / FULL);
            assert!(alias_db < -70.0, "{rest} at key {key}: {alias_db:.1} dB");
        }
    }
}

#[test]
fn a_string_is_in_tune_and_each_harmonic_dies_as_its_constants_say_at_every_rate() {
    let patch = playing("string envelope pitch decay=3 ratio=1 level=1 damping=0.05 pluck=1", &[0.25; 8]);
    for rate_hz in [44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0] {
        for key in [33, 57, 81] {
            let (audio, hz) = (note(&patch, key, rate_hz, 512), key_hz(key));
            assert_near(audio.cents_from(hz), 0.0, 0.5);
            for harmonic in [1.0, 3.0, 6.0] {
                let [early, late] =
                    [0.0, 0.5].map(|at_s| audio.between(at_s, at_s + 0.4).level_at(harmonic * hz));
                let nepers_per_s = 1000.0_f64.ln() / 3.0 + 0.05 * harmonic * harmonic;
                assert_near((early / late).ln() / 0.5 / nepers_per_s, 1.0, 0.03);
            }
        }
    }
}

#[test]
fn a_single_voice_plucks_its_string_and_bursts_its_noise_at_each_strike() {
    for blocks in [
        "string envelope pitch decay=0.2 ratio=1 level=1 damping=0.05 pluck=1",
        "noise pitch cutoff=20 resonance=0.7 level=1 mode=0 follow=0 decay=0.2",
    ] {
        let mut rig = Rig::new(&playing(blocks, &[0.25; 8]));
        let first = rig.set("mode=mono").press(57).run(0.5);
        assert_near(rig.press(59).run(0.5).rms() / first.rms(), 1.0, 0.3);
    }
}

#[test]
fn a_band_of_noise_has_the_power_of_its_width_at_every_key_and_rate() {
    let patch = playing("noise pitch cutoff=10 resonance=2 level=1 mode=1 follow=0 decay=1000", &[]);
    // A second-order band passes as much as one that is pi / 2 times its cutoff over its resonance wide.
    let share: f64 = std::f64::consts::FRAC_PI_2 * 10.0 / 2.0 / 100.0;
    for (key, rate_hz) in [(45, 44_100.0), (45, 192_000.0), (57, 48_000.0)] {
        assert_near(note(&patch, key, rate_hz, 512).rms() / FULL / (0.5 * share).sqrt(), 1.0, 0.08);
    }
}

#[test]
fn a_string_slides_to_a_legato_note_without_a_click() {
    let mut rig =
        Rig::new(&playing("string envelope pitch decay=9 ratio=1 level=1 damping=0.0001 pluck=1", &[1.0]));
    let steady = rig.set("mode=legato").press(52).run(0.2).between(0.1, 0.2).peak();
    let slid = rig.press(35).run(1.0);
    let steepest = slid.left.windows(2).map(|pair| f64::from(pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    // No step is larger than those of the first note's sine.
    assert!(steepest < 1.1 * steady * std::f64::consts::TAU * key_hz(52) / slid.rate_hz);
    assert_near(slid.between(0.3, 1.0).cents_from(key_hz(35)), 0.0, 1.0);
}
