//! What is different in a VST3 host.

use std::path::Path;
use std::sync::LazyLock;

use serde_json::{Value, json};
use testhost::vst3::{Entry, Vst3Host, entry_of};
use testhost::{Expression, Message, state_of};

use crate::automation::{sidebands_db, swing};
use crate::channels::registered;
use crate::{assert_near, preset, press};

/// The bundle beside the CLAP under `cargo xtask test`, and otherwise the plugin that is linked in.
static ENTRY: LazyLock<Entry> = LazyLock::new(|| match std::env::var_os("CYTOPHONE_CLAP") {
    Some(clap) => entry_of(&Path::new(&clap).with_extension("vst3")).unwrap(),
    None => cytophone::GetPluginFactory,
});

pub fn inactive_host() -> Vst3Host {
    Vst3Host::new(*ENTRY).unwrap()
}

pub fn host() -> Vst3Host {
    let mut host = inactive_host();
    host.activate(48_000.0, false).unwrap();
    host
}

pub fn host_with(patch: &Value) -> Vst3Host {
    let host = host();
    host.load(&state_of(&patch.to_string())).unwrap();
    host
}

fn sine() -> Vst3Host {
    host_with(&preset("Sine", json!({})))
}

#[test]
fn it_plays_and_saves_as_the_clap_does() {
    let patch = preset("Two Gliders", json!({ "l1.midi.out": "notes" }));
    let (mut vst3, mut clap) = (host_with(&patch), crate::host_with(&patch));
    let messages =
        [press(0.01, 48), (0.3001, Message::Automate("L1 Tilt", 0.7)), (0.6, Message::Midi([0xb0, 1, 90]))];
    let audio = vst3.render(1.5, &messages).unwrap();
    assert!(audio.rms() > 0.005 && audio == clap.render(1.5, &messages).unwrap());
    assert!(!clap.midi_replies().is_empty() && vst3.sent_events().len() == clap.midi_replies().len());
    assert_eq!(vst3.save().unwrap(), clap.save().unwrap());
}

#[test]
fn a_bounce_between_two_live_runs_is_offline_and_they_are_not() {
    // Offline a jump far into a cycle is worked out at once. Live that takes many blocks.
    let patch = preset("Init", json!({ "l1.organism": "flock", "l1.flock.count": 256, "l1.clock": "song" }));
    let play = |host: &mut Vst3Host, is_offline| {
        host.activate(48_000.0, is_offline).unwrap();
        host.song.jump(30.0);
        host.render(0.1, &[press(0.0, 60)]).unwrap()
    };
    let mut clap = crate::host_with(&patch);
    clap.set_offline(true).unwrap();
    clap.song.jump(30.0);
    let (mut host, bounce) = (host_with(&patch), clap.render(0.1, &[press(0.0, 60)]).unwrap());
    let [first, bounced, last] = [false, true, false].map(|is_offline| play(&mut host, is_offline));
    assert!(bounced.difference_db(&bounce) < -90.0 && first.difference_db(&bounce) > -60.0 && first == last);
}

#[test]
fn brightness_is_slide_and_expression_is_not() {
    let mut patch = preset("Sine", json!({}));
    patch["offsets"] = json!([{ "source": "slide", "destination": "l1.pan", "amount": 1 }]);
    for (kind, pan) in [(Expression::Brightness, 0.75), (Expression::Expression, 0.0)] {
        let messages =
            [(0.0, Message::Note { id: 3, key: 69, is_on: true }), (0.0, Message::Express(3, kind, 0.75))];
        assert_near(host_with(&patch).render(0.3, &messages).unwrap().between(0.1, 0.3).pan(), pan, 1e-3);
    }
}

#[test]
fn registered_parameters_of_one_instant_are_selected_before_their_data() {
    let null = [[0xb0, 101, 127], [0xb0, 100, 127]];
    for (messages, channel, key) in [
        (registered(0, 0, 48).to_vec(), 0, 69.0),
        ([&registered(0, 0, 24)[..], &null, &[[0xb0, 121, 0]]].concat(), 0, 75.0),
        (registered(0, 6, 15).to_vec(), 2, 69.0),
        ([registered(15, 6, 7), registered(14, 0, 12)].concat(), 10, 78.0),
        ([registered(0, 0, 12), registered(0, 2, 66)].concat(), 0, 80.0),
    ] {
        let played = [(0.02, [0xe0 | channel, 0, 48]), (0.02, [0x90 | channel, 81, 127])];
        let all = messages.into_iter().map(|bytes| (0.001, bytes)).chain(played);
        let audio = sine()
            .render(0.3, &all.map(|(at, bytes)| (at, Message::Midi(bytes))).collect::<Vec<_>>())
            .unwrap();
        assert_near(audio.between(0.1, 0.3).key(), key, 0.01);
    }
}

