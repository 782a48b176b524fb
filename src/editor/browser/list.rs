//! The browser's list, and under it all that is known of one patch.

use anyhow::Context;
use egui::{Align2, Rect, RichText, ScrollArea, Ui, UiBuilder, vec2};

use super::Browser;
use super::filter::TagGroup;
use crate::editor::edit::EditContext;
use crate::editor::request::Dialog;
use crate::editor::theme::{self, BODY, DIM, HAND, PLAYER, RAISED, ROUND, RULE, SMALL, TEXT};
use crate::editor::widgets::layout::take_top;
use crate::editor::widgets::{Button, region, selectable, strip, toolbar};
use crate::files::favourites::Favourites;
use crate::files::library::Entry;
use crate::files::user_patches;
use crate::host::{MOST_PROGRAMS, ProgramSource};

const ROW_HEIGHT: f32 = 24.0;

/// Tells a user's patch from the factory's of the same name.
fn full_name(entry: &Entry) -> String {
    format!("{}{}", entry.about.name, if entry.path.is_some() { " (user)" } else { "" })
}

impl Browser {
    /// Scrolls to the top if the search or the chosen tags have just changed.
    pub(super) fn list(&mut self, ui: &mut Ui, edit: &mut EditContext, has_new_filter: bool) {
        let (listed, current) = (self.listed(), self.current(edit));
        if listed.is_empty() {
            ui.colored_label(DIM, "No patch matches.");
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = ScrollArea::vertical().auto_shrink(false);
        let place = listed.iter().position(|&index| Some(index) == current);
        if let (true, Some(place)) = (std::mem::take(&mut self.is_revealing), place) {
            let (top, height) = (ROW_HEIGHT * place as f32, ui.available_height().max(3.0 * ROW_HEIGHT));
            let in_view = self.scrolled.clamp(top + 2.0 * ROW_HEIGHT - height, top - ROW_HEIGHT);
            area =
                area.vertical_scroll_offset(in_view.min(ROW_HEIGHT * listed.len() as f32 - height).max(0.0));
        } else if has_new_filter {
            area = area.vertical_scroll_offset(0.0);
        }
        let mut has_new_favourites = false;
        let output = area.show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
            for &index in &listed[rows] {
                let whole = strip(ui, ROW_HEIGHT);
                let (star, rect) = whole.split_left_right_at_x(whole.left() + 22.0);
                let row = ui.new_child(UiBuilder::new().id_salt(index).max_rect(whole));
                has_new_favourites |= self.star(&row, edit, index, star);
                self.row(&row, edit, index, rect, current == Some(index));
            }
        });
        self.scrolled = output.state.clamped_offset().y;
        // Not sooner, since `listed` holds places in the present entries.
        if has_new_favourites {
            self.rescan(edit);
        }
    }

    /// Returns whether a click has changed the favourites.
    fn star(&self, row: &Ui, edit: &mut EditContext, index: usize, rect: Rect) -> bool {
        let entry = &self.entries[index];
        let (is_starred, name) =
            (self.favourites.place(entry).is_some(), format!("Star {}", full_name(entry)));
        let response =
            selectable(row, edit, rect, is_starred, &name, "Makes it a favourite, or no longer one.");
        let (sign, colour) = match (is_starred, response.hovered()) {
            (true, _) => ("★", HAND),
            (false, is_hovered) => ("☆", if is_hovered { TEXT } else { DIM }),
        };
        theme::text(row.painter(), rect.center(), Align2::CENTER_CENTER, sign, BODY, colour);
        if !response.clicked() {
            return false;
        }
        let folder = self.user_folder.as_deref().context("this system has no folder for your favourites");
        edit.report(folder.and_then(|folder| Favourites::toggle(folder, entry))).is_some()
    }

    fn row(&mut self, ui: &Ui, edit: &mut EditContext, index: usize, rect: Rect, is_current: bool) {
        let (entry, painter) = (&self.entries[index], ui.painter());
        let name = format!("Load {}", full_name(entry));
        let response = selectable(ui, edit, rect, is_current, &name, &entry.about.description);
        if response.hovered() || is_current {
            painter.rect_filled(rect, ROUND, RAISED);
        }
        let (mut title, rest) = rect.shrink2(vec2(8.0, 0.0)).split_left_right_at_fraction(0.42);
        let program = match edit.live.setup.program_change {
            ProgramSource::Off => None,
            ProgramSource::Favourites => self.favourites.place(entry),
            ProgramSource::List => Some(index),
        };
        if let Some(place) = program.filter(|&place| place < MOST_PROGRAMS) {
            let number;
            (number, title) = title.split_left_right_at_x(title.left() + 30.0);
            theme::whole_text(painter, number, Align2::LEFT_CENTER, &(place + 1).to_string(), SMALL, PLAYER);
        }
        theme::whole_text(
            painter,
            title,
            Align2::LEFT_CENTER,
            &entry.about.name,
            BODY,
            if is_current { HAND } else { TEXT },
        );
        let (left, right) = rest.split_left_right_at_fraction(0.5);
        for (group, rect, colour) in
            [(TagGroup::Category, left, DIM), (TagGroup::Organism, right, RULE.gamma_multiply(0.7))]
        {
            let tags: Vec<_> =
                self.tags[index].iter().filter(|tag| tag.0 == group).map(|tag| tag.1.as_str()).collect();
            theme::fitted_text(painter, rect, Align2::LEFT_CENTER, &tags.join(", "), SMALL, colour);
        }
        if response.clicked() {
            self.load(edit, entry.load(), entry.path.clone());
        }
    }

    /// The words of the patch that is loaded, and what can be done with its file.
    pub(super) fn details(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        theme::well(ui, rect);
        let mut inside = rect.shrink2(vec2(10.0, 6.0));
        let (title, buttons) = take_top(&mut inside, 24.0).split_left_right_at_x(inside.right() - 224.0);
        theme::whole_text(ui.painter(), title, Align2::LEFT_CENTER, &edit.patch.about.name, 15.0, TEXT);
        toolbar(ui, "file", buttons, |ui| self.file_buttons(ui, edit));
        let about = &edit.patch.about;
        region(ui, "description", inside, |ui| {
            ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
                ui.label(if about.description.is_empty() {
                    "It has no description."
                } else {
                    &about.description
                });
                ui.label(RichText::new(about.tags.join(", ")).size(SMALL).color(DIM));
            })
        });
    }

    fn file_buttons(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let own =
            self.current(edit).map(|index| self.entries[index].clone()).filter(|entry| entry.path.is_some());
        let rename =
            Button::new("Rename", "Renames this patch of yours, and its file.").enabled(own.is_some());
        if let (true, Some(entry)) = (rename.show(ui, edit).clicked(), &own) {
            edit.ask(Dialog::RenamePatch(Box::new(entry.clone())));
        }
        let help = "Moves this patch of yours to the folder Deleted patches, beside your own.";
        let is_deleted = Button::new("Delete", help).enabled(own.is_some()).show(ui, edit).clicked();
        if let (true, Some(entry), Some(folder)) = (is_deleted, &own, &self.user_folder) {
            self.deleted.extend(edit.report(user_patches::delete(folder, entry)));
            self.rescan(edit);
        }
        let help = format!(
            "Brings back {}.",
            self.deleted.last().map_or("the last patch that you deleted", |own| &own.name)
        );
        if Button::new("Undo delete", &help).enabled(!self.deleted.is_empty()).show(ui, edit).clicked() {
            self.deleted.pop().into_iter().for_each(|deleted| _ = edit.report(deleted.restore()));
            self.rescan(edit);
        }
    }
}
