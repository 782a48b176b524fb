//! What the fuzzer does with its bytes. A panic here is a finding.

use std::cell::RefCell;

use nice_plug::prelude::{Params, Plugin, PluginState};

use crate::Cytophone;
use crate::engine::{Address, Config, Engine, Event};
use crate::files::{self, midi, pattern::Pattern, scala, text};
use crate::host::HostParams;
use crate::params::Param;
use crate::patch::Patch;

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::new(Engine::new(Config::new(48_000.0, false), &Patch::default()));
    static PARAMS: std::sync::Arc<HostParams> = crate::host::params_and_receiver(&Patch::default()).0;
}

pub fn read(parser: &str, bytes: &[u8]) {
    let text = text::decode(bytes);
    match parser {
        "patch" => files::patch::parse(&text).into_iter().for_each(|patch| keep_and_play(&patch)),
        "state" => serde_json::from_slice(bytes).into_iter().for_each(load_state),
        "midi" => {
            let Ok(score) = midi::parse(bytes, None) else { return };
            assert!(score.messages.is_sorted_by(|a, b| a.0 <= b.0) && score.length_s.is_finite());
            ENGINE.with_borrow_mut(|engine| {
                score.system_exclusive.iter().for_each(|(_, bytes)| engine.system_exclusive(bytes))
            });
            play(score.messages.iter().take(50).filter_map(|&(_, message)| Event::from_midi(message)));
        }
        "pattern" => drop(Pattern::parse(&text).and_then(|pattern| pattern.board())),
        // A form feed parts the scale from the map.
        "scala" => {
            let mut files = text.splitn(2, '\x0c').map(str::to_owned);
            let Ok(tuning) = scala::tuning(files.next().filter(|scl| !scl.is_empty()), files.next()) else {
                return;
            };
            assert!(tuning.pitches.iter().flatten().all(|pitch| pitch.is_finite()));
        }
        _ => panic!("there is no parser \"{parser}\""),
    }
}

fn load_state(mut state: PluginState) {
    Cytophone::filter_state(&mut state);
    PARAMS.with(|params| {
        params.deserialize_fields(&state.fields);
        params.serialize_fields();
        keep_and_play(&params.patch());
    });
}

fn keep_and_play(patch: &Patch) {
    let saved = files::patch::parse(&files::patch::to_text(patch));
    assert!(saved.is_ok_and(|saved| saved == *patch), "a patch that was read does not survive saving");
    ENGINE.with_borrow_mut(|engine| {
        Param::all().for_each(|param| {
            let value = patch.values.get(param);
            engine.automate(param, value, value, 0)
        });
        engine.swap_design(&mut patch.design.compile());
    });
    play([Event::NoteOn { note: Address::new(0, 60), velocity: 1.0 }].into_iter());
}

fn play(events: impl Iterator<Item = Event>) {
    ENGINE.with_borrow_mut(|engine| {
        let [mut left, mut right] = [[0.0; 160]; 2];
        engine.reset();
        events.for_each(|event| engine.handle(event));
        engine.render(&mut left, &mut right);
        assert!(left.iter().chain(&right).all(|sample| sample.is_finite()));
    });
}
