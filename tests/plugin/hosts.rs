//! What hosts really do, and what they ask of a CLAP instrument.

use serde_json::json;
use testhost::Message;

use crate::state::audition;
use crate::{assert_near, blinker, host, host_with, preset, press, released};

#[test]
fn the_host_is_told_of_64_overlapping_voices_and_of_pages_of_knobs() {
    let mut host = host();
    assert_eq!(host.voice_info(), Some((32, 64, true)));
    let pages = host.remote_pages().unwrap();
    assert_eq!((pages.len(), pages[0].0.as_str(), pages[0].1[7].as_str()), (3 + 5 * 8, "Macros", "Macro 8"));
    assert!(
        pages[38].0 == "L8 Sound"
            && pages[38].1.len() == 8
            && pages[38].1.iter().all(|name| name.starts_with("L8 "))
    );
}

#[test]
fn without_any_transport_generations_come_at_120_bpm() {
    let mut host = host_with(&blinker("song"));
    (host.has_transport, host.song.bpm) = (false, 77.0);
    let edges = host.render(0.95, &[press(0.0, 105)]).unwrap().edges_s(1e-3);
    assert_eq!(edges.len(), 8);
    (0..).zip(edges).for_each(|(generation, edge)| assert_near(edge, 0.125 * f64::from(generation), 0.0015));
}

#[test]
fn changes_of_time_signature_neither_lose_nor_double_a_generation() {
    let mut host = host_with(&blinker("song"));
    let mut audio = host.render(0.4, &[press(0.0, 105)]).unwrap();
    for signature in [(7, 8), (3, 2), (5, 16), (4, 4)] {
        host.song.signature = signature;
        audio.append(&host.render(0.39, &[]).unwrap());
    }
    let edges = audio.edges_s(1e-3);
    assert_eq!(edges.len(), 16);
    (0..).zip(edges).for_each(|(generation, edge)| assert_near(edge, 0.125 * f64::from(generation), 0.0015));
}

#[test]
fn a_note_is_not_lost_behind_every_controller_of_every_channel_in_one_block() {
    let neutral = |number: u8| match number {
        7 | 11 => 127,
        10 => 64,
        _ => 0,
    };
    let burst = (0..16).flat_map(|channel| {
        (0..130).map(move |number: u8| {
            (0.0, Message::Midi([0xb0 + channel, number % 120, neutral(number % 120)]))
        })
    });
    let mut host = host_with(&preset("Sine", json!({})));
    let audio = host.render(0.3, &burst.chain([press(0.0, 69)]).collect::<Vec<_>>()).unwrap();
    assert_near(audio.between(0.1, 0.3).level_at(440.0), 0.125, 1e-4);
}

#[test]
fn automation_is_never_sent_back() {
    let mut host = host();
    let sweep = (0..100).flat_map(|step| {
        ["L1 Tilt", "Manual", "Macro 1"]
            .map(|name| (0.01 * f64::from(step), Message::Automate(name, 0.01 * f64::from(step))))
    });
    host.render(1.1, &sweep.collect::<Vec<_>>()).unwrap();
    assert_eq!((host.display("Manual").unwrap().as_str(), host.take_replies()), ("0.99", 0));
}

#[test]
fn routes_drawings_tuning_and_circuits_survive_deactivating_saving_and_loading() {
    let mut first = host();
    first.load_patch(&released::text("1-everything.cyto")).unwrap();
    let expected = audition(&mut first);
    first.deactivate();
    let (state, mut second) = (first.save().unwrap(), host());
    second.deactivate();
    second.load(&state).unwrap();
    assert!(audition(&mut first) == expected && audition(&mut second) == expected);
    assert!(
        ["routes", "drawn", "scl", "circuits", "analysed"]
            .iter()
            .all(|part| second.save().unwrap().contains(&format!("\\\"{part}\\\"")))
    );
}

