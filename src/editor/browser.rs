//! The patch browser.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Context;
use egui::{Align, Align2, Layout, Rect, ScrollArea, Ui, vec2};

use super::edit::EditContext;
use super::request::{Dialog, Purpose};
use super::setup::SetupChange;
use super::theme::{self, BODY, DIM, GAP, HAND, PANEL, PLAYER, RAISED, ROUND, SMALL, TEXT};
use super::widgets::{Button, region, scrolling, selectable, strip, text_field};
use crate::files::favourites::Favourites;
use crate::files::library::{self, Entry};
use crate::host::{MOST_PROGRAMS, ProgramSource};

const ROW_HEIGHT: f32 = 26.0;
const MOST_TAGS: usize = 40;
/// The tag that every patch in the user's folder has.
const OWN_TAG: &str = "user";
/// The tag that every starred patch has.
const FAVOURITE_TAG: &str = "favourite";

pub struct Browser {
    pub is_open: bool,
    pub user_folder: Option<PathBuf>,
    entries: Vec<Entry>,
    favourites: Favourites,
    /// Where the last patch came from, which tells it from others of its name.
    current_path: Option<PathBuf>,
    query: String,
    tag: Option<String>,
}

fn tags(entry: &Entry) -> impl Iterator<Item = String> {
    entry.about.tags.iter().map(|tag| tag.to_lowercase()).chain(entry.path.iter().map(|_| OWN_TAG.to_owned()))
}

impl Browser {
    pub fn new(user_folder: Option<PathBuf>) -> Self {
        Self {
            is_open: false,
            user_folder,
            entries: Vec::new(),
            favourites: Favourites::default(),
            current_path: None,
            query: String::new(),
            tag: None,
        }
    }

    pub fn toggle(&mut self, edit: &mut EditContext) {
        self.is_open = !self.is_open;
        if self.is_open {
            self.rescan(edit);
        }
    }

    pub fn saved(&mut self, edit: &mut EditContext, path: PathBuf) {
        self.current_path = Some(path);
        self.rescan(edit);
    }

    /// Reads the programs too, so that the numbers in the list are the ones that play.
    fn rescan(&mut self, edit: &mut EditContext) {
        edit.change_setup(SetupChange::ReadPrograms);
        self.entries = library::scan(self.user_folder.as_deref());
        // If they cannot be read, a click on a star says why.
        self.favourites =
            self.user_folder.as_deref().and_then(|folder| Favourites::load(folder).ok()).unwrap_or_default();
    }

    fn tags(&self, entry: &Entry) -> impl Iterator<Item = String> {
        tags(entry).chain(self.favourites.place(entry).map(|_| FAVOURITE_TAG.to_owned()))
    }

    /// Returns whether a click has changed the favourites.
    fn star(&self, row: &Ui, edit: &mut EditContext, index: usize, rect: Rect) -> bool {
        let entry = &self.entries[index];
        let is_starred = self.favourites.place(entry).is_some();
        let name = format!("Star {}{}", entry.about.name, if entry.path.is_some() { " (user)" } else { "" });
        let response =
            selectable(row, edit, rect, is_starred, &name, "Makes it a favourite, or no longer one.");
        let colour = if is_starred {
            HAND
        } else if response.hovered() {
            TEXT
        } else {
            DIM
        };
        theme::text(
            row.painter(),
            rect.center(),
            Align2::CENTER_CENTER,
            if is_starred { "★" } else { "☆" },
            BODY,
            colour,
        );
        if !response.clicked() {
            return false;
        }
        let folder = self.user_folder.as_deref().context("this system has no folder for your favourites");
        edit.report(folder.and_then(|folder| Favourites::toggle(folder, entry))).is_some()
    }

    fn listed(&self) -> Vec<usize> {
        let has_tag =
            |entry| self.tag.as_ref().is_none_or(|wanted| self.tags(entry).any(|tag| tag == *wanted));
        (0..self.entries.len())
            .filter(|&index| self.entries[index].matches(&self.query) && has_tag(&self.entries[index]))
            .collect()
    }

    fn current(&self, edit: &EditContext) -> Option<usize> {
        let namesakes =
            self.entries.iter().enumerate().filter(|(_, entry)| entry.about.name == edit.patch.about.name);
        namesakes.min_by_key(|(_, entry)| entry.path != self.current_path).map(|(index, _)| index)
    }

