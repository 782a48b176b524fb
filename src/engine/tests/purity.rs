use std::f64::consts::SQRT_2;

use proptest::prelude::*;
use testhost::audio::decibels;

use crate::automata::rng::{SeededRng, Stream};
use crate::engine::{Config, Engine};
use crate::files::midi::Score;
use crate::params::Param;
use crate::testing::{
    RATE_HZ, Rig, assert_near, key_hz, patch, random_patch, random_value, released, render, seeded,
    some_factory_names,
};
use crate::transport::Transport;

#[test]
fn sine_and_saw_are_in_tune_and_clean_from_a0_to_c8() {
    for (name, partials) in [("Sine", 1.0), ("Saw", 256.0)] {
        let (mut worst_cents, mut worst_db) = (0.0_f64, f64::MIN);
        for key in 21..=108 {
            let rate_hz = [48_000.0, 44_100.0][usize::from(key % 2)];
            let audio = render(&patch(name, ""), &Score::chord(&[key], 2.0, None), rate_hz, 512, 1.1)
                .between(0.1, 1.1);
            let fundamental_hz = key_hz(key);
            let is_spur = |hz: f64| {
                (hz - (hz / fundamental_hz).round().clamp(1.0, partials) * fundamental_hz).abs() > 8.0
            };
            worst_db = worst_db.max(decibels(audio.loudest(is_spur) / audio.level_at(fundamental_hz)));
            worst_cents = worst_cents.max(audio.cents_from(fundamental_hz).abs());
        }
        println!("{name}: {worst_cents:.4} cents, spurs at {worst_db:.1} dB");
        assert!(worst_cents < 0.0007 && worst_db < -130.0);
    }
}

/// A frame that held each frequency still would leave sidebands at multiples of the frame rate: 58 dB down at A7.
#[test]
fn half_a_semitone_of_vibrato_leaves_all_spurs_together_85_db_down_up_to_a7() {
    let vibrato = patch("Sine", "l1.lfo.on=on l1.lfo.depth=0.5 l1.lfo.rate=6");
    for key in (21..=105).step_by(4) {
        let rate_hz = [48_000.0, 44_100.0, 96_000.0][usize::from(key % 3)];
        let audio = render(&vibrato, &Score::chord(&[key], 2.0, None), rate_hz, 512, 1.1).between(0.1, 1.1);
        let (pitch_hz, level) = (key_hz(key), SQRT_2 * audio.rms());
        assert!(key < 69 || audio.level_at(pitch_hz) < 0.5 * level, "there is no vibrato");
        // The vibrato's own sidebands are Bessel functions, which are over 100 dB down this far out.
        let reach_hz = key_hz(f64::from(key) + 0.5) - pitch_hz + 20.0 * 6.0;
        let power = |counts: &dyn Fn(f64) -> bool| -> f64 {
            audio.spectrum().into_iter().filter(|&(hz, _)| counts(hz)).map(|(_, level)| level * level).sum()
        };
        let spurs_db = 10.0 * (power(&|hz| (hz - pitch_hz).abs() > reach_hz) / power(&|_| true)).log10();
        println!("key {key}: all spurs together at {spurs_db:.1} dB");
        assert!(spurs_db < -85.0);
    }
}

#[test]
fn no_partial_sounds_above_24_khz_at_any_sample_rate() {
    for rate_hz in [96_000.0, 192_000.0] {
        let audio =
            render(&patch("Saw", ""), &Score::chord(&[93], 1.0, None), rate_hz, 512, 0.6).between(0.1, 0.6);
        assert!(decibels(audio.loudest(|hz| hz > 24_000.0) / audio.level_at(1760.0)) < -130.0);
        assert!(decibels(audio.level_at(12.0 * 1760.0) / audio.level_at(1760.0)) > -25.0);
    }
}

pub fn phrase() -> Score {
    let mut score = Score::chord(&[], 1.5, Some(133.0));
    score.messages = vec![
        (0.0, [0x90, 48, 100]),
        (0.1234, [0x90, 64, 60]),
        (0.3, [0xe0, 0, 100]),
        (0.4111, [0xb0, 1, 90]),
        (0.7007, [0x80, 48, 0]),
        (0.7008, [0x90, 79, 127]),
    ];
    score
}

#[test]
fn every_factory_patch_and_every_clock_gives_the_same_samples_at_any_block_size() {
    let clocks = ["note", "song", "free"].map(|clock| ("Init", format!("l1.clock={clock} voices=2")));
    for (name, settings) in some_factory_names().map(|name| (name, String::new())).chain(clocks) {
        let patch = patch(name, &settings);
        let reference = render(&patch, &phrase(), RATE_HZ, 512, 2.0);
        assert!(reference.rms() > 0.005, "{name} {settings}");
        for block in [1, 37, 4096] {
            let audio = render(&patch, &phrase(), RATE_HZ, block, 2.0);
            let difference_db = audio.difference_db(&reference);
            assert!(audio == reference, "{name} {settings}, in blocks of {block}: {difference_db:.1} dBFS");
        }
    }
}

