use midly::live::LiveEvent;
use midly::{MetaMessage, Smf, Timing, TrackEventKind};
use serde_json::json;
use testhost::Message;

use crate::command::render;
use crate::{assert_near, blinker, host, host_with, preset, press, shared_data};

/// The messages of a file with one tempo, as another crate reads them, and that tempo.
fn read_with_midly(bytes: &[u8]) -> (Vec<(f64, Message<'static>)>, f64) {
    let file = Smf::parse(bytes).unwrap();
    let Timing::Metrical(ticks_per_beat) = file.header.timing else { panic!("timecode") };
    let (mut messages, mut bpm) = (Vec::new(), 120.0);
    for track in &file.tracks {
        let mut beats = 0.0;
        for event in track {
            beats += f64::from(event.delta.as_int()) / f64::from(ticks_per_beat.as_int());
            match event.kind {
                TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => {
                    bpm = 60e6 / f64::from(microseconds.as_int())
                }
                TrackEventKind::Midi { channel, message } => {
                    let mut bytes = [0; 3];
                    LiveEvent::Midi { channel, message }.write_std(&mut bytes[..]).unwrap();
                    messages.push((beats, bytes));
                }
                _ => {}
            }
        }
    }
    messages.sort_by(|a, b| a.0.total_cmp(&b.0));
    (messages.into_iter().map(|(beats, bytes)| (beats * 60.0 / bpm, Message::Midi(bytes))).collect(), bpm)
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_plugin_plays_the_morning_prayer_as_the_command_does() {
    let path = shared_data("midi/tchaikovsky-op39-1-morning-prayer.mid");
    let (messages, bpm) = read_with_midly(&std::fs::read(&path).unwrap());
    let expected = render(&["--midi", path.to_str().unwrap()]);
    let mut host = host();
    host.song.bpm = bpm;
    let audio = host.render(expected.length_s(), &messages).unwrap();
    assert!(audio.length_s() > 30.0 && audio.rms() > 0.03 && audio.peak() <= 1.0);
    assert!(audio.difference_db(&expected) < -90.0, "{}", audio.difference_db(&expected));
    assert_eq!(host.render(0.5, &[]).unwrap().peak(), 0.0);
}

#[test]
fn generations_follow_the_hosts_tempo() {
    for (clock, bpm) in [("song", 90.0), ("song", 174.0), ("note", 133.0), ("free", 60.0)] {
        let mut host = host_with(&blinker(clock));
        host.song.bpm = bpm;
        let edges = host.render(15.5 * 15.0 / bpm, &[press(0.0, 108)]).unwrap().edges_s(1e-4);
        assert_eq!(edges.len(), 16);
        (0..)
            .zip(edges)
            .for_each(|(generation, edge)| assert_near(edge, f64::from(generation) * 15.0 / bpm, 0.0015));
    }
}

#[test]
fn automating_any_level_of_manual_takes_a_routed_parameter_over_and_gives_it_back() {
    for manual in ["Manual", "L1 Manual", "L1 Pan Manual"] {
        let mut patch = preset("Sine", json!({ "l1.organism": "elementary", "l1.pan": 0.8 }));
        patch["routes"] = json!([{ "destination": "l1.pan", "measure": "hamming", "low": -1, "high": -0.2 }]);
        let automation =
            [press(0.0, 81), (2.0, Message::Automate(manual, 1.0)), (4.0, Message::Automate(manual, 0.0))];
        let audio = host_with(&patch).render(6.0, &automation).unwrap();
        let pans = |start_s: f64| -> Vec<f64> {
            let at = |step| start_s + 0.125 * f64::from(step);
            (0..16).map(|step| audio.between(at(step) + 0.06, at(step + 1)).pan()).collect()
        };
        for ruled in [pans(0.0), pans(4.0)] {
            assert!(
                ruled.iter().all(|&pan| pan < -0.19) && ruled.iter().any(|pan| (pan - ruled[0]).abs() > 0.2)
            );
        }
        pans(2.0).into_iter().for_each(|pan| assert_near(pan, 0.8, 0.001));
    }
}

#[test]
fn automation_sounds_the_same_at_any_block_size() {
    let messages = [
        press(0.01, 60),
        (0.2003, Message::Automate("L1 Tilt Manual", 1.0)),
        (0.3107, Message::Automate("Macro 3", 0.7)),
    ];
    let render = |clock: &str, block| {
        let mut host = host_with(&preset("Init", json!({ "l1.clock": clock })));
        host.block = block;
        host.render(0.6, &messages).unwrap()
    };
    for block in [1, 37, 4096] {
        assert!(render("note", block) == render("note", 512), "blocks of {block}");
        // CLAP rounds the song's position at the start of each block, which can change a sample's last bit.
        assert!(render("song", block).difference_db(&render("song", 512)) < -140.0, "blocks of {block}");
    }
}

#[test]
fn it_reports_no_latency_and_a_note_sounds_within_three_samples() {
    for frame in [0, 1, 63, 64, 500, 1000] {
        let mut host = host_with(&preset("Sine", json!({})));
        assert_eq!(host.latency_frames(), Some(0));
        let audio = host.render(0.05, &[press(f64::from(frame) / 48_000.0, 105)]).unwrap();
        let first = audio.left.iter().position(|sample| sample.abs() > 1e-6).unwrap() as u32;
        assert!((frame..=frame + 3).contains(&first), "a note at frame {frame} sounds at {first}");
    }
}

#[test]
fn the_host_is_told_of_the_release_and_reverb_as_a_tail_and_of_a_drone_as_an_endless_one() {
    let mut host = host_with(&preset("Sine", json!({ "l1.env.high_odd.release": 3000 })));
    host.render(0.01, &[]).unwrap();
    assert_near(host.tail_s().unwrap().unwrap(), 3.0, 0.05);
    host.render(0.01, &[(0.0, Message::Automate("L1 Reverb", 0.1))]).unwrap();
    assert_near(host.tail_s().unwrap().unwrap(), 3.0 + 1.5 * 2.8, 0.05);
    host.render(0.01, &[(0.0, Message::Automate("L1 Hold", 1.0))]).unwrap();
    assert_eq!(host.tail_s().unwrap(), None);
}
