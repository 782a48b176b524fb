//! The elementary automaton's controls: its rule as neighbourhoods, and a gallery of all rules.

use egui::{
    Align2, Color32, ColorImage, Rect, ScrollArea, Sense, Stroke, StrokeKind, TextureHandle, TextureOptions,
    Ui, Vec2, pos2, vec2,
};

use crate::automata::elementary::WolframRule;
use crate::automata::liveliness::{Liveliness, liveliness};
use crate::automata::row::CellRow;
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, LINE, RAISED, RULE, TEXT, WELL};
use crate::editor::widgets::layout::{card, columns, rows};
use crate::editor::widgets::{Section, region, scrolling, selectable, sense, strip};
use crate::organisms::Organism;
use crate::params::Knob;

/// Cells across and down a thumbnail, and the points that each takes.
const THUMBNAIL: [usize; 2] = [31, 18];
const CELL: f32 = 2.0;

/// Every rule, drawn from one start.
struct Thumbnails {
    start: CellRow,
    is_totalistic: bool,
    /// The 256 pictures by Wolfram's number, 16 to a row.
    atlas: TextureHandle,
    /// The liveliest first.
    rules: Vec<(u8, Liveliness)>,
}

impl Thumbnails {
    fn new(ui: &Ui, start: CellRow, is_totalistic: bool) -> Self {
        let [width, height] = THUMBNAIL;
        let mut image = ColorImage::filled([16 * width, 16 * height], WELL);
        // The middle of the ring, which repeats if it is narrower than the picture.
        let cell = |x: usize| (x + start.width() / 2 + 2 * start.width() - width / 2) % start.width();
        for number in 0..=255 {
            let mut row = start;
            for y in 0..height {
                let colour = theme::glow(0.5 + 0.3 * y as f32 / height as f32);
                for x in (0..width).filter(|&x| row.get(cell(x))) {
                    image[(number % 16 * width + x, number / 16 * height + y)] = colour;
                }
                row = WolframRule::new(number as u8, false).apply(&row);
            }
        }
        let numbers = 0..=if is_totalistic { 15 } else { 255 };
        let mut rules: Vec<_> =
            numbers.map(|own| (own, liveliness(WolframRule::new(own, is_totalistic), &start))).collect();
        rules.sort_by_key(|&(_, liveliness)| std::cmp::Reverse(liveliness));
        Self {
            start,
            is_totalistic,
            atlas: ui.ctx().load_texture("rules", image, TextureOptions::NEAREST),
            rules,
        }
    }

    /// Returns whether it was clicked.
    fn show(&self, ui: &Ui, edit: &mut EditContext, rect: Rect, place: usize, is_current: bool) -> bool {
        let (number, liveliness) = self.rules[place];
        let (help, tint) = match liveliness {
            Liveliness::Lively => ("From this start it keeps changing. Click to use it.", 255),
            Liveliness::Repeating => {
                ("From this start it only blinks or slides along. Click to use it.", 170)
            }
            Liveliness::Still => ("From this start it dies or freezes. Click to use it.", 110),
        };
        let response = selectable(ui, edit, rect, is_current, &format!("Rule {number}"), help);
        let tile = usize::from(WolframRule::new(number, self.is_totalistic).number());
        let uv =
            Rect::from_min_size(pos2((tile % 16) as f32, (tile / 16) as f32) / 16.0, Vec2::splat(1.0 / 16.0));
        ui.painter().image(self.atlas.id(), rect, uv, Color32::from_gray(tint));
        let (edge, ink) = match (is_current, response.hovered()) {
            (true, _) => (HAND, HAND),
            (false, true) => (TEXT, TEXT),
            (false, false) => (RAISED, DIM),
        };
        ui.painter().rect_stroke(rect, 1.0, Stroke::new(1.0, edge), StrokeKind::Outside);
        theme::text(
            ui.painter(),
            rect.center_bottom() + vec2(0.0, 1.0),
            Align2::CENTER_TOP,
            &number.to_string(),
            10.5,
            ink,
        );
        response.clicked()
    }
}

#[derive(Default)]
pub struct RuleGallery {
    thumbnails: Option<Thumbnails>,
    /// The place that the gallery last scrolled to.
    shown_place: Option<usize>,
}

