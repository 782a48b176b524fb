//! The look: a dark-field microscope. Green is always the organism, amber the user's hand, and
//! violet the player.

use egui::{
    Align2, Color32, Context, CornerRadius, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, TextStyle,
    Theme, Ui, vec2,
};

pub const INK: Color32 = Color32::from_rgb(0x09, 0x0e, 0x12);
pub const WELL: Color32 = Color32::from_rgb(0x05, 0x09, 0x0c);
pub const PANEL: Color32 = Color32::from_rgb(0x11, 0x1a, 0x20);
pub const CARD: Color32 = Color32::from_rgb(0x15, 0x20, 0x27);
pub const RAISED: Color32 = Color32::from_rgb(0x1e, 0x2c, 0x35);
pub const LINE: Color32 = Color32::from_rgb(0x2b, 0x3c, 0x46);
pub const DIM: Color32 = Color32::from_rgb(0x92, 0xa8, 0xaf);
pub const TEXT: Color32 = Color32::from_rgb(0xe6, 0xf0, 0xee);
pub const RULE: Color32 = Color32::from_rgb(0x55, 0xf0, 0xb4);
/// What the organism's green fades to with age.
pub const DEEP: Color32 = Color32::from_rgb(0x14, 0x58, 0x8c);
pub const HAND: Color32 = Color32::from_rgb(0xff, 0xb4, 0x5a);
pub const PLAYER: Color32 = Color32::from_rgb(0xb8, 0xa0, 0xff);
pub const ALERT: Color32 = Color32::from_rgb(0xff, 0x6b, 0x6b);

pub const GAP: f32 = 10.0;
pub const ROUND: f32 = 5.0;
const SMALLEST: f32 = 9.5;
pub const SMALL: f32 = 11.5;
pub const BODY: f32 = 13.0;

pub fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn mix(from: Color32, to: Color32, share: f32) -> Color32 {
    from.lerp_to_gamma(to, share.clamp(0.0, 1.0))
}

/// The colour of a living thing, from dark at 0 through blue and green to nearly white at 1.
pub fn glow(intensity: f32) -> Color32 {
    match intensity {
        ..0.35 => mix(WELL, DEEP, intensity / 0.35),
        ..0.85 => mix(DEEP, RULE, (intensity - 0.35) / 0.5),
        _ => mix(RULE, Color32::WHITE, (intensity - 0.85) / 0.2),
    }
}

/// `words` with a capital first letter.
pub fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn text(painter: &Painter, at: Pos2, anchor: Align2, text: &str, size: f32, colour: Color32) -> Rect {
    painter.text(at, anchor, text, font(size), colour)
}

pub fn text_width(painter: &Painter, text: &str, size: f32) -> f32 {
    painter.layout_no_wrap(text.chars().take(300).collect(), font(size), TEXT).size().x
}

/// One line that ends in an ellipsis where it would pass `rect`.
pub fn fitted_text(
    painter: &Painter,
    rect: Rect,
    anchor: Align2,
    text: &str,
    size: f32,
    colour: Color32,
) -> Rect {
    let mut job =
        egui::text::LayoutJob::simple_singleline(text.chars().take(300).collect(), font(size), colour);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width().max(1.0));
    let galley = painter.layout_job(job);
    let placed = anchor.align_size_within_rect(galley.size(), rect);
    painter.galley(placed.min, galley, colour);
    placed
}

/// One line in type that shrinks until it fits `rect`, for names and values, which must be read whole.
pub fn whole_text(
    painter: &Painter,
    rect: Rect,
    anchor: Align2,
    text: &str,
    size: f32,
    colour: Color32,
) -> Rect {
    let mut size = size;
    while size > SMALLEST && text_width(painter, text, size) > rect.width() {
        size -= 0.5;
    }
    fitted_text(painter, rect, anchor, text, size, colour)
}

/// Text of this size on so many lines at most, from the left of `rect`.
pub fn wrapped_text(painter: &Painter, rect: Rect, text: &str, (size, lines): (f32, usize), colour: Color32) {
    let mut job =
        egui::text::LayoutJob::simple(text.chars().take(600).collect(), font(size), colour, rect.width());
    job.wrap.max_rows = lines;
    let galley = painter.layout_job(job);
    painter.galley(Align2::LEFT_CENTER.align_size_within_rect(galley.size(), rect).min, galley, colour);
}

/// Spaced capitals, for headings.
pub fn capitals(painter: &Painter, at: Pos2, anchor: Align2, text: &str, size: f32, colour: Color32) -> Rect {
    let format = egui::TextFormat {
        extra_letter_spacing: 0.16 * size,
        ..egui::TextFormat::simple(font(size), colour)
    };
    let galley = painter.layout_job(egui::text::LayoutJob::single_section(text.to_uppercase(), format));
    let placed = anchor.anchor_size(at, galley.size());
    painter.galley(placed.min, galley, colour);
    placed
}

/// The mark of a menu.
pub fn chevron(painter: &Painter, centre: Pos2, colour: Color32) {
    let corners = [vec2(-3.5, -1.5), vec2(0.0, 2.0), vec2(3.5, -1.5)].map(|corner| centre + corner);
    painter.line(corners.to_vec(), Stroke::new(1.4, colour));
}

pub fn well(ui: &Ui, rect: Rect) {
    ui.painter().rect(rect, ROUND, WELL, Stroke::new(1.0, RAISED), StrokeKind::Inside);
}

pub fn apply(context: &Context) {
    context.set_theme(Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        for text_style in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text_style, font(BODY));
        }
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.scroll.dormant_handle_opacity = 0.35;
        style.spacing.scroll.bar_width = 6.0;
        style.interaction.selectable_labels = false;
        style.interaction.interact_radius = 0.0;
        let visuals = &mut style.visuals;
        (visuals.window_fill, visuals.panel_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
        // A blinking cursor would keep the window drawing.
        visuals.text_cursor.blink = false;
        visuals.window_stroke = Stroke::new(1.0, LINE);
        visuals.selection.bg_fill = mix(PANEL, HAND, 0.3);
        visuals.selection.stroke = Stroke::new(1.0, HAND);
        let widgets = &mut visuals.widgets;
        for (widget, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, LINE),
            (&mut widgets.active, LINE),
            (&mut widgets.open, LINE),
        ] {
            (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, TEXT);
            widget.bg_stroke = Stroke::new(1.0, LINE);
            widget.corner_radius = CornerRadius::from(ROUND);
        }
    });
}

/// Fills from a curve, which runs left to right, down to `floor`.
pub fn fill_under(painter: &Painter, curve: &[Pos2], floor: f32, colour: Color32) {
    let mut mesh = egui::Mesh::default();
    for (index, point) in (0..).zip(curve) {
        mesh.colored_vertex(*point, colour);
        mesh.colored_vertex(egui::pos2(point.x, floor), colour);
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(mesh);
}
