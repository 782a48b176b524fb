//! The swarm thesis's further work: drive, pulse, births and timbre.

use testhost::audio::{Stereo, decibels};

use crate::organisms::Organism;
use crate::testing::{Rig, assert_near, key_hz, patch};

fn flock(settings: &str) -> Rig {
    Rig::new(&patch("Saw", &format!("l1.organism=flock l1.imprint=1 l1.tilt=3 {settings}")))
}

/// Each boid's pitch in octaves, as it is sounding.
fn pitches(rig: &Rig) -> Vec<f64> {
    let Organism::Flock(voicing) = rig.snapshot().organism else { panic!("another organism") };
    voicing.flock.pitches().iter().map(|&pitch| pitch.into()).collect()
}

fn deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()
}

/// Over the next 20 s, the deviation of the boid that moves least, as a share of the flock's.
fn least_roaming(rig: &mut Rig) -> f64 {
    let mut moments = Vec::new();
    for _ in 0..200 {
        rig.run(0.1);
        moments.push(pitches(rig));
    }
    let own = (0..16).map(|boid| deviation(moments.iter().map(|moment| moment[boid])));
    own.fold(f64::MAX, f64::min) / deviation(moments.iter().flatten().copied())
}

#[test]
fn with_drive_and_no_jitter_each_boid_covers_over_half_of_the_flocks_deviation_after_a_minute() {
    for seed in 1..=3 {
        let mut rig = flock(&format!("l1.clock=note l1.flock.jitter=0 l1.flock.drive=0.7 l1.seed={seed}"));
        rig.press(60).run(60.0);
        let share = least_roaming(&mut rig);
        println!("seed {seed}: {share:.2}");
        assert!(share > 0.5);
    }
}

#[test]
fn without_drive_such_a_flock_freezes_and_drive_starts_it_again() {
    let mut rig = flock("l1.clock=note l1.flock.jitter=0");
    rig.press(60).run(90.0);
    assert!(least_roaming(&mut rig) < 0.001);
    rig.set("l1.flock.drive=0.7").run(10.0);
    assert!(least_roaming(&mut rig) > 0.3);
}

/// How far the power swings at `rate_hz`, as a share of its mean.
fn pulse_depth(audio: &Stereo, rate_hz: f64) -> f64 {
    let power: Vec<f32> = audio.left.iter().map(|sample| sample * sample).collect();
    let swing =
        Stereo { left: power.clone(), right: power, ..*audio }.loudest(|hz| (hz / rate_hz - 1.0).abs() < 0.1);
    swing / audio.rms().powi(2)
}

/// Boids in step have the level 0.5 + 0.5 sin, whose square swings by 4/3 of its mean.
#[test]
fn a_wide_flock_pulses_together_and_a_tight_one_does_not_at_the_same_loudness() {
    let play = |settings: &str| {
        let settings = format!("l1.flock.count=64 l1.flock.pulse.rate=3 l1.flock.jitter=0.05 {settings}");
        flock(&settings).press(84).run(16.0).between(8.0, 16.0)
    };
    let wide = play("l1.flock.pulse=1 l1.flock.avoidance=12");
    let (tight, steady) = (play("l1.flock.pulse=1 l1.flock.avoidance=0.2"), play("l1.flock.avoidance=12"));
    println!("{:?}", [&wide, &tight, &steady].map(|audio| pulse_depth(audio, 3.0)));
    assert_near(pulse_depth(&wide, 3.0), 4.0 / 3.0, 0.2);
    assert!(pulse_depth(&tight, 3.0) < 0.4 && pulse_depth(&steady, 3.0) < 0.1);
    assert_near(decibels(wide.rms() / steady.rms()), 0.0, 0.7);
}

#[test]
fn each_boid_and_listener_plays_the_first_partials_of_the_layers_spectrum_at_the_same_loudness() {
    let still = "l1.flock.count=2 l1.flock.start=fifths l1.flock.avoidance=0 l1.flock.cohesion=0 l1.flock.jitter=0 \
        l1.flock.guide=leader l1.flock.guide.pitch=-8.49 l1.tilt=0 l1.spectrum=square";
    // The first boid is an octave below the key, and the leader sits at the flock's centre.
    let [sines, squares] =
        [1, 6].map(|count| flock(&format!("{still} l1.agent.partials={count}")).press(69).steady());
    for (number, share) in [(2.0, 0.0), (3.0, 1.0 / 3.0), (5.0, 0.2), (7.0, 0.0)] {
        assert_near(squares.level_at(220.0 * number) / squares.level_at(220.0), share, 0.01);
    }
    assert_near(decibels(squares.rms() / sines.rms()), 0.0, 0.2);
    assert!(sines.level_at(660.0) < 1e-5);

    let top = |count: u8| {
        let settings = format!(
            "l1.organism=listeners l1.imprint=1 l1.step=4/1 l1.listeners.count=3 l1.agent.partials={count}"
        );
        Rig::new(&patch("Saw", &settings)).press(57).steady().loudest(|hz| hz > 2000.0)
    };
    assert!(top(1) < 1e-6 && top(16) > 0.005);
}

