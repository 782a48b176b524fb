//! The sidechain input, through both formats and the command.

use serde_json::{Value, json};
use testhost::audio::{Stereo, decibels};
use testhost::{Message, Sidechain, state_of};

use crate::command::{error, render, warnings, words};
use crate::{host_with, preset};

const A3: [(f64, Message); 1] = [(0.0, Message::Midi([0x90, 57, 100]))];

fn noise(rate_hz: f64) -> Stereo {
    Stereo::noise(2.0, rate_hz, [1000.0, 2000.0], -18.0, 1)
}

fn killed_saw() -> Value {
    preset("Saw", json!({ "l1.input": -1 }))
}

/// Whether harmonic 7 of A3, which the noise covers, is gone.
fn has_gap(audio: &Stereo) -> bool {
    let audio = audio.between(0.2, 0.5);
    let leaked = audio.loudest(|hz| (hz - 220.0 * (hz / 220.0).round()).abs() > 60.0);
    assert!(
        decibels(leaked) < -80.0 && audio.rms() > 0.03,
        "{:.0} dB between the harmonics",
        decibels(leaked)
    );
    decibels(7.0 * audio.level_at(1540.0) / audio.level_at(220.0)) < -30.0
}

#[test]
fn the_clap_hears_its_sidechain_and_does_not_pass_it_on() {
    let mut host = host_with(&killed_saw());
    assert!(!has_gap(&host.render(0.5, &A3).unwrap()));
    host.sidechain = Sidechain::looping(noise(48_000.0));
    assert!(has_gap(&host.render(0.5, &[]).unwrap()));
    assert_eq!(
        host.render(0.5, &[(0.0, Message::Midi([0x80, 57, 0]))]).unwrap().between(0.1, 0.5).peak(),
        0.0
    );
}

#[test]
fn the_vst3_hears_an_auxiliary_bus_in_the_outputs_own_buffers_unless_the_host_has_switched_it_off() {
    for is_active in [true, false] {
        let mut host = crate::vst3::inactive_host();
        // A project that was saved before there was an input asks for none.
        assert!(
            host.arrange_inputs(&mut [])
                && host.arrange_inputs(&mut [0b11])
                && !host.arrange_inputs(&mut [0b11; 2])
        );
        assert!(host.activate_input(is_active).unwrap());
        host.load(&state_of(&killed_saw().to_string())).unwrap();
        host.activate(48_000.0, false).unwrap();
        host.sidechain = Sidechain::looping(noise(48_000.0));
        assert_eq!(host.render(0.1, &[]).unwrap().peak(), 0.0);
        assert_eq!(has_gap(&host.render(0.5, &A3).unwrap()), is_active);
    }
}

/// The standalone's JACK ports take the framework's names.
#[test]
fn the_output_keeps_its_name_and_the_input_has_another() {
    use nice_plug::prelude::Plugin;
    let layout = &cytophone::Cytophone::AUDIO_IO_LAYOUTS[0];
    assert_eq!([layout.main_input_name(), layout.main_output_name()], ["Input", "Output"]);
    assert_eq!(crate::vst3::inactive_host().bus_names(), ["Sidechain", "Output"]);
}

#[test]
fn render_hears_a_file_at_any_rate_and_refuses_one_that_it_cannot_read_or_would_overwrite() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vocal.wav");
    let (name, options) = (path.to_str().unwrap(), words("--preset Saw --note A3 --set l1.input=-1 --input"));
    for rate_hz in [48_000.0, 22_050.0] {
        noise(rate_hz).write(&path).unwrap();
        assert!(has_gap(&render(&[&options[..], &[name]].concat())));
    }
    let fails = |input: &str| error(&[&["render", "-o", name], &options[..], &[input]].concat());
    assert!(fails(name).contains("is an input"));
    assert!(fails("absent.wav").contains("cannot read the input absent.wav"));
    assert!(fails("Cargo.toml").contains("it is not WAV"));
    assert_eq!(Stereo::read(&path).unwrap().rate_hz, 22_050.0);
}

#[test]
fn render_needs_no_notes_for_a_patch_on_hold_and_lets_it_die_away() {
    let audio = render(&words("--preset Sine --set l1.hold=on --length 1 --tail 0.5"));
    assert!(audio.between(0.9, 1.0).peak() > 0.1 && audio.between(1.1, 1.5).peak() == 0.0);
    assert!(error(&words("render -o unwritten.wav")).contains("Give --note or --midi"));
}

#[test]
fn render_warns_of_a_silent_input_and_of_a_silent_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("vocal.wav");
    let waiting = words("--note 60 --set l1.organism=flock --set l1.imprint=1 --set l1.flock.births=input");
    assert!(warnings(&waiting).contains("the render is silent. This patch hears an input"));
    let with_input = [&waiting[..], &["--input", path.to_str().unwrap()]].concat();
    Stereo::silent(100, 48_000.0).write(&path).unwrap();
    assert!(warnings(&with_input).contains("the input is silent"));
    noise(48_000.0).write(&path).unwrap();
    assert_eq!(warnings(&with_input), "");
}
