//! The elementary automaton's controls: its rule as neighbourhoods, and a gallery of all rules.

use egui::{
    Align2, Color32, ColorImage, Rect, ScrollArea, Sense, Stroke, StrokeKind, TextureHandle, TextureOptions,
    Ui, Vec2, pos2, vec2,
};

use crate::automata::elementary::{WolframRule, single_cell};
use crate::editor::edit::EditContext;
use crate::editor::theme::{self, DIM, HAND, LINE, RAISED, RULE, TEXT, WELL};
use crate::editor::widgets::{
    cell_height, control_row, heading, region, scrolling, selectable, sense, strip,
};
use crate::params::Knob;

/// Cells across and down a thumbnail, and the points that each takes.
const THUMBNAIL: [usize; 2] = [31, 16];
const CELL: f32 = 2.0;

#[derive(Default)]
pub struct RuleGallery {
    /// The 256 thumbnails, 16 to a row.
    atlas: Option<TextureHandle>,
    /// The rule that the gallery last scrolled to.
    shown_rule: Option<usize>,
}

fn atlas() -> ColorImage {
    let [width, height] = THUMBNAIL;
    let mut image = ColorImage::filled([16 * width, 16 * height], WELL);
    for number in 0..=255 {
        let mut row = single_cell(width);
        for y in 0..height {
            for x in (0..width).filter(|&x| row.get(x)) {
                image[(number % 16 * width + x, number / 16 * height + y)] =
                    theme::glow(0.5 + 0.3 * y as f32 / height as f32);
            }
            row = WolframRule::new(number as u8, false).apply(&row);
        }
    }
    image
}

impl RuleGallery {
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        heading(ui, "Elementary automaton");
        let rect = strip(ui, cell_height(ui));
        let (controls, rule) = rect.split_left_right_at_x(rect.right() - 320.0);
        region(ui, "controls", controls, |ui| {
            let knobs = [
                Knob::ElementaryRule,
                Knob::ElementaryWidth,
                Knob::ElementaryTotalistic,
                Knob::ElementaryStart,
            ];
            control_row(ui, edit, &knobs);
        });
        neighbourhoods(ui, edit, rule.shrink2(vec2(0.0, 8.0)));
        heading(ui, "Gallery");
        scrolling(ui, "Gallery", |ui| self.gallery(ui, edit));
    }

    fn gallery(&mut self, ui: &mut Ui, edit: &mut EditContext) {
        let atlas = self
            .atlas
            .get_or_insert_with(|| ui.ctx().load_texture("rules", atlas(), TextureOptions::NEAREST))
            .id();
        let is_totalistic = edit.get(Knob::ElementaryTotalistic) >= 0.5;
        let count: usize = if is_totalistic { 16 } else { 256 };
        let current = edit.get(Knob::ElementaryRule) as usize % count;
        let size = CELL * vec2(THUMBNAIL[0] as f32, THUMBNAIL[1] as f32);
        let across = ((ui.available_width() / (size.x + 4.0)) as usize).max(1);
        let (pitch, row_height) = (ui.available_width() / across as f32, size.y + 14.0);

        let mut area = ScrollArea::vertical().auto_shrink(false);
        if self.shown_rule.replace(current) != Some(current) {
            area = area.vertical_scroll_offset(
                (current / across).saturating_sub(1) as f32 * (row_height + ui.spacing().item_spacing.y),
            );
        }
        area.show_rows(ui, row_height, count.div_ceil(across), |ui, rows| {
            for row in rows {
                let band = strip(ui, row_height);
                for number in row * across..count.min((row + 1) * across) {
                    let picture = Rect::from_min_size(
                        band.min + vec2(pitch * (number % across) as f32 + 1.0, 1.0),
                        size,
                    );
                    let response = selectable(
                        ui,
                        edit,
                        picture,
                        number == current,
                        &format!("Rule {number}"),
                        "Its first generations from one cell. Click to use it.",
                    );
                    let tile = usize::from(WolframRule::new(number as u8, is_totalistic).number());
                    let uv = Rect::from_min_size(
                        pos2((tile % 16) as f32, (tile / 16) as f32) / 16.0,
                        Vec2::splat(1.0 / 16.0),
                    );
                    ui.painter().image(atlas, picture, uv, Color32::WHITE);
                    let colour = if number == current {
                        HAND
                    } else if response.hovered() {
                        TEXT
                    } else {
                        RAISED
                    };
                    ui.painter().rect_stroke(picture, 1.0, Stroke::new(1.0, colour), StrokeKind::Outside);
                    let ink = if number == current { HAND } else { DIM };
                    theme::text(
                        ui.painter(),
                        picture.center_bottom() + vec2(0.0, 1.0),
                        Align2::CENTER_TOP,
                        &number.to_string(),
                        10.5,
                        ink,
                    );
                    if response.clicked() {
                        edit.set(Knob::ElementaryRule, number as f32);
                        self.shown_rule = Some(number);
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
