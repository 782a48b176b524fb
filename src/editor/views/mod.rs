//! The left side: the organism as it lives, over the partials that it sounds.

mod spectrum;

use egui::{Align2, Ui, vec2};

use super::edit::EditContext;
use super::organisms::OrganismViews;
use super::theme::{self, BODY, DIM, GAP, RULE, SMALL};
use super::widgets::region;
use crate::params::Knob;

pub fn show(ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews) {
    let rect = ui.max_rect();
    let (frame, spectrum) = rect.split_top_bottom_at_y(rect.bottom() - (0.28 * rect.height()).min(220.0));
    let frame = frame.with_max_y(frame.bottom() - GAP);
    theme::well(ui, frame);
    let (caption, inside) = frame.shrink(8.0).split_top_bottom_at_y(frame.top() + 28.0);

    let live = edit.live;
    let title = edit.organism().id;
    theme::capitals(ui.painter(), caption.left_top() + vec2(2.0, 1.0), Align2::LEFT_TOP, title, SMALL, RULE);
    let state = match live.snapshot.is_sounding {
        _ if edit.get(Knob::On) < 0.5 => "layer off",
        _ if !edit.patch.values.audible_layers()[edit.layer] => "another layer is soloed",
        true => "sounding",
        false => "preview",
    };
    let organism = &live.snapshot.organism;
    let status = if organism.spec().is_alive() {
        format!("{state}  \u{b7}  generation {}", live.snapshot.generation)
    } else {
        state.to_owned()
    };
    theme::text(ui.painter(), caption.right_top() + vec2(-2.0, 1.0), Align2::RIGHT_TOP, &status, SMALL, DIM);

    region(ui, "dish", inside, |ui| {
        ui.shrink_clip_rect(inside);
        organisms.of(organism.spec()).picture(ui, edit, organism);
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
