//! What the host hears of the user's keys and edits.

use egui::vec2;
use egui_kittest::kittest::Queryable;
use testhost::{Message, ParamReply, Told};

use super::{Desktop, on_a_screen};

/// X11's symbols for these keys.
const SPACE: u32 = 0x20;
const LETTER_R: u32 = 0x72;

impl Desktop {
    fn keys_to_host(&mut self, keys: &[&str]) -> Vec<u32> {
        self.press(&[&["key"], keys].concat());
        self.window().take_keys().unwrap()
    }

    /// All that the host has been told since the last call, outside of blocks and in them.
    fn take_news(&mut self) -> (Vec<Told>, Vec<ParamReply>) {
        self.wait_for_frames();
        (self.host.take_told(), std::mem::take(&mut self.replies))
    }
}

#[test]
fn the_host_gets_the_space_bar_after_a_click_unless_a_text_field_has_it() {
    on_a_screen(1.0, |mut desktop| {
        desktop.click("Mute");
        assert_eq!(desktop.keys_to_host(&["space", "r"]), [SPACE, LETTER_R]);
        assert!(desktop.window().host_has_focus().unwrap() && desktop.host.display("Mute").unwrap() == "on");
        desktop.keys_to_host(&["ctrl+z"]);
        desktop.twin.click("Undo");
        assert_eq!(desktop.host.display("Mute").unwrap(), "off");

        desktop.move_to(desktop.twin.point("Brightness source", [0.5, 0.5]));
        desktop.press(&["click", "3"]);
        assert_eq!(desktop.keys_to_host(&["End", "space", "r", "Return"]), [0; 0]);
        assert_eq!(desktop.host.present_name(0).unwrap(), "Brightness r (Macro 1)");
        assert_eq!(desktop.keys_to_host(&["space"]), [SPACE]);
        assert!(desktop.window().host_has_focus().unwrap());
    });
}

#[test]
fn a_load_is_a_rescan_a_stroke_is_one_edit_and_closing_ends_a_gesture() {
    on_a_screen(1.0, |mut desktop| {
        // This patch has one voice, and generations that scroll, by which frames are counted.
        desktop.click("Browse").click("Preview").click("Category: bass").click("Category: basic").take_news();
        desktop.click("Load Rule Bass");
        assert_eq!(
            desktop.take_news(),
            (vec![Told::Values, Told::Names, Told::Dirty, Told::VoiceCount], vec![])
        );
        desktop.click("Load Init").click("Browse").click("Brightness source").take_news();
        let amount = desktop.twin.point("Tilt depth", [0.5, 0.5]);
        desktop.drag(amount, vec2(0.0, 40.0));
        assert_eq!(desktop.take_news(), (vec![Told::Dirty], vec![]));

        // MIDI out is playing meanwhile, and the host checks that events come in order of time.
        for message in [Message::Automate("L1 MIDI Out", 3.0), Message::Midi([0x90, 60, 100])] {
            desktop.host.queue(0, message).unwrap();
        }
        let (knob, id) =
            (desktop.twin.point("Level", [0.1, 0.5]), desktop.host.param_number("Level").unwrap());
        desktop.move_to(knob);
        desktop.press(&["mousedown", "1"]);
        [10.0, 20.0, 30.0].into_iter().for_each(|down| desktop.move_to(knob + vec2(0.0, down)));
        desktop.reopen();
        let (_, replies) = desktop.take_news();
        let [first, values @ .., last] = &replies[..] else { panic!("{replies:?}") };
        assert_eq!((*first, *last), (ParamReply::Begin(id), ParamReply::End(id)));
        assert!(!values.is_empty() && values.iter().all(|reply| matches!(reply, ParamReply::Value(..))));
    });
}

#[test]
fn a_control_learns_the_next_controller_and_a_program_change_loads_a_starred_patch() {
    on_a_screen(1.0, |mut desktop| {
        let knob = desktop.twin.point("Level", [0.1, 0.5]);
        desktop.move_to(knob);
        desktop.press(&["click", "3"]);
        desktop.twin.harness.get_by_label("Level").click_secondary();
        desktop.twin.settle();
        let item =
            desktop.twin.point("MIDI learn", [0.5, 0.5]) + (knob - desktop.twin.point("Level", [0.5, 0.5]));
        desktop.move_to(item);
        desktop.press(&["click", "1"]);
        desktop.twin.click("MIDI learn");
        desktop
            .host
            .render(0.01, &[(0.0, Message::Midi([0xb0, 32, 0])), (0.0, Message::Midi([0xb0, 21, 127]))])
            .unwrap();
        assert_eq!(desktop.host.display("Level").unwrap(), "12.0 dB");
        assert!(desktop.take_news().0.contains(&Told::Dirty));

        desktop.click("MIDI page").click("Program change: Favourites");
        desktop.click("Browse").click("Star Glass Lattice").click("Star Supersaw");
        for (program, name) in [(1, "Supersaw"), (0, "Glass Lattice"), (2, "Glass Lattice")] {
            desktop.host.render(0.01, &[(0.0, Message::Midi([0xc0, program, 0]))]).unwrap();
            assert!(desktop.host.save().unwrap().contains(&format!(r#"\"name\": \"{name}\""#)), "{program}");
        }
        assert!(desktop.host.save().unwrap().contains(r#"{\"21\":\"level\"}"#));
    });
}
