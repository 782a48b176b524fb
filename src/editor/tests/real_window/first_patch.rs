//! The manual's first patch, step by step.

use egui::vec2;
use testhost::Message;
use testhost::audio::{Stereo, decibels};

use super::{Desktop, on_a_screen};
use crate::files::{self, library};
use crate::modulation::Route;
use crate::params::Param;
use crate::patch::Patch;
use crate::testing::{Rig, patch};

const PAGE: &str = include_str!("../../../../docs/first-patch.md");

/// The part of the page that has not been played yet.
struct ManualReader(String);

impl ManualReader {
    /// Fails unless the page goes on to say these words, so that it cannot change without this test.
    #[track_caller]
    fn reads(&mut self, words: &str) {
        let (_, rest) =
            self.0.split_once(words).unwrap_or_else(|| panic!("the page does not go on to say: {words}"));
        self.0 = rest.to_owned();
    }
}

/// The patch that the page's command line makes.
fn patch_of_the_command() -> Patch {
    let words: Vec<&str> = PAGE.split_whitespace().collect();
    let values_of =
        |option: &'static str| words.windows(2).filter(move |pair| pair[0] == option).map(|pair| pair[1]);
    let mut patch = patch("Init", &values_of("--set").collect::<Vec<_>>().join(" "));
    for route in values_of("--route") {
        let [id, measure, low, high] = route.split(['=', ':']).collect::<Vec<_>>()[..] else {
            panic!("{route}")
        };
        patch.design.set_route(Route::parse(id, measure, low, high).unwrap());
    }
    patch
}

/// The standard deviation of the level, over twelve seconds.
fn pulse_db(audio: &Stereo) -> f64 {
    let level_db =
        |step: u8| decibels(audio.between(0.125 * f64::from(step), 0.125 * f64::from(step + 1)).rms());
    let mean = |power: i32| (0..96).map(|step| level_db(step).powi(power)).sum::<f64>() / 96.0;
    (mean(2) - mean(1).powi(2)).sqrt()
}

fn play_the_page(mut desktop: Desktop) {
    let page = &mut ManualReader(PAGE.split_whitespace().collect::<Vec<_>>().join(" "));
    let listen = |desktop: &mut Desktop| desktop.host.render(14.0, &[]).unwrap().between(2.0, 14.0);
    assert_eq!(listen(&mut desktop).peak(), 0.0);

    page.reads("Press Latch, beside the keyboard.");
    assert!(listen(desktop.click("Latch")).level_at(crate::testing::key_hz(48)) > 0.01);

    page.reads("set Attack to 400 ms and Release to 1,500 ms");
    desktop.set("Low odd attack", "400 ms").set("Low odd release", "1,500 ms");
    page.reads("Set Unison to 3, and Step to 1/8");
    desktop.set("Unison", "3").click("Step").click("1/8");
    assert_eq!(desktop.host.display("L1 Step").unwrap(), "1/8");

    page.reads("Drag Change, from the sources under the page, onto Cutoff.");
    desktop.drag_onto("Change source", "Filter 1 cutoff");
    page.reads("Drag Beat onto Gain");
    let routed = listen(desktop.drag_onto("Beat source", "Gain"));

    page.reads("Raise Manual at the top right");
    let manual = desktop.twin.point("Manual", [0.2, 0.5]);
    let taken_over = listen(desktop.drag(manual, vec2(260.0, 0.0)));
    assert_eq!(desktop.host.display("Manual").unwrap(), "1.00");
    let [calm_db, pulsing_db] = [&taken_over, &routed].map(pulse_db);
    assert!(calm_db < 0.6 * pulsing_db, "{calm_db} and {pulsing_db} dB");
    page.reads("Turn it back down");
    desktop.drag(manual, vec2(0.0, 260.0));

    page.reads("Switch Latch off, press Save, type a name and press Enter.");
    desktop.click("Latch").click("Save").type_and_enter("My pad");

    let saved = files::patch::load(&library::user_folder().unwrap().join("My pad.cyto")).unwrap();
    let expected = patch_of_the_command();
    assert_eq!((saved.about.name.as_str(), &saved.design), ("My pad", &expected.design));
    let shown = |patch: &Patch| {
        Param::all().map(|param| param.spec().display(patch.values.get(param))).collect::<Vec<_>>()
    };
    assert_eq!(shown(&saved), shown(&expected));

    desktop.host.activate(48_000.0).unwrap();
    desktop.host.song.jump(0.0);
    let chord = [48, 55, 64].map(|key| (0.0, Message::Midi([0x90, key, 127])));
    let played = desktop.host.render(4.0, &chord).unwrap();
    let difference_db = played.difference_db(&Rig::new(&expected).press(48).press(55).press(64).run(4.0));
    assert!(played.rms() > 0.02 && difference_db < -90.0, "{} and {difference_db} dB", played.rms());
}

#[test]
fn the_first_patch_is_made_as_the_manual_says_and_sounds_like_its_command() {
    on_a_screen(1.0, play_the_page);
}
