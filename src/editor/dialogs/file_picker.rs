//! Chooses a file without leaving the editor's window.
//!
//! A system dialog would block the host, or need a thread that could outlive the plugin.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Button as Row, ScrollArea, Ui};

use crate::editor::edit::EditContext;
use crate::editor::environment::Environment;
use crate::editor::preferences::Preferences;
use crate::editor::request::Purpose;
use crate::editor::theme::{ALERT, DIM};
use crate::editor::widgets::{Button, answer, focus_and_select, heading, is_entered, labelled_field};
use crate::files::{audio, library, pattern, scala};

impl Purpose {
    pub fn of_file(path: &Path) -> Self {
        let tunings = [scala::ScalaKind::Scale, scala::ScalaKind::Map].map(Self::Tuning);
        let mut others = [Self::Import, Self::Pattern].into_iter().chain(tunings);
        others.find(|purpose| library::has_extension(path, purpose.words().2)).unwrap_or(Self::Sample)
    }

    /// The name under which its folder is remembered.
    fn kind(self) -> &'static str {
        match self {
            Self::Import | Self::Export => "patches",
            Self::Pattern => "patterns",
            Self::Tuning(_) => "tunings",
            Self::Sample => "samples",
        }
    }

    /// The title, the button and the extensions to list.
    fn words(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Import => ("Import a patch", "Open", &[library::EXTENSION]),
            Self::Pattern => ("Load a Life pattern", "Open", pattern::EXTENSIONS),
            Self::Tuning(scala::ScalaKind::Scale) => ("Load a Scala scale", "Open", &["scl"]),
            Self::Tuning(scala::ScalaKind::Map) => ("Load a keyboard map", "Open", &["kbm"]),
            Self::Sample => ("Choose a sample of one note", "Open", audio::EXTENSIONS),
            Self::Export => ("Export this patch", "Write", &[library::EXTENSION]),
        }
    }
}

pub struct FilePicker {
    home: Option<PathBuf>,
    /// Where the preferences are.
    user_folder: Option<PathBuf>,
    folder: PathBuf,
    /// Whether each entry is a file, and its path. `None` until the folder has been read.
    listing: Option<Result<Vec<(bool, PathBuf)>, String>>,
    typed: String,
    wants_keyboard: bool,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn list(folder: &Path, extensions: &[&str]) -> Result<Vec<(bool, PathBuf)>, String> {
    let entries = fs::read_dir(folder).map_err(|error| format!("This folder cannot be read: {error}"))?;
    let paths = entries.flatten().map(|entry| entry.path()).filter(|path| !name_of(path).starts_with('.'));
    let mut listing: Vec<_> = paths.map(|path| (!path.is_dir(), path)).collect();
    listing.retain(|(is_file, path)| !is_file || library::has_extension(path, extensions));
    listing.sort_by_cached_key(|(is_file, path)| (*is_file, name_of(path).to_lowercase()));
    Ok(listing)
}

impl FilePicker {
    pub fn new(environment: &Environment) -> Self {
        let (home, user_folder) = (environment.home_folder.clone(), environment.patch_folder.clone());
        let folder = home.clone().unwrap_or_else(|| ".".into());
        Self { home, user_folder, folder, listing: None, typed: String::new(), wants_keyboard: false }
    }

    /// Starts where a file of this kind was last chosen.
    pub fn open(&mut self, purpose: Purpose) {
        let remembered = Preferences::load(self.user_folder.as_deref()).folders.remove(purpose.kind());
        self.folder = remembered.filter(|folder| folder.is_dir()).unwrap_or(std::mem::take(&mut self.folder));
        self.refresh();
    }

    fn refresh(&mut self) {
        self.listing = None;
        self.typed.clear();
        self.wants_keyboard = true;
    }

    fn enter(&mut self, folder: PathBuf) {
        self.folder = folder;
        self.listing = None;
    }

    /// Gives `Some` once the user is done: a path, or `None` for Cancel.
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, purpose: Purpose) -> Option<Option<PathBuf>> {
        let (title, verb, extensions) = purpose.words();
        if self.listing.is_none() && self.typed.is_empty() && purpose == Purpose::Export {
            self.typed = library::file_name(&edit.patch.about.name);
        }
        heading(ui, title);
        let mut chosen = None;
        ui.horizontal(|ui| {
            let places = [
                ("Up", self.folder.parent().map(Path::to_owned)),
                ("Home", self.home.clone()),
                ("Downloads", dirs::download_dir()),
                ("Music", dirs::audio_dir()),
            ];
            for (name, place) in places.into_iter().filter(|(name, place)| place.is_some() || *name == "Up") {
                let place = place.filter(|place| *place != self.folder);
                if Button::new(name, "Goes to that folder.").enabled(place.is_some()).show(ui, edit).clicked()
                {
                    chosen = place;
                }
            }
            ui.add(
                egui::Label::new(egui::RichText::new(self.folder.display().to_string()).color(DIM))
                    .truncate(),
            );
        });
        match self.listing.get_or_insert_with(|| list(&self.folder, extensions)) {
            Err(message) => drop(ui.colored_label(ALERT, &*message)),
            Ok(listing) => {
                let area =
                    ScrollArea::vertical().auto_shrink(false).max_height(260.0).min_scrolled_height(260.0);
                area.show_rows(ui, 20.0, listing.len(), |ui, rows| {
                    for (is_file, path) in &listing[rows] {
                        let name = name_of(path) + if *is_file { "" } else { "/" };
                        let response = ui.add(Row::selectable(name == self.typed, &name).truncate());
                        if response.double_clicked() && *is_file || response.clicked() && !is_file {
                            chosen = Some(path.clone());
                        } else if response.clicked() {
                            self.typed = name;
                        }
                    }
                });
            }
        }
        let field = labelled_field(ui, &mut self.typed, ("File", "A name in this folder, or a whole path."));
        if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_keyboard) {
            focus_and_select(&field, &self.typed);
        }
        let is_entered = is_entered(&field);
        let typed = self.typed_path();
        match answer(ui, edit, verb, typed.is_some()).or(is_entered.then_some(true)) {
            Some(false) => return Some(None),
            Some(true) => chosen = typed,
            None => {}
        }

        let mut path = chosen?;
        if path.is_dir() {
            if self.typed_path().is_some_and(|typed| typed == path) {
                self.refresh();
            }
            self.enter(path);
            return None;
        }
        if purpose == Purpose::Export && !library::has_extension(&path, extensions) {
            path.as_mut_os_string().push(format!(".{}", extensions[0]));
        }
        if let Some(folder) = path.parent().filter(|folder| folder.is_dir()) {
            // A folder that is not remembered is no reason to refuse the file.
            _ = Preferences::change(self.user_folder.as_deref(), |own| {
                own.folders.insert(purpose.kind().to_owned(), folder.to_owned());
            });
        }
        Some(Some(path))
    }

    fn typed_path(&self) -> Option<PathBuf> {
        // Windows copies a path with quotes round it.
        match self.typed.trim().trim_matches('"') {
            "" => None,
            typed => Some(match (typed.strip_prefix("~/"), &self.home) {
                (Some(rest), Some(home)) => home.join(rest),
                _ => self.folder.join(typed),
            }),
        }
    }
}
