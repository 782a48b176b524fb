//! The editor. Each frame it draws a copy of the patch, and whatever has changed in that copy
//! afterwards is the user's edit: see [`session`].

mod assignment;
mod browser;
mod dialogs;
mod dice_button;
mod drag_splitter;
mod drawing;
#[cfg(target_os = "linux")]
mod dropped_files;
mod edit;
mod embedded;
mod file_picker;
mod footer;
mod header;
mod input_plot;
mod keyboard;
mod keys;
mod layer_bar;
mod live;
mod name_form;
mod notice;
mod organisms;
mod pages;
mod plugin;
mod preferences;
mod relevance;
mod repaint;
mod request;
mod save_form;
mod screen;
mod session;
mod settings_form;
mod setup;
mod sizing;
mod sources;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers, Rect, Ui, vec2};

use self::browser::Browser;
use self::dialogs::Dialogs;
use self::edit::EditContext;
use self::header::Header;
use self::keyboard::Keyboard;
use self::layer_bar::LayerBar;
use self::live::LiveState;
use self::notice::Notice;
use self::organisms::OrganismViews;
use self::pages::Pages;
pub use self::plugin::{PluginEditor, create};
use self::repaint::{Pace, Pacer};
use self::request::{Dialog, Request};
use self::session::Session;
use self::sizing::Sizing;
use self::theme::GAP;
use self::views::{Dish, FullView};
use self::widgets::region;
use crate::files::library;
use crate::host::{Command, Gesture, GestureSink, HostParams, Monitor, Window};
use crate::modulation::Source;
use crate::organisms::{CellRun, DishAction};
use crate::patch::{About, Patch};
use crate::standalone::Standalone;

/// Notches of the wheel that come within this time of each other are one step to undo.
const WHEEL_GESTURE_S: f64 = 0.4;

/// What the editor takes from the computer that it runs on.
#[derive(Clone, Default)]
pub struct Environment {
    pub patch_folder: Option<PathBuf>,
    /// Where the file picker starts.
    pub home_folder: Option<PathBuf>,
    pub dice_seed: u32,
    /// `None` in a host.
    pub standalone: Option<Arc<Standalone>>,
}

impl Environment {
    pub fn of_user(standalone: Option<Arc<Standalone>>) -> Self {
        Self {
            standalone,
            patch_folder: library::user_folder(),
            home_folder: dirs::home_dir(),
            dice_seed: RandomState::new().hash_one(0) as u32,
        }
    }
}

pub struct Editor {
    params: Arc<HostParams>,
    session: Session,
    sizing: Sizing,
    live: LiveState,
    layer: usize,
    /// Why the host's patch did not load, once the user has been told.
    shown_refusal: Option<String>,
    marked: Option<Source>,
    /// When the wheel last turned. Its notches join one edit.
    wheel_s: f64,
    header: Header,
    layer_bar: LayerBar,
    organisms: OrganismViews,
    dish: Dish,
    full_view: FullView,
    /// Whether painting has switched Latch on. It does so once, in case the user wants silence.
    has_offered_latch: bool,
    pages: Pages,
    browser: Browser,
    dialogs: Dialogs,
    notice: Option<Notice>,
    keyboard: Keyboard,
    pacer: Pacer,
    /// A file that has been dropped on the window, for the next frame to open.
    pub dropped_file: Option<PathBuf>,
    standalone: Option<Arc<Standalone>>,
}

impl Editor {
    pub fn new(params: Arc<HostParams>, monitor: Monitor, environment: Environment) -> Self {
        Self {
            live: LiveState::new(monitor, &params.patch()),
            sizing: Sizing::new(params.clone()),
            session: Session::new(params.clone()),
            params,
            layer: 0,
            shown_refusal: None,
            marked: None,
            wheel_s: f64::NEG_INFINITY,
            header: Header::new(environment.dice_seed),
            layer_bar: LayerBar::default(),
            organisms: OrganismViews::default(),
            dish: Dish::default(),
            full_view: FullView::default(),
            has_offered_latch: false,
            pages: Pages::default(),
            browser: Browser::new(&environment),
            dialogs: Dialogs::new(&environment),
            notice: None,
            keyboard: Keyboard::new(environment.standalone.is_some()),
            standalone: environment.standalone,
            pacer: Pacer::default(),
            dropped_file: None,
        }
    }

