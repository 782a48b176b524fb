//! Births that pluck their partials.

use std::f64::consts::SQRT_2;

use testhost::audio::{Stereo, decibels};

use super::FULL;
use super::clock::blinker;
use crate::automata::elementary::{WolframRule, single_cell};
use crate::files::midi::Score;
use crate::params::{Knob, Param};
use crate::patch::Patch;
use crate::testing::{Rig, assert_near, key_hz, patch, playing, released, render, saw};

fn struck(mut patch: Patch, decay_ms: f32) -> Patch {
    patch.values.set(Param::Layer(0, Knob::Strike), 1.0);
    patch.values.set(Param::Layer(0, Knob::StrikeDecay), decay_ms);
    patch
}

/// When sound starts after at least 5 ms of silence.
pub fn onsets_s(audio: &Stereo) -> Vec<f64> {
    let loud =
        (0..audio.left.len()).filter(|&index| audio.left[index].abs() + audio.right[index].abs() > 0.0);
    let (mut onsets, mut last_s) = (Vec::new(), f64::MIN);
    for now_s in loud.map(|index| index as f64 / audio.rate_hz) {
        if now_s - std::mem::replace(&mut last_s, now_s) > 0.005 {
            onsets.push(now_s);
        }
    }
    onsets
}

#[test]
fn a_strike_starts_3_db_above_the_steady_level_and_falls_60_db_in_its_decay_time() {
    let audio = Rig::new(&struck(blinker("song"), 400.0)).press(96).run(1.0);
    // The cell is born at 0.5 s and dies at 0.625 s, which does not cut it off.
    for age_s in [0.02, 0.1, 0.2] {
        let level = SQRT_2 * audio.between(0.495 + age_s, 0.505 + age_s).rms();
        assert_near(decibels(level / FULL), 3.01 - 60.0 * age_s / 0.4, 0.15);
    }
}

#[test]
fn only_the_partials_of_newborn_cells_are_struck() {
    let settings = "l1.organism=elementary l1.elementary.width=16 l1.elementary.start=single l1.step=1/4";
    let audio = Rig::new(&struck(saw(settings), 200.0)).press(57).run(4.0);
    let mut before = single_cell(16);
    for generation in 1..8 {
        let now = WolframRule::new(30, false).apply(&before);
        let start = audio.between(0.5 * f64::from(generation), 0.5 * f64::from(generation) + 0.08);
        for number in 1..=32_u8 {
            let cell = usize::from(number - 1) % 16;
            let is_heard = start.level_at(220.0 * f64::from(number)) * f64::from(number) > 0.01;
            assert_eq!(
                is_heard,
                now.get(cell) && !before.get(cell),
                "generation {generation}, partial {number}"
            );
        }
        before = now;
    }
}

#[test]
fn the_strikes_of_every_stepped_organism_land_on_their_steps() {
    let step_s = 15.0 / 133.0;
    for organism in ["elementary", "life", "hodge", "listeners"] {
        for (clock, rate_hz) in [("song", 44_100.0), ("note", 48_000.0)] {
            let settings = format!("l1.organism={organism} l1.clock={clock} l1.life.pace=1 l1.imprint=0.8");
            let score = Score::chord(&[48], 21.0, Some(133.0));
            let onsets = onsets_s(&render(&struck(saw(&settings), 30.0), &score, rate_hz, 512, 20.0));
            let errors = onsets.iter().map(|onset| (onset - (onset / step_s).round() * step_s).abs());
            let worst_s = errors.fold(0.0, f64::max);
            println!("{organism}, {clock}: {} strikes within {:.2} ms", onsets.len(), 1000.0 * worst_s);
            assert!(onsets.len() > 40 && worst_s < 0.0015, "{organism} on the {clock} clock");
        }
    }
}

#[test]
fn an_oscillator_strikes_its_partial_once_in_each_cycle() {
    let tremolo = "l1.organism=kuramoto l1.kuramoto.spread=0 l1.kuramoto.coupling=0 l1.kuramoto.rate=3";
    let onsets = onsets_s(&Rig::new(&struck(patch("Sine", tremolo), 30.0)).press(96).run(5.0));
    assert!(onsets.len() >= 15);
    onsets[1..].windows(2).for_each(|pair| assert_near(pair[1] - pair[0], 1.0 / 3.0, 0.005));
}

#[test]
fn a_key_between_two_steps_is_heard_at_once_with_every_organism_and_no_organism_is_not_struck() {
    for organism in &crate::params::choices::ORGANISM_NAMES[1..] {
        let mut rig =
            Rig::new(&struck(saw(&format!("l1.organism={organism} l1.step=1/1 l1.imprint=0.8")), 100.0));
        rig.run(0.7);
        assert!(decibels(rig.press(48).run(0.02).peak() / FULL) > -12.0, "{organism}");
    }
    assert!(Rig::new(&struck(saw(""), 100.0)).press(48).run(0.5) == Rig::new(&saw("")).press(48).run(0.5));
}

#[test]
fn noise_and_circuits_are_struck_too_and_each_note_can_have_its_own_decay() {
    for (name, settings) in [("Saw", "l1.noise.level=60"), ("Bred Brass", "l1.reverb=0 l2.on=off")] {
        let patch = struck(released(name, &format!("{settings} l1.organism=elementary l1.clock=song")), 60.0);
        let audio = Rig::new(&patch).press(48).run(1.0);
        let fall_db = decibels(audio.between(0.5, 0.52).rms() / audio.between(0.55, 0.57).rms());
        assert!(fall_db > 35.0, "{name}: {fall_db}");
    }
    let mut by_key = struck(blinker("song"), 200.0);
    by_key.design.layers[0].routing =
        saw("--offset=l1.strike.decay=key:1000").design.layers[0].routing.clone();
    let audio = Rig::new(&by_key).press(72).press(96).run(1.0);
    for (key, decay_s) in [(72, 0.4), (96, 0.8)] {
        let level = |at_s: f64| audio.between(at_s, at_s + 0.04).level_at(key_hz(key));
        assert_near(decibels(level(0.52) / level(0.62)), 60.0 * 0.1 / decay_s, 0.1);
    }
}

#[test]
fn strikes_ring_on_over_the_end_of_a_cycle_and_are_the_same_after_a_jump() {
    for organism in ["elementary", "life", "hodge"] {
        let patch = struck(saw(&format!("l1.organism={organism} l1.imprint=1 l1.cycle=16")), 1500.0);
        let [through, jumped] = [0.0, 12.0].map(|from_beats| {
            let mut rig = Rig::offline(&patch);
            rig.0.follow(&playing(from_beats, None));
            rig.run(0.5 * (16.0 - from_beats));
            rig.press(48).run(3.0)
        });
        assert!(through.rms() > 0.01 && through.difference_db(&jumped) < -90.0, "{organism}");
    }
}
