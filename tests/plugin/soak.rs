//! Random notes, automation, jumps, input and block sizes on one thread, and state loads on another.
//!
//! `SOAK_SECONDS` sets how much audio. The playing is seeded; where the loads fall in it is not.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;
use serde_json::{Value, json};
use testhost::audio::Stereo;
use testhost::{Expression, Host, Message, Processor, Sidechain, state_of};

use crate::command::output;
use crate::setup::project;
use crate::tuning::tuning;
use crate::{LINKED, preset, released};

const ROUND_S: f64 = 5.0;
/// The managers of both MPE zones, and two members.
const CHANNELS: [u8; 4] = [0, 1, 2, 15];
const CONTROLLERS: [u8; 18] = [1, 5, 6, 7, 10, 11, 21, 22, 38, 64, 64, 65, 66, 74, 100, 101, 120, 121];
/// The plugin catches its own panics, so only the hook can tell.
static PANICS: AtomicUsize = AtomicUsize::new(0);

struct Dice(Pcg32);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    /// From 0 to 1, and often at either end.
    fn share(&mut self) -> f64 {
        (self.below(1201) as f64 / 1000.0 - 0.1).clamp(0.0, 1.0)
    }
}

/// Each parameter's name, and the greatest value that a host can give it.
fn params() -> Vec<(String, f64)> {
    let params: Vec<Value> = serde_json::from_str(&output(&["params", "--json"])).unwrap();
    let greatest = |param: &Value| {
        if param["kind"] == "float" {
            1.0
        } else {
            param["max"].as_f64().unwrap() - param["min"].as_f64().unwrap()
        }
    };
    params.iter().map(|param| (param["name"].as_str().unwrap().to_owned(), greatest(param))).collect()
}

/// Tones, noise, silence, and samples that no host should send.
fn sidechain() -> Stereo {
    let mut audio = Stereo::sines(0.3, 48_000.0, &[110.0, 220.0, 3000.0], -12.0);
    audio.append(&Stereo::noise(0.2, 48_000.0, [20.0, 20_000.0], 300.0, 1));
    for sample in [f64::NAN, f64::INFINITY, 1e-40, 0.0, 0.0, 1.0] {
        audio.append(&Stereo::from_fn(0.2, 48_000.0, |_| sample));
    }
    audio
}

/// Plays a round, and ends it as a player would: each key and pedal comes up. Gives the numbered notes.
fn play(audio: &mut Processor, params: &[(String, f64)], dice: &mut Dice) -> Vec<i32> {
    let (mut held, mut numbered, mut played) = (Vec::new(), Vec::new(), 0);
    let [mut left, mut right] = [[0.0; 4096]; 2];
    while (played as f64) < ROUND_S * audio.sample_rate_hz {
        let frames = 1 + dice.below([8, 64, 512, 4096][played % 4]);
        let mut times: Vec<u32> =
            (0..(frames + dice.below(400)) / 400).map(|_| dice.below(frames) as u32).collect();
        times.sort_unstable();
        for frame in times {
            let (channel, key, value) =
                (CHANNELS[dice.below(4)], dice.below(128) as u8, dice.below(128) as u8);
            let (id, (name, greatest)) = (
                dice.below(numbered.len() + 1) as u32,
                &params[dice.below(params.len()) >> (3 * dice.below(2))],
            );
            let message = match dice.below(24) {
                0..4 if !held.is_empty() => held.swap_remove(dice.below(held.len())),
                4 | 5 => {
                    held.push(Message::Midi([0x80 + channel, key, 0]));
                    Message::Midi([0x90 + channel, key, value.max(1)])
                }
                6 => {
                    let id = numbered.len() as u32;
                    numbered.push(id as i32);
                    held.push(Message::Note { id, key: key.into(), is_on: false });
                    Message::Note { id, key: key.into(), is_on: true }
                }
                7 => Message::Express(
                    id,
                    [Expression::Tuning, Expression::Volume, Expression::Pan][dice.below(3)],
                    4.0 * dice.share(),
                ),
                8 => Message::Modulate(id, "L1 Tilt", dice.share() - 0.5),
                9 | 10 | 12 => Message::Midi([
                    0xb0 + channel,
                    CONTROLLERS[dice.below(CONTROLLERS.len())],
                    value >> (6 * dice.below(2)),
                ]),
                11 => Message::Midi([[0xa0, 0xd0, 0xe0][dice.below(3)] + channel, key, value]),
                13 => Message::ModulateAll(name, (dice.share() - 0.5) * greatest),
                14 if key < 16 => Message::Midi([0xc0 + channel, value / 2, 0]),
                14 => tuning(0x7f, 2, &[&[0, 1, key, value, key, value]]),
                _ => Message::Automate(
                    name,
                    if *greatest == 1.0 { dice.share() } else { (dice.share() * greatest).round() },
                ),
            };
            audio.queue(frame, message).unwrap();
        }
        match dice.below(200) {
            0 => audio.song.jump(2000.0 * dice.share() - 8.0),
            1 => audio.song.bpm = 20.0 + 400.0 * dice.share(),
            2 => audio.song.is_playing ^= true,
            3 => {
                audio.song.loop_beats =
                    (dice.below(2) == 0).then(|| (audio.song.beats, audio.song.beats + 0.5 + dice.share()))
            }
            _ => {}
        }
        let (left, right) = (&mut left[..frames], &mut right[..frames]);
        let allocations = allocation_counter::measure(|| audio.process(left, right).unwrap());
        assert_eq!((allocations.count_total, allocations.count_current), (0, 0));
        assert!(left.iter().chain(&*right).all(|sample| sample.is_finite()));
        played += frames;
    }
    let pedals = CHANNELS
        .into_iter()
        .flat_map(|channel| [64, 66].map(|pedal| Message::Midi([0xb0 + channel, pedal, 0])));
    held.into_iter().chain(pedals).for_each(|message| audio.queue(0, message).unwrap());
    numbered
}