impl RuleGallery {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, rect: Rect) {
        let [top, gallery] = rows(rect, [1.0, 2.05]);
        let [controls, rule] = columns(top, [1.0, 1.25]);
        let knobs =
            [Knob::ElementaryRule, Knob::ElementaryWidth, Knob::ElementaryTotalistic, Knob::ElementaryStart];
        Section::of_layer(edit, "Automaton", &knobs).show(ui, edit, controls);
        neighbourhoods(
            ui,
            edit,
            card(ui, rule, "What each neighbourhood becomes", "").shrink2(vec2(0.0, 6.0)),
        );
        let inside = card(ui, gallery, "Gallery", "Each rule from this layer's start, the lively ones first");
        region(ui, "gallery", inside.shrink(3.0), |ui| scrolling(ui, "Gallery", |ui| self.gallery(ui, edit)));
    }

    fn gallery(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let Organism::Elementary(first) = edit.live.first() else { return };
        let (start, is_totalistic) = (*first.automaton.row(), edit.get(Knob::ElementaryTotalistic) >= 0.5);
        self.thumbnails.take_if(|old| (old.start, old.is_totalistic) != (start, is_totalistic));
        let thumbnails = self.thumbnails.get_or_insert_with(|| Thumbnails::new(ui, start, is_totalistic));
        let count = thumbnails.rules.len();
        let number = edit.get(Knob::ElementaryRule) as usize % count;
        let current = thumbnails.rules.iter().position(|&(own, _)| usize::from(own) == number).unwrap_or(0);
        let size = CELL * vec2(THUMBNAIL[0] as f32, THUMBNAIL[1] as f32);
        let across = ((ui.available_width() / (size.x + 4.0)) as usize).max(1);
        let (pitch, row_height) = (ui.available_width() / across as f32, size.y + 12.0);

        let mut area = ScrollArea::vertical().auto_shrink(false);
        if self.shown_place.replace(current) != Some(current) {
            let rows_above = (current / across).saturating_sub(1);
            area =
                area.vertical_scroll_offset(rows_above as f32 * (row_height + ui.spacing().item_spacing.y));
        }
        area.show_rows(ui, row_height, count.div_ceil(across), |ui, rows| {
            for row in rows {
                let band = strip(ui, row_height);
                for place in row * across..count.min((row + 1) * across) {
                    let corner = band.min + vec2(pitch * (place % across) as f32 + 1.0, 1.0);
                    if thumbnails.show(ui, edit, Rect::from_min_size(corner, size), place, place == current) {
                        edit.set(Knob::ElementaryRule, thumbnails.rules[place].0.into());
                        self.shown_place = Some(place);
                    }
                }
            }
        });
    }
}

/// Each of the eight neighbourhoods over the cell that it gives.
fn neighbourhoods(ui: &Ui, edit: &mut EditContext, rect: Rect) {
    let number = edit.get(Knob::ElementaryRule) as u8;
    let is_totalistic = edit.get(Knob::ElementaryTotalistic) >= 0.5;
    for cells in 0..8_u8 {
        let left = rect.left() + f32::from(7 - cells) * rect.width() / 8.0;
        let tile = rect.with_min_x(left + 2.0).with_max_x(left + rect.width() / 8.0);
        let bit = if is_totalistic { cells.count_ones() as u8 } else { cells };
        let help = "A cell and its two neighbours, over what the cell becomes. Click to flip the outcome.";
        let response = sense(ui, edit, tile, Sense::click(), &format!("Neighbourhood {cells:03b}"), help);
        ui.painter().rect_filled(tile, theme::ROUND, if response.hovered() { LINE } else { RAISED });
        let square = |offset: Vec2, colour| {
            ui.painter().rect_filled(
                Rect::from_center_size(tile.center() + offset, Vec2::splat(9.0)),
                1.5,
                colour,
            )
        };
        for place in 0..3_u8 {
            square(
                vec2(10.0 * (1.0 - f32::from(place)), -8.0),
                if cells >> place & 1 == 1 { DIM } else { WELL },
            );
        }
        square(vec2(0.0, 8.0), if number >> bit & 1 == 1 { RULE } else { WELL });
        if response.clicked() {
            edit.set(Knob::ElementaryRule, f32::from(number ^ 1 << bit));
        }
    }
}
