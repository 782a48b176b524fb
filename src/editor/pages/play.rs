//! Voices, macros, and the offsets from the player.

use egui::{Align2, Popup, ScrollArea, Ui, UiBuilder, vec2};

use super::destinations::{destinations, groups};
use crate::editor::edit::EditContext;
use crate::editor::request::{Dialog, Purpose};
use crate::editor::theme::{self, BODY, DIM, PLAYER, RAISED, TEXT};
use crate::editor::widgets::{Button, Dial, DialStyle, global_row, heading, scrolling, strip, text_field};
use crate::files::scala;
use crate::modulation::{Offset, Source};
use crate::params::{Global, Kind, Spec};
use crate::patch::About;

pub struct PlayPage {
    source: Source,
}

impl Default for PlayPage {
    fn default() -> Self {
        Self { source: Source::Velocity }
    }
}

fn describe(source: Source, about: &About) -> (String, &'static str) {
    let (label, help) = source.words();
    match source {
        Source::Macro(index) => (about.macro_label(index), help),
        _ => (label.to_owned(), help),
    }
}

impl PlayPage {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        heading(ui, "Whole patch");
        global_row(ui, edit, &[Global::Mode, Global::Glide, Global::MonoRise, Global::Voices, Global::Bend]);
        ui.horizontal(|ui| tuning(ui, edit));
        heading(ui, "What playing changes in this layer");
        for is_macro in [false, true] {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                for source in Source::all().filter(|source| matches!(source, Source::Macro(_)) == is_macro) {
                    self.source_button(ui, edit, source);
                }
            });
        }
        ui.horizontal(|ui| {
            self.add_button(ui, edit);
            if let Source::Macro(index) = self.source {
                let mut name = edit.patch.about.macro_names[index].clone();
                text_field(ui, edit, &mut name, 180.0, ("Macro name", "What this macro's knob is called."));
                edit.patch.about.macro_names[index] = name;
            }
        });
        let offsets: Vec<Offset> =
            edit.design().offsets().iter().filter(|offset| offset.source == self.source).copied().collect();
        if offsets.is_empty() {
            ui.colored_label(DIM, "This source changes nothing yet.");
        }
        scrolling(ui, "Offsets", |ui| {
            let area = ScrollArea::vertical().auto_shrink(false);
            area.show(ui, |ui| offsets.into_iter().for_each(|offset| offset_row(ui, edit, offset)));
        });
    }

    fn source_button(&mut self, ui: &mut Ui, edit: &mut EditContext, source: Source) {
        let (text, help) = describe(source, &edit.patch.about);
        let name = format!("{text} source");
        let button = Button::new(&text, help).named(&name).lit(source == self.source).colour(PLAYER);
        let (_, rect) = ui.allocate_space(button.size(ui));
        // Two macros may have one name.
        let response =
            button.show_at(&ui.new_child(UiBuilder::new().id_salt(source).max_rect(rect)), edit, rect);
        if edit.design().offsets().iter().any(|offset| offset.source == source) {
            ui.painter().circle_filled(response.rect.right_top() + vec2(-5.0, 5.0), 2.0, PLAYER);
        }
        if response.clicked() {
            self.source = source;
        }
    }

    fn add_button(&self, ui: &mut Ui, edit: &mut EditContext) {
        let response = Button::new("Add a destination", "Lets this source move another parameter.")
            .opens_menu()
            .show(ui, edit);
        Popup::menu(&response).show(|ui| {
            for (group, title) in groups(edit.organism()) {
                ui.menu_button(title, |ui| {
                    let area = ScrollArea::vertical().max_height(300.0);
                    scrolling(ui, "Destinations", |ui| {
                        area.show(ui, |ui| {
                            for destination in destinations(group, edit.organism()) {
                                let is_free = edit.design().offset(self.source, destination).is_none();
                                if ui
                                    .add_enabled(is_free, egui::Button::new(edit.knob_label(destination)))
                                    .clicked()
                                {
                                    let amount = 0.1 * Offset::reach(destination);
                                    edit.design().set_offset(Offset {
                                        source: self.source,
                                        destination,
                                        amount,
                                    });
                                }
                            }
                        })
                    });
                });
            }
        });
    }
}

fn tuning(ui: &mut Ui, edit: &mut EditContext) {
    for (kind, name) in [(scala::ScalaKind::Scale, "Load a scale"), (scala::ScalaKind::Map, "Load a key map")]
    {
        if Button::new(name, "Retunes the patch from a Scala file, which is then kept inside it.")
            .show(ui, edit)
            .clicked()
        {
            edit.ask(Dialog::Pick(Purpose::Tuning(kind)));
        }
    }
    let is_tuned = edit.patch.design.tuning.is_some();
    if Button::new("Reset tuning", "Goes back to equal temperament.")
        .enabled(is_tuned)
        .show(ui, edit)
        .clicked()
    {
        edit.patch.design.tuning = None;
    }
    let name = edit.patch.design.tuning.as_ref().map_or("Equal temperament", |tuning| &tuning.description);
    let name = edit.live.snapshot.external_tuning.map_or(name, |tuning| super::midi::describe_tuning(tuning));
    theme::fitted_text(ui.painter(), ui.available_rect_before_wrap(), Align2::LEFT_CENTER, name, BODY, DIM);
}

fn offset_row(ui: &mut Ui, edit: &mut EditContext, mut offset: Offset) {
    let (rect, own) = (strip(ui, 38.0), offset.destination.spec());
    ui.painter().rect_filled(rect, theme::ROUND, theme::mix(theme::PANEL, RAISED, 0.5));
    let (words, rest) = rect.shrink2(vec2(10.0, 3.0)).split_left_right_at_x(rect.left() + 220.0);
    let label = edit.knob_label(offset.destination);
    theme::whole_text(ui.painter(), words, Align2::LEFT_CENTER, &label, BODY, TEXT);

    let reach = Offset::reach(offset.destination);
    let help = "What the source adds at its greatest.";
    let spec = Spec { kind: Kind::Float { curve: 1.0 }, min: -reach, max: reach, default: 0.0, help, ..*own };
    let name = format!("{label} offset");
    let dial = Dial { colour: PLAYER, ..Dial::new(&name, "Amount", &spec, DialStyle::Wide) };
    dial.show(ui, edit, rest.with_max_x(rest.left() + 130.0), &mut offset.amount);
    edit.design().set_offset(offset);

    let (button, name) =
        (rest.with_min_x(rest.right() - 70.0).shrink2(vec2(0.0, 4.0)), format!("Remove {name}"));
    if Button::new("Remove", "Removes this offset.").named(&name).show_at(ui, edit, button).clicked() {
        edit.design().remove_offset(offset.source, offset.destination);
    }
}
