//! The sidechain input, and what it does to the layer.

use egui::{Align2, Rect, Sense, Shape, Stroke, Ui, pos2};

use crate::dsp::input::band_hz;
use crate::editor::edit::EditContext;
use crate::editor::input_plot::{self, height_of};
use crate::editor::theme::{self, BODY, DIM, RAISED, RULE, SMALL};
use crate::editor::widgets::layout::rows;
use crate::editor::widgets::{Section, sense};
use crate::organisms;
use crate::params::{Global, Knob, Param};

/// The lowest and the highest frequency of the plot.
const RANGE_HZ: [f32; 2] = [30.0, 20_000.0];

pub fn show(ui: &mut Ui, edit: &mut EditContext) {
    let own = [Knob::FlockBirths, Knob::FlockLifespan, Knob::ListenersInput];
    let own = own.into_iter().filter(|&knob| organisms::owner(knob) == Some(edit.organism()));
    let params = [Knob::Input, Knob::InputHeal].into_iter().chain(own).map(|knob| edit.param(knob));
    let [knobs, frame] = rows(ui.max_rect(), [1.0, 3.0]);
    Section::new(edit, "Sidechain input", params.chain([Param::Global(Global::InputGain)]))
        .note("It starts no note: play a key, or press Latch.")
        .show(ui, edit, knobs);
    plot(ui, edit, frame);
}

fn plot(ui: &Ui, edit: &mut EditContext, frame: Rect) {
    theme::well(ui, frame);
    let help = "The input in violet, and in green what it leaves of the partials at each frequency.";
    sense(ui, edit, frame, Sense::hover(), "Input spectrum", help);
    let (rect, painter) =
        (frame.shrink(8.0).with_max_y(frame.bottom() - 18.0), ui.painter().with_clip_rect(frame.shrink(2.0)));
    let x = |hz: f32| rect.left() + rect.width() * (hz / RANGE_HZ[0]).ln() / (RANGE_HZ[1] / RANGE_HZ[0]).ln();
    for (hz, name) in [(100.0, "100 Hz"), (1000.0, "1 kHz"), (10_000.0, "10 kHz")] {
        painter.vline(x(hz), rect.y_range(), Stroke::new(1.0, RAISED));
        theme::text(&painter, pos2(x(hz), rect.bottom() + 2.0), Align2::CENTER_TOP, name, SMALL, DIM);
    }
    theme::text(
        &painter,
        rect.right_bottom(),
        Align2::RIGHT_BOTTOM,
        "Green: what is left of the partials",
        SMALL,
        RULE,
    );
    let snapshot = &edit.live.snapshot;
    match &snapshot.input {
        Some(powers) => input_plot::paint(&painter, rect, powers, x),
        None => {
            let advice = "No sound at the input. Send a track or a device to the sidechain.";
            theme::text(&painter, rect.center(), Align2::CENTER_CENTER, advice, BODY, DIM);
        }
    }
    let gains = (0_u8..).zip(snapshot.health.gains(snapshot.values[Knob::Input]));
    let points = gains.map(|(band, gain)| pos2(x(band_hz(band.into())), height_of(rect, gain * gain)));
    painter.add(Shape::line(points.collect(), Stroke::new(1.5, RULE)));
}
