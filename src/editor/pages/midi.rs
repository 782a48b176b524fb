//! The player's own set-up, which belongs to the project and not to the patch.

use egui::{Align2, ScrollArea, Ui, UiBuilder, vec2};

use crate::editor::edit::EditContext;
use crate::editor::setup::SetupChange;
use crate::editor::theme::{self, BODY, DIM, PLAYER, RAISED, TEXT};
use crate::editor::widgets::{Button, global_row, heading, scrolling, strip};
use crate::engine::{ExternalTuning, Zones};
use crate::host::ProgramSource;
use crate::params::{Global, Param};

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
    let setup = &edit.live.setup;
    heading(ui, "Kept with the project, whatever the patch");
    global_row(ui, edit, &[Global::Mpe, Global::MpeBend]);
    ui.horizontal(|ui| {
        let forget = Button::new("Forget zones", "Forgets the MPE zones that a controller has announced.");
        if forget.enabled(!setup.zones.is_empty()).show(ui, edit).clicked() {
            edit.change_setup(SetupChange::ForgetZones);
        }
        ui.colored_label(DIM, describe(setup.zones));
    });

    heading(ui, "Respond to");
    ui.horizontal(|ui| {
        let help = "Controllers 7, 11 and 10 set each channel's level and pan, and 65 and 5 its portamento.";
        if Button::new("Volume, pan and portamento", help).lit(setup.channel_controllers).show(ui, edit).clicked() {
            edit.change_setup(SetupChange::ChannelControllers(!setup.channel_controllers));
        }
        let help = "An MTS-ESP master and MIDI tuning messages override the patch's tuning. Switching it off forgets the messages.";
        if Button::new("External tuning", help).lit(setup.external_tuning).show(ui, edit).clicked() {
            edit.change_setup(SetupChange::ExternalTuning(!setup.external_tuning));
        }
        if let Some(tuning) = edit.live.snapshot.external_tuning {
            ui.colored_label(DIM, describe_tuning(tuning));
        }
    });

    heading(ui, "Program change");
    ui.horizontal(|ui| {
        for (source, text, help) in PROGRAM_SOURCES {
            let name = format!("Program change: {text}");
            if Button::new(text, help)
                .named(&name)
                .lit(source == setup.program_change)
                .show(ui, edit)
                .clicked()
            {
                edit.change_setup(SetupChange::Programs(source));
            }
        }
    });

    heading(ui, "Learned controllers");
    if setup.learned.is_empty() {
        ui.colored_label(DIM, "Right-click any control, choose MIDI learn, and move a controller.");
    }
    scrolling(ui, "Learned controllers", |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for (&number, id) in &setup.learned {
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
    let (controller, rest) = rect.shrink2(vec2(10.0, 3.0)).split_left_right_at_x(rect.left() + 80.0);
    let (words, button) = rest.split_left_right_at_x(rest.right() - 70.0);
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