#[test]
fn lifes_cells_play_the_layers_spectrum_with_its_fundamental_at_the_loudness_of_the_papers_tone() {
    let unison: String = (1..=4).map(|number| format!("l1.life.interval{number}=0 ")).collect();
    for start in ["glider", "random l1.life.size=64"] {
        let [paper, own] = [1, 12].map(|count| {
            let settings =
                format!("l1.organism=life l1.imprint=1 l1.life.start={start} l1.agent.partials={count}");
            Rig::new(&patch("Saw", &settings)).press(48).run(4.0)
        });
        assert_near(decibels(own.rms() / paper.rms()), 0.0, 1.0);
    }
    let settings = format!(
        "l1.organism=life l1.imprint=1 l1.step=1/1 l1.life.start=glider l1.agent.partials=12 {unison}"
    );
    let audio = Rig::new(&patch("Saw", &settings)).press(48).run(2.0);
    let level = |number: f64| audio.level_at(number * key_hz(48));
    assert!(level(1.0) > 0.01 && level(12.0) > 0.001 && level(13.0) < 1e-5);
}

#[test]
fn each_key_adds_boids_at_its_pitch_which_then_fly_and_outlive_it_by_their_lifespan() {
    let mut rig =
        flock("l1.flock.births=keys l1.flock.count=4 l1.flock.lifespan=1s l1.clock=note l1.cycle=2");
    assert!(rig.press(57).run(0.012).peak() > 0.02);
    let chord = rig.press(76).run(0.23).between(0.03, 0.23);
    for key in [57, 76] {
        assert!(chord.level_at(key_hz(key)) > 0.05 && chord.cents_from(key_hz(key)).abs() < 5.0);
    }
    rig.run(3.0);
    assert!(pitches(&rig).len() == 2 && (pitches(&rig)[0] + 0.25).abs() > 0.05);
    rig.lift(76).run(0.9);
    assert_eq!(pitches(&rig).len(), 2);
    let last = rig.run(0.2);
    assert_eq!(pitches(&rig).len(), 1);
    assert!(last.sharpest_corner() < 0.005 && (decibels(last.rms() / chord.rms())).abs() < 1.0);
}

#[test]
fn every_stroke_of_a_key_that_gives_birth_starts_as_loud_as_a_plain_sine() {
    for (count, lifespan_ms, rest_s) in [(8, 50, 0.3), (128, 50, 0.3), (8, 5000, 0.05)] {
        let mut rig =
            flock(&format!("l1.flock.births=keys l1.flock.count={count} l1.flock.lifespan={lifespan_ms}"));
        for _ in 0..8 {
            assert_near(rig.press(60).run(0.2).between(0.05, 0.2).peak(), 0.125, 0.002);
            rig.lift(60).run(rest_s);
        }
    }
}

#[test]
fn two_sines_at_the_input_start_boids_within_10_cents_of_them_which_live_for_their_lifespan() {
    let mut worst_cents = 0.0_f64;
    for (pair_hz, key) in
        [([440.0, 1234.0], 60), ([110.0, 173.0], 40), ([261.6, 329.6], 72), ([3000.0, 7777.0], 55)]
    {
        let mut rig = flock("l1.flock.births=input l1.flock.lifespan=1s");
        assert_eq!(rig.press(key).run(0.2).peak(), 0.0);
        let audio = rig.hear(&Stereo::sines(0.8, 48_000.0, &pair_hz, -18.0));
        assert_eq!(pitches(&rig).len(), 2, "{pair_hz:?}");
        for hz in pair_hz {
            let newborn = audio.between(0.1, 0.3);
            assert!(newborn.level_at(hz) > 0.03, "{hz}");
            worst_cents = worst_cents.max(newborn.cents_from(hz).abs());
        }
        assert_eq!(rig.run(0.6).between(0.4, 0.6).peak(), 0.0, "{pair_hz:?}");
    }
    println!("within {worst_cents:.2} cents");
    assert!(worst_cents < 10.0);
}

#[test]
fn each_note_of_a_melody_at_the_input_gives_one_birth_and_the_oldest_boids_make_room() {
    let mut rig = flock("l1.flock.births=input l1.flock.lifespan=20s l1.flock.count=6");
    let mut phase = 0.0;
    rig.press(60);
    for (count, key) in (1..).zip([60, 62, 67, 65, 72, 74, 76, 60]) {
        // One unbroken tone, with vibrato.
        let cycles = |time_s: f64| {
            phase + key_hz(key) * (time_s + 0.0003 * (std::f64::consts::TAU * 5.0 * time_s).sin())
        };
        rig.hear(&Stereo::from_fn(0.4, 48_000.0, |time_s| {
            0.1 * (std::f64::consts::TAU * cycles(time_s)).sin()
        }));
        phase = cycles(0.4);
        assert_eq!(pitches(&rig).len(), count.min(6));
    }
}

#[test]
fn a_vibrato_of_a_semitone_each_way_is_one_note() {
    let mut rig = flock("l1.flock.births=input l1.flock.lifespan=20s");
    let sine = |cycles: f64| (std::f64::consts::TAU * cycles).sin();
    // The frequency swings by 0.0017 x 2 pi x 5.5, which is 5.9%.
    let voice = |time_s: f64| 0.1 * sine(330.0 * (time_s + 0.0017 * sine(5.5 * time_s)));
    rig.press(60).hear(&Stereo::from_fn(0.12, 48_000.0, voice));
    let born = pitches(&rig).len();
    rig.hear(&Stereo::from_fn(3.0, 48_000.0, |time_s| voice(0.12 + time_s)));
    assert!(born > 0 && pitches(&rig).len() == born);
}
