//! The layer's MIDI out, and the player's own set-up, which belongs to the project and not to the patch.

use egui::{Align2, Rect, ScrollArea, Ui, UiBuilder, vec2};

use crate::editor::edit::EditContext;
use crate::editor::setup::SetupChange;
use crate::editor::theme::{self, BODY, DIM, PLAYER, RAISED, SMALL, TEXT};
use crate::editor::widgets::layout::{card, columns, rows};
use crate::editor::widgets::{Button, Section, region, scrolling, strip, toolbar};
use crate::engine::{ExternalTuning, Zones};
use crate::host::ProgramSource;
use crate::params::{Global, Knob, Param};

const KEPT: &str = "Kept with the project";

const PROGRAM_SOURCES: [(ProgramSource, &str, &str); 3] = [
    (ProgramSource::Off, "Off", "Ignores program changes."),
    (
        ProgramSource::Favourites,
        "Favourites",
        "Program 1 loads the first patch that you starred in the browser, and so on.",
    ),
    (ProgramSource::List, "All patches", "Program 1 loads the first patch in the browser's list, and so on."),
];

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let [out, expression, rest] = rows(ui.max_rect(), [1.0, 1.0, 2.0]);
    let knobs = {
        use Knob::*;
        [MidiOut, MidiChannel, MidiScale, MidiNotes, MidiVelocity, MidiController]
            .map(|knob| edit.param(knob))
    };
    Section::new(edit, "MIDI", knobs).titled("This layer's MIDI out").show(ui, edit, out);

    let [passing, mpe] = columns(expression, [1.0, 1.6]);
    let [thru, numbering] = columns(card(ui, passing, "The patch's MIDI out", ""), [1.0, 1.8]);
    Section::of_patch(edit, "MIDI", &[Global::MidiThru]).show_controls(ui, edit, thru);
    toolbar(ui, "numbering", numbering, |ui| {
        let help = "Numbers the controllers one after another from First CC, in every layer. Otherwise those that have a meaning in MIDI are passed over.";
        let button = Button::new("Consecutive CCs", help).lit(edit.patch.design.consecutive_controllers);
        edit.patch.design.consecutive_controllers ^= button.show(ui, edit).clicked();
    });
    zones(ui, edit, mpe);

    let [left, learned] = columns(rest, [1.2, 1.0]);
    let [messages, programs] = rows(left, [1.0; 2]);
    responses(ui, edit, messages);
    program_changes(ui, edit, programs);
    let inside = card(ui, learned, "Learned controllers", "").shrink(4.0);
    region(ui, "learned", inside, |ui| learned_list(ui, edit));
}

fn zones(ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
    let zones = edit.live.setup.zones;
    let [knobs, rest] = columns(card(ui, rect, "MPE", KEPT), [1.0, 1.8]);
    Section::of_patch(edit, "MPE", &[Global::Mpe, Global::MpeBend]).show_controls(ui, edit, knobs);
    let [words, button] = rows(rest, [1.3, 1.0]);
    theme::wrapped_text(ui.painter(), words, &describe(zones), (SMALL, 3), DIM);
    toolbar(ui, "zones", button, |ui| {
        let forget = Button::new("Forget zones", "Forgets the MPE zones that a controller has announced.");
        if forget.enabled(!zones.is_empty()).show(ui, edit).clicked() {
            edit.change_setup(SetupChange::ForgetZones);
        }
    });
}

fn responses(ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
    let (setup, note) = (&edit.live.setup, edit.live.snapshot.external_tuning.map_or(KEPT, describe_tuning));
    toolbar(ui, "responses", card(ui, rect, "Respond to", note).shrink(4.0), |ui| {
        let help = "Controllers 7, 11 and 10 set each channel's level and pan, and 65 and 5 its portamento.";
        if Button::new("Volume, pan and portamento", help)
            .lit(setup.channel_controllers)
            .show(ui, edit)
            .clicked()
        {
            edit.change_setup(SetupChange::ChannelControllers(!setup.channel_controllers));
        }
        let help = "An MTS-ESP master and MIDI tuning messages override the patch's tuning. Switching it off forgets the messages.";
        if Button::new("External tuning", help).lit(setup.external_tuning).show(ui, edit).clicked() {
            edit.change_setup(SetupChange::ExternalTuning(!setup.external_tuning));
        }
    });
}

fn program_changes(ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
    toolbar(ui, "programs", card(ui, rect, "Program change", KEPT).shrink(4.0), |ui| {
        for (source, text, help) in PROGRAM_SOURCES {
            let name = format!("Program change: {text}");
            let button = Button::new(text, help).named(&name).lit(source == edit.live.setup.program_change);
            if button.show(ui, edit).clicked() {
                edit.change_setup(SetupChange::Programs(source));
            }
        }
    });
}

fn learned_list(ui: &mut Ui, edit: &mut EditContext) {
    let learned = &edit.live.setup.learned;
    if learned.is_empty() {
        ui.colored_label(DIM, "Right-click any control, choose MIDI learn, and move a controller.");
    }
    scrolling(ui, "Learned controllers", |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for (&number, id) in learned {
                Param::from_id(id).into_iter().for_each(|param| learned_row(ui, edit, number, param));
            }
        });
    });
}

pub fn describe_tuning(tuning: ExternalTuning) -> &'static str {
    match tuning {
        ExternalTuning::Master => "Tuned by an MTS-ESP master",
        ExternalTuning::Messages => "Retuned by MIDI messages",
    }
}

fn describe(zones: Zones) -> String {
    let [lower, upper] = zones.members;
    let spans = [(lower, 2, 1 + lower), (upper, 16 - upper, 15)].into_iter().zip(zones.bend_ranges);
    let texts: Vec<String> = spans
        .filter(|((members, ..), _)| *members > 0)
        .map(|((_, first, last), range)| {
            let bend = range.map(|range| format!(", bending {range} st")).unwrap_or_default();
            format!("channels {first} to {last}{bend}")
        })
        .collect();
    if texts.is_empty() {
        "No controller has announced a zone.".to_owned()
    } else {
        format!("Notes on {}", texts.join("; "))
    }
}

fn learned_row(ui: &mut Ui, edit: &mut EditContext, number: u8, param: Param) {
    let rect = strip(ui, 30.0);
    ui.painter().rect_filled(rect, theme::ROUND, theme::mix(theme::PANEL, RAISED, 0.5));
    let (controller, rest) = rect.shrink2(vec2(10.0, 3.0)).split_left_right_at_x(rect.left() + 58.0);
    let (words, button) = rest.split_left_right_at_x(rest.right() - 54.0);
    let place = match param {
        Param::Global(global) if edit.label(param) != global.label() => format!("{}: ", global.label()),
        _ => param.layer().map(|layer| format!("Layer {}: ", layer + 1)).unwrap_or_default(),
    };
    theme::whole_text(ui.painter(), controller, Align2::LEFT_CENTER, &format!("CC {number}"), BODY, PLAYER);
    theme::fitted_text(
        ui.painter(),
        words,
        Align2::LEFT_CENTER,
        &format!("{place}{}", edit.label(param)),
        BODY,
        TEXT,
    );
    let name = format!("Forget CC {number}");
    let row = ui.new_child(UiBuilder::new().id_salt(number).max_rect(rect));
    if Button::new("Forget", "Gives the controller its usual meaning back.")
        .named(&name)
        .show_at(&row, edit, button)
        .clicked()
    {
        edit.change_setup(SetupChange::Forget(param));
    }
}
