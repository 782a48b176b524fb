//! One layer: its shared organism, its base spectrum and its part of every voice.

use super::base::Base;
use super::changes::{Change, ChangeScheduler};
use super::layer_voice::{LayerVoice, Oscillators, Span, VoiceContext};
use super::matrix::Matrix;
use super::restart::Restart;
use super::runner::{LayerContext, OrganismRunner};
use super::shared::SharedOrganism;
use super::snapshot::Snapshot;
use super::source_switch::SourceSwitch;
use super::transport::SongPosition;
use super::voices::{SLOTS, VoiceState, Voices};
use crate::automata::board::set_bits;
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs};
use crate::patch::LayerDesign;

/// What the engine tells every layer about one frame.
pub struct HopContext {
    pub span: Span,
    /// Whether this frame only starts the notes that fell inside a hop.
    pub is_late: bool,
    pub bpm: f64,
    /// The song position at the end of the hop.
    pub moment: SongPosition,
    /// What is left of this frame's allowance for catching up with the song.
    pub budget_ns: i64,
}

pub struct Layer {
    parts: Vec<LayerVoice>,
    /// Bit i says that the part of voice i is sounding.
    sounding: u128,
    shared: SharedOrganism,
    base: Base,
    base_is_stale: bool,
    origin: SourceSwitch,
    changes: ChangeScheduler,
    restart: Restart,
    is_running: bool,
}

impl Default for Layer {
    fn default() -> Self {
        Self {
            parts: (0..SLOTS).map(|_| LayerVoice::default()).collect(),
            sounding: 0,
            shared: SharedOrganism::default(),
            base: Base::default(),
            base_is_stale: true,
            origin: SourceSwitch::default(),
            changes: ChangeScheduler::default(),
            restart: Restart::default(),
            is_running: false,
        }
    }
}

impl Layer {
    pub fn reset(&mut self) {
        self.sounding = 0;
        self.shared.reset();
        self.rejoin_song();
    }

    pub fn restart_organism(&mut self) {
        self.restart.ask();
        self.changes.ask(Change::Reseed);
    }

    pub fn rejoin_song(&mut self) {
        self.restart = Restart::default();
    }

    pub fn sounding_voices(&self) -> u128 {
        self.sounding
    }

    /// The slot of the newest sounding voice, with those whose keys are down first.
    fn newest(&self, voices: &Voices) -> Option<usize> {
        set_bits(self.sounding).max_by_key(|&slot| (voices.slots[slot].is_down(), voices.slots[slot].order))
    }

    /// The colony and key of the newest voice whose key is down.
    pub fn lead(&self, voices: &Voices) -> Option<(&OrganismRunner, f32)> {
        let slot = self.newest(voices).filter(|&slot| voices.slots[slot].is_down())?;
        Some((self.parts[slot].own_runner().unwrap_or(self.shared.runner()), voices.slots[slot].key.into()))
    }

    /// Shows the newest voice, or else the shared organism.
    pub fn observe(&self, matrix: Matrix, bpm: f64, voices: &Voices, snapshot: &mut Snapshot) {
        let context = LayerContext::new(matrix, bpm, &self.changes.warmup, self.changes.start_version());
        let shared = self.shared.runner();
        if let Some(slot) = self.newest(voices) {
            let (part, input) = (&self.parts[slot], voices.input(&voices.slots[slot]));
            let runner = part.own_runner().unwrap_or(shared);
            snapshot.show(runner, &context, &input);
            (snapshot.is_sounding, snapshot.envelopes) = (true, part.envelope_levels());
            snapshot.played_s = Some(part.played_s());
        } else if self.is_running && context.clock.mode != ClockMode::Note {
            snapshot.show(shared, &context, &voices.latest_input());
        } else {
            snapshot.has_organism = false;
        }
    }

