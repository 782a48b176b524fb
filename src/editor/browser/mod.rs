//! The patch browser, which also knows what the present patch was when it was last loaded or saved.

mod filter;
mod list;

use std::path::PathBuf;

use anyhow::{Context, Result};
use egui::{Align, EventFilter, Key, Layout, Modifiers, Response, Ui};

use self::filter::{Filter, Tags, tags_of};
use super::edit::EditContext;
use super::environment::Environment;
use super::preferences::Preferences;
use super::request::{Audition, Dialog, Purpose, Request};
use super::setup::SetupChange;
use super::theme::{GAP, PANEL, ROUND};
use super::widgets::layout::{take_bottom, take_top};
use super::widgets::{Button, region, scrolling, text_field, toolbar};
use crate::files::favourites::Favourites;
use crate::files::library::{self, Entry};
use crate::files::user_patches::{self, Deleted};
use crate::patch::Patch;

#[derive(Default)]
pub struct Browser {
    pub is_open: bool,
    pub user_folder: Option<PathBuf>,
    entries: Vec<Entry>,
    /// Those of each entry.
    tags: Vec<Tags>,
    favourites: Favourites,
    filter: Filter,
    /// Where the last patch came from, which tells it from others of its name.
    current_path: Option<PathBuf>,
    /// The present patch as it is saved, if it is.
    unedited: Option<Patch>,
    /// Whether it asks before loading over edits. In a host the project holds them, and asks for itself.
    asks_before_loading: bool,
    previews: bool,
    /// How far the list is scrolled, and whether it is to bring the present patch into view.
    scrolled: f32,
    is_revealing: bool,
    /// The last is the first to be brought back.
    deleted: Vec<Deleted>,
}

impl Browser {
    pub fn new(environment: &Environment) -> Self {
        Self {
            user_folder: environment.patch_folder.clone(),
            asks_before_loading: environment.standalone.is_some(),
            ..Self::default()
        }
    }

    pub fn toggle(&mut self, edit: &mut EditContext) {
        self.is_open = !self.is_open;
        if self.is_open {
            self.is_revealing = true;
            self.rescan(edit);
        }
    }

    /// Call after any load.
    pub fn follow_new_patch(&mut self, patch: &Patch) {
        self.unedited =
            user_patches::saved_version(patch, self.current_path.as_deref(), self.user_folder.as_deref());
    }

    pub fn is_edited(&self, patch: &Patch) -> bool {
        self.unedited.as_ref() != Some(&patch.clone().into_shared())
    }

    pub fn saved(&mut self, edit: &mut EditContext, path: PathBuf) {
        self.current_path = Some(path);
        self.rescan(edit);
    }

    /// Takes a `patch` that was read from `path`, or from the factory, and plays it.
    pub fn load(&mut self, edit: &mut EditContext, patch: Result<Patch>, path: Option<PathBuf>) {
        match edit.report(patch) {
            Some(patch) if self.asks_before_loading && self.is_edited(edit.patch) => {
                edit.ask(Dialog::Unsaved(Box::new(patch), path))
            }
            Some(patch) => self.load_over_edits(edit, patch, path),
            None => {}
        }
    }

    pub fn load_over_edits(&mut self, edit: &mut EditContext, patch: Patch, path: Option<PathBuf>) {
        self.current_path = path;
        edit.requests.extend(self.previews.then_some(Request::Audition(Audition::USUAL)));
        edit.load(patch);
        self.follow_new_patch(edit.patch);
    }

    /// Returns whether it has worked.
    pub fn rename(&mut self, edit: &mut EditContext, entry: &Entry, name: &str) -> bool {
        let folder = self.user_folder.as_deref().context("this system has no folder for your patches");
        let Some(path) = edit.report(folder.and_then(|own| user_patches::rename(own, entry, name))) else {
            return false;
        };
        if edit.patch.about.name == entry.about.name {
            edit.patch.about.name = name.to_owned();
            (self.current_path, self.is_revealing) = (Some(path), true);
        }
        self.rescan(edit);
        true
    }

