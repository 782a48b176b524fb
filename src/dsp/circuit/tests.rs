use std::f64::consts::TAU;

use fearless_simd::Level;

use super::*;
use crate::testing::circuit;

const RATE_HZ: f64 = 96_000.0;

/// A tenth of a second at a fundamental of 500 Hz, after `skipped_s`.
fn play(blocks: &str, skipped_s: f32) -> Vec<f32> {
    let (circuit, mut player, mut state) =
        (circuit(blocks), CircuitPlayer::new(Level::new()), CircuitState::default());
    let drive = CircuitInput {
        envelope: [0.5; 2],
        pitch: [1.0; 2],
        fundamental_hz: 500.0,
        seconds: 0.0,
        top_hz: TOP_HZ,
    };
    player.run(&circuit, (&mut state, None), &CircuitInput { seconds: skipped_s, ..drive }, 0);
    let stretches = [375, 750, 375].into_iter().cycle().take(21);
    let run = |samples: usize| {
        player
            .run(
                &circuit,
                (&mut state, None),
                &CircuitInput { seconds: (samples as f64 / RATE_HZ) as f32, ..drive },
                samples,
            )
            .to_vec()
    };
    stretches.flat_map(run).collect()
}

#[track_caller]
fn assert_follows(samples: &[f32], from: usize, tolerance: f64, formula: impl Fn(f64) -> f64) {
    let miss = |(index, &sample): (usize, &f32)| {
        (f64::from(sample) - formula(TAU * 500.0 * index as f64 / RATE_HZ)).abs()
    };
    let worst = samples.iter().enumerate().skip(from).map(miss).fold(0.0, f64::max);
    assert!(worst < tolerance, "it misses by {worst}");
}

#[test]
fn two_oscillators_in_series_are_chownings_formula_at_any_moment_of_the_note() {
    let blocks = "koscil pitch k=1 ratio=1.37 level=4 phase=0 follow=1; add 1 1b;
                  koscil 2 k=0 ratio=3 level=1 phase=0.25 follow=0; mult 3b envelope";
    for skipped_s in [0.0, 0.015_625] {
        let lead = TAU * 500.0 * f64::from(skipped_s);
        assert_follows(&play(blocks, skipped_s), 0, 1e-3, |angle| {
            0.5 * (3.0 * (angle + lead) + 2.0 * (1.37 * (angle + lead)).sin()).cos()
        });
    }
}

#[test]
fn a_product_multiplies_control_and_audio_alike_and_only_audio_is_heard() {
    let blocks = "split pitch; koscil 1 k=0.5 ratio=1 level=1 phase=0 follow=0; add 2 2b;
                  koscil 1b k=2 ratio=2.5 level=0.3 phase=0 follow=0; add 4 4b; mult 3 5";
    assert_follows(&play(blocks, 0.0), 0, 1e-4, |angle| {
        (0.5 + angle.sin()) * (2.0 + 0.3 * (2.5 * angle).sin()) - 1.0
    });
}

#[test]
fn at_its_swept_cutoff_a_filter_has_the_gain_and_phase_of_a_second_order_section() {
    for (mode, gain, lead) in [(0, 4.0, -0.25), (1, 1.0, 0.0), (2, 4.0, 0.25)] {
        let blocks = format!(
            "koscil pitch k=0 ratio=2 level=1 phase=0 follow=0; filt 1b envelope cutoff=1 resonance=4 mode={mode} sweep=2"
        );
        assert_follows(&play(&blocks, 0.0), 4800, 1e-3, |angle| gain * (2.0 * angle + TAU * lead).sin());
    }
}

#[test]
fn a_delay_is_late_by_its_periods_of_the_fundamental() {
    let blocks = "koscil pitch k=0 ratio=3 level=1 phase=0 follow=0; delay 1b envelope time=0.21 sweep=0.2";
    assert_follows(&play(blocks, 0.0), 100, 1e-3, |angle| (3.0 * (angle - TAU * 0.31)).sin());
}

#[test]
fn an_oscillator_with_feedback_is_the_sine_of_its_phase_plus_itself() {
    for feedback in [0.3, 0.8] {
        let samples =
            play(&format!("koscil pitch k=0 ratio=0.2 level=1 phase=0 follow=0 feedback={feedback}"), 0.0);
        let solved = |angle: f64| (0..200).fold(0.0, |own: f64, _| (0.2 * angle + feedback * own).sin());
        assert_follows(&samples, 0, 2e-3, solved);
    }
}
