//! The standalone's tempo and devices.

use egui::{Align2, Rect, Ui, ViewportCommand};

use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, TEXT};
use crate::editor::widgets::{Button, Dial, DialStyle, Menu, heading, labelled_field, strip};
use crate::params::{Kind, Knob, Spec};
use crate::standalone::Standalone;
use crate::standalone::devices::{self, Backend, Devices};
use crate::transport::DEFAULT_BPM;

const BACKENDS: [(Backend, &str); 3] =
    [(Backend::System, "The system's"), (Backend::Jack, "JACK"), (Backend::Dummy, "No sound")];
const RATES_HZ: [u32; 5] = [44_100, 48_000, 88_200, 96_000, 192_000];
const BLOCKS: [u32; 6] = [64, 128, 256, 512, 1024, 2048];

pub struct SettingsForm {
    devices: Devices,
    /// The system's outputs, inputs and MIDI inputs.
    names: [Vec<String>; 3],
}

/// Shows `name`, and returns the room beside it.
fn row(ui: &mut Ui, name: &str, height: f32) -> Rect {
    let rect = strip(ui, height);
    theme::text(ui.painter(), rect.left_center(), Align2::LEFT_CENTER, name, BODY, TEXT);
    rect.with_min_x(rect.left() + 78.0)
}

/// A menu of `offered` values and their words. The present one is added if it is not among them.
fn choice<T: Clone + PartialEq>(
    ui: &mut Ui,
    edit: &mut EditContext,
    (name, help): (&str, &str),
    value: &mut T,
    offered: impl IntoIterator<Item = T>,
    words: impl Fn(&T) -> String,
) {
    let mut offered: Vec<T> = offered.into_iter().collect();
    let mut chosen = offered.iter().position(|own| own == value).unwrap_or(offered.len());
    offered.extend((chosen == offered.len()).then(|| value.clone()));
    let rect = row(ui, name, 24.0);
    Menu::new(name, help, &offered.iter().map(words).collect::<Vec<_>>()).show_at(
        ui,
        edit,
        rect,
        &mut chosen,
    );
    *value = offered.swap_remove(chosen);
}

impl SettingsForm {
    pub fn new(standalone: &Standalone) -> Self {
        let names = [devices::audio_outputs(), devices::audio_inputs(), devices::midi_inputs()];
        Self { devices: standalone.devices.clone(), names }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, standalone: &Standalone) -> bool {
        heading(ui, "Settings");
        let (help, default) =
            ("What the organisms, the LFOs and the delay keep time with.", DEFAULT_BPM as f32);
        let spec = Spec {
            kind: Kind::Float { curve: 1.0 },
            min: 20.0,
            max: 300.0,
            default,
            unit: "BPM",
            help,
            ..*Knob::Rate.spec()
        };
        let shown = standalone.chosen_bpm().unwrap_or(edit.live.snapshot.bpm) as f32;
        let (rect, mut bpm) = (row(ui, "Tempo", 38.0), shown);
        let dial = Dial::new("Tempo", "Beats a minute", &spec, DialStyle::Wide);
        // What is typed keeps its decimals, and what is dragged is whole, as it is shown.
        if dial.show(ui, edit, rect.with_max_x(rect.left() + 130.0), &mut bpm).dragged() {
            bpm = bpm.round();
        }
        if bpm != shown {
            standalone.choose_bpm(bpm.into());
        }

        self.devices(ui, edit);
        ui.colored_label(DIM, "For other devices the window opens again, with the patch as it is.");
        let buttons = ui.horizontal(|ui| {
            let apply = Button::new("Use these devices", "Opens them, now and from now on.");
            if apply.enabled(self.devices != standalone.devices).show(ui, edit).clicked() {
                standalone.choose_devices(self.devices.clone());
                ui.ctx().send_viewport_cmd(ViewportCommand::Close);
            }
            !Button::new("Done", "Keeps the tempo, and the devices that are in use.").show(ui, edit).clicked()
        });
        buttons.inner
    }

    fn devices(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let mut backend = self.devices.backend;
        let name = |backend: &Backend| BACKENDS[*backend as usize].1.to_owned();
        choice(
            ui,
            edit,
            ("Driver", "What plays the sound."),
            &mut backend,
            BACKENDS.map(|(own, _)| own),
            name,
        );
        self.devices = self.devices.clone().with_backend(backend);
        let Devices { output, input, midi_input, rate_hz, block, .. } = &mut self.devices;
        if backend == Backend::Jack {
            let fields =
                [(input, "Sidechain", "Ports, with a comma between"), (midi_input, "MIDI", "A port")];
            for (ports, name, help) in fields {
                let mut text = ports.take().unwrap_or_default();
                labelled_field(ui, &mut text, (name, help));
                *ports = Some(text).filter(|text| !text.is_empty());
            }
            return;
        }
        let menus = [
            (output, ("Output", "Where the sound goes."), "The system's"),
            (input, ("Sidechain", "A stereo input for the organisms to hear."), "None"),
            (midi_input, ("MIDI", "The keyboard that plays it."), "The first"),
        ];
        for ((device, words, otherwise), names) in
            menus.into_iter().zip(&self.names).filter(|_| backend == Backend::System)
        {
            let offered = [None].into_iter().chain(names.iter().cloned().map(Some));
            choice(ui, edit, words, device, offered, |name| name.clone().unwrap_or(otherwise.to_owned()));
        }
        let words =
            |rate_hz: &Option<u32>| rate_hz.map_or("The device's".to_owned(), |own| format!("{own} Hz"));
        choice(
            ui,
            edit,
            ("Sample rate", "Samples a second."),
            rate_hz,
            [None].into_iter().chain(RATES_HZ.map(Some)),
            words,
        );
        let help = "A smaller one answers sooner, and a larger one crackles less.";
        choice(ui, edit, ("Block", help), block, BLOCKS, |frames| format!("{frames} frames"));
    }
}