    /// Loads the patch so many places along the list, passing over any that are unreadable.
    ///
    /// The search and the tag count only while they are in view, and list some other patch.
    pub fn step(&mut self, edit: &mut EditContext, by: isize) {
        if self.entries.is_empty() {
            self.rescan(edit);
        }
        let (mut listed, current) = (self.listed(), self.current(edit));
        if !self.is_open || listed.iter().all(|&index| Some(index) == current) {
            listed = (0..self.entries.len()).collect();
        }
        let place = listed.iter().position(|&index| Some(index) == current);
        let start = place.map_or(-by.max(0), |place| place as isize);
        for distance in 1..=listed.len() as isize {
            let index = listed[(start + by * distance).rem_euclid(listed.len() as isize) as usize];
            let entry = &self.entries[index];
            if let (true, Ok(patch)) = (Some(index) != current, entry.load()) {
                self.current_path = entry.path.clone();
                edit.load(Ok(patch));
                return;
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        ui.painter().rect_filled(ui.max_rect(), ROUND, PANEL);
        region(ui, "inside", ui.max_rect().shrink(GAP), |ui| {
            self.toolbar(ui, edit);
            let all_tags: BTreeSet<String> =
                self.entries.iter().flat_map(|entry| self.tags(entry)).chain(self.tag.clone()).collect();
            ui.horizontal_wrapped(|ui| {
                for tag in all_tags.into_iter().take(MOST_TAGS) {
                    let is_chosen = self.tag.as_ref() == Some(&tag);
                    let name = format!("Tag {tag}");
                    if Button::new(&tag, "Lists only the patches with this tag.")
                        .named(&name)
                        .lit(is_chosen)
                        .show(ui, edit)
                        .clicked()
                    {
                        self.tag = (!is_chosen).then_some(tag);
                    }
                }
            });
            scrolling(ui, "Patches", |ui| self.list(ui, edit));
        });
    }

    fn toolbar(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        ui.horizontal(|ui| {
            text_field(
                ui,
                edit,
                &mut self.query,
                260.0,
                ("Search", "Finds words in names, descriptions and tags."),
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.is_open &= !Button::new("Close", "Goes back to the pages.").show(ui, edit).clicked();
                if Button::new("Export", "Writes this patch to a file anywhere.").show(ui, edit).clicked() {
                    edit.ask(Dialog::Pick(Purpose::Export));
                }
                if Button::new("Import", "Loads a patch from a file anywhere.").show(ui, edit).clicked() {
                    edit.ask(Dialog::Pick(Purpose::Import));
                }
            });
        });
    }

    fn list(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let (listed, current) = (self.listed(), self.current(edit));
        if listed.is_empty() {
            ui.colored_label(DIM, "No patch matches.");
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut has_new_favourites = false;
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
            for &index in &listed[rows] {
                let whole = strip(ui, ROW_HEIGHT);
                let (star, rect) = whole.split_left_right_at_x(whole.left() + 22.0);
                let row = ui.new_child(egui::UiBuilder::new().id_salt(index).max_rect(whole));
                has_new_favourites |= self.star(&row, edit, index, star);
                let entry = &self.entries[index];
                let name =
                    format!("Load {}{}", entry.about.name, if entry.path.is_some() { " (user)" } else { "" });
                let program = match edit.live.setup.program_change {
                    ProgramSource::Off => None,
                    ProgramSource::Favourites => self.favourites.place(entry),
                    ProgramSource::List => Some(index),
                }
                .filter(|&place| place < MOST_PROGRAMS);
                let response =
                    selectable(&row, edit, rect, current == Some(index), &name, &entry.about.description);
                if response.hovered() || current == Some(index) {
                    ui.painter().rect_filled(rect, ROUND, RAISED);
                }
                let (mut title, rest) = rect.shrink2(vec2(8.0, 0.0)).split_left_right_at_fraction(0.28);
                if let Some(place) = program {
                    let number;
                    (number, title) = title.split_left_right_at_x(title.left() + 30.0);
                    theme::whole_text(
                        ui.painter(),
                        number,
                        Align2::LEFT_CENTER,
                        &(place + 1).to_string(),
                        SMALL,
                        PLAYER,
                    );
                }
                let (description, labels) = rest.split_left_right_at_fraction(0.78);
                let colour = if current == Some(index) { HAND } else { TEXT };
                theme::whole_text(ui.painter(), title, Align2::LEFT_CENTER, &entry.about.name, BODY, colour);
                theme::fitted_text(
                    ui.painter(),
                    description,
                    Align2::LEFT_CENTER,
                    &entry.about.description,
                    SMALL,
                    DIM,
                );
                let labels_text = tags(entry).collect::<Vec<_>>().join(", ");
                theme::fitted_text(ui.painter(), labels, Align2::RIGHT_CENTER, &labels_text, SMALL, DIM);
                if response.clicked() {
                    self.current_path = entry.path.clone();
                    edit.load(entry.load());
                }
            }
        });
        // Not sooner, since `listed` holds places in the present entries.
        if has_new_favourites {
            self.rescan(edit);
        }
    }
}
