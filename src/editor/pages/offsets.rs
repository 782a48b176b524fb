//! The Mod page: every source with its own controls, over the offsets of this layer and of the effects.

use egui::{Align2, Popup, ScrollArea, Ui, UiBuilder, vec2};

use super::destinations::{groups, layer_menu};
use super::route_editor::{auto_range_button, glide_spec};
use crate::automata::measure::{Measure, MeasureSet};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, BODY, DIM, PLAYER, RAISED, RULE, SMALL, TEXT};
use crate::editor::widgets::{
    Button, Dial, DialStyle, Menu, cell_height, group_row, scrolling, strip, text_field,
};
use crate::modulation::{Offset, Source};
use crate::params::{Knob, Param};

pub struct OffsetsPage {
    source: Source,
    /// The layer whose source it is, unless that is the selected one.
    other_layer: Option<usize>,
}

impl Default for OffsetsPage {
    fn default() -> Self {
        Self { source: Source::Lfo1, other_layer: None }
    }
}

fn label(edit: &EditContext, source: Source) -> String {
    match source {
        Source::Macro(index) => edit.patch.about.macro_label(index),
        _ => source.words().0.to_owned(),
    }
}

/// Those into the selected layer and into the effects.
fn offsets(edit: &EditContext) -> Vec<Offset<Param>> {
    edit.patch
        .design
        .offsets()
        .filter(|offset| offset.destination.layer().is_none_or(|own| own == edit.layer))
        .collect()
}

/// Enough to hear, and not so much as to leave the note unrecognisable.
fn first_amount(destination: Param) -> f32 {
    match destination {
        Param::Layer(_, Knob::Pitch) => 2.0,
        Param::Layer(_, Knob::Shift) => 50.0,
        Param::Layer(_, Knob::NoiseLevel) => 48.0,
        Param::Layer(_, Knob::Stiffness) => 0.002,
        _ if destination.spec().is_in_octaves => 2.0,
        _ => 0.1 * destination.spec().of_offset().max,
    }
}

impl OffsetsPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let mut offsets = offsets(edit);
        let measure = if self.source.is_measure() { self.source } else { Source::Measure(Measure::Melody) };
        let (played, modulators): (Vec<_>, Vec<_>) = Source::all().partition(|source| source.is_played());
        let (macros, played): (Vec<_>, Vec<_>) =
            played.into_iter().partition(|own| matches!(own, Source::Macro(_)));
        for row in [[modulators, vec![measure]].concat(), played, macros] {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                row.into_iter().for_each(|source| self.source_button(ui, edit, source, &offsets));
            });
        }
        if self.source_layer(edit) == edit.layer {
            self.source_controls(ui, edit);
        } else if self.source.is_modulator() {
            let (advice, rect) =
                ("Select that layer, at the top, to see its controls.", strip(ui, cell_height(ui)));
            theme::text(ui.painter(), rect.left_center(), Align2::LEFT_CENTER, advice, BODY, DIM);
        }
        ui.horizontal(|ui| {
            self.source_choices(ui, edit);
            self.add_button(ui, edit, &offsets);
        });
        if !offsets.iter().any(|offset| self.is_selected(edit, offset)) {
            let layer = Some(self.source_layer(edit));
            let is_read =
                edit.patch.design.offsets().any(|own| (own.source, own.layer) == (self.source, layer));
            let state = if is_read {
                "Only another layer reads this source."
            } else {
                "This source changes nothing here yet."
            };
            let others = if offsets.is_empty() { "" } else { " These are from other sources:" };
            ui.colored_label(DIM, format!("{state}{others}"));
        }
        offsets.sort_by_key(|offset| !self.is_selected(edit, offset));
        scrolling(ui, "Offsets", |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                for offset in offsets {
                    let is_selected = self.is_selected(edit, &offset);
                    let id = (offset.source, offset.layer, offset.destination);
                    ui.scope_builder(UiBuilder::new().id_salt(id), |ui| {
                        offset_row(ui, edit, offset, is_selected)
                    });
                }
            });
        });
    }

    fn source_layer(&self, edit: &EditContext) -> usize {
        self.other_layer.unwrap_or(edit.layer)
    }

    fn is_selected(&self, edit: &EditContext, offset: &Offset<Param>) -> bool {
        let is_in_layer = offset.layer.unwrap_or(edit.layer) == self.source_layer(edit);
        offset.source == self.source && (self.source.is_played() || is_in_layer)
    }

    /// One button stands for all the measures.
    fn source_button(
        &mut self,
        ui: &mut Ui,
        edit: &mut EditContext,
        source: Source,
        offsets: &[Offset<Param>],
    ) {
        let (text, help, colour) = match source.is_measure() {
            true => ("Measure".to_owned(), "What an organism does, in this layer or another.", RULE),
            false => (label(edit, source), source.words().1, PLAYER),
        };
        let name = format!("{text} source");
        let button = Button::new(&text, help).named(&name).lit(source == self.source).colour(colour);
        let (_, rect) = ui.allocate_space(button.size(ui));
        // Two macros may have one name.
        let salt = Some(source).filter(|&source| !source.is_measure());
        let response =
            button.show_at(&ui.new_child(UiBuilder::new().id_salt(salt).max_rect(rect)), edit, rect);
        let is_own = |offset: &Offset<Param>| {
            offset.source == source && offset.layer.is_none_or(|own| own == edit.layer)
        };
        if offsets.iter().any(|offset| is_own(offset) || offset.source.is_measure() && source.is_measure()) {
            ui.painter().circle_filled(response.rect.right_top() + vec2(-5.0, 5.0), 2.0, colour);
        }
        if response.clicked() {
            (self.source, self.other_layer) = (source, None);
        }
    }

    fn source_controls(&self, ui: &mut Ui, edit: &mut EditContext) {
        let knobs = match self.source {
            Source::Lfo1 | Source::Lfo2 => {
                let [shape, sync, step, rate, clock, phase] =
                    Knob::lfo(usize::from(self.source == Source::Lfo2));
                vec![shape, sync, if edit.get(sync) >= 0.5 { step } else { rate }, clock, phase]
            }
            Source::Env1 | Source::Env2 => {
                Knob::mod_envelope(usize::from(self.source == Source::Env2)).to_vec()
            }
            _ => return,
        };
        let params: Vec<Param> = knobs.into_iter().map(|knob| edit.param(knob)).collect();
        group_row(ui, edit, &params);
    }

    /// A macro's name, which measure, and which layer.
    fn source_choices(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        if let Source::Macro(index) = self.source {
            let mut name = edit.patch.about.macro_names[index].clone();
            text_field(ui, edit, &mut name, 180.0, ("Macro name", "What this macro's knob is called."));
            edit.patch.about.macro_names[index] = name;
        }
        if let Source::Measure(measure) = self.source {
            let mut measures: Vec<Measure> =
                edit.measures_of(self.other_layer).or(MeasureSet::WATCHED).iter().collect();
            measures.sort_by_key(|&measure| !MeasureSet::WATCHED.contains(measure));
            let options: Vec<String> = measures.iter().map(|measure| measure.label().to_owned()).collect();
            let mut chosen = measures.iter().position(|&own| own == measure).unwrap_or(0);
            Menu::new("Measure", measure.help(), &options).show(ui, edit, &mut chosen);
            self.source = Source::Measure(measures[chosen]);
        }
        if !self.source.is_played() {
            let (_, rect) = ui.allocate_space(vec2(112.0, Button::new("Layer", "").size(ui).y));
            layer_menu(ui, edit, rect, &mut self.other_layer);
        }
    }

    fn add_button(&self, ui: &mut Ui, edit: &mut EditContext, offsets: &[Offset<Param>]) {
        let button =
            Button::new("Add a destination", "Lets this source move another parameter.").opens_menu();
        Popup::menu(&button.show(ui, edit)).show(|ui| {
            let groups = groups(edit);
            // In two columns they all fit the smallest window.
            ui.horizontal_top(|ui| {
                for column in groups.chunks(groups.len().div_ceil(2)) {
                    ui.vertical(|ui| {
                        ui.set_width(120.0);
                        for (group, destinations) in column {
                            ui.menu_button(group.title(), |ui| {
                                self.destination_list(ui, edit, destinations, offsets)
                            });
                        }
                    });
                }
            });
        });
    }

    fn destination_list(
        &self,
        ui: &mut Ui,
        edit: &mut EditContext,
        destinations: &[Param],
        offsets: &[Offset<Param>],
    ) {
        scrolling(ui, "Destinations", |ui| {
            ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
                for &destination in destinations {
                    let is_taken = offsets
                        .iter()
                        .any(|own| own.destination == destination && self.is_selected(edit, own));
                    if ui.add_enabled(!is_taken, egui::Button::new(edit.label(destination))).clicked() {
                        let layer = Some(self.source_layer(edit));
                        let offset = Offset::new(self.source, destination, first_amount(destination));
                        edit.patch.design.set_offset(Offset { layer, ..offset });
                    }
                }
            })
        });
    }
}

