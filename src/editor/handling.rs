//! Does what the widgets have asked for, once a frame is drawn.

use egui::{Ui, vec2};

use super::Editor;
use super::notice::Notice;
use super::request::Request;
use crate::host::{Command, Gesture};
use crate::organisms::{CellRun, DishAction};
use crate::patch::About;

impl Editor {
    /// `about` is that of the patch as the frame has left it.
    pub(super) fn carry_out(&mut self, ui: &Ui, request: Request, about: &About) {
        match request {
            Request::Engine(command) => self.live.send(command),
            Request::Paint { runs, is_stroke } => self.paint(ui, runs, is_stroke),
            Request::Audition(note) => self.panels.keyboard.audition(&mut self.live, note),
            Request::PlayClip(samples) => self.live.play_clip(samples),
            Request::Dialog(dialog) => self.panels.dialogs.open(dialog, about),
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
            Request::Undo => self.session.undo(),
            Request::Redo => self.session.redo(),
        }
    }

    fn paint(&mut self, ui: &Ui, runs: Vec<CellRun>, is_stroke: bool) {
        let is_silent = !self.live.snapshot.is_sounding && !self.panels.keyboard.is_holding();
        if is_silent && self.live.is_processing() && !std::mem::replace(&mut self.has_offered_latch, true) {
            self.panels.keyboard.latch();
            self.panels.keyboard.play(ui, &mut self.live);
            let anchor = ui.ctx().content_rect().left_bottom() + vec2(170.0, -104.0);
            self.notice =
                Some(Notice::new("Latch is on, so that you hear what you paint.".to_owned(), anchor));
        }
        if is_stroke {
            self.panels.dish.wait_for_stroke();
            self.live.monitor.pause(self.panels.dish.paused_layers(self.layer));
        }
        for action in runs.into_iter().map(DishAction::Paint).chain([DishAction::SoundPainting]) {
            self.live.send(Command::Dish(self.layer, action));
        }
    }
}
