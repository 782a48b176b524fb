//! The hodge podge machine's controls, and its grid with its occupied zone, over its histogram.

use egui::{Align2, Color32, Painter, Rect, Sense, Ui, pos2};

use super::cells::CellImage;
use super::grid::{Brush, square, still};
use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, LINE, PLAYER, RULE, WELL, mix};
use crate::editor::widgets::layout::{card, columns, rows};
use crate::editor::widgets::{Button, Section, section_row, sense};
use crate::host::Command;
use crate::organisms::voicings::hodge::{self, Behaviour, HodgeVoicing};
use crate::organisms::{Organism, OrganismSpec};
use crate::params::Knob;
use crate::params::choices::Zone;

const HISTOGRAM_HEIGHT: f32 = 46.0;

#[derive(Default)]
pub struct HodgeView {
    image: CellImage,
    brush: Brush,
}

impl OrganismView for HodgeView {
    fn spec(&self) -> &'static OrganismSpec {
        &hodge::SPEC
    }

    fn summary(&self) -> &'static str {
        "Waves of infection, whose histogram is the spectrum. Reeds, breath and slow swells."
    }

    fn icon(&self, painter: &Painter, rect: Rect) {
        still(painter, rect, 21, |x, y| {
            let from_centre = egui::vec2(x as f32 - 10.0, y as f32 - 10.0);
            let phase = from_centre.length() / 6.0 + from_centre.angle() / std::f32::consts::TAU;
            Some(theme::glow(0.1 + 0.75 * phase.rem_euclid(1.0)))
        });
    }

    fn picture(&mut self, ui: &mut Ui, edit: &mut EditContext, organism: &Organism) {
        let Organism::Hodge(voicing) = organism else { return };
        let (grid, plot) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().bottom() - HISTOGRAM_HEIGHT);
        let (rect, hodge) = (square(grid), voicing.hodge());
        let (side, states) = (hodge.side(), hodge.histogram().len());
        let shade = |state: usize| 0.08 + 0.8 * state as f32 / states as f32;
        let palette: Vec<_> = (0..states)
            .map(shade)
            .map(|shade| [theme::glow(shade), mix(WELL, PLAYER, 0.15 + shade)])
            .collect();
        // Without gaps, so that the waves read as one surface.
        self.image.update(ui, [side; 2], 3.0 / ui.pixels_per_point(), |x, y| {
            palette[usize::from(hodge.cells()[y * side + x])][usize::from(voicing.zone().get(x, y))]
        });
        self.image.paint(ui, rect, &[Color32::WHITE; 2]);
        histogram(ui, edit, plot.with_min_y(plot.top() + 6.0), voicing);

        let Organism::Hodge(first) = edit.live.first() else { return };
        let words =
            ("Hodge podge grid", "Violet cells are the zone. Click or drag to paint where it starts.");
        if let Some(zone) = self.brush.paint(ui, edit, rect, first.zone().clone(), side / 32, words) {
            edit.design().zone = Some(Box::new(zone));
            edit.set(Knob::HodgeZone, Zone::Drawn as u8 as f32);
            edit.send(Command::Restart(edit.layer));
        }
    }

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        use Knob::*;
        let [machine, zone, sound] = rows(rect, [1.0; 3]);
        let [presets, rule] = columns(machine, [1.0, 3.4]);
        behaviours(ui, edit, card(ui, presets, "Behaviour", "").shrink(3.0));
        let sections = [
            Section::of_layer(edit, "Rule", &[HodgeEK, HodgeER1, HodgeER2]),
            Section::of_layer(edit, "Grid", &[HodgeSize, HodgeStates, HodgeSettle]),
        ];
        section_row(ui, edit, rule, &sections);
        let knobs = [HodgeZone, HodgeGrowth, HodgeVoter, HodgeOK, HodgeOR1, HodgeOR2];
        Section::of_layer(edit, "The growing zone", &knobs).show(ui, edit, zone);
        let knobs = [HodgeSmoothing, HodgeContrast, HodgeMapping, HodgeOffset];
        Section::of_layer(edit, "From histogram to harmonics", &knobs).show(ui, edit, sound);
    }
}

fn behaviours(ui: &Ui, edit: &mut EditContext, rect: Rect) {
    let behaviours = [
        (Behaviour::QuasiSynchronic, "Pulses", "Quasi-synchronic: the whole grid falls ill almost together."),
        (Behaviour::Spirals, "Spirals", "Waves that wind round each other: a steadier spectrum."),
    ];
    for ((behaviour, name, help), rect) in behaviours.into_iter().zip(rows(rect, [1.0; 2])) {
        let settings = behaviour.settings(edit.get(Knob::HodgeStates) as usize);
        let is_set = settings.iter().all(|&(knob, value)| edit.get(knob) == value);
        if Button::new(name, help).lit(is_set).show_at(ui, edit, rect).clicked() {
            settings.into_iter().for_each(|(knob, value)| edit.set(knob, value));
        }
    }
}

fn histogram(ui: &Ui, edit: &mut EditContext, rect: Rect, voicing: &HodgeVoicing) {
    sense(
        ui,
        edit,
        rect,
        Sense::hover(),
        "Histogram",
        "How many cells are in each state. The green bins, from Infection up, are the harmonics.",
    );
    let (counts, k) = (voicing.smoothed(), voicing.harmonics_k(&edit.live.snapshot.values));
    let is_heard = |state: usize| state > k && state + 1 < counts.len();
    let tallest =
        (0..counts.len()).filter(|&state| is_heard(state)).map(|state| counts[state]).fold(1.0, f32::max);
    // The bars stay below the label.
    let (width, height) = (rect.width() / counts.len() as f32, (rect.height() - 13.0).max(0.0));
    for (state, count) in counts.iter().enumerate() {
        let (left, top) =
            (rect.left() + width * state as f32, rect.bottom() - height * (count / tallest).min(1.0));
        let bar = Rect::from_min_max(pos2(left, top), pos2(left + width, rect.bottom()));
        ui.painter().rect_filled(bar, 0.0, if is_heard(state) { RULE.gamma_multiply(0.8) } else { LINE });
    }
    theme::capitals(ui.painter(), rect.right_top(), Align2::RIGHT_TOP, "Histogram  ", 9.5, DIM);
}