#[test]
fn a_replay_of_every_hidden_parameters_default_changes_nothing_and_loses_no_note() {
    let mut host = sine();
    for (_, info) in host.params().unwrap().into_iter().filter(|(name, _)| name.starts_with("MIDI Ch.")) {
        (0..10).for_each(|frame| host.add_point(info.id, frame, info.defaultNormalizedValue));
    }
    let audio = host.render(0.3, &[press(0.0, 69)]).unwrap();
    assert!(audio.rms() > 0.05 && audio == sine().render(0.3, &[press(0.0, 69)]).unwrap());
}

#[test]
fn automation_at_the_end_of_each_block_leaves_no_steps() {
    assert!(sidebands_db(&sine().render(3.0, &swing("Level", 512, 511)).unwrap()) < -60.0);
}

#[test]
fn a_tuning_message_arrives() {
    let messages = [(0.0, crate::tuning::tuning(0x7f, 2, &[&[0, 1], &[69, 69, 64, 0]])), press(0.0, 69)];
    assert_near(sine().render(0.3, &messages).unwrap().between(0.1, 0.3).key(), 69.5, 1e-3);
}

#[test]
fn the_tail_is_known_before_activation_and_any_rate_activates() {
    let mut host = Vst3Host::new(*ENTRY).unwrap();
    host.load(&state_of(&preset("Sine", json!({ "l1.env.high_odd.release": 3000 })).to_string())).unwrap();
    assert_near(f64::from(host.tail_frames()) / 48_000.0, 3.0, 0.05);
    host.activate(1_234_567.8, false).unwrap();
    assert_eq!(host.render(0.01, &[press(0.0, 60)]).unwrap().peak(), 0.0);
}

/// Counts on this thread, so it needs the plugin that shares this program's allocator.
#[test]
fn process_never_allocates_or_frees() {
    let mut host = Vst3Host::new(cytophone::GetPluginFactory).unwrap();
    host.activate(48_000.0, false).unwrap();
    let [mut left, mut right] = [[0.0; 333]; 2];
    for block in 0..100_u8 {
        let messages = [
            Message::Midi([0x90, block, 100]),
            Message::Midi([0xb0, block, 100]),
            Message::Automate("L1 Tilt", 0.01 * f64::from(block)),
        ];
        (0..300)
            .zip(messages.into_iter().cycle())
            .for_each(|(frame, message)| host.queue(frame, message).unwrap());
        let allocations = allocation_counter::measure(|| host.process(&mut left, &mut right).unwrap());
        assert_eq!((allocations.count_total, allocations.count_current), (0, 0), "block {block}");
    }
    assert!(left.iter().any(|&sample| sample != 0.0));
}

#[cfg(windows)]
#[test]
#[ignore = "needs a screen with OpenGL; `cargo xtask windows` gives it one"]
fn on_windows_the_editor_opens_a_menu_works_and_the_host_gets_the_space_bar() {
    use std::time::Duration;

    use testhost::vst3::Call;
    use testhost::vst3::window::EditorWindow;

    let [logo, zoom_to_75, mute, browse, search] = [[70, 27], [60, 57], [1093, 27], [590, 27], [640, 130]];
    let (space, mut host) = (0x20, host());
    let mut window = EditorWindow::open(&host).unwrap();
    window.serve(&mut host, Duration::from_secs(3)).unwrap();
    window.click(&mut host, mute).unwrap();
    let id = host.id("Mute").unwrap();
    assert_eq!(host.take_calls(), [Call::Begin(id), Call::Set(id, 1.0), Call::End(id)]);
    window.press(&mut host, space).unwrap();
    assert_eq!(window.keys, [space]);

    window.click(&mut host, browse).unwrap();
    window.click(&mut host, search).unwrap();
    window.press(&mut host, space).unwrap();
    assert_eq!(window.keys, [space], "a text field keeps it");

    window.click(&mut host, logo).unwrap();
    window.click(&mut host, zoom_to_75).unwrap();
    assert!(host.take_calls().contains(&Call::Resize(900, 570)));
}
