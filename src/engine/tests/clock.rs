use testhost::audio::Stereo;

use crate::automata::measure::Measure;
use crate::automata::row::CellRow;
use crate::files::midi::Score;
use crate::modulation::Route;
use crate::organisms::voicings::elementary::ElementaryVoicing;
use crate::organisms::{OfflineOrganism, Organism};
use crate::params::Knob;
use crate::patch::Patch;
use crate::testing::{Rig, assert_near, patch, render};
use crate::transport::Transport;

/// A sine that sounds on even generations only: rule 51 inverts every cell.
pub fn blinker(clock: &str) -> Patch {
    let settings =
        "l1.organism=elementary l1.elementary.rule=51 l1.elementary.start=drawn l1.imprint=1 l1.glide=0";
    let mut patch = patch("Sine", &format!("{settings} l1.clock={clock}"));
    patch.design.layers[0].row = Some(CellRow::from_fn(8, |_| true));
    patch
}

fn playing_at(beats: f64, bpm: f64) -> Transport {
    Transport {
        is_playing: true,
        bpm: Some(bpm),
        beats: Some(beats),
        seconds: Some(beats * 60.0 / bpm),
        ..Transport::default()
    }
}

#[test]
fn over_ten_minutes_at_133_bpm_every_generation_lands_on_its_beat() {
    for clock in ["note", "song", "free"] {
        let audio = render(&blinker(clock), &Score::chord(&[108], 601.0, Some(133.0)), 44_100.0, 512, 599.95);
        let edges = audio.edges_s(1e-4);
        assert_eq!(edges.len(), 10 * 133 * 4);
        let errors =
            (0..).zip(edges).map(|(generation, edge)| (edge - f64::from(generation) * 15.0 / 133.0).abs());
        let worst_s = errors.fold(0.0, f64::max);
        println!("{clock} clock: within {:.3} ms", 1000.0 * worst_s);
        assert!(worst_s <= 0.00144);
    }
}

#[test]
fn the_note_clock_counts_from_the_key_and_the_others_do_not() {
    for (clock, first_stop_s) in [("note", 0.125), ("song", 0.075), ("free", 0.075)] {
        let mut rig = Rig::new(&blinker(clock));
        rig.run(0.3);
        assert_near(rig.press(108).run(0.2).edges_s(1e-4)[1], first_stop_s, 0.0015);
    }
}

#[test]
fn only_the_song_clock_follows_a_jump() {
    for (clock, is_heard) in [("song", false), ("free", true)] {
        let mut rig = Rig::new(&blinker(clock));
        rig.press(108).run(0.01);
        rig.0.follow(&playing_at(8.25, 120.0));
        rig.run(0.01);
        assert_eq!(rig.run(0.05).peak() > 0.01, is_heard, "{clock}");
    }
}

#[test]
fn with_the_transport_stopped_generations_go_on_at_the_last_tempo() {
    let mut rig = Rig::new(&blinker("song"));
    rig.0.follow(&playing_at(0.0, 60.0));
    let mut audio = rig.press(108).run(0.1);
    for _ in 0..8 {
        rig.0.follow(&Transport { is_playing: false, bpm: None, ..playing_at(0.1, 60.0) });
        audio.append(&rig.run(0.1));
    }
    let edges = audio.edges_s(1e-4);
    assert_eq!(edges.len(), 4);
    assert_near(edges[3], 0.75, 0.0015);
}

/// Plays a chord through bar 9 at 120 BPM, wherever the transport is taken to be.
fn play_bar(rig: &mut Rig) -> Stereo {
    let mut audio = rig.press(48).press(64).run(1.0);
    audio.append(&rig.lift(48).lift(64).run(1.0));
    audio
}

