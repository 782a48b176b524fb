//! Questions and messages that stand in front of the editor.

mod file_picker;
mod name_form;
mod save_form;
mod settings_form;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use egui::{Id, Modal, Ui};

use self::file_picker::FilePicker;
use self::name_form::NameForm;
use self::save_form::SaveForm;
use self::settings_form::SettingsForm;
use crate::editor::browser::Browser;
use crate::editor::drawing::play_new_cells;
use crate::editor::edit::EditContext;
use crate::editor::environment::Environment;
use crate::editor::request::{Dialog, Purpose, Request};
use crate::editor::theme::{self, ALERT};
use crate::editor::widgets::{Button, answer, heading};
use crate::files::{self, library};
use crate::patch::{About, Patch};
use crate::standalone::Standalone;

const WIDTH: f32 = 460.0;

/// What becomes of a dialog after a frame.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Stay,
    /// Back to the dialog behind it, if there is one.
    Close,
    /// The one behind it is done too.
    CloseBoth,
}

pub struct Dialogs {
    /// Only the last is shown. A save waits behind its question or its error, with all that was typed.
    stack: Vec<Dialog>,
    picker: FilePicker,
    form: SaveForm,
    name: NameForm,
    standalone: Option<Arc<Standalone>>,
    settings: Option<SettingsForm>,
}

/// The patch takes on its new words only once they are safely in the file. Returns whether they are.
fn write(edit: &mut EditContext, browser: &mut Browser, path: &Path, about: About) -> bool {
    let patch = Patch { about, ..edit.patch.clone() };
    let is_written = edit.report(files::patch::save(path, &patch.clone().into_shared())).is_some();
    if is_written {
        *edit.patch = patch;
        browser.saved(edit, path.to_owned());
    }
    is_written
}

fn write_or_ask(edit: &mut EditContext, browser: &mut Browser, path: PathBuf, about: About) -> Next {
    if path.symlink_metadata().is_ok() {
        edit.ask(Dialog::Overwrite(path, Box::new(about)));
    } else if write(edit, browser, &path, about) {
        return Next::Close;
    }
    Next::Stay
}

fn save_to_library(edit: &mut EditContext, browser: &mut Browser, about: About) -> Next {
    let folder =
        browser.user_folder.clone().context("this system has no folder for your patches. Use Export");
    let made = folder.and_then(|folder| files::disk::make_folder(&folder).map(|()| folder));
    let Some(folder) = edit.report(made) else { return Next::Stay };
    write_or_ask(edit, browser, folder.join(library::file_name(&about.name)), about)
}

fn use_file(ui: &Ui, edit: &mut EditContext, browser: &mut Browser, path: PathBuf, purpose: Purpose) -> Next {
    match purpose {
        Purpose::Import => browser.load(edit, files::patch::load(&path), Some(path)),
        Purpose::Pattern => {
            let loaded = files::pattern::load_into(&path, edit.patch, edit.layer);
            if let Some(warning) = edit.report(loaded) {
                let middle = ui.ctx().content_rect().center();
                play_new_cells(edit, middle);
                warning.into_iter().for_each(|warning| edit.notify(warning, middle));
            }
        }
        Purpose::Tuning(kind) => {
            let loaded = files::scala::load_into(&path, kind, &mut edit.patch.design);
            edit.report(loaded);
        }
        Purpose::Sample => edit.requests.push(Request::Evolve(path)),
        Purpose::Export => return write_or_ask(edit, browser, path, edit.patch.about.clone()),
    }
    Next::Close
}

impl Dialogs {
    pub fn new(environment: &Environment) -> Self {
        Self {
            stack: Vec::new(),
            picker: FilePicker::new(environment),
            form: SaveForm::default(),
            name: NameForm::default(),
            standalone: environment.standalone.clone(),
            settings: None,
        }
    }

    pub fn open(&mut self, dialog: Dialog, about: &About) {
        match dialog {
            Dialog::Pick(purpose) => self.picker.open(purpose),
            Dialog::RenamePatch(ref entry) => self.name = NameForm::new(&entry.about.name),
            Dialog::Save => self.form = SaveForm::new(about),
            Dialog::RenameMacro(index) => self.name = NameForm::new(&about.macro_names[index]),
            Dialog::Settings => self.settings = self.standalone.as_deref().map(SettingsForm::new),
            Dialog::Overwrite(..)
            | Dialog::Unsaved(..)
            | Dialog::Painted(_)
            | Dialog::Error(_)
            | Dialog::Warning(_) => {}
        }
        self.stack.push(dialog);
    }

    /// Uses a file as its extension says. One that is not known may still be a sample, and Evolve says if it is not.
    pub fn open_dropped(&mut self, ui: &Ui, edit: &mut EditContext, browser: &mut Browser, path: PathBuf) {
        self.stack.pop_if(|dialog| matches!(dialog, Dialog::Pick(_)));
        use_file(ui, edit, browser, path.clone(), Purpose::of_file(&path));
    }

    pub fn close_all(&mut self) {
        self.stack.clear();
    }