#[test]
fn every_sample_rate_gives_the_same_pitch_and_timing() {
    let mut score = Score::chord(&[], 1.0, None);
    score.messages = vec![(0.25, [0x90, 105, 127])];
    for rate_hz in [22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0] {
        let audio = render(&patch("Sine", ""), &score, rate_hz, 512, 1.2);
        assert_near(audio.between(0.3, 0.9).cents_from(3520.0), 0.0, 0.001);
        let edges = audio.edges_s(1e-6);
        assert_near(edges[0], 0.25, 3.0 / f64::from(rate_hz));
        assert_near(edges[edges.len() - 1], 1.05, 0.0015);

        let blinker =
            render(&super::clock::blinker("song"), &Score::chord(&[105], 1.0, None), rate_hz, 512, 0.95);
        let edges = blinker.edges_s(1e-3);
        assert_eq!(edges.len(), 8);
        (0..)
            .zip(edges)
            .for_each(|(generation, edge)| assert_near(edge, 0.125 * f64::from(generation), 0.0015));
    }
}

#[test]
fn the_portable_path_plays_init_like_the_fastest() {
    let patch = patch("Init", "l1.stretch=0.02");
    let portable = Config { simd: fearless_simd::Level::baseline(), ..Config::new(RATE_HZ, false) };
    let [fastest, portable] =
        [Rig::new(&patch), Rig(Engine::new(portable, &patch))].map(|mut rig| rig.press(48).run(1.0));
    assert!(fastest.difference_db(&portable) < -90.0, "{}", fastest.difference_db(&portable));
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_patch_under_any_playing_stays_finite_and_within_full_scale_and_allocates_nothing(seed: u32) {
        let rng = &mut SeededRng::new(seed, Stream::Phases);
        let params: Vec<Param> = Param::all().collect();
        let mut rig = Rig::new(&random_patch(seed));
        let mut other_design = random_patch(!seed).design.compile();
        rig.set("limiter=on mute=off");
        let [mut left, mut right] = [[0.0; 300]; 2];
        let allocations = allocation_counter::measure(|| {
            for _ in 0..150 {
                let status = [0x90, 0x90, 0x80, 0xa0, 0xb0, 0xd0, 0xe0][rng.below(7)];
                rig.midi([status + (rng.word() % 3) as u8, (rng.word() % 128) as u8, (rng.word() % 128) as u8]);
                for _ in 0..20 {
                    let param = params[rng.below(params.len())];
                    if param != Param::Global(crate::params::Global::Limiter) {
                        let value = random_value(param.spec(), rng);
rig.0.automate(param, value, value, rng.below(2) * 500);
                    }
                }
                if rng.unit() < 0.1 {
                    rig.0.swap_design(&mut other_design);
                    let (bpm, beats) = (f64::from(rng.unit() * 999.0), f64::from(rng.unit() * 9000.0 - 20.0));
                    rig.0.follow(&Transport { is_playing: true, bpm: Some(bpm), beats: Some(beats), ..Transport::default() });
                }
                let frames = rng.below(300);
                rig.0.render(&mut left[..frames], &mut right[..frames]);
                assert!(left.iter().chain(&right).all(|sample| sample.abs() <= 1.0));
            }
        });
        prop_assert_eq!((allocations.count_total, rig.0.recoveries), (0, 0));
    }
}

/// The limiter is off. With no input the output must fall, however the feedback's controls are shaken.
#[test]
fn no_feedback_runs_away_under_the_wildest_modulation() {
    let shaken = [
        "delay.time=l1.lfo1:3000",
        "delay.low_cut=l1.lfo2:7",
        "delay.high_cut=l1.lfo1:7",
        "eq.mid.frequency=l1.lfo2:7",
        "l1.filter1.cutoff=lfo1:10",
        "l1.filter2.cutoff=lfo2:10",
    ];
    let settings = "limiter=off l2.on=off l1.reverb=0 delay.mix=1 delay.sync=off delay.time=10 delay.feedback=0.95 eq.mid=18 eq.mid.q=10 \
        l1.filter1.type=comb l1.filter1.resonance=1 l1.filter2.type=phaser l1.filter2.resonance=1 l1.mod.lfo1.sync=off \
        l1.mod.lfo2.sync=off l1.mod.lfo1.rate=100 l1.mod.lfo2.rate=61 l1.mod.lfo2.shape=square";
    for shaken in [&shaken[..], &shaken[1..]] {
        let offsets: String = shaken.iter().map(|offset| format!(" --offset={offset}")).collect();
        let mut rig = Rig::new(&released("Bred Brass", &format!("{settings} {offsets}")));
        let held = rig.press(48).run(4.0);
        let after = rig.lift(48).run(12.0);
        assert!(
            held.peak() < 20.0
                && after.between(10.0, 12.0).rms() < 0.5 * after.between(2.0, 4.0).rms() + 1e-9
        );
        assert_eq!(rig.0.recoveries, 0);
    }
}

#[test]
fn a_nan_gives_silence_and_the_held_note_comes_back_once_its_cause_is_gone() {
    let good = released("Bred Tines", "l1.organism=none l1.reverb=0.5");
    let mut bad = good.design.clone();
    std::sync::Arc::make_mut(bad.layers[0].instrument.as_mut().unwrap()).gain = f32::NAN;
    let expected = Rig::new(&good).press(48).run(1.0);
    let mut rig = Rig::new(&good);
    rig.press(48).run(0.2);
    rig.0.swap_design(&mut bad.compile());
    let audio = rig.run(0.2);
    assert!(audio.left.iter().chain(&audio.right).all(|sample| sample.is_finite()));
    assert_eq!(audio.between(0.02, 0.2).peak(), 0.0);
    rig.0.swap_design(&mut good.design.compile());
    assert!(rig.run(1.0).difference_db(&expected) < -100.0);
}