    /// Notes that `knob` has taken its new value in `knobs`.
    pub fn knob_changed(&mut self, knob: Knob, knobs: &Knobs) {
        self.base_is_stale |= knob == Knob::Spectrum;
        self.changes.knob_changed(knob, knobs);
    }

    pub fn design_changed(&mut self, old: &LayerDesign, new: &LayerDesign) {
        self.base_is_stale |= old.spectrum != new.spectrum;
        self.origin.design_changed(old, new);
        if !old.starts_like(new) {
            self.changes.ask(Change::Reseed);
        } else if old.routed_measures() != new.routed_measures() || old.steering().ne(new.steering()) {
            self.changes.ask(Change::Replay);
        }
    }

    /// Does at once whatever work the settings need.
    pub fn prepare(&mut self, knobs: &Knobs) {
        if knobs.is_on(Knob::On) {
            self.changes.advance(knobs, false, 0.0, &mut { i64::MAX });
        }
    }

    /// Adds the layer's parts to the frame.
    pub fn sound(
        &mut self,
        matrix: Matrix,
        is_audible: bool,
        voices: &Voices,
        cue: &mut HopContext,
        oscillators: &mut Oscillators,
    ) {
        // A layer that comes on inside a hop joins the notes at the next.
        if !cue.is_late {
            self.is_running = matrix.knobs().is_on(Knob::On) || self.sounding != 0;
        }
        if !self.is_running {
            self.shared.reset();
            self.rejoin_song();
            return;
        }
        if !cue.is_late {
            self.apply_changes(matrix, cue);
        }
        let context = LayerContext::new(matrix, cue.bpm, &self.changes.warmup, self.changes.start_version());
        match context.clock.mode {
            _ if cue.is_late => {}
            ClockMode::Note => self.shared.reset(),
            ClockMode::Free => self.shared.run_free(&context, &voices.latest_input(), cue.span.seconds),
            ClockMode::Song => {
                let position = self.restart.position(&context.clock, cue.moment, cue.bpm);
                self.shared.follow_song(&context, &voices.latest_input(), position, &mut cue.budget_ns);
            }
        }
        let voice_context = VoiceContext {
            context: &context,
            shared: self.shared.runner(),
            base: self.base.levels(),
            origin: &self.origin,
            fades: self.changes.fades(),
            is_audible,
            span: cue.span,
        };
        for (slot, (voice, part)) in voices.slots.iter().zip(&mut self.parts).enumerate() {
            let bit = 1 << slot;
            if voice.state == VoiceState::Free || voice.is_new {
                self.sounding &= !bit;
            }
            if voice.state == VoiceState::Free || cue.is_late && !voice.is_new {
                continue;
            }
            let is_first = self.sounding & bit == 0;
            let belongs = is_audible
                && (voice.is_down() || voice.is_new && voice.state == VoiceState::Released)
                && voice.held_by.is_none_or(|layer| layer == matrix.layer);
            if is_first && !belongs {
                continue;
            }
            let goes_on = part.sound(&voice_context, (voice, &voices.input(voice)), is_first, oscillators);
            self.sounding = self.sounding & !bit | u128::from(goes_on) << slot;
        }
    }

    /// Works changed settings into the base spectrum and the organisms.
    fn apply_changes(&mut self, matrix: Matrix, cue: &mut HopContext) {
        let (knobs, is_sounding) = (matrix.knobs(), self.sounding != 0);
        if std::mem::take(&mut self.base_is_stale) {
            self.base.aim(knobs[Knob::Spectrum].into(), &matrix.design.spectrum);
        }
        self.base.fade(if is_sounding { cue.span.smoothing } else { 1.0 });
        self.origin.advance(knobs, matrix.design, is_sounding, cue.span.seconds);
        if self.changes.advance(knobs, is_sounding, cue.span.seconds, &mut cue.budget_ns) != Change::Nothing {
            self.shared.outdate();
            self.restart.reseed(cue.moment);
        }
    }
}