    pub fn show(&mut self, ui: &Ui, edit: &mut EditContext, browser: &mut Browser) {
        let Some(mut dialog) = self.stack.pop() else { return };
        let frame = egui::Frame::popup(ui.style()).inner_margin(16.0).corner_radius(theme::ROUND);
        let modal = Modal::new(Id::unique("dialog")).frame(frame).show(ui.ctx(), |ui| {
            ui.set_width(WIDTH);
            self.contents(ui, edit, browser, &mut dialog)
        });
        // A click that misses the form must not throw away what has been typed.
        let is_stray_click = matches!(dialog, Dialog::Save) && modal.backdrop_response.clicked();
        match modal.inner {
            Next::CloseBoth => _ = self.stack.pop(),
            Next::Stay if is_stray_click || !modal.should_close() => self.stack.push(dialog),
            Next::Stay | Next::Close => {
                if let Some(Dialog::Save) = self.stack.last() {
                    self.form.refocus();
                }
            }
        }
    }

    fn contents(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        browser: &mut Browser,
        dialog: &mut Dialog,
    ) -> Next {
        match dialog {
            Dialog::Save => {
                let form = &mut self.form;
                let is_entered = form.show(ui);
                match answer(ui, edit, "Save patch", form.has_name()).or(is_entered.then_some(true)) {
                    Some(true) => save_to_library(edit, browser, form.fill_in(&edit.patch.about)),
                    Some(false) => Next::Close,
                    None => Next::Stay,
                }
            }
            Dialog::Overwrite(path, about) => {
                heading(ui, "Replace a file?");
                ui.label(format!("{} is already there, and would be lost.", path.display()));
                match answer(ui, edit, "Replace", true) {
                    Some(true) if write(edit, browser, path, (**about).clone()) => Next::CloseBoth,
                    Some(_) => Next::Close,
                    None => Next::Stay,
                }
            }
            Dialog::RenameMacro(index) => {
                let Some(name) = self.name.show(ui, edit, &format!("Rename macro {}", *index + 1)) else {
                    return Next::Stay;
                };
                name.into_iter().for_each(|name| edit.patch.about.macro_names[*index] = name);
                Next::Close
            }
            Dialog::RenamePatch(entry) => match self.name.show(ui, edit, "Rename a patch") {
                Some(Some(name)) if browser.rename(edit, entry, &name) => Next::Close,
                Some(None) => Next::Close,
                _ => Next::Stay,
            },
            Dialog::Pick(purpose) => match self.picker.show(ui, edit, *purpose) {
                Some(Some(path)) => use_file(ui, edit, browser, path, *purpose),
                Some(None) => Next::Close,
                None => Next::Stay,
            },
            Dialog::Unsaved(patch, path) => ask_about_edits(ui, edit, browser, patch, path),
            Dialog::Painted(is_export) => ask_about_painting(ui, edit, *is_export),
            Dialog::Settings => {
                let form = self.settings.as_mut().zip(self.standalone.as_deref());
                if form.is_some_and(|(form, own)| form.show(ui, edit, own)) {
                    Next::Stay
                } else {
                    Next::Close
                }
            }
            Dialog::Error(text) => message(ui, edit, "Nothing was changed", text),
            Dialog::Warning(text) => message(ui, edit, "Not as you left it", text),
        }
    }
}

fn message(ui: &mut Ui, edit: &mut EditContext, title: &str, text: &str) -> Next {
    heading(ui, title);
    ui.colored_label(ALERT, text.chars().take(1500).collect::<String>());
    if Button::new("OK", "Closes this message.").show(ui, edit).clicked() { Next::Close } else { Next::Stay }
}

/// Shows a button for each text and its help, and returns which were clicked.
fn button_row<const N: usize>(ui: &mut Ui, edit: &mut EditContext, buttons: [(&str, &str); N]) -> [bool; N] {
    ui.horizontal(|ui| buttons.map(|(text, help)| Button::new(text, help).show(ui, edit).clicked())).inner
}

fn ask_about_painting(ui: &mut Ui, edit: &mut EditContext, is_export: bool) -> Next {
    heading(ui, "Keep your painting?");
    ui.label(
        "A patch holds only the cells that it starts from. The ones that live now can become that start.",
    );
    let buttons = [
        ("Keep them", "Makes this generation the start, and goes on."),
        ("Leave them out", "Goes on with the old start."),
    ];
    let [keeps, leaves] = button_row(ui, edit, buttons);
    if !keeps && !leaves {
        return Next::Stay;
    }
    let next = if is_export { Dialog::Pick(Purpose::Export) } else { Dialog::Save };
    edit.requests.push(Request::SettlePainting(keeps, next));
    Next::Close
}

/// It waits behind the form that saves the edits, and then loads `next` by itself.
fn ask_about_edits(
    ui: &mut Ui,
    edit: &mut EditContext,
    browser: &mut Browser,
    next: &Patch,
    path: &Option<PathBuf>,
) -> Next {
    heading(ui, "Save your edits first?");
    ui.label(format!(
        "{} has edits that are not saved, and {} would replace it.",
        edit.patch.about.name, next.about.name
    ));
    let buttons = [
        ("Save first", "Saves this patch, and then loads the other."),
        ("Discard", "Loads the other patch."),
        ("Cancel", "Changes nothing."),
    ];
    let [saves, discards, cancels] = button_row(ui, edit, buttons);
    if discards || !browser.is_edited(edit.patch) {
        browser.load_over_edits(edit, next.clone(), path.clone());
        return Next::Close;
    }
    if saves {
        edit.ask(Dialog::Save);
    }
    if cancels { Next::Close } else { Next::Stay }
}