#[test]
fn organisms_sizes_partials_and_voices_change_in_sustain_and_release_without_a_click() {
    let params = json!({ "l1.partials": 6, "l1.imprint": 0.8, "l1.env.low_odd.release": 8000, "l1.env.low_even.release": 8000 });
    let changes = [
        ("L1 Organism", 1.0),
        ("L1 Elementary Width", 20.0),
        ("L1 Partials", 1.0),
        ("L1 Organism", 2.0),
        ("L1 Life Size", 9.0),
        ("L1 Organism", 3.0),
        ("L1 Hodge Size", 100.0),
        ("L1 Partials", 7.0),
        ("L1 Organism", 4.0),
        ("L1 Organism", 5.0),
        ("Voices", 0.0),
        ("L1 Organism", 6.0),
    ];
    for is_released in [false, true] {
        let mut messages = vec![press(0.0, 24), press(0.0, 31)];
        messages.extend(is_released.then_some((0.1, Message::Midi([0xb0, 123, 0]))));
        messages.extend(
            changes
                .iter()
                .zip(2..)
                .map(|(&(name, value), turn)| (0.1013 * f64::from(turn), Message::Automate(name, value))),
        );
        let audio =
            host_with(&preset("Saw", params.clone())).render(1.5, &messages).unwrap().between(0.1, 1.5);
        // A cut would be a corner as large as the signal itself.
        assert!(
            audio.between(1.3, 1.4).peak() > 0.005 && audio.sharpest_corner() < 0.02 * audio.peak(),
            "{}",
            audio.sharpest_corner() / audio.peak()
        );
    }
}

#[test]
fn a_tail_ends_in_true_silence_and_never_in_denormal_numbers() {
    let mut host = host_with(&preset("Init", json!({ "reverb.decay": 400 })));
    let audio = host.render(4.0, &[press(0.0, 60), (0.2, Message::Midi([0x80, 60, 0]))]).unwrap();
    assert!(!audio.left.iter().any(|sample| sample.is_subnormal()) && audio.between(3.5, 4.0).peak() == 0.0);
}

#[test]
fn registered_parameters_tune_a_channel_coarsely_and_finely() {
    let rpn = |number: u8, coarse: u8, fine: u8| {
        [[101, 0], [100, number], [6, coarse], [38, fine]]
            .map(|[cc, value]| (0.0, Message::Midi([0xb0, cc, value])))
    };
    let messages = [&rpn(2, 66, 0)[..], &rpn(1, 80, 64), &[press(0.0, 67)]].concat();
    let audio = host_with(&preset("Sine", json!({}))).render(0.6, &messages).unwrap();
    assert_near(audio.between(0.1, 0.6).cents_from(440.0), 100.0 * (16.0 * 128.0 + 64.0) / 8192.0, 0.01);
}

/// That is 192 voices with unison, and a plugin that was activated with Init has the memory for 96.
#[test]
fn a_patch_that_is_loaded_while_active_has_its_unison_on_64_notes_in_3_layers() {
    let mut params = json!({ "voices": 64, "limiter": false });
    for layer in 1..=3 {
        let sine = json!({
            "on": true, "organism": "none", "spectrum": "sine", "partials": 1, "reverb": 0, "fine": 20 * layer,
            "unison.count": 2, "unison.detune": 5,
        });
        sine.as_object()
            .unwrap()
            .iter()
            .for_each(|(id, value)| params[format!("l{layer}.{id}")] = value.clone());
    }
    let mut patch = preset("Sine", params);
    patch["format"] = 2.into();
    let keys: Vec<_> = (50..114).map(|key| press(0.1, key)).collect();
    let audio = host_with(&patch).render(1.3, &keys).unwrap().between(0.3, 1.3);
    for layer in 1..=3 {
        let level =
            |cents: i32| audio.level_at(440.0 * (f64::from(4400 + 20 * layer + cents) / 1200.0).exp2());
        assert!(level(5) > 0.01 && level(0) < 0.1 * level(5), "layer {layer} has no copies");
    }
}
