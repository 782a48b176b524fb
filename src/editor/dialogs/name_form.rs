//! Asks for a new name.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::{answer, focus_and_select, heading, is_entered, labelled_field};

#[derive(Default)]
pub struct NameForm {
    name: String,
    is_new: bool,
}

impl NameForm {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), is_new: true }
    }

    /// Gives `Some` once the user is done: the name, or `None` for Cancel.
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, title: &str) -> Option<Option<String>> {
        heading(ui, title);
        let field = labelled_field(ui, &mut self.name, ("Name", "What it is to be called."));
        // A dialog's first frame only measures it, and nothing can take the keyboard then.
        if !ui.is_sizing_pass() && std::mem::take(&mut self.is_new) {
            focus_and_select(&field, &self.name);
        }
        let is_entered = is_entered(&field);
        let is_taken = answer(ui, edit, "Use this name", true).or(is_entered.then_some(true))?;
        Some(is_taken.then(|| self.name.trim().to_owned()))
    }
}
