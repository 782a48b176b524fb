use testhost::audio::{Stereo, decibels};

use crate::modulation::{Offset, Source};
use crate::organisms::Organism;
use crate::params::Knob;
use crate::testing::{Rig, assert_near, patch};

fn swarm(organism: &str, settings: &str) -> Rig {
    Rig::new(&patch("Saw", &format!("l1.organism={organism} l1.imprint=1 l1.clock=note {settings}")))
}

/// The loudness of each 25 ms, which is four cycles of 160 Hz.
fn loudness(audio: &Stereo) -> Vec<f64> {
    (0..(audio.length_s() * 40.0) as u32)
        .map(|slice| audio.between(f64::from(slice) / 40.0, f64::from(slice + 1) / 40.0).rms())
        .collect()
}

const FLAT: &str = "l1.keytrack=off l1.frequency=160 l1.partials=64 l1.tilt=6 limiter=off";

#[test]
fn the_tremolo_of_the_sum_deepens_as_coupling_rises() {
    let depths = [0.0, 0.65, 4.0].map(|coupling_hz| {
        let levels = loudness(
            &swarm("kuramoto", &format!("{FLAT} l1.kuramoto.coupling={coupling_hz}"))
                .press(60)
                .run(30.0)
                .between(20.0, 30.0),
        );
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        (levels.iter().map(|level| (level / mean - 1.0).powi(2)).sum::<f64>() / levels.len() as f64).sqrt()
    });
    println!("tremolo depths: {depths:.2?}");
    // In one pulse the level is 0.5 + 0.5 sin, whose deviation is 0.707 of its mean.
    assert!(depths[0] < 0.15 && depths[1] > depths[0] + 0.15 && depths[2] > depths[1] + 0.1);
    assert_near(depths[2], 0.707, 0.03);
}

#[test]
fn a_locked_pulse_peaks_on_the_beat_at_the_songs_tempo() {
    let mut rig =
        swarm("kuramoto", &format!("{FLAT} l1.kuramoto.coupling=5 l1.kuramoto.lock=on l1.clock=song"));
    rig.0.follow(&crate::transport::Transport {
        is_playing: true,
        bpm: Some(100.0),
        beats: Some(0.0),
        ..Default::default()
    });
    let levels = loudness(&rig.press(60).run(12.0).between(6.3, 11.7));
    for beat in levels.chunks(24) {
        assert_near((0..24).max_by(|&a, &b| beat[a].total_cmp(&beat[b])).unwrap() as f64, 11.5, 0.5);
    }
}

#[test]
fn velocity_couples_an_audio_cluster_into_one_tone_of_the_same_loudness() {
    let mut patch = patch(
        "Saw",
        "l1.organism=kuramoto l1.imprint=1 l1.kuramoto.mode=cluster l1.kuramoto.spread=20 l1.kuramoto.coupling=0 l1.velocity=0",
    );
    patch.design.layers[0].routing.set_offset(Offset::new(
        Source::Velocity,
        Knob::KuramotoCoupling,
        4.0 * 1.596 * 20.0,
    ));
    let [(loose, loose_order), (locked, locked_order)] = [1, 127].map(|velocity| {
        let mut rig = Rig::new(&patch);
        let audio = rig.midi([0x90, 69, velocity]).run(4.0).between(1.0, 4.0);
        let Organism::Kuramoto(voicing) = rig.snapshot().organism else { panic!("another organism") };
        (audio, voicing.swarm().order())
    });
    assert!(loose_order < 0.4 && loose.level_at(440.0) < 0.5 * loose.rms());
    assert_near(locked_order.into(), 0.99, 0.01);
    assert_near(locked.level_at(440.0) / locked.rms(), 2.0_f64.sqrt(), 0.01);
    assert_near(decibels(locked.rms() / loose.rms()), 0.0, 3.0);
}

#[test]
fn uncoupled_audio_oscillators_stand_in_fifths() {
    let audio = swarm(
        "kuramoto",
        "l1.kuramoto.mode=fifths l1.kuramoto.count=4 l1.kuramoto.spread=0 l1.kuramoto.coupling=0",
    )
    .press(45)
    .steady();
    [110.0, 165.0, 247.5, 371.25].into_iter().for_each(|hz| assert_near(audio.cents_from(hz), 0.0, 0.1));
}

/// Sethares's fit of Plomp and Levelt's dissonance curve, summed over each pair of spectral peaks.
fn roughness(audio: &Stereo) -> f64 {
    let spectrum = audio.spectrum();
    let peaks: Vec<(f64, f64)> = spectrum
        .array_windows()
        .filter(|[a, b, c]| b.1 > a.1 && b.1 >= c.1 && b.1 > 1e-3)
        .map(|[_, peak, _]| *peak)
        .collect();
    let pair = |(low_hz, a): (f64, f64), (high_hz, b): (f64, f64)| {
        let apart = 0.24 / (0.0207 * low_hz + 18.96) * (high_hz - low_hz);
        a * b * ((-3.51 * apart).exp() - (-5.75 * apart).exp())
    };
    let sum: f64 = (0..peaks.len())
        .flat_map(|high| (0..high).map(move |low| (low, high)))
        .map(|(low, high)| pair(peaks[low], peaks[high]))
        .sum();
    sum / peaks.iter().map(|(_, level)| level * level).sum::<f64>()
}

