//! Brings a change of an organism's settings into a sounding layer without a click.

use super::clock::Clock;
use super::context::{LayerContext, LayerPatch};
use super::spec::{Handover, OrganismSpec, Role};
use super::voicings::{NONE, chosen, common_role};
use super::warmup::Warmup;
use super::work::WorkBudget;
use crate::params::choices::ClockMode;
use crate::params::{Knob, Knobs};
use crate::transport::Bar;

const FADE_S: f32 = 0.008;
/// A replay waits until its knobs have been still for this long. Meanwhile the organism steps by them.
const REST_S: f32 = 0.1;

/// Gains that dip to 0 while an organism is being replaced.
#[derive(Clone, Copy)]
pub struct ChangeFades {
    /// Scales all that the layer sounds.
    pub layer: f32,
    /// Scales the organism's own oscillators.
    pub oscillators: f32,
}

impl ChangeFades {
    pub const FULL: Self = Self { layer: 1.0, oscillators: 1.0 };
}

/// How a layer's values follow their knobs in this hop.
///
/// Halfway between two patches lies a sound that is in neither, such as the bare saw that both hide. So at a load or
/// a change of organism the old values fade out, and the new ones fade in.
#[derive(Clone, Copy, PartialEq)]
pub enum ValueMotion {
    Smooth,
    /// The layer is fading out.
    Hold,
    /// The layer has been switched off, so only the value of that switch moves.
    SwitchOff,
    /// The layer is silent, and is about to fade in.
    Jump,
}

/// What a change of settings needs. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Nothing,
    /// On the song clock, the generations up to now must be worked out again.
    Replay,
    /// Every organism of the layer starts again.
    Reseed,
}

pub struct ChangeScheduler {
    /// The organism that the layer runs.
    running: &'static OrganismSpec,
    /// The one that its knobs choose, which takes over once the change is ready.
    chosen: &'static OrganismSpec,
    /// The running organism's clock. It too follows the knobs only once the change is ready.
    mode: ClockMode,
    /// The length of the host's bar, in quarter notes.
    bar_beats: f64,
    warmup: Warmup,
    /// Counts the reseeds, after each of which every runner must start again.
    start_version: u32,
    pending: Change,
    /// The time since the last request, up to [`REST_S`].
    rested_s: f32,
    fades: ChangeFades,
    motion: ValueMotion,
    /// Whether the layer is fading out for its values alone, whatever becomes of its organism.
    hides_values: bool,
    pub is_paused: bool,
}

impl ChangeScheduler {
    pub fn new(knobs: &Knobs) -> Self {
        Self {
            running: NONE,
            chosen: chosen(knobs),
            mode: chosen(knobs).clock_mode(knobs),
            bar_beats: Bar::default().beats,
            warmup: Warmup::default(),
            start_version: 0,
            pending: Change::Reseed,
            rested_s: 0.0,
            fades: ChangeFades::FULL,
            motion: ValueMotion::Smooth,
            hides_values: false,
            is_paused: false,
        }
    }

    pub fn context<'a>(&'a self, patch: LayerPatch<'a>, bpm: f64) -> LayerContext<'a> {
        self.context_with(patch, Clock::new(patch.knobs(), self.mode, self.running.pace, bpm, self.bar_beats))
    }

    /// Likewise, with the `clock` of an earlier context of the same frame.
    #[inline]
    pub fn context_with<'a>(&'a self, patch: LayerPatch<'a>, clock: Clock) -> LayerContext<'a> {
        let spec = self.running;
        LayerContext {
            patch,
            spec,
            clock,
            warmed: self.warmup.result(spec),
            start_version: self.start_version,
            is_changing: self.is_pending(),
            is_paused: self.is_paused,
        }
    }

    pub fn clock_mode(&self) -> ClockMode {
        self.mode
    }

    pub fn is_pending(&self) -> bool {
        self.pending != Change::Nothing
    }

    pub fn motion(&self) -> ValueMotion {
        self.motion
    }

    pub fn fades(&self) -> ChangeFades {
        self.fades
    }

    pub fn request(&mut self, change: Change) {
        self.rested_s = 0.0;
        self.pending = self.pending.max(change);
    }

