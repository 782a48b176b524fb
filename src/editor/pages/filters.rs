//! The two filters, over their graph.

use egui::Ui;

use crate::editor::edit::EditContext;
use crate::editor::widgets::layout::{rows, take_top};
use crate::editor::widgets::{Button, Section, filter_graph, section_row, toolbar};
use crate::params::Knob;

#[derive(Default)]
pub struct FiltersPage {
    /// The filter that the graph edits.
    selected: usize,
}

impl FiltersPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let [knobs, mut graph] = rows(ui.max_rect(), [1.0, 3.0]);
        let kinds = |edit: &EditContext| [0, 1].map(|index| edit.get(Knob::filter(index)[0]));
        let before = kinds(edit);
        let sections =
            [0, 1].map(Knob::filter).map(|own| Section::of_layer(edit, own[0].spec().group.title(), &own));
        section_row(ui, edit, knobs, &sections);
        self.selected =
            (0..Knob::FILTERS).find(|&own| kinds(edit)[own] != before[own]).unwrap_or(self.selected);
        toolbar(ui, "buttons", take_top(&mut graph, 24.0), |ui| self.buttons(ui, edit));
        filter_graph(ui, edit, graph, self.selected);
    }

    fn buttons(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        for index in 0..Knob::FILTERS {
            let name = format!("Edit filter {}", index + 1);
            if Button::new(&name, "Chooses the filter that the graph edits.")
                .lit(index == self.selected)
                .show(ui, edit)
                .clicked()
            {
                self.selected = index;
            }
        }
        let is_drawn = !edit.design().filters[self.selected].is_empty();
        if Button::new("Flatten", "Clears this filter's drawing.").enabled(is_drawn).show(ui, edit).clicked()
        {
            edit.design().filters[self.selected].clear();
        }
    }
}
