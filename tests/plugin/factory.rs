//! Every built-in patch, as a producer first meets it.

use serde_json::{Value, json};
use testhost::audio::Stereo;
use testhost::{Host, Message};

use crate::command::output;
use crate::{host, preset};

fn patches() -> Vec<(String, Value)> {
    output(&["presets"]).lines().map(|name| (name.to_owned(), preset(name, json!({})))).collect()
}

fn hold(host: &mut Host, keys: &[u8], length_s: f64) -> Stereo {
    host.reset().unwrap();
    host.song.jump(0.0);
    host.render(length_s, &keys.iter().map(|&key| (0.0, Message::Midi([0x90, key, 100]))).collect::<Vec<_>>())
        .unwrap()
}

/// Loads a patch into an instance that has no memory of the last.
fn load(host: &mut Host, patch: &Value) {
    host.load_patch(&patch.to_string()).unwrap();
    host.activate(48_000.0).unwrap();
}

fn lufs(audio: &Stereo) -> f64 {
    let mut meter = ebur128::EbuR128::new(2, audio.rate_hz as u32, ebur128::Mode::I).unwrap();
    meter.add_frames_planar_f32(&[&audio.left, &audio.right]).unwrap();
    meter.loudness_global().unwrap()
}

/// The levels of third-octave bands in each quarter of a second, scaled to a power of 1.
fn shape(audio: &Stereo) -> Vec<f64> {
    let mut powers = vec![0.0; 16 * 30];
    for (quarter, bands) in (0..).zip(powers.chunks_mut(30)) {
        for (hz, level) in audio.between(0.25 * f64::from(quarter), 0.25 * f64::from(quarter + 1)).spectrum()
        {
            bands[(3.0 * (hz / 25.0).log2()).clamp(0.0, 29.0) as usize] += level * level;
        }
    }
    let all: f64 = powers.iter().sum();
    powers.iter().map(|power| (power / all).sqrt()).collect()
}

#[test]
fn there_are_64_beside_the_basic_three_of_every_kind_and_six_of_each_organism_all_described() {
    let patches = patches();
    assert!(patches.len() >= 3 + 64);
    let count = |is_counted: &dyn Fn(&Value) -> bool| {
        patches[3..].iter().filter(|(_, patch)| is_counted(patch)).count()
    };
    for organism in ["elementary", "life", "hodge", "kuramoto", "flock", "listeners"] {
        assert!(
            count(&|patch| patch["params"]["l1.organism"].as_str().unwrap_or("elementary") == organism) >= 6,
            "{organism}"
        );
    }
    for tag in ["pad", "bass", "pluck", "keys", "rhythm", "drone", "texture"] {
        assert!(count(&|patch| patch["tags"].as_array().unwrap().contains(&json!(tag))) >= 6, "{tag}");
    }
    assert!(["circuits", "analysed"].iter().all(|part| count(&|patch| patch[part].is_object()) >= 3));
    assert_eq!(
        count(&|patch| patch["description"].is_string() && patch["macros"][2].is_string()),
        patches.len() - 3
    );
}

#[test]
fn a_chord_is_at_mixing_level_without_dc_or_limiting_dies_away_and_is_like_no_other() {
    let (mut host, mut shapes) = (host(), Vec::<(String, Vec<f64>)>::new());
    let (mut loudness, mut nearest) = (Vec::new(), (f64::MAX, String::new()));
    for (name, patch) in patches() {
        load(&mut host, &patch);
        let chord = hold(&mut host, &[48, 55, 64], 4.0);
        loudness.push(lufs(&chord));
        assert!((-22.0..=-14.0).contains(&lufs(&chord)), "{name} is at {} LUFS", lufs(&chord));
        // The limiter leaves anything under -1.9 dBFS alone.
        assert!(chord.peak() < 0.8, "{name} peaks at {}", chord.peak());
        for side in [&chord.left, &chord.right] {
            assert!((side.iter().sum::<f32>() / side.len() as f32).abs() < 0.001, "{name} has DC");
        }
        // A free organism asks the host to go on for ever, so its tail is not told.
        let tail_s = host.tail_s().unwrap().unwrap_or(18.0);
        let holds: Vec<String> = (1..=8).map(|layer| format!("L{layer} Hold")).collect();
        let endings =
            holds.iter().map(|hold| Message::Automate(hold, 0.0)).chain([Message::Midi([0xb0, 123, 0])]);
        let tail =
            host.render(tail_s + 0.2, &endings.map(|message| (0.0, message)).collect::<Vec<_>>()).unwrap();
        assert!(tail.between(tail_s, tail_s + 0.2).peak() < 3e-5, "{name} rings on");

        let own = shape(&chord);
        for (other, theirs) in &shapes {
            let distance = own.iter().zip(theirs).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
            if distance < nearest.0 {
                nearest = (distance, format!("{name} and {other}"));
            }
        }
        shapes.push((name, own));
    }
    loudness.sort_by(f64::total_cmp);
    println!("{:.1} to {:.1} LUFS; the nearest are {nearest:?}", loudness[0], loudness[loudness.len() - 1]);
    assert!(nearest.0 > 0.1, "{nearest:?}");
}

#[test]
fn each_sounds_from_c2_to_c6_and_each_named_macro_changes_it() {
    let (mut host, mut faults) = (host(), Vec::new());
    for (name, patch) in patches() {
        load(&mut host, &patch);
        for key in [36, 48, 60, 72, 84] {
            faults.extend(
                (lufs(&hold(&mut host, &[key], 2.0)) < -36.0)
                    .then(|| format!("{name} is faint on key {key}")),
            );
        }
        let mut phrase = |number: usize, value: f64| {
            host.render(0.01, &[(0.0, Message::Automate(&format!("Macro {number}"), value))]).unwrap();
            let mut audio = hold(&mut host, &[55], 2.2);
            audio.append(&host.render(0.5, &[(0.0, Message::Midi([0x80, 55, 0]))]).unwrap());
            host.render(0.01, &[(0.0, Message::Automate(&format!("Macro {number}"), 0.0))]).unwrap();
            audio
        };
        let plain = phrase(1, 0.0);
        for (label, number) in patch["macros"].as_array().into_iter().flatten().zip(1..) {
            let change_db =
                phrase(number, 1.0).difference_db(&plain) - testhost::audio::decibels(plain.peak());
            faults.extend(
                (change_db < -26.0).then(|| format!("{label} of {name} changes it by {change_db:.0} dB")),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