fn offset_row(ui: &mut Ui, edit: &mut EditContext, mut offset: Offset<Param>, is_selected: bool) {
    let rect = strip(ui, 36.0);
    ui.painter().rect_filled(
        rect,
        theme::ROUND,
        theme::mix(theme::PANEL, RAISED, if is_selected { 1.0 } else { 0.3 }),
    );
    let (words, rest) = rect.shrink2(vec2(8.0, 2.0)).split_left_right_at_x(rect.right() - 374.0);
    let (top, bottom) = words.split_top_bottom_at_fraction(0.5);
    let (destination, source) =
        (edit.label(offset.destination), edit.in_layer(offset.layer, &label(edit, offset.source)));
    let is_measure = offset.source.is_measure();
    let colour = if is_measure { RULE } else { PLAYER };
    theme::whole_text(
        ui.painter(),
        top,
        Align2::LEFT_CENTER,
        &destination,
        BODY,
        if is_selected { TEXT } else { DIM },
    );
    theme::fitted_text(ui.painter(), bottom, Align2::LEFT_CENTER, &source, SMALL, colour);

    let cell =
        |left: f32, width: f32| rest.with_min_x(rest.left() + left).with_max_x(rest.left() + left + width);
    let button = |left: f32, width: f32| cell(left, width).shrink2(vec2(0.0, 4.0));
    let (name, spec) = (format!("{destination} offset from {source}"), offset.destination.spec().of_offset());
    Dial { colour, ..Dial::new(&name, "Amount", &spec, DialStyle::Wide) }.show(
        ui,
        edit,
        cell(0.0, 116.0),
        &mut offset.amount,
    );
    if is_measure {
        let (name, spec) = (format!("{name} glide"), glide_spec());
        Dial { colour, ..Dial::new(&name, "Glide", &spec, DialStyle::Wide) }.show(
            ui,
            edit,
            cell(118.0, 88.0),
            &mut offset.glide_ms,
        );
        offset.auto_range ^=
            auto_range_button(offset.auto_range).show_at(ui, edit, button(208.0, 86.0)).clicked();
    }
    edit.patch.design.set_offset(offset);
    let name = format!("Remove {name}");
    if Button::new("Remove", "Removes this offset.")
        .named(&name)
        .show_at(ui, edit, button(298.0, 68.0))
        .clicked()
    {
        edit.patch.design.remove_offset(offset);
    }
}
