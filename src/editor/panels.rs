//! The parts of the window, and where each stands.

use std::path::PathBuf;

use egui::{Rect, Ui, vec2};

use super::browser::Browser;
use super::dialogs::Dialogs;
use super::edit::EditContext;
use super::environment::Environment;
use super::header::Header;
use super::keyboard::Keyboard;
use super::layer_bar::LayerBar;
use super::organisms::OrganismViews;
use super::pages::Pages;
use super::theme::{self, GAP};
use super::views::{self, Dish, FullView};
use super::widgets::region;
use super::{footer, sources};
use crate::host::Window;

pub struct Panels {
    header: Header,
    layer_bar: LayerBar,
    organisms: OrganismViews,
    pub dish: Dish,
    full_view: FullView,
    pub pages: Pages,
    pub browser: Browser,
    pub dialogs: Dialogs,
    pub keyboard: Keyboard,
    /// A file that has been dropped on the window, for the next frame to open.
    pub dropped_file: Option<PathBuf>,
    is_standalone: bool,
}

impl Panels {
    pub fn new(environment: &Environment) -> Self {
        let is_standalone = environment.standalone.is_some();
        Self {
            header: Header::new(environment.dice_seed),
            layer_bar: LayerBar::default(),
            organisms: OrganismViews::default(),
            dish: Dish::default(),
            full_view: FullView::default(),
            pages: Pages::default(),
            browser: Browser::new(environment),
            dialogs: Dialogs::new(environment),
            keyboard: Keyboard::new(is_standalone),
            dropped_file: None,
            is_standalone,
        }
    }

    /// Forgets what belonged to the last window.
    pub fn open(&mut self) {
        (self.dish, self.organisms) = Default::default();
        self.dialogs.close_all();
        self.pages.forget_textures();
    }

    /// `history` says whether there is anything to undo, and to redo.
    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, history: (bool, bool)) {
        // A host may give less room than the layout needs, until the window has grown back.
        let given = ui.ctx().content_rect();
        let window = Rect::from_min_size(given.min, given.size().max(Window::SMALLEST.into()));
        ui.painter().rect_filled(window, 0.0, theme::INK);
        let inner = window.shrink2(vec2(GAP, 0.0));
        let (header, rest) = inner.split_top_bottom_at_y(inner.top() + 46.0);
        let (layers, rest) = rest.split_top_bottom_at_y(rest.top() + 48.0);
        let (rest, help) = rest.split_top_bottom_at_y(rest.bottom() - 25.0);
        let (body, keys) = rest.split_top_bottom_at_y(rest.bottom() - 38.0);
        let body = body.shrink2(vec2(0.0, 6.0));
        let (left, right) =
            body.split_left_right_at_x(body.right() - (0.58 * body.width()).clamp(650.0, 1000.0));

        self.pages.evolve.update(edit, right.center());
        let is_full = self.dish.is_full;
        if is_full {
            region(ui, "full", window, |ui| {
                self.full_view.show(ui, edit, &mut self.organisms, &mut self.dish)
            });
        } else {
            region(ui, "header", header, |ui| self.header.show(ui, edit, &mut self.browser, history));
            region(ui, "layers", layers, |ui| self.layer_bar.show(ui, edit));
            region(ui, "views", left.with_max_x(left.right() - 6.0), |ui| {
                views::show(ui, edit, &mut self.organisms, &mut self.dish)
            });
            if self.browser.is_open {
                region(ui, "browser", right, |ui| self.browser.show(ui, edit));
            } else {
                region(ui, "pages", right, |ui| self.pages.show(ui, edit, &mut self.organisms));
            }
            region(ui, "keys", keys, |ui| self.keyboard.show(ui, edit));
        }
        sources::show_cable(ui.ctx(), edit);
        if let Some(path) = self.dropped_file.take() {
            self.dialogs.open_dropped(ui, edit, &mut self.browser, path);
        }
        self.dialogs.show(ui, edit, &mut self.browser);
        if !is_full {
            region(ui, "help", help, |ui| footer::show(ui, edit, self.is_standalone));
        }
    }
}