#[test]
fn on_the_song_clock_a_bar_sounds_the_same_from_the_top_after_a_jump_and_in_a_loop() {
    let mut self_steering = patch("Init", "l1.reverb=0 l1.step=1/64");
    self_steering.design.layers[0].routing.set_route(Route::new(
        Knob::ElementaryRule,
        Measure::RunBlack2,
        20.0,
        160.0,
    ));
    let plain = |settings: &str| patch("Init", &format!("l1.reverb=0 {settings}"));
    for patch in
        [plain(""), plain("l1.step=1/128 l1.cycle=300"), plain("l1.glide=400 l1.cycle=16"), self_steering]
    {
        let offline = || Rig::offline(&patch);
        let mut rig = offline();
        rig.0.follow(&playing_at(0.0, 120.0));
        rig.run(16.0);
        let from_the_top = play_bar(&mut rig);
        assert!(
            play_bar(&mut rig).difference_db(&from_the_top) > -40.0
                || patch.values.knobs(0)[Knob::Cycle] == 16.0
        );

        let mut rig = offline();
        rig.0.follow(&playing_at(500.0, 120.0));
        rig.run(0.5);
        rig.0.follow(&Transport { loop_beats: Some((32.0, 36.0)), ..playing_at(32.0, 120.0) });
        for pass in 0..3 {
            let difference_db = play_bar(&mut rig).difference_db(&from_the_top);
            println!("pass {pass}: {difference_db:.1} dBFS");
            assert!(difference_db < -117.0);
        }
    }
}

#[test]
fn a_bar_that_falls_between_hops_differs_only_in_where_its_ramps_bend() {
    let patch = patch("Init", "l1.reverb=0");
    let bar_after = |samples: u32| {
        let mut rig = Rig::new(&patch);
        rig.run(f64::from(samples) / 48_000.0);
        rig.0.follow(&playing_at(32.0, 133.0));
        play_bar(&mut rig)
    };
    let worst_db = [1, 17, 32, 63]
        .map(|samples| bar_after(samples).difference_db(&bar_after(0)))
        .into_iter()
        .fold(f64::MIN, f64::max);
    println!("between hops: {worst_db:.1} dBFS");
    assert!(worst_db < -42.0);
}

#[test]
fn in_real_time_a_long_jump_is_caught_up_over_several_frames() {
    let mut patch = patch("Init", "l1.elementary.width=1024");
    patch.design.layers[0].routing.set_route(Route::new(Knob::ElementaryRule, Measure::Dice, 30.0, 30.0));
    let mut rig = Rig::new(&patch);
    rig.run(0.008);
    rig.0.follow(&playing_at(250.0, 120.0));
    let generation = |rig: &Rig| rig.snapshot().generation;
    rig.run(0.002);
    assert_eq!(generation(&rig), 0);
    rig.run(0.02);
    assert_eq!(generation(&rig), 1000);
}

fn rows(settings: &str, count: usize) -> Vec<CellRow> {
    let patch = patch("Init", settings);
    let mut offline = OfflineOrganism::new(&patch, 0);
    let row = |_| {
        let Organism::Elementary(ElementaryVoicing { automaton, .. }) = offline.organism() else {
            panic!("another organism")
        };
        let row = *automaton.row();
        offline.step();
        row
    };
    (0..count).map(row).collect()
}

#[test]
fn a_cycle_repeats_and_a_seed_decides_the_start() {
    let cycled = rows("l1.cycle=5", 15);
    assert!(cycled[..10] == cycled[5..] && cycled[0] != cycled[1]);
    assert_ne!(rows("l1.seed=2", 1), rows("l1.seed=3", 1));
}

#[test]
fn revive_reseeds_a_dead_or_frozen_row() {
    // Rule 90 dies on a ring whose width is a power of two, and rule 204 copies every cell.
    let dying = "l1.elementary.rule=90 l1.elementary.width=16 l1.elementary.start=single";
    assert!(rows(&format!("{dying} l1.revive=off"), 20)[8..].iter().all(CellRow::is_white));
    let revived = rows(dying, 20);
    assert_eq!(revived[8..16], revived[..8]);
    assert!(
        rows("l1.elementary.rule=204 l1.elementary.start=single", 9)
            .windows(2)
            .all(|pair| pair[0] != pair[1])
    );
}
