//! The hodge podge machine's controls, and its grid with its occupied zone, over its histogram.

use egui::{Align2, Color32, Rect, Sense, Ui, pos2};

use super::cells::CellImage;
use super::grid::{Brush, square};
use super::view::OrganismView;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, LINE, PLAYER, RULE, WELL, mix};
use crate::editor::widgets::{Button, control_row, heading, sense};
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

    fn controls(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        use Knob::*;
        heading(ui, "Hodge podge machine");
        ui.horizontal(|ui| {
            for (behaviour, name, help) in [
                (
                    Behaviour::QuasiSynchronic,
                    "Quasi-synchronic",
                    "The whole grid falls ill almost together: a pulse with clear peaks.",
                ),
                (Behaviour::Spirals, "Spirals", "Waves that wind round each other: a steadier spectrum."),
            ] {
                let settings = behaviour.settings(edit.get(HodgeStates) as usize);
                let is_set = settings.iter().all(|&(knob, value)| edit.get(knob) == value);
                if Button::new(name, help).lit(is_set).show(ui, edit).clicked() {
                    settings.into_iter().for_each(|(knob, value)| edit.set(knob, value));
                }
            }
        });
        let grid =
            [HodgeSize, HodgeStates, HodgeSettle, HodgeEK, HodgeER1, HodgeER2, HodgeSmoothing, HodgeContrast];
        control_row(ui, edit, &grid);
        heading(ui, "The growing zone");
        control_row(ui, edit, &[HodgeZone, HodgeGrowth, HodgeVoter, HodgeOK, HodgeOR1, HodgeOR2]);
        control_row(ui, edit, &[HodgeMapping, HodgeOffset]);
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
