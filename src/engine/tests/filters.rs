//! The filters, measured on rendered audio against the formulas of `docs/filters.md`.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use rustfft::num_complex::Complex64;
use testhost::audio::{Stereo, decibels};

use crate::files;
use crate::params::choices::FilterType;
use crate::params::{Knob, Param};
use crate::patch::Patch;
use crate::testing::{Rig, assert_near, key_hz, released, saw};

/// From five octaves below the cutoff to five above, two octaves apart.
const DRAWING_DB: [f32; 6] = [0.0, -12.0, 6.0, -6.0, -18.0, -18.0];

/// Worked out from each transfer function in complex numbers, which the engine does not use.
fn formula(kind: &str, x: f64, resonance: f64, shape: f64) -> f64 {
    let (s, one) = (Complex64::new(0.0, x), Complex64::ONE);
    let emphasis = (20.0 / FRAC_1_SQRT_2).powf(resonance);
    let q = FRAC_1_SQRT_2 * emphasis;
    let low = |s: Complex64, q: f64| (s * s + s / q + 1.0).inv().norm();
    let band = |s: Complex64, q: f64| low(s, q) * s.norm() / q;
    let steep = |s| {
        [1.0, 3.0].map(|pole| low(s, 0.5 / (pole * PI / 8.0).cos() * emphasis.sqrt())).iter().product::<f64>()
    };
    let makeup = emphasis.powf(-0.25);
    match kind {
        "low_12" => low(s, q) * makeup,
        "high_12" => low(s.inv(), q) * makeup,
        "low_24" => steep(s) * makeup,
        "high_24" => steep(s.inv()) * makeup,
        "band" => band(s, q) * emphasis.sqrt(),
        "notch" => low(s, q) * (1.0 - x * x).abs(),
        "comb" => {
            let g = 0.5 + 0.45 * resonance;
            (1.0 - g * g).sqrt() / (one - Complex64::from_polar(g, TAU * (x - 0.5 * shape))).norm()
        }
        "phaser" => {
            let (g, chain) = (0.9 * resonance, ((one - s) / (one + s)).powi(6 + (8.0 * shape) as i32));
            (0.5 * (1.0 - g)).sqrt() * ((one + chain) / (one - g * chain)).norm()
        }
        "vowel" => {
            let vowels = [[730.0, 1090.0, 2440.0], [270.0, 2290.0, 3010.0], [300.0, 870.0, 2240.0_f64]];
            let formants = vowels[(2.0 * shape) as usize].into_iter().zip([4.0, 3.0, 2.0]);
            let sharpness = 3.0_f64.powf(resonance);
            let power = |(hz, gain): (f64, f64)| {
                (gain * band(s * 1000.0 / hz, 6.0 * sharpness)).powi(2) * hz / 1000.0 * sharpness
            };
            formants.map(power).sum::<f64>().sqrt()
        }
        "drawn" => {
            let place = (0.5 * (x.log2() * (1.0 + 3.0 * shape) + 5.0)).clamp(0.0, 4.999);
            let [below, above] = [0, 1].map(|step| f64::from(DRAWING_DB[place as usize + step]));
            10.0_f64.powf((below + place.fract() * (above - below)) * (1.0 + resonance) / 20.0)
        }
        _ => unreachable!(),
    }
}

fn with_drawings(mut patch: Patch) -> Patch {
    patch.design.layers[0].filters = [0; 2].map(|_| DRAWING_DB.to_vec());
    patch
}

fn steady(patch: Patch, key: u8) -> Stereo {
    Rig::new(&with_drawings(patch)).press(key).steady()
}

fn gain_db(filtered: &Stereo, plain: &Stereo, frequency_hz: f64) -> f64 {
    decibels(filtered.level_at(frequency_hz) / plain.level_at(frequency_hz))
}

