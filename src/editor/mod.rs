//! The editor. Each frame it draws a copy of the patch, and whatever has changed in that copy
//! afterwards is the user's edit: see [`session`].

mod assignment;
mod browser;
mod connecting;
mod dialogs;
mod dice_button;
mod drag_splitter;
mod drawing;
#[cfg(target_os = "linux")]
mod dropped_files;
mod edit;
mod embedded;
mod environment;
mod footer;
mod handling;
mod header;
mod input_plot;
mod keyboard;
mod keys;
mod layer_bar;
mod live;
mod notice;
mod organisms;
mod pages;
mod panels;
mod plugin;
mod preferences;
mod relevance;
mod repaint;
mod request;
mod screen;
mod session;
mod setup;
mod sizing;
mod sources;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use std::sync::Arc;

use egui::{Key, KeyboardShortcut, Modifiers, Ui, vec2};

use self::edit::EditContext;
pub use self::environment::Environment;
use self::live::LiveState;
use self::notice::Notice;
use self::panels::Panels;
pub use self::plugin::{PluginEditor, create};
use self::repaint::{Pace, Pacer};
use self::request::{Dialog, Request};
use self::session::Session;
use self::sizing::Sizing;
use self::views::FullView;
use crate::host::{Command, GestureSink, HostParams, Monitor};
use crate::modulation::Source;
use crate::patch::{About, Patch};
use crate::standalone::Standalone;

/// Notches of the wheel that come within this time of each other are one step to undo.
const WHEEL_GESTURE_S: f64 = 0.4;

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
    panels: Panels,
    /// Whether painting has switched Latch on. It does so once, in case the user wants silence.
    has_offered_latch: bool,
    notice: Option<Notice>,
    pacer: Pacer,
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
            panels: Panels::new(&environment),
            has_offered_latch: false,
            notice: None,
            standalone: environment.standalone,
            pacer: Pacer::default(),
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
        self.panels.open();
    }

    /// Returns how soon it needs another frame.
    pub fn show(&mut self, ui: &mut Ui) -> Pace {
        self.sizing.update(ui.ctx());
        if self.live.monitor.has_let_go() {
            self.panels.keyboard.forget();
            self.panels.dish.resume();
        }
        let before = self.session.begin_frame();
        if self.session.take_new_patch() {
            self.follow_new_patch(&before);
        }
        self.report_refusal(&before.about);
        let mut patch = before.clone();
        let paused = self.panels.dish.paused_layers(self.layer);
        self.live.update(&patch, self.layer, paused, ui.input(|input| input.unstable_dt));
        self.live.is_pointer_in_use = !self.panels.dish.is_full || FullView::is_pointer_in_use(ui);
        self.follow_setup(ui);
        let mut edit = EditContext::new(&mut patch, self.layer, &self.live);
        edit.marked = self.marked;
        edit.requests.extend(shortcuts(ui));

        let can_undo = self.session.can_undo() || self.panels.dish.can_undo();
        self.panels.show(ui, &mut edit, (can_undo, self.session.can_redo()));
        self.notice.take_if(|notice| !notice.show(ui.ctx()));

        let EditContext { layer, marked, requests, has_loaded, .. } = edit;
        if layer != self.layer || patch != before {
            self.panels.dish.forget_strokes();
        }
        (self.layer, self.marked) = (layer, marked);
        let goes_on = self.is_in_a_gesture(ui);
        if has_loaded {
            self.panels.keyboard.lift_for_load(&mut self.live);
        }
        self.session.commit(&before, &patch, has_loaded, goes_on);
        requests.into_iter().for_each(|request| self.carry_out(ui, request, &patch.about));
        self.panels.keyboard.play(ui, &mut self.live);
        // Keys that were lifted for a load go down again in the next frame, so that must come soon.
        self.pacer.next(ui.ctx(), if has_loaded { Pace::Full } else { self.motion() })
    }

    /// Whether it has a use for the arrow keys or Escape while no control has the focus.
    pub fn is_navigating(&self) -> bool {
        self.panels.browser.is_open || self.panels.dish.is_full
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
        let is_busy =
            self.notice.is_some() || self.panels.dish.is_waiting() || self.panels.pages.evolve.is_running();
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
        self.panels.keyboard.strike_again(&mut self.live);
        self.panels.browser.follow_new_patch(patch);
        self.panels.dish.resume();
        self.marked = None;
        self.panels.pages.evolve.end_trial();
    }

    fn report_refusal(&mut self, about: &About) {
        let refusal = self.session.refusal();
        if let Some(reason) = refusal.as_ref().filter(|_| refusal != self.shown_refusal) {
            let message = format!(
                "This project's patch could not be loaded: {reason}\n\nIt stays in the project until you edit this one."
            );
            self.panels.dialogs.open(Dialog::Error(message), about);
        }
        self.shown_refusal = refusal;
        if let Some(fault) = self.standalone.as_ref().and_then(|own| own.take_fault()) {
            self.panels.dialogs.open(Dialog::Warning(fault), about);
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