    /// Has the layer fade out with the values that it has, and fade in with those of its knobs.
    pub fn fade_to_new_values(&mut self) {
        self.hides_values = true;
        // No knob is being turned, so a replay can share this fade.
        self.rested_s = REST_S;
    }

    pub fn follow_bar(&mut self, bar_beats: f64, knobs: &Knobs) {
        if std::mem::replace(&mut self.bar_beats, bar_beats) != bar_beats && knobs.count(Knob::CycleBars) > 0
        {
            self.request(Change::Replay);
        }
    }

    /// Notes that `knob` has taken its new value in `knobs`.
    pub fn knob_changed(&mut self, knob: Knob, knobs: &Knobs) {
        self.warmup.knob_changed(knob);
        if common_role(knob) == Some(Role::Seeds) {
            self.chosen = chosen(knobs);
        }
        match common_role(knob).or(self.chosen.role(knob)) {
            Some(Role::Seeds) => self.request(Change::Reseed),
            Some(Role::Steers) => self.request(Change::Replay),
            Some(Role::Forces | Role::Voices) | None => {}
        }
    }

    /// Prepares the pending change, and returns it in the hop in which it is to take effect.
    pub fn advance(
        &mut self,
        patch: LayerPatch,
        is_sounding: bool,
        elapsed_s: f32,
        budget: &mut WorkBudget,
    ) -> Change {
        let mode = self.chosen.clock_mode(patch.knobs());
        self.rested_s = REST_S.min(self.rested_s + elapsed_s);
        let is_still_turning = self.pending == Change::Replay && self.rested_s < REST_S && mode == self.mode;
        let must_rest = is_sounding && is_still_turning;
        let is_ready = if must_rest { false } else { self.warmup.advance(self.chosen, patch, budget) };
        let (hides_layer, hides_oscillators) =
            if is_ready { self.what_to_hide(mode) } else { (false, false) };
        let hides_layer = hides_layer || self.hides_values;

        // Switch only once a hop has ended at gain 0. The bank's last frame would fade by itself, but a sound
        // that runs sample by sample would be cut.
        let is_still_heard =
            hides_layer && self.fades.layer > 0.0 || hides_oscillators && self.fades.oscillators > 0.0;
        self.motion = match (hides_layer && is_sounding, is_still_heard) {
            (false, _) => ValueMotion::Smooth,
            (true, true) => ValueMotion::Hold,
            (true, false) => ValueMotion::Jump,
        };
        self.hides_values &= self.motion == ValueMotion::Hold;
        let stride = elapsed_s / FADE_S;
        let faded = |gain: f32, hides: bool| (gain + if hides { -stride } else { stride }).clamp(0.0, 1.0);
        self.fades.layer = faded(self.fades.layer, hides_layer);
        self.fades.oscillators = faded(self.fades.oscillators, hides_oscillators);
        if !is_sounding {
            self.fades = ChangeFades::FULL;
        }
        if !is_ready || is_sounding && is_still_heard {
            return Change::Nothing;
        }
        self.running = self.chosen;
        self.mode = mode;
        if self.pending == Change::Reseed {
            self.start_version = self.start_version.wrapping_add(1);
        }
        std::mem::replace(&mut self.pending, Change::Nothing)
    }

    /// Whether the whole layer, and whether the organism's own oscillators, must fade out before the pending change.
    fn what_to_hide(&self, mode: ClockMode) -> (bool, bool) {
        let (old, new) = (self.running, self.chosen);
        let is_replaced = match self.pending {
            Change::Nothing => false,
            Change::Replay => mode == ClockMode::Song || mode != self.mode,
            Change::Reseed => true,
        };
        let glides = matches!(old.handover, Handover::Glide(_));
        let is_unrelated = old != new && !(glides && old.handover == new.handover);
        // One shared organism cannot glide from the different levels of each voice.
        let voices_merge =
            self.mode == ClockMode::Note && mode != ClockMode::Note && glides && old.is_alive();
        let hides_layer = is_unrelated || voices_merge || is_replaced && new.handover == Handover::FadeAll;
        (hides_layer, is_replaced && !glides)
    }
}
