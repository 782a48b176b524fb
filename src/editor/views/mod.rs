//! The left side: the organism as it lives, over the partials that it sounds.

mod dish;
mod full;
mod spectrum;

use egui::{Align2, Ui, vec2};

pub use self::dish::Dish;
pub use self::full::FullView;
use super::edit::EditContext;
use super::organisms::OrganismViews;
use super::theme::{self, BODY, DIM, RULE, SMALL};
use super::widgets::layout::{take_bottom, take_top};
use super::widgets::region;
use crate::params::Knob;

pub fn show(ui: &mut Ui, edit: &mut EditContext, organisms: &mut OrganismViews, dish: &mut Dish) {
    let mut frame = ui.max_rect();
    let spectrum = take_bottom(&mut frame, (0.22 * ui.max_rect().height()).min(220.0));
    theme::well(ui, frame);
    let mut inside = frame.shrink(8.0);
    let (caption, buttons) = (take_top(&mut inside, 15.0), take_bottom(&mut inside, 24.0));

    let live = edit.live;
    theme::capitals(
        ui.painter(),
        caption.left_top() + vec2(2.0, 0.0),
        Align2::LEFT_TOP,
        edit.organism().id,
        SMALL,
        RULE,
    );
    let state = match live.snapshot.is_sounding {
        _ if edit.get(Knob::On) < 0.5 => "layer off",
        _ if !edit.patch.values.audible_layers()[edit.layer] => "another is soloed",
        _ if dish.is_waiting() => "waits for your pencil",
        _ if live.is_paused => "paused",
        true => "sounding",
        false => "preview",
    };
    let organism = &live.snapshot.organism;
    let status = if organism.spec().is_alive() {
        format!("{state}  \u{b7}  generation {}", live.snapshot.generation)
    } else {
        state.to_owned()
    };
    theme::text(ui.painter(), caption.right_top() - vec2(2.0, 0.0), Align2::RIGHT_TOP, &status, SMALL, DIM);

    let view = organisms.of(organism.spec());
    region(ui, "dish", inside, |ui| {
        ui.shrink_clip_rect(inside);
        view.picture(ui, edit, organism, None);
    });
    dish.buttons(ui, edit, buttons, view);
    dish.follow_pointer(ui, inside, live.elapsed_s);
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
