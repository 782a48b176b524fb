//! The sidechain input.

use testhost::audio::{Stereo, decibels};

use crate::engine::{Config, Engine};
use crate::patch::Patch;
use crate::testing::{Rig, assert_near, key_hz, patch, saw};

const RATE_HZ: f64 = 48_000.0;

/// Half a second of silence, `sound`, and `after_s` more of silence.
fn in_silence(sound: &Stereo, after_s: f64) -> Stereo {
    let silence = |length_s| Stereo::from_fn(length_s, sound.rate_hz, |_| 0.0);
    let mut input = silence(0.5);
    input.append(sound);
    input.append(&silence(after_s));
    input
}

/// A3 under `input`.
fn play(patch: &Patch, input: &Stereo) -> Stereo {
    Rig(Engine::new(Config::new(input.rate_hz as f32, false), patch)).press(57).hear(input)
}

/// How far harmonic `number` of A3 is from its level at 0.3 s, in the 40 ms around `at_s`.
fn change_db(audio: &Stereo, number: u8, at_s: f64) -> f64 {
    let level = |at_s: f64| audio.between(at_s - 0.02, at_s + 0.02).level_at(220.0 * f64::from(number));
    decibels(level(at_s) / level(0.3))
}

#[test]
fn a_band_of_noise_takes_its_partials_down_18_db_within_30_ms_and_they_return_within_the_heal_time() {
    let [mut least_fall_db, mut least_return_db, mut loudness_db] = [f64::MIN, f64::MAX, 0.0];
    let cases = [
        ([1000.0, 2000.0], 5..=9),
        ([400.0, 800.0], 2..=3),
        ([2000.0, 4000.0], 10..=18),
        ([800.0, 1250.0], 4..=5),
    ];
    for (seed, (band_hz, inside)) in (1..).zip(cases) {
        for (rate_hz, heal_s) in [(48_000.0, 0.6), (44_100.0, 0.1), (96_000.0, 2.0)] {
            let input = in_silence(&Stereo::noise(1.0, rate_hz, band_hz, -18.0, seed), heal_s + 0.1);
            let audio = play(&saw(&format!("l1.input=-1 l1.input.heal={heal_s}s")), &input);
            for number in inside.clone() {
                least_fall_db = least_fall_db.max(change_db(&audio, number, 0.53));
                assert!(change_db(&audio, number, 1.0) < -30.0);
                least_return_db = least_return_db.min(change_db(&audio, number, 1.5 + heal_s));
            }
            // Harmonic 40 is over an octave away.
            assert_near(change_db(&audio, 40, 1.0) - change_db(&audio, 1, 1.0), 0.0, 0.5);
            for slice in 4..(20.0 * audio.length_s()) as u32 - 1 {
                let rms = |from_s: f64| audio.between(from_s, from_s + 0.05).rms();
                loudness_db = decibels(rms(0.05 * f64::from(slice)) / rms(0.2)).abs().max(loudness_db);
            }
        }
    }
    println!(
        "{least_fall_db:.1} dB after 30 ms, {least_return_db:.1} dB after healing, loudness within {loudness_db:.2} dB"
    );
    assert!(least_fall_db < -18.0 && least_return_db > -1.0 && loudness_db < 1.5);
}

#[test]
fn a_gap_heals_from_its_edges_and_a_new_note_is_born_into_it() {
    let (patch, noise) =
        (saw("l1.input=-1 l1.input.heal=2s"), Stereo::noise(0.5, RATE_HZ, [1000.0, 4000.0], -12.0, 1));
    let audio = play(&patch, &in_silence(&noise, 1.0));
    assert!(change_db(&audio, 5, 1.8) > change_db(&audio, 9, 1.8) + 3.0);

    let mut rig = Rig::new(&patch);
    rig.hear(&noise);
    let note = rig.press(57).run(0.05);
    assert!(decibels(9.0 * note.level_at(1980.0) / note.level_at(220.0)) < -30.0);
}

#[test]
fn feeding_leaves_only_the_partials_at_the_inputs_frequencies_until_it_has_been_silent() {
    let input = in_silence(&Stereo::sines(1.0, RATE_HZ, &[440.0, 1320.0], -18.0), 2.0);
    let audio = play(&saw("l1.input=1"), &input);
    assert!(change_db(&audio, 2, 1.4) > 6.0 && change_db(&audio, 6, 1.4) > 6.0);
    assert!(
        [1, 4, 12]
            .into_iter()
            .all(|number| change_db(&audio, number, 1.4) < change_db(&audio, 2, 1.4) - 20.0)
    );
    assert_near(decibels(audio.between(1.2, 1.4).rms() / audio.between(0.2, 0.4).rms()), 0.0, 0.2);
    (1..=12).for_each(|number| assert_near(change_db(&audio, number, 3.4), 0.0, 0.1));
}

