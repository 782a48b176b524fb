//! Cycles that are counted in the host's bars.

use serde_json::{Value, json};
use testhost::song::Song;

use crate::{assert_near, blinker, host_with, press};

/// A sine that sounds in generation 0 alone: rule 0 empties every cell.
fn first_step_only(params: Value) -> Value {
    let mut patch = blinker("song");
    patch["params"]["l1.elementary.rule"] = json!(0);
    patch["params"]["l1.revive"] = json!(false);
    params.as_object().unwrap().iter().for_each(|(id, value)| patch["params"][id] = value.clone());
    patch
}

#[track_caller]
fn assert_cycles_start_at(edges_s: Vec<f64>, beats: &[f64]) {
    let starts: Vec<f64> = edges_s.into_iter().step_by(2).collect();
    assert_eq!(starts.len(), beats.len(), "{starts:?}");
    starts.into_iter().zip(beats).for_each(|(start, beats)| assert_near(start, 0.5 * beats, 0.0015));
}

#[test]
fn a_cycle_in_bars_keeps_to_the_bar_lines_of_any_signature_and_after_a_pickup() {
    for (signature, first_bar_line, step, bars, beats) in [
        ((7, 8), 0.0, "1/16", 1, &[0.0, 3.5, 7.0, 10.5][..]),
        // Three and a half steps to the bar.
        ((7, 8), 0.0, "1/4", 1, &[0.0, 3.5, 7.0, 10.5]),
        ((3, 4), 1.0, "1/8", 1, &[1.0, 4.0, 7.0, 10.0]),
        ((5, 8), 0.5, "1/8d", 2, &[0.5, 5.5, 10.5]),
    ] {
        let patch = first_step_only(json!({ "l1.step": step, "l1.cycle.bars": bars }));
        let song = Song { signature, first_bar_line, ..Song::default() };
        let (mut clap, mut vst3) = (host_with(&patch), crate::vst3::host_with(&patch));
        (clap.song, vst3.song) = (song, song);
        for audio in [clap.render(5.9, &[press(0.0, 108)]), vst3.render(5.9, &[press(0.0, 108)])] {
            assert_cycles_start_at(audio.unwrap().edges_s(1e-4), beats);
        }
    }
}

#[test]
fn after_a_change_of_signature_cycles_keep_to_the_bar_numbers_of_a_clap_host() {
    // Four bars of 4/4 and then 3/4; and three of 4/4 and one of 2/4, and then 4/4 again.
    for (signature, first_bar_line, beats) in [((3, 4), 16.0, [1.0, 13.0]), ((4, 4), 14.0, [1.0, 17.0])] {
        let mut host = host_with(&first_step_only(json!({ "l1.cycle.bars": 4 })));
        host.song = Song { signature, first_bar_line, earlier_bars: 4, ..Song::default() };
        host.song.jump(first_bar_line - 1.0);
        assert_cycles_start_at(host.render(9.0, &[press(0.25, 108)]).unwrap().edges_s(1e-4), &beats);
    }
}

#[test]
fn a_host_that_counts_bars_from_1_still_has_cycles_begin_with_the_song() {
    let mut host = host_with(&first_step_only(json!({ "l1.cycle.bars": 2 })));
    host.song.earlier_bars = 1;
    assert_cycles_start_at(host.render(5.0, &[press(0.0, 108)]).unwrap().edges_s(1e-4), &[0.0, 8.0]);
}

#[test]
fn a_bar_sounds_the_same_after_a_jump_as_when_it_is_played_up_to() {
    for organism in ["elementary", "life", "flock"] {
        let patch = crate::preset(
            "Init",
            json!({ "l1.organism": organism, "l1.cycle.bars": 1, "l1.step": "1/8d", "l1.reverb": 0 }),
        );
        let [played, jumped] = [0.0, 8.0].map(|from_beats| {
            let mut host = host_with(&patch);
            host.set_offline(true).unwrap();
            (host.song.signature, host.block) = ((7, 8), 480);
            host.song.jump(from_beats);
            host.render(0.5 * (9.0 - from_beats), &[]).unwrap();
            host.render(1.5, &[press(0.0, 48)]).unwrap()
        });
        assert!(
            played.rms() > 0.005 && played.difference_db(&jumped) < -70.0,
            "{organism}: {}",
            played.difference_db(&jumped)
        );
    }
}
