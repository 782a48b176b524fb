//! What the fuzzer does with its bytes. A panic here is a finding.

use std::cell::RefCell;

use nice_plug::prelude::{Params, Plugin, PluginState};

use crate::Cytophone;
use crate::engine::{Address, Config, Engine, Event};
use crate::files::{self, factory, midi, pattern::Pattern, scala, text};
use crate::host::HostParams;
use crate::modulation::{Offset, Route, Source};
use crate::params::{Param, Values};
use crate::patch::Patch;

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::new(Engine::new(Config::new(48_000.0, false), &Patch::default()));
    static PARAMS: std::sync::Arc<HostParams> = crate::host::params_and_receiver(&Patch::default()).0;
}

pub fn read(parser: &str, bytes: &[u8]) {
    let text = text::decode(bytes);
    match parser {
        "patch" => files::patch::parse(&text).into_iter().for_each(|patch| keep_and_play(&patch, 160)),
        "values" => keep_and_play(&patch_of_values(bytes), 1600),
        "state" => serde_json::from_slice(bytes).into_iter().for_each(load_state),
        "midi" => {
            let Ok(score) = midi::parse(bytes, None) else { return };
            assert!(score.messages.is_sorted_by(|a, b| a.0 <= b.0) && score.length_s.is_finite());
            ENGINE.with_borrow_mut(|engine| {
                score.system_exclusive.iter().for_each(|(_, bytes)| engine.system_exclusive(bytes))
            });
            play(score.messages.iter().take(50).filter_map(|&(_, message)| Event::from_midi(message)), 160);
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

/// Mutated text seldom spells a parameter's ID. Here every four bytes set one of the patch or of its first two
/// layers, or lead a route or an offset to it.
fn patch_of_values(bytes: &[u8]) -> Patch {
    let params: Vec<Param> =
        Param::all().filter(|param| param.layer().is_none_or(|layer| layer < 2)).collect();
    let sources = Source::all_with_measures();
    let mut patch = factory::find("Bred Brass").unwrap_or_default();
    patch.values = Values::default();
    for &[low, high, how, value] in bytes.as_chunks().0.iter().take(256) {
        let param = params[usize::from(u16::from_le_bytes([low, high])) % params.len()];
        let (spec, travel, layer) = (param.spec(), f32::from(value) / 255.0, Some(usize::from(how & 1)));
        match (how >> 6, sources[usize::from(how >> 1 & 31 | value << 5 & 32) % sources.len()]) {
            (2, Source::Measure(measure)) if spec.is_destination => {
                patch.design.set_route(Route {
                    layer,
                    ..Route::new(param, measure, spec.min, spec.at_travel(travel))
                });
            }
            (3, source) if spec.is_destination => {
                patch.design.set_offset(Offset {
                    layer,
                    ..Offset::new(source, param, spec.of_offset().at_travel(travel))
                });
            }
            _ => patch.values.set(param, spec.at_travel(travel)),
        }
    }
    patch
}

fn load_state(mut state: PluginState) {
    Cytophone::filter_state(&mut state);
    PARAMS.with(|params| {
        params.deserialize_fields(&state.fields);
        params.serialize_fields();
        keep_and_play(&params.patch(), 160);
    });
}

fn keep_and_play(patch: &Patch, samples: usize) {
    let saved = files::patch::parse(&files::patch::to_text(patch));
    assert!(saved.is_ok_and(|saved| saved == *patch), "a patch that was read does not survive saving");
    ENGINE.with_borrow_mut(|engine| {
        Param::all().for_each(|param| {
            let value = patch.values.get(param);
            engine.automate(param, value, value, 0)
        });
        engine.pool_growers.iter_mut().for_each(|growers| growers.grow_for(patch));
        engine.swap_design(&mut patch.design.compile());
    });
    play([Event::NoteOn { note: Address::new(0, 60), velocity: 1.0 }].into_iter(), samples);
}

fn play(events: impl Iterator<Item = Event>, samples: usize) {
    ENGINE.with_borrow_mut(|engine| {
        let [mut left, mut right] = [0; 2].map(|_| vec![0.0; samples]);
        engine.reset();
        events.for_each(|event| engine.handle(event));
        engine.render(&mut left, &mut right);
        assert_eq!(engine.recoveries, 0, "a sample was not finite");
    });
}
