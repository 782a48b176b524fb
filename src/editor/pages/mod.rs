//! The tabbed pages on the right.

mod effects;
mod evolve;
mod filters;
mod input;
mod main;
mod matrix;
mod midi;
mod modulators;
mod organism;
mod play;
mod tone;

use egui::{Align2, DragAndDrop, Rect, Ui, vec2};

use self::evolve::EvolvePage;
use self::filters::FiltersPage;
use self::matrix::MatrixPage;
use self::modulators::ModulatorsPage;
use super::assignment::Assignment;
use super::edit::EditContext;
use super::organisms::OrganismViews;
use super::sources::SourceStrip;
use super::theme::{self, DIM, HAND, PANEL, ROUND, TEXT};
use super::widgets::layout::{CARD_GAP, take_bottom, take_top, weighted_columns};
use super::widgets::{region, selectable};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Page {
    #[default]
    Main,
    Matrix,
    Organism,
    Tone,
    Filters,
    Mod,
    Effects,
    Input,
    Play,
    Midi,
    Evolve,
}

const TABS: [(Page, &str, &str); 11] = [
    (Page::Main, "Main", "The controls that are enough for most sounds."),
    (Page::Matrix, "Matrix", "Every route and offset, and what could be connected."),
    (Page::Organism, "Organism", "The organism's clock and its rule."),
    (Page::Tone, "Tone", "The spectrum, unison and noise, and the first eight partials."),
    (Page::Filters, "Filters", "Two filters in series."),
    (Page::Mod, "Mod", "The four envelopes of the partials, two LFOs and two free envelopes."),
    (Page::Effects, "Effects", "Drive, EQ, chorus, delay and reverb, for the whole patch."),
    (Page::Input, "Input", "Let this layer hear another track."),
    (Page::Play, "Play", "Rhythm and arpeggio, pitch, vibrato, voices and tuning."),
    (Page::Midi, "MIDI", "MIDI out, MPE, program changes and learned controllers."),
    (Page::Evolve, "Evolve", "Design a sound from a sample."),
];

#[derive(Default)]
pub struct Pages {
    page: Page,
    matrix: MatrixPage,
    modulators: ModulatorsPage,
    filters: FiltersPage,
    sources: SourceStrip,
    pub evolve: EvolvePage,
}

impl Pages {
    /// Textures belong to a window, and do not outlive it.
    pub fn forget_textures(&mut self) {
        self.evolve.forget_textures();
    }

    pub fn evolve_from(&mut self, sample: std::path::PathBuf) {
        self.page = Page::Evolve;
        self.evolve.choose(sample);
    }

    pub fn show_in_matrix(&mut self, assignment: Assignment) {
        self.page = Page::Matrix;
        self.matrix.reveal(assignment);
    }

    fn tab(&mut self, ui: &Ui, edit: &mut EditContext, rect: Rect, (page, name, help): (Page, &str, &str)) {
        let response = selectable(ui, edit, rect, page == self.page, &format!("{name} page"), help);
        let colour = if page == self.page || response.hovered() { TEXT } else { DIM };
        let words = theme::capitals(ui.painter(), rect.center(), Align2::CENTER_CENTER, name, 10.5, colour);
        // A source that is being dragged can be taken to a knob on another page.
        let is_pointed_at = response.contains_pointer() && DragAndDrop::has_any_payload(ui.ctx());
        if response.clicked() || is_pointed_at && ui.input(|input| input.pointer.is_still()) {
            self.page = page;
        }
        if page == self.page {
            let line = words.with_min_y(rect.bottom() - 3.0).with_max_y(rect.bottom() - 1.0);
            ui.painter().rect_filled(line, 1.0, HAND);
        }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews) {
        ui.painter().rect_filled(ui.max_rect(), ROUND, PANEL);
        let mut body = ui.max_rect().shrink2(vec2(6.0, 3.0));
        let tabs =
            weighted_columns(take_top(&mut body, 24.0), &TABS.map(|(_, name, _)| name.len() as f32 + 0.6));
        tabs.into_iter()
            .zip(TABS)
            .for_each(|(rect, tab)| self.tab(ui, edit, rect.expand2(vec2(0.5 * CARD_GAP, 0.0)), tab));
        // The matrix has the sources as its columns.
        if self.page != Page::Matrix {
            let sources = take_bottom(&mut body, SourceStrip::HEIGHT);
            region(ui, "sources", sources, |ui| self.sources.show(ui, edit));
        }

        region(ui, &format!("{:?}", self.page), body, |ui| match self.page {
            Page::Main => main::show(ui, edit, organisms),
            Page::Matrix => self.matrix.show(ui, edit),
            Page::Organism => organism::show(ui, edit, organisms),
            Page::Tone => tone::show(ui, edit),
            Page::Filters => self.filters.show(ui, edit),
            Page::Mod => self.modulators.show(ui, edit),
            Page::Effects => effects::show(ui, edit),
            Page::Input => input::show(ui, edit),
            Page::Play => play::show(ui, edit),
            Page::Midi => midi::show(ui, edit),
            Page::Evolve => self.evolve.show(ui, edit),
        });
    }
}