#[test]
fn the_consonance_pull_lowers_the_roughness() {
    for seed in 1..=3 {
        let [free, pulled] = [0, 1].map(|pull| {
            let audio = swarm("flock", &format!("l1.flock.pull={pull} l1.seed={seed}")).press(69).run(10.0);
            (12..20)
                .map(|half| roughness(&audio.between(0.5 * f64::from(half), 0.5 * f64::from(half + 1))))
                .sum::<f64>()
                / 8.0
        });
        println!("roughness {free:.3} free, {pulled:.3} pulled");
        assert!(pulled < 0.7 * free);
    }
}

#[test]
fn gliding_partials_neither_click_nor_alias() {
    let loudest = |audio: &Stereo, band: std::ops::Range<f64>| {
        let levels = audio.spectrum().into_iter().filter(|(hz, _)| band.contains(hz));
        decibels(levels.map(|(_, level)| level * level).sum::<f64>().sqrt() / audio.rms())
    };
    let fast = "l1.flock.jitter=2 l1.flock.walls=1";
    let splatter_db = loudest(&swarm("flock", fast).press(57).run(3.0).between(0.5, 3.0), 2000.0..24_000.0);
    // These boids fly from 6.6 to 15.1 kHz, across Nyquist, and none belongs under 4 kHz.
    let patch =
        patch("Saw", "l1.organism=flock l1.imprint=1 l1.clock=note l1.flock.walls=0.6 l1.flock.jitter=2");
    let high = crate::testing::render(
        &patch,
        &crate::files::midi::Score::chord(&[123], 9.0, None),
        22_050.0,
        512,
        3.0,
    );
    let alias_db = loudest(&high.between(0.5, 3.0), 0.0..4000.0);
    println!("splatter {splatter_db:.1} dB, aliases {alias_db:.1} dB");
    assert!(splatter_db < -70.0 && alias_db < -70.0);
}

#[test]
fn calm_listeners_come_to_rest_on_harmonics_of_the_held_keys() {
    let mut rig = swarm("listeners", "l1.listeners.restlessness=0 l1.clock=free");
    let audio = rig.press(57).run(6.0).between(5.0, 6.0);
    let Organism::Listeners(voicing) = rig.snapshot().organism else { panic!("another organism") };
    let fundamental_hz = f64::from(voicing.listeners.fundamental_hz());
    assert_near(220.0 / fundamental_hz, (220.0 / fundamental_hz).round(), 0.05);
    for &hz in voicing.listeners.targets_hz() {
        assert_near(f64::from(hz) / fundamental_hz, (f64::from(hz) / fundamental_hz).round(), 0.02);
        assert!(audio.level_at(hz.into()) > 0.002);
    }
}

#[test]
fn an_audio_clusters_measures_do_not_depend_on_imprint() {
    let [unheard, heard] = [0.0, 1.0].map(|imprint| {
        let settings = "l1.kuramoto.mode=cluster l1.kuramoto.spread=2 l1.kuramoto.coupling=40";
        let mut rig = swarm("kuramoto", &format!("{settings} l1.imprint={imprint}"));
        rig.press(57).run(1.0);
        rig.snapshot().organism.measures().collect::<Vec<_>>()
    });
    assert_eq!(unheard, heard);
    // The coupling is 12 times that at which they begin to lock.
    assert!(unheard.iter().any(|&(measure, value)| measure.id() == "order" && value > 0.99));
}

#[test]
fn listeners_hear_the_keys_as_they_are_tuned() {
    let settings = "l1.organism=listeners l1.imprint=1 l1.clock=note l1.listeners.restlessness=0";
    // With two semitones to a step, keys 62 and 65 have the pitches of keys 64 and 70.
    let mut whole_tones = patch("Saw", settings);
    let scale = crate::files::scala::tuning(Some("Whole tones\n1\n200.0\n".to_owned()), None);
    whole_tones.design.tuning = Some(Box::new(scale.unwrap()));
    let tuned = Rig::new(&whole_tones).press(62).press(65).run(2.0);
    let expected = Rig::new(&patch("Saw", settings)).press(64).press(70).run(2.0);
    assert!(tuned.difference_db(&expected) < -100.0);
}

#[test]
fn shared_listeners_sound_once_however_many_keys_are_down() {
    for clock in ["song", "free"] {
        let mut rig =
            swarm("listeners", &format!("l1.clock={clock} l1.listeners.count=3 l1.step=4/1 limiter=off"));
        let one = rig.press(48).run(1.0007).between(0.3, 1.0);
        let four = rig.press(52).press(55).press(59).run(1.0);
        let last = rig.lift(48).lift(52).lift(59).run(1.0);
        // Three sines far apart have the power of one full sine, with no beats.
        for audio in [one, four, last] {
            assert_near(decibels(audio.rms() * 2.0_f64.sqrt() / super::FULL), 0.0, 0.2);
        }
    }
}

#[test]
fn a_swarm_keeps_its_4_ms_generations_when_its_clock_is_slowed() {
    for clock in ["note", "free"] {
        let mut rig = swarm("flock", &format!("l1.clock={clock} l1.sync=off l1.rate=500"));
        rig.press(57).run(0.101);
        let before = rig.snapshot().generation;
        rig.set("l1.rate=0.05").run(0.4);
        assert_near((rig.snapshot().generation - before) as f64, 100.0, 1.0);
    }
}
