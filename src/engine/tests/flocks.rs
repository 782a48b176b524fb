//! The swarm thesis's further work: drive, pulse, births and timbre.

use testhost::audio::{Stereo, decibels};

use crate::organisms::Organism;
use crate::testing::{Rig, assert_near, patch};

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
