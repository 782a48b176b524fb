//! The tabbed pages on the right.

mod destinations;
mod effects;
mod evolve;
mod filters;
mod input;
mod matrix;
mod midi;
mod offsets;
mod organism;
mod output;
mod partials;
mod play;
mod rhythm;
mod route_editor;
mod sound;
mod tone;

use egui::{Align2, Rect, Ui, vec2};

use self::evolve::EvolvePage;
use self::filters::FiltersPage;
use self::matrix::MatrixPage;
use self::offsets::OffsetsPage;
use self::sound::SoundPage;
use super::edit::EditContext;
use super::organisms::OrganismViews;
use super::theme::{self, DIM, GAP, HAND, PANEL, ROUND, TEXT};
use super::widgets::{DialStyle, param_dial, region, selectable};
use crate::params::Knob;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Page {
    #[default]
    Matrix,
    Organism,
    Rhythm,
    Sound,
    Partials,
    Tone,
    Filters,
    Mod,
    Effects,
    Input,
    Play,
    Midi,
    Output,
    Evolve,
}

/// In two rows.
const TABS: [[(Page, &str, &str); 7]; 2] = [
    [
        (Page::Matrix, "Matrix", "Route what the organism does to any parameter."),
        (Page::Organism, "Organism", "Choose what evolves, and how fast."),
        (Page::Rhythm, "Rhythm", "Keys that play again, the arpeggio, and births that strike."),
        (Page::Sound, "Sound", "Level, pitch and envelopes."),
        (Page::Partials, "Partials", "The spectrum, and its first eight partials."),
        (Page::Tone, "Tone", "Unison, noise, and how the partials decay and spread."),
        (Page::Filters, "Filters", "Two filters in series."),
    ],
    [
        (Page::Mod, "Mod", "LFOs, envelopes, macros and your playing, and what each of them moves."),
        (Page::Effects, "Effects", "Drive, EQ, chorus and delay, for the whole patch."),
        (Page::Input, "Input", "Let this layer hear another track."),
        (Page::Play, "Play", "Voices, portamento and tuning."),
        (Page::Midi, "MIDI", "MPE, program changes and learned controllers."),
        (Page::Output, "Out", "The reverb, the limiter, the budget and MIDI out."),
        (Page::Evolve, "Evolve", "Design a sound from a sample."),
    ],
];

#[derive(Default)]
pub struct Pages {
    page: Page,
    matrix: MatrixPage,
    sound: SoundPage,
    filters: FiltersPage,
    offsets: OffsetsPage,
    pub evolve: EvolvePage,
}

impl Pages {
    /// Textures belong to a window, and do not outlive it.
    pub fn forget_textures(&mut self) {
        self.evolve.forget_textures();
    }

    fn tab(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, (page, name, help): (Page, &str, &str)) {
        let colour = if page == self.page { TEXT } else { DIM };
        let words = theme::capitals(ui.painter(), rect.center(), Align2::CENTER_CENTER, name, 11.0, colour);
        if selectable(ui, edit, rect, page == self.page, &format!("{name} page"), help).clicked() {
            self.page = page;
        }
        if page == self.page {
            ui.painter().rect_filled(
                words.with_min_y(rect.bottom() - 3.0).with_max_y(rect.bottom() - 1.0),
                1.0,
                HAND,
            );
        }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews) {
        let rect = ui.max_rect();
        ui.painter().rect_filled(rect, ROUND, PANEL);
        let (tabs, body) = rect.shrink2(vec2(GAP, 0.0)).split_top_bottom_at_y(rect.top() + 44.0);
        let (names, manual) = tabs.split_left_right_at_x(tabs.right() - 106.0);
        let (upper, lower) = names.shrink2(vec2(0.0, 2.0)).split_top_bottom_at_fraction(0.5);
        for (row, pages) in [upper, lower].into_iter().zip(TABS) {
            for (column, page) in (0..).zip(pages) {
                let width = (row.width() / pages.len() as f32).min(84.0);
                let left = row.left() + width * column as f32;
                self.tab(ui, edit, row.with_min_x(left).with_max_x(left + width), page);
            }
        }
        let manual = manual.shrink2(vec2(0.0, 7.0));
        param_dial(ui, edit, manual, edit.param(Knob::Manual), None, DialStyle::Wide);

        region(ui, &format!("{:?}", self.page), body.with_max_y(body.bottom() - GAP), |ui| match self.page {
            Page::Matrix => self.matrix.show(ui, edit),
            Page::Organism => organism::show(ui, edit, organisms),
            Page::Rhythm => rhythm::show(ui, edit),
            Page::Input => input::show(ui, edit),
            Page::Sound => self.sound.show(ui, edit),
            Page::Partials => partials::show(ui, edit),
            Page::Midi => midi::show(ui, edit),
            Page::Output => output::show(ui, edit),
            Page::Evolve => self.evolve.show(ui, edit),
            Page::Tone => tone::show(ui, edit),
            Page::Filters => self.filters.show(ui, edit),
            Page::Effects => effects::show(ui, edit),
            Page::Mod => self.offsets.show(ui, edit),
            Page::Play => play::show(ui, edit),
        });
    }
}