    /// Prepares for a newly opened window, on a `screen` of so many pixels.
    pub fn open(&mut self, context: &egui::Context, gestures: GestureSink, screen: Option<[f32; 2]>) {
        self.sizing.open(screen);
        theme::apply(context);
        context.add_plugin(drag_splitter::DragSplitter::default());
        self.session.connect(gestures);
        self.shown_refusal = None;
        self.notice = None;
        (self.pacer, self.wheel_s) = (Pacer::default(), f64::NEG_INFINITY);
        self.dish = Dish::default();
        self.dialogs.close_all();
        self.organisms = OrganismViews::default();
        self.pages.forget_textures();
    }

    /// Returns how soon it needs another frame.
    pub fn show(&mut self, ui: &mut Ui) -> Pace {
        self.sizing.update(ui.ctx());
        if self.live.monitor.has_let_go() {
            self.keyboard.forget();
            self.dish.resume();
        }
        let before = self.session.begin_frame();
        if self.session.take_new_patch() {
            self.follow_new_patch(&before);
        }
        self.report_refusal(&before.about);
        let mut patch = before.clone();
        let paused = self.dish.paused_layers(self.layer);
        self.live.update(&patch, self.layer, paused, ui.input(|input| input.unstable_dt));
        self.live.is_pointer_in_use = !self.dish.is_full || FullView::is_pointer_in_use(ui);
        self.follow_setup(ui);
        let mut edit = EditContext::new(&mut patch, self.layer, &self.live);
        edit.marked = self.marked;
        edit.requests.extend(shortcuts(ui));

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

        self.pages.evolve.update(&mut edit, right.center());
        let is_full = self.dish.is_full;
        if is_full {
            region(ui, "full", window, |ui| {
                self.full_view.show(ui, &mut edit, &mut self.organisms, &mut self.dish)
            });
        } else {
            let history = (self.session.can_undo(), self.session.can_redo());
            region(ui, "header", header, |ui| self.header.show(ui, &mut edit, &mut self.browser, history));
            region(ui, "layers", layers, |ui| self.layer_bar.show(ui, &mut edit));
            region(ui, "views", left.with_max_x(left.right() - 6.0), |ui| {
                views::show(ui, &mut edit, &mut self.organisms, &mut self.dish)
            });
            if self.browser.is_open {
                region(ui, "browser", right, |ui| self.browser.show(ui, &mut edit));
            } else {
                region(ui, "pages", right, |ui| self.pages.show(ui, &mut edit, &mut self.organisms));
            }
            region(ui, "keys", keys, |ui| self.keyboard.show(ui, &mut edit));
        }
        sources::show_cable(ui.ctx(), &edit);
        if let Some(path) = self.dropped_file.take() {
            self.dialogs.open_dropped(ui, &mut edit, &mut self.browser, path);
        }
        self.dialogs.show(ui, &mut edit, &mut self.browser);
        if !is_full {
            region(ui, "help", help, |ui| footer::show(ui, &mut edit, self.standalone.is_some()));
        }
        self.notice.take_if(|notice| !notice.show(ui.ctx()));

        let EditContext { layer, marked, requests, has_loaded, .. } = edit;
        (self.layer, self.marked) = (layer, marked);
        let goes_on = self.is_in_a_gesture(ui);
        self.session.commit(&before, &patch, has_loaded, goes_on);
        for request in requests {
            match request {
                Request::Engine(command) => self.live.send(command),
                Request::Paint { runs, is_stroke } => self.paint(ui, runs, is_stroke),
                Request::Audition(note) => self.keyboard.audition(&mut self.live, note),
                Request::PlayClip(samples) => self.live.play_clip(samples),
                Request::Dialog(dialog) => self.dialogs.open(dialog, &patch.about),
                Request::Notice(notice) => self.notice = Some(notice),
                Request::Evolve(sample) => {
                    (self.browser.is_open, self.dish.is_full) = (false, false);
                    self.pages.evolve_from(sample);
                }
                Request::ShowInMatrix(assignment) => {
                    self.browser.is_open = false;
                    self.pages.show_in_matrix(assignment);
                }
                Request::Zoom(zoom) => self.sizing.zoom(ui.ctx(), zoom),
                Request::Resize(size) => self.sizing.resize(size),
                Request::Setup(change) => {
                    if change.apply(&self.params, self.browser.user_folder.as_deref()) {
                        self.session.tell_host(Gesture::MarkEdited);
                    }
                }
                Request::Undo => self.session.undo(),
                Request::Redo => self.session.redo(),
            }
        }
        self.keyboard.play(ui, &mut self.live);
        self.pacer.next(ui.ctx(), self.motion())
    }