#[test]
fn the_input_acts_on_noise_and_on_an_organisms_own_oscillators() {
    let input = in_silence(&Stereo::noise(1.5, RATE_HZ, [500.0, 2000.0], -12.0, 1), 0.0);
    for sound in ["l1.noise.level=60", "l1.organism=life l1.imprint=1", "l1.organism=listeners l1.imprint=1"]
    {
        let [plain, killed] = [0, -1].map(|amount| {
            let audio = play(&saw(&format!("{sound} l1.input={amount}")), &input);
            audio.between(1.0, 2.0).loudest(|hz| (600.0..1800.0).contains(&hz))
        });
        assert!(decibels(killed / plain) < -25.0, "{sound}");
    }
}

#[test]
fn the_inputs_level_is_a_source_in_either_channel_and_polarity_after_the_input_gain() {
    for (settings, right, expected) in
        [("", 1.0, 0.5), ("", -1.0, 0.5), ("", 0.0, 0.354), ("input.gain=-6.02", 1.0, 0.25)]
    {
        let mut input = Stereo::sines(0.5, RATE_HZ, &[3000.0], -18.06);
        input.right.iter_mut().for_each(|sample| *sample *= right);
        let patch = patch("Sine", &format!("--offset=l1.pitch=input:12 {settings}"));
        let audio = play(&patch, &in_silence(&input, 1.5));
        assert_near(audio.between(0.7, 1.0).key(), 57.0 + 12.0 * expected, 0.02);
        assert_near(audio.between(2.0, 2.5).cents_from(key_hz(57)), 0.0, 0.001);
    }
}

#[test]
fn a_silent_absent_or_not_finite_input_changes_nothing_and_no_input_reaches_the_output() {
    let init = patch("Init", "");
    for amount in [-1, 1] {
        let patch = patch("Init", &format!("l1.input={amount} --offset=l1.pitch=input:12"));
        let absent = Rig::new(&patch).press(57).run(0.5);
        assert!(absent == Rig::new(&init).press(57).run(0.5));
        for sample in [0.0, f64::NAN, f64::INFINITY, 1e-30] {
            assert!(play(&patch, &Stereo::from_fn(0.5, RATE_HZ, |_| sample)) == absent, "{sample}");
        }
        let mut rig = Rig::new(&patch);
        assert_eq!(rig.hear(&Stereo::noise(0.3, RATE_HZ, [20.0, 20_000.0], 600.0, 1)).peak(), 0.0);
        assert!(rig.press(57).run(3.0).rms() > 0.01 && rig.0.recoveries == 0);
    }
    let loud = Stereo::noise(0.5, RATE_HZ, [20.0, 20_000.0], -6.0, 1);
    assert!(play(&init, &loud) == Rig::new(&init).press(57).run(0.5));
}

#[test]
fn hearing_gives_the_same_samples_at_any_block_size_and_rate_and_allocates_nothing() {
    for rate_hz in [1000.0, 8000.0, 44_100.0, 192_000.0] {
        let input = in_silence(&Stereo::noise(0.3, rate_hz, [200.0, 480.0], -18.0, 1), 0.4);
        let patch = patch("Init", "l1.input=-1 l1.input.heal=100 --offset=l1.pan=input:1");
        let [whole, single, odd] = [usize::MAX, 1, 37].map(|block| {
            let (mut rig, mut audio) =
                (Rig(Engine::new(Config::new(rate_hz as f32, false), &patch)), input.clone());
            rig.press(45);
            let allocations = allocation_counter::measure(|| {
                for (left, right) in audio.left.chunks_mut(block).zip(audio.right.chunks_mut(block)) {
                    rig.0.render_over_input(left, right);
                }
            });
            assert_eq!((allocations.count_total, rig.0.recoveries), (0, 0));
            audio
        });
        assert!(whole.between(0.6, 0.8).pan() > 0.2 && whole == single && whole == odd, "{rate_hz} Hz");
    }
}

#[test]
fn listeners_take_the_harmonics_of_the_inputs_missing_fundamental_only_if_they_are_to_hear_it() {
    let voice = Stereo::sines(3.0, RATE_HZ, &[2.0, 3.0, 4.0, 5.0].map(|number| number * 131.0), -20.0);
    let hiss = Stereo::noise(3.0, RATE_HZ, [100.0, 8000.0], -20.0, 1);
    for restlessness in [0.0, 0.5] {
        let listeners = |hears: &str| {
            saw(&format!(
                "l1.organism=listeners l1.imprint=1 l1.step=1/2 l1.listeners.glide=0.1 \
                l1.listeners.restlessness={restlessness} l1.listeners.input={hears}"
            ))
        };
        let alone = Rig::new(&listeners("off")).press(57).run(3.0);
        assert!(play(&listeners("off"), &voice) == alone && play(&listeners("on"), &hiss) == alone);
        let sung = play(&listeners("on"), &voice).between(2.2, 3.0);
        let is_harmonic = |hz: f64| (hz - 131.0 * (hz / 131.0).round()).abs() < 10.0 + 0.002 * hz;
        assert!(decibels(sung.loudest(|hz| !is_harmonic(hz)) / sung.loudest(is_harmonic)) < -60.0);
    }
}