#[test]
fn a_soak_has_no_panic_allocation_non_finite_sample_or_stuck_voice() {
    // The framework sets a hook of its own as it loads, so it must load first.
    let mut host = Host::new(&LINKED, 48_000.0).unwrap();
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // Other tests' threads have names.
        PANICS.fetch_add(
            usize::from(std::thread::current().name().is_none_or(|name| name.contains("soak"))),
            Ordering::Relaxed,
        );
        report(panic)
    }));
    let length_s: f64 = std::env::var("SOAK_SECONDS").map_or(30.0, |seconds| seconds.parse().unwrap());
    let mut states = vec![released::text("1-everything.state"), state_of("{\"format\": 1, \"routes\": [")];
    states.insert(0, released::text("2-everything.state"));
    let setup = json!({ "program_change": "list", "learned": { "21": "l1.organism", "22": "l1.tilt" } });
    states.insert(1, project(&preset("Init", json!({})), setup));
    states.extend(output(&["presets"]).lines().map(|name| state_of(&preset(name, json!({})).to_string())));
    let (params, calm) = (params(), preset("Sine", json!({ "reverb.decay": 200 })).to_string());
    let [mut playing, mut loading] = [1, 2].map(|stream| Dice(Pcg32::new(2026, stream)));
    host.sidechain = Sidechain::looping(sidechain());
    let (mut loads, mut notes) = (0, 0);

    for round in 0..(length_s / ROUND_S) as usize {
        if round % 4 == 3 {
            host.activate([44_100.0, 48_000.0, 96_000.0][playing.below(3)]).unwrap();
        }
        let next_state = || {
            std::thread::sleep(Duration::from_millis(loading.below(200) as u64));
            loads += 1;
            states[loading.below(states.len()) >> loading.below(4)].clone()
        };
        let numbered = host.load_during(next_state, |audio| play(audio, &params, &mut playing)).unwrap();
        // The last events of the round are played, and its modulation is taken away.
        host.render(
            0.01,
            &params.iter().map(|(name, _)| (0.0, Message::ModulateAll(name, 0.0))).collect::<Vec<_>>(),
        )
        .unwrap();
        // Under this patch, a voice that is still down would sound for ever.
        host.load_patch(&calm).unwrap();
        assert_eq!(host.render(1.0, &[]).unwrap().between(0.9, 1.0).peak(), 0.0, "round {round}");
        let mut ended = host.ended_notes();
        ended.sort_unstable();
        assert_eq!(ended, numbered, "round {round}");
        notes += numbered.len();
        host.take_replies();
    }
    println!("{length_s} s, {loads} state loads, {notes} numbered notes");
    assert!(PANICS.load(Ordering::Relaxed) == 0 && loads > 0 && notes > 0);
}
