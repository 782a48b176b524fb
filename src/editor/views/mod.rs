//! The left side: the organism as it lives, over the partials that it sounds.

mod cells;
mod elementary;
mod grid;
mod hodge;
mod life;
mod spectrum;
mod swarms;

use egui::{Align2, Ui, vec2};

use self::elementary::ElementaryView;
use self::hodge::HodgeView;
use self::life::LifeView;
use super::edit::EditContext;
use super::theme::{self, BODY, DIM, GAP, RULE, SMALL};
use super::widgets::region;
use crate::engine::Organism;
use crate::params::Knob;

#[derive(Default)]
pub struct Views {
    elementary: ElementaryView,
    life: LifeView,
    hodge: HodgeView,
    trails: swarms::Trails,
}

impl Views {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let rect = ui.max_rect();
        let (dish, spectrum) = rect.split_top_bottom_at_y(rect.bottom() - (0.28 * rect.height()).min(220.0));
        let dish = dish.with_max_y(dish.bottom() - GAP);
        theme::well(ui, dish);
        let (caption, inside) = dish.shrink(8.0).split_top_bottom_at_y(dish.top() + 28.0);

        let live = edit.live;
        let title = Knob::Organism.spec().display(edit.get(Knob::Organism));
        theme::capitals(
            ui.painter(),
            caption.left_top() + vec2(2.0, 1.0),
            Align2::LEFT_TOP,
            &title,
            SMALL,
            RULE,
        );
        let state = match live.snapshot.is_sounding {
            _ if edit.get(Knob::On) < 0.5 => "layer off",
            _ if !edit.patch.values.audible_layers()[edit.layer] => "another layer is soloed",
            true => "sounding",
            false => "preview",
        };
        let status = match live.snapshot.organism {
            Organism::None(_) => state.to_owned(),
            _ => format!("{state}  \u{b7}  generation {}", live.snapshot.generation),
        };
        theme::text(
            ui.painter(),
            caption.right_top() + vec2(-2.0, 1.0),
            Align2::RIGHT_TOP,
            &status,
            SMALL,
            DIM,
        );

        region(ui, "dish", inside, |ui| {
            ui.shrink_clip_rect(inside);
            match &live.snapshot.organism {
                Organism::None(_) => drop(theme::text(
                    ui.painter(),
                    inside.center(),
                    Align2::CENTER_CENTER,
                    "This layer has no organism.",
                    BODY,
                    DIM,
                )),
                Organism::Kuramoto(voicing) => swarms::phase_circle(ui, edit, voicing),
                Organism::Flock(voicing) => self.trails.flock(ui, edit, voicing),
                Organism::Listeners(voicing) => self.trails.listeners(ui, edit, voicing),
                Organism::Life(voicing) => self.life.show(ui, edit, voicing),
                Organism::Hodge(voicing) => self.hodge.show(ui, edit, voicing),
                Organism::Elementary(automaton) => self.elementary.show(ui, edit, automaton),
            }
        });
        spectrum::show(ui, edit, spectrum);
        if edit.get(Knob::On) < 0.5 {
            for picture in [inside, spectrum.shrink(2.0)] {
                ui.painter().rect_filled(picture, 0.0, theme::WELL.gamma_multiply(0.7));
            }
            let advice = format!("Layer {} is off. Press On, above, to play it.", edit.layer + 1);
            let place = inside.center() - vec2(0.0, 2.0 * BODY);
            theme::text(ui.painter(), place, Align2::CENTER_CENTER, &advice, BODY, theme::TEXT);
        }
    }
}
