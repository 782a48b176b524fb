//! The tabbed pages on the right.

mod destinations;
mod evolve;
mod matrix;
mod midi;
mod organism;
mod output;
mod partials;
mod play;
mod route_editor;
mod sound;

use egui::{Align2, Ui, vec2};

use self::evolve::EvolvePage;
use self::matrix::MatrixPage;
use self::play::PlayPage;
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
    Sound,
    Partials,
    Play,
    Midi,
    Output,
    Evolve,
}

const TABS: [(Page, &str, &str); 8] = [
    (Page::Matrix, "Matrix", "Route what the organism does to any parameter."),
    (Page::Organism, "Organism", "Choose what evolves, and how fast."),
    (Page::Sound, "Sound", "Level, pitch and envelopes."),
    (Page::Partials, "Partials", "The spectrum, and its first eight partials."),
    (Page::Play, "Play", "Voices, macros, and what your playing changes."),
    (Page::Midi, "MIDI", "MPE, program changes and learned controllers."),
    (Page::Output, "Out", "The reverb, the limiter, the budget and MIDI out."),
    (Page::Evolve, "Evolve", "Design a sound from a sample."),
];

#[derive(Default)]
pub struct Pages {
    page: Page,
    matrix: MatrixPage,
    sound: SoundPage,
    play: PlayPage,
    pub evolve: EvolvePage,
}

impl Pages {
    /// Textures belong to a window, and do not outlive it.
    pub fn forget_textures(&mut self) {
        self.evolve.forget_textures();
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews) {
        let rect = ui.max_rect();
        ui.painter().rect_filled(rect, ROUND, PANEL);
        let (tabs, body) = rect.shrink2(vec2(GAP, 0.0)).split_top_bottom_at_y(rect.top() + 38.0);
        let mut left = tabs.left();
        for (page, name, help) in TABS {
            let colour = if page == self.page { TEXT } else { DIM };
            let words = theme::capitals(
                ui.painter(),
                egui::pos2(left + 4.0, tabs.center().y),
                Align2::LEFT_CENTER,
                name,
                12.0,
                colour,
            );
            let tab = words.expand2(vec2(4.0, 7.0));
            if selectable(ui, edit, tab, page == self.page, &format!("{name} page"), help).clicked() {
                self.page = page;
            }
            if page == self.page {
                ui.painter().rect_filled(
                    words.with_min_y(tab.bottom() - 3.0).with_max_y(tab.bottom() - 1.0),
                    1.0,
                    HAND,
                );
            }
            left = tab.right() + (tabs.width() / 60.0 - 5.0).min(10.0);
        }
        let manual = tabs.with_min_x(tabs.right() - 106.0).shrink2(vec2(0.0, 4.0));
        param_dial(ui, edit, manual, edit.param(Knob::Manual), None, DialStyle::Wide);

        region(ui, &format!("{:?}", self.page), body.with_max_y(body.bottom() - GAP), |ui| match self.page {
            Page::Matrix => self.matrix.show(ui, edit),
            Page::Organism => organism::show(ui, edit, organisms),
            Page::Sound => self.sound.show(ui, edit),
            Page::Partials => partials::show(ui, edit),
            Page::Midi => midi::show(ui, edit),
            Page::Output => output::show(ui, edit),
            Page::Evolve => self.evolve.show(ui, edit),
            Page::Play => self.play.show(ui, edit),
        });
    }
}