#[test]
fn each_type_follows_its_formula_at_any_resonance_and_shape() {
    let (plain, mut worst_db) = (steady(saw(""), 45), 0.0_f64);
    for kind in &FilterType::NAMES[1..] {
        for (number, resonance, shape) in [(1, 0.0, 0.0), (2, 0.6, 0.5), (1, 1.0, 1.0)] {
            let settings = format!("#type={kind} #cutoff=890 #resonance={resonance} #shape={shape}");
            let audio = steady(saw(&settings.replace('#', &format!("l1.filter{number}."))), 45);
            for hz in [1, 2, 3, 5, 7, 8, 9, 12, 17, 24, 41, 77].map(|harmonic| 110.0 * f64::from(harmonic)) {
                let expected_db = decibels(formula(kind, hz / 890.0, resonance, shape));
                if expected_db > -70.0 {
                    let error_db = (gain_db(&audio, &plain, hz) - expected_db).abs();
                    assert!(error_db < 0.1, "{settings} is {error_db} dB out at {hz} Hz");
                    worst_db = worst_db.max(error_db);
                }
            }
        }
    }
    println!("filters are within {worst_db:.4} dB");
}

#[test]
fn the_two_are_in_series_and_keytrack_counts_from_middle_c() {
    let settings =
        "l1.filter1.type=low_24 l1.filter1.keytrack=0.5 l1.filter2.type=high_12 l1.filter2.keytrack=1";
    let (audio, plain) = (steady(saw(settings), 36), steady(saw(""), 36));
    for hz in [2.0, 8.0, 20.0].map(|harmonic| harmonic * key_hz(36)) {
        let expected = formula("high_12", hz / 250.0, 0.0, 0.0) / (1.0 + (hz / 500.0).powi(8)).sqrt();
        assert_near(gain_db(&audio, &plain, hz), decibels(expected), 0.05);
    }
}

#[test]
fn a_route_and_manual_move_a_cutoff_evenly_in_pitch() {
    // Rule 204 keeps every cell, so auto-range stays in the middle: halfway from 110 Hz to 1,760 Hz is 440 Hz.
    let routed = "l1.organism=elementary l1.elementary.rule=204 l1.revive=off l1.filter1.type=low_24 \
        l1.filter1.cutoff=1760 --route=l1.filter1.cutoff=density:110:1760";
    let plain = steady(saw(""), 45);
    for (manual, cutoff_hz) in [(0.0, 440.0), (0.5, 880.0), (1.0, 1760.0)] {
        let audio = steady(saw(&format!("{routed} l1.filter1.cutoff.manual={manual}")), 45);
        assert_near(gain_db(&audio, &plain, cutoff_hz), -3.01, 0.02);
    }
}

#[test]
fn a_spare_place_of_the_type_is_off_and_survives_saving() {
    let mut patch = saw("");
    patch.values.set(Param::Layer(0, Knob::Filter1Type), 20.0);
    assert_eq!(files::patch::parse(&files::patch::to_text(&patch)).unwrap(), patch);
    assert!(steady(patch, 45) == steady(saw(""), 45));
}

#[test]
fn they_act_on_analysed_tracks_on_each_organisms_own_oscillators_and_on_a_circuit() {
    let own = |organism: &str| ("Init", format!("l1.imprint=1 l1.organism={organism}"));
    let sounds =
        ["life", "flock l1.flock.jitter=0", "listeners", "kuramoto l1.kuramoto.mode=cluster"].map(own);
    for (name, settings) in
        sounds.into_iter().chain([("Rosewood", String::new()), ("Bred Brass", String::new())])
    {
        let spectrum = |filter: &str| {
            let patch = released(name, &format!("{settings} l1.reverb=0 l2.on=off l1.fine=0 {filter}"));
            Rig::new(&patch).press(57).run(0.7).spectrum()
        };
        let (plain, filtered) = (spectrum(""), spectrum("l1.filter1.type=low_12 l1.filter1.cutoff=150"));
        let power = |spectrum: &[(f64, f64)], gain: fn(f64) -> f64| -> f64 {
            spectrum.iter().map(|&(hz, level)| (level * gain(hz)).powi(2)).sum()
        };
        let ratio = power(&filtered, |_| 1.0) / power(&plain, |hz| formula("low_12", hz / 150.0, 0.0, 0.0));
        assert!(10.0 * ratio.log10().abs() < 0.5, "{name} {settings}: {ratio}");
    }
}

/// A circuit that holds a steady tone, with harmonics from phase modulation of `index`.
fn steady_circuit(index: u8, settings: &str) -> Patch {
    let patch = released(
        "Bred Brass",
        &format!("l1.organism=none l1.reverb=0 l2.on=off l1.fine=0 l1.sample.speed=0 {settings}"),
    );
    let mut patch = with_drawings(patch);
    let instrument = std::sync::Arc::make_mut(patch.design.layers[0].instrument.as_mut().unwrap());
    instrument.circuit = crate::testing::circuit(&format!(
        "koscil pitch k=1 ratio=1 level={index} phase=0 follow=1; add 1 1b; koscil 2 k=0 ratio=1 level=1 phase=0 follow=1",
    ));
    (instrument.envelope.0, instrument.cents.0) = (vec![1.0], vec![0.0]);
    patch
}