    /// Whether it has a use for the arrow keys or Escape while no control has the focus.
    pub fn is_navigating(&self) -> bool {
        self.browser.is_open || self.dish.is_full
    }

    fn paint(&mut self, ui: &Ui, runs: Vec<CellRun>, is_stroke: bool) {
        let is_silent = !self.live.snapshot.is_sounding && !self.keyboard.is_holding();
        if is_silent && self.live.is_processing() && !std::mem::replace(&mut self.has_offered_latch, true) {
            self.keyboard.latch();
            self.keyboard.play(ui, &mut self.live);
            let anchor = ui.ctx().content_rect().left_bottom() + vec2(170.0, -104.0);
            self.notice =
                Some(Notice::new("Latch is on, so that you hear what you paint.".to_owned(), anchor));
        }
        if is_stroke {
            self.dish.wait_for_stroke();
            self.live.monitor.pause(self.dish.paused_layers(self.layer));
        }
        for action in runs.into_iter().map(DishAction::Paint).chain([DishAction::SoundPainting]) {
            self.live.send(Command::Dish(self.layer, action));
        }
    }

    fn is_in_a_gesture(&mut self, ui: &Ui) -> bool {
        let (now_s, is_down) = ui.input(|input| (input.time, input.pointer.any_down()));
        if ui.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::MouseWheel { .. })))
        {
            self.wheel_s = now_s;
        }
        is_down || ui.ctx().text_edit_focused() || now_s < self.wheel_s + WHEEL_GESTURE_S
    }

    fn motion(&self) -> Pace {
        let is_busy = self.notice.is_some() || self.dish.is_waiting() || self.pages.evolve.is_running();
        if self.live.is_audible() || self.sizing.is_pending() {
            Pace::Full
        } else if self.live.is_moving() || is_busy {
            Pace::Half
        } else {
            Pace::Still
        }
    }

    /// Reads the player's set-up, and says so when a controller has been learned.
    fn follow_setup(&mut self, ui: &Ui) {
        let was_learning = std::mem::replace(&mut self.live.learning, self.params.setup.learning());
        self.live.setup = self.params.setup.read();
        let learned = was_learning.filter(|_| self.live.learning.is_none());
        if let Some(number) = learned.and_then(|param| self.live.controller_of(param)) {
            let anchor = ui.ctx().content_rect().center_bottom() - vec2(0.0, 110.0);
            self.notice = Some(Notice::new(
                format!("Learned CC {number}. The MIDI page lists what is learned."),
                anchor,
            ));
        }
    }

    /// Shows a layer that sounds, and forgets what belonged to the last patch.
    fn follow_new_patch(&mut self, patch: &Patch) {
        let audible = patch.values.audible_layers();
        if !audible[self.layer] {
            self.layer = audible.iter().position(|&is_audible| is_audible).unwrap_or(0);
        }
        self.live.send(Command::RejoinSong);
        self.keyboard.strike_again(&mut self.live);
        self.browser.follow_new_patch(patch);
        self.dish.resume();
        self.marked = None;
        self.pages.evolve.end_trial();
    }

    fn report_refusal(&mut self, about: &About) {
        let refusal = self.session.refusal();
        if let Some(reason) = refusal.as_ref().filter(|_| refusal != self.shown_refusal) {
            let message = format!(
                "This project's patch could not be loaded: {reason}\n\nIt stays in the project until you edit this one."
            );
            self.dialogs.open(Dialog::Error(message), about);
        }
        self.shown_refusal = refusal;
        if let Some(fault) = self.standalone.as_ref().and_then(|own| own.take_fault()) {
            self.dialogs.open(Dialog::Warning(fault), about);
        }
    }
}

fn shortcuts(ui: &Ui) -> Option<Request> {
    if ui.ctx().text_edit_focused() {
        return None;
    }
    ui.input_mut(|input| {
        // The space bar is the host's transport, and must not press the focused button too.
        input.consume_key(Modifiers::NONE, Key::Space);
        let mut pressed = |modifiers, key| input.consume_shortcut(&KeyboardShortcut::new(modifiers, key));
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed(Modifiers::COMMAND, Key::Y) {
            return Some(Request::Redo);
        }
        pressed(Modifiers::COMMAND, Key::Z).then_some(Request::Undo)
    })
}
