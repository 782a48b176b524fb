//! The words that a patch is saved under.

use egui::Ui;

use crate::editor::widgets::{focus_and_select, heading, is_entered, labelled_field};
use crate::files::factory;
use crate::patch::About;

#[derive(Default)]
pub struct SaveForm {
    name: String,
    description: String,
    tags: String,
    is_new: bool,
}

impl SaveForm {
    /// A factory patch's description and tags are left out, since the user's sound is another.
    pub fn new(about: &About) -> Self {
        let is_borrowed =
            factory::find(&about.name).is_some_and(|own| own.about.description == about.description);
        let (description, tags) =
            if is_borrowed { Default::default() } else { (about.description.clone(), about.tags.join(", ")) };
        Self { name: about.name.clone(), description, tags, is_new: true }
    }

    pub fn has_name(&self) -> bool {
        !self.name.trim().is_empty()
    }

    /// Returns whether Enter was pressed in a field.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        heading(ui, "Save this patch");
        let fields = [
            labelled_field(ui, &mut self.name, ("Name", "What the browser calls this patch.")),
            labelled_field(ui, &mut self.description, ("Description", "One line about the sound.")),
            labelled_field(ui, &mut self.tags, ("Tags", "Words to find it by, with commas between.")),
        ];
        let is_entered = fields.iter().any(is_entered);
        // A dialog's first frame only measures it, and nothing can take the keyboard then.
        if !ui.is_sizing_pass() && std::mem::take(&mut self.is_new) || is_entered && !self.has_name() {
            focus_and_select(&fields[0], &self.name);
        }
        is_entered && self.has_name()
    }

    /// Puts the keyboard in the name again, for when the form comes back from behind another dialog.
    pub fn refocus(&mut self) {
        self.is_new = true;
    }

    /// `about` with the words that have been typed.
    pub fn fill_in(&self, about: &About) -> About {
        let tags = self.tags.split(',').map(str::trim).filter(|tag| !tag.is_empty());
        About {
            name: self.name.trim().to_owned(),
            description: self.description.trim().to_owned(),
            tags: tags.map(String::from).collect(),
            ..about.clone()
        }
    }
}