/// The strongest component above 4 kHz in any 10 ms, in decibels from the peak.
fn splatter_db(audio: &Stereo) -> f64 {
    let moments = (0..(audio.length_s() / 0.004) as u32 - 3).map(|step| 0.004 * f64::from(step));
    let splatter = moments.map(|start_s| audio.between(start_s, start_s + 0.01).loudest(|hz| hz > 4000.0));
    decibels(splatter.fold(0.0, f64::max) / audio.peak())
}

#[test]
fn a_circuits_comb_jumps_up_and_down_without_a_click_and_arrives() {
    let comb = |cutoff_hz: u32| {
        steady_circuit(
            2,
            &format!("limiter=off l1.filter1.type=comb l1.filter1.resonance=1 l1.filter1.cutoff={cutoff_hz}"),
        )
    };
    for (from_hz, to_hz) in [(100, 1600), (1600, 100), (50, 5000), (400, 420)] {
        let mut rig = Rig::new(&comb(from_hz));
        rig.press(48).run(0.5);
        let splatter_db = splatter_db(&rig.set(&format!("l1.filter1.cutoff={to_hz}")).run(0.3));
        println!("from {from_hz} to {to_hz} Hz: {splatter_db:.1} dB");
        assert!(splatter_db < -60.0);
        let [moved, still] = [rig.run(2.0), Rig::new(&comb(to_hz)).press(48).run(2.0)];
        assert_near(decibels(moved.between(1.5, 2.0).rms() / still.between(1.5, 2.0).rms()), 0.0, 0.2);
    }
}

#[test]
fn a_circuits_audio_filter_is_near_the_formula_of_each_type() {
    let circuit = |settings: &str| {
        let mut rig = Rig::new(&steady_circuit(6, settings));
        rig.press(57).run(0.5);
        rig.steady()
    };
    let plain = circuit("");
    for kind in &FilterType::NAMES[1..] {
        let audio =
            circuit(&format!("l1.filter1.type={kind} l1.filter1.cutoff=800 l1.filter1.resonance=0.3"));
        // Formants that are added have phases, and shelves round a drawing's corners.
        let tolerance_db = if matches!(*kind, "vowel" | "drawn") { 6.0 } else { 0.5 };
        for hz in [220.0, 440.0, 660.0, 880.0, 1320.0] {
            let error_db = gain_db(&audio, &plain, hz) - decibels(formula(kind, hz / 800.0, 0.3, 0.0));
            assert!(error_db.abs() < tolerance_db, "{kind} is {error_db} dB out at {hz} Hz");
        }
    }
}

/// A click spreads far from the partials that cause it. These lie under 1.1 kHz.
#[test]
fn a_sweep_at_full_resonance_leaves_no_click_however_fast() {
    let mut worst_db = f64::MIN;
    for kind in &FilterType::NAMES[1..] {
        for sweep_s in [2.0, 0.2, 0.02, 0.0] {
            let patch =
                saw(&format!("l1.partials=8 l1.filter1.type={kind} l1.filter1.resonance=1 limiter=off"));
            let mut rig = Rig::new(&with_drawings(patch));
            rig.set("l1.filter1.cutoff=50").press(48).run(0.1);
            let steps = (750.0_f64 * sweep_s).max(1.0);
            let mut audio = rig.run(0.1);
            for step in 1..=steps as u32 {
                let cutoff_hz = 50.0 * 100.0_f64.powf(f64::from(step) / steps);
                audio.append(&rig.set(&format!("l1.filter1.cutoff={cutoff_hz:.2}")).run(1.0 / 750.0));
            }
            audio.append(&rig.run(0.1));
            let splatter_db = splatter_db(&audio);
            assert!(splatter_db < -60.0, "{kind} in {sweep_s} s: {splatter_db} dB");
            worst_db = worst_db.max(splatter_db);
        }
    }
    println!("the worst sweep splatters at {worst_db:.1} dB");
}