    /// Reads the programs too, so that the numbers in the list are the ones that play.
    fn rescan(&mut self, edit: &mut EditContext) {
        edit.change_setup(SetupChange::ReadPrograms);
        let folder = self.user_folder.as_deref();
        self.entries = library::scan(folder);
        // If they cannot be read, a click on a star says why.
        self.favourites = folder.and_then(|folder| Favourites::load(folder).ok()).unwrap_or_default();
        self.tags =
            self.entries.iter().map(|own| tags_of(own, self.favourites.place(own).is_some())).collect();
        self.previews = Preferences::load(folder).preview;
        self.follow_new_patch(edit.patch);
    }

    fn listed(&self) -> Vec<usize> {
        let mut listed: Vec<usize> = (0..self.entries.len())
            .filter(|&index| self.filter.passes(&self.entries[index], &self.tags[index]))
            .collect();
        if !self.filter.query.is_empty() {
            listed.sort_by_cached_key(|&index| self.filter.rank(&self.entries[index]));
        }
        listed
    }

    fn current(&self, edit: &EditContext) -> Option<usize> {
        let namesakes =
            self.entries.iter().enumerate().filter(|(_, entry)| entry.about.name == edit.patch.about.name);
        namesakes.min_by_key(|(_, entry)| entry.path != self.current_path).map(|(index, _)| index)
    }

    /// Loads the patch so many places along the list, passing over any that are unreadable.
    ///
    /// The search and the tags count only while they are in view, and list some other patch.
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
                self.is_revealing = true;
                return self.load(edit, Ok(patch), entry.path.clone());
            }
        }
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        ui.painter().rect_filled(ui.max_rect(), ROUND, PANEL);
        let mut rect = ui.max_rect().shrink(GAP);
        let old_filter = self.filter.clone();
        let search = toolbar(ui, "toolbar", take_top(&mut rect, 26.0), |ui| self.toolbar(ui, edit));
        self.follow_arrows(ui, edit, &search);
        let (filters, list) = rect.split_left_right_at_x(rect.left() + 176.0);
        region(ui, "filters", filters, |ui| self.filter.show(ui, edit, &self.tags));
        let mut list = list.with_min_x(list.left() + GAP);
        let details = take_bottom(&mut list, 112.0);
        region(ui, "list", list.shrink2(egui::vec2(0.0, 3.0)), |ui| {
            scrolling(ui, "Patches", |ui| self.list(ui, edit, self.filter != old_filter))
        });
        self.details(ui, edit, details);
    }

    /// The arrow keys step through the list, unless a control other than the search has them.
    fn follow_arrows(&mut self, ui: &Ui, edit: &mut EditContext, search: &Response) {
        if search.has_focus() {
            let filter =
                EventFilter { vertical_arrows: true, horizontal_arrows: true, ..EventFilter::default() };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(search.id, filter));
        }
        let is_taken = ui
            .memory(|own| own.focused().is_some_and(|id| id != search.id) || own.top_modal_layer().is_some());
        for (key, by) in [(Key::ArrowDown, 1), (Key::ArrowUp, -1)].into_iter().filter(|_| !is_taken) {
            for _ in 0..ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) {
                self.step(edit, by);
            }
        }
    }

    /// Returns the search field.
    fn toolbar(&mut self, ui: &mut Ui, edit: &mut EditContext) -> Response {
        let help = "Finds words in names, descriptions and tags. Up and Down step through what is listed.";
        let search = text_field(ui, edit, &mut self.filter.query, 260.0, ("Search", help));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            self.is_open &= !Button::new("Close", "Goes back to the pages.").show(ui, edit).clicked();
            if Button::new("Export", "Writes this patch to a file anywhere.").show(ui, edit).clicked() {
                edit.ask(Dialog::Pick(Purpose::Export));
            }
            if Button::new("Import", "Loads a patch from a file anywhere.").show(ui, edit).clicked() {
                edit.ask(Dialog::Pick(Purpose::Import));
            }
            let preview =
                Button::new("Preview", "Plays a note of each patch that you load, unless keys are down.");
            if preview.lit(self.previews).show(ui, edit).clicked() {
                self.previews = !self.previews;
                edit.report(Preferences::change(self.user_folder.as_deref(), |own| {
                    own.preview = self.previews
                }));
            }
        });
        search
    }
}
