//! The patch browser.

use std::collections::BTreeSet;
use std::path::PathBuf;

use egui::{Align, Align2, Layout, ScrollArea, Ui, vec2};

use super::edit::EditContext;
use super::request::{Dialog, Purpose};
use super::theme::{self, BODY, DIM, GAP, HAND, PANEL, RAISED, ROUND, SMALL, TEXT};
use super::widgets::{Button, region, scrolling, selectable, strip, text_field};
use crate::files::library::{self, Entry};

const ROW_HEIGHT: f32 = 26.0;
const MOST_TAGS: usize = 40;
/// The tag that every patch in the user's folder has.
const OWN_TAG: &str = "user";

pub struct Browser {
    pub is_open: bool,
    pub user_folder: Option<PathBuf>,
    entries: Vec<Entry>,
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
            current_path: None,
            query: String::new(),
            tag: None,
        }
    }

    pub fn toggle(&mut self) {
        self.is_open = !self.is_open;
        if self.is_open {
            self.rescan();
        }
    }

    pub fn saved(&mut self, path: PathBuf) {
        self.current_path = Some(path);
        self.rescan();
    }

    fn rescan(&mut self) {
        self.entries = library::scan(self.user_folder.as_deref());
    }

    fn listed(&self) -> Vec<usize> {
        let has_tag = |entry| self.tag.as_ref().is_none_or(|wanted| tags(entry).any(|tag| tag == *wanted));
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
            self.rescan();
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
            let all_tags: BTreeSet<String> = self.entries.iter().flat_map(tags).collect();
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
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
            for &index in &listed[rows] {
                let (entry, rect) = (&self.entries[index], strip(ui, ROW_HEIGHT));
                let name =
                    format!("Load {}{}", entry.about.name, if entry.path.is_some() { " (user)" } else { "" });
                let row = ui.new_child(egui::UiBuilder::new().id_salt(index).max_rect(rect));
                let response =
                    selectable(&row, edit, rect, current == Some(index), &name, &entry.about.description);
                if response.hovered() || current == Some(index) {
                    ui.painter().rect_filled(rect, ROUND, RAISED);
                }
                let (title, rest) = rect.shrink2(vec2(8.0, 0.0)).split_left_right_at_fraction(0.27);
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
    }
}
