//! Does what the widgets have asked for, once a frame is drawn.

use egui::{Ui, vec2};

use super::Editor;
use super::notice::Notice;
use super::request::{Dialog, Purpose, Request};
use crate::host::{Command, Gesture};
use crate::organisms::{CellRun, DishAction};
use crate::patch::About;

impl Editor {
    /// `about` is that of the patch as the frame has left it.
    pub(super) fn carry_out(&mut self, ui: &Ui, request: Request, about: &About) {
        match request {
            Request::Engine(command) => self.live.send(command),
            Request::Paint { runs, wait_s } => self.paint(ui, runs, wait_s),
            Request::Audition(note) => self.panels.keyboard.audition(&mut self.live, note),
            Request::PlayClip(samples) => self.live.play_clip(samples),
            Request::Dialog(dialog @ (Dialog::Save | Dialog::Pick(Purpose::Export)))
                if self.panels.dish.is_painted(self.layer, &self.live.snapshot.organism) =>
            {
                self.panels.dialogs.open(Dialog::Painted(matches!(dialog, Dialog::Pick(_))), about);
            }
            Request::Dialog(dialog) => self.panels.dialogs.open(dialog, about),
            Request::SettlePainting(is_kept, next) => {
                self.panels.dish.settle_painting(is_kept);
                self.panels.dialogs.open(next, about);
            }
            Request::Notice(notice) => self.notice = Some(notice),
            Request::Evolve(sample) => {
                (self.panels.browser.is_open, self.panels.dish.is_full) = (false, false);
                self.panels.pages.evolve_from(sample);
            }
            Request::ShowInMatrix(assignment) => {
                self.panels.browser.is_open = false;
                self.panels.pages.show_in_matrix(assignment);
            }
            Request::Zoom(zoom) => self.sizing.zoom(ui.ctx(), zoom),
            Request::Resize(size) => self.sizing.resize(size),
            Request::Setup(change) => {
                if change.apply(&self.params, self.panels.browser.user_folder.as_deref()) {
                    self.session.tell_host(Gesture::MarkEdited);
                }
            }
            Request::Undo => match self.panels.dish.undo() {
                Some(runs) => self.send_painting(runs),
                None => self.session.undo(),
            },
            Request::Redo => self.session.redo(),
        }
    }

    fn paint(&mut self, ui: &Ui, runs: Vec<CellRun>, wait_s: f32) {
        let is_silent = !self.live.snapshot.is_sounding && !self.panels.keyboard.is_holding();
        if is_silent && self.live.is_processing() && !std::mem::replace(&mut self.has_offered_latch, true) {
            self.panels.keyboard.latch();
            self.panels.keyboard.play(ui, &mut self.live);
            let anchor = ui.ctx().content_rect().left_bottom() + vec2(170.0, -104.0);
            self.notice =
                Some(Notice::new("Latch is on, so that you hear what you paint.".to_owned(), anchor));
        }
        // A stroke that goes on has the button down, and has had it down before this frame.
        let is_new = ui.input(|input| input.pointer.any_pressed() || !input.pointer.any_down());
        self.panels.dish.paint(self.layer, &self.live.snapshot.organism, is_new, wait_s);
        self.live.monitor.pause(self.panels.dish.paused_layers(self.layer));
        self.send_painting(runs);
    }

    fn send_painting(&mut self, runs: Vec<CellRun>) {
        for action in runs.into_iter().map(DishAction::Paint).chain([DishAction::SoundPainting]) {
            self.live.send(Command::Dish(self.layer, action));
        }
    }
}
