//! One voice's part of the control pass: from the matrix's result to the values that it sounds with.

use std::f32::consts::LN_2;

use super::targets::{Performance, Targets};
use crate::dsp::envelope::{Adsr, Envelope};
use crate::dsp::{approach, approach_all};
use crate::engine::hop::HopContext;
use crate::engine::voices::Voice;
use crate::modulation::{HeldMeasures, Matrix, MeasureSignal, Selection, Sources, Vibrato, VoiceInput};
use crate::organisms::{OrganismRunner, ValueMotion};
use crate::params::{Knob, Knobs};
use crate::spectrum::fundamental_hz;

/// The peak of a lone sine at full velocity: -18 dBFS, which leaves room for two hands.
pub const VOICE_LEVEL: f32 = 0.125;

const CUTOFFS: [Knob; 2] = [Knob::Filter1Cutoff, Knob::Filter2Cutoff];
/// Smoothing moves a cutoff by a third of an octave a hop at most, which is 8 dB on the steepest slope.
const CUTOFF_STRIDE: f32 = 1.26;

/// A pitch that moves by this share in a frame, a third of a semitone, has jumped. It is on no slope.
const LEAST_JUMP: f32 = 0.02;

#[derive(Default)]
pub struct VoiceControls {
    pub input: VoiceInput,
    /// Every value of the layer as this voice has it, smoothed. Three differ from their knobs: `On` fades the
    /// voice in and out, `Pitch` is snapped and bent, and `Gain` is a factor that includes the velocity.
    pub values: Knobs,
    pub targets: Targets,
    /// Whether all values but those of [`Selection::Moving`] have reached their targets.
    is_settled: bool,
    /// The measures at the note's start, while the layer holds its routes.
    pub held_measures: Option<HeldMeasures>,
    /// Whether this frame is the note's first.
    pub is_first_frame: bool,
    /// Whether it is released though its key is down, because the layer's trigger has taken that key over.
    pub gives_way: bool,
    envelopes: [Envelope; Knob::ENVELOPES],
    pub envelope_levels: [f32; Knob::ENVELOPES],
    pub is_struck_again: bool,
    /// The time since the note was struck, at the end of the frame.
    pub age_s: f32,
    vibrato: Vibrato,
    pub fundamental_hz: f32,
    /// The share of itself by which that rises in a second.
    pub pitch_slope: f32,
    /// The same without portamento, for what has the same pitch on every key.
    pub keyless_slope: f32,
    /// All that the fundamental was found from, the key first.
    tuning: [f32; 5],
    /// The voice's whole gain, apart from its envelopes.
    pub gain: f32,
}

impl VoiceControls {
    /// Prepares for a note. The first frame sets all else.
    pub fn start(&mut self, matrix: Matrix) {
        self.input.sources = Sources::default();
        if matrix.connections.has_links() {
            self.input.links = Default::default();
        }
        self.values = *matrix.knobs();
        self.targets.invalidate();
        self.held_measures = None;
        self.is_first_frame = true;
        self.gives_way = false;
        (self.envelopes, self.envelope_levels) = Default::default();
        self.vibrato = Vibrato::default();
    }

    /// A measure of the voice's `organism`: as it was at the note's start if that is held, and otherwise as it glides.
    pub fn signal(&self, signal: MeasureSignal, organism: &OrganismRunner) -> Option<f32> {
        signal_of(&self.held_measures, signal, organism)
    }

    #[inline]
    pub fn advance_sources(&mut self, matrix: Matrix, shared: &Sources, hop: &HopContext) {
        let (used, frame) = (matrix.connections.outputs().sources, hop.source_frame(matrix));
        self.input.sources.advance(used, &self.input.note, &self.values, &frame, Some(shared));
    }

    /// Works out its targets, and moves its values towards them. Voices share the `shared` sources of their layer.
    #[inline(always)]
    pub fn resolve(
        &mut self,
        performance: Performance,
        (organism, shared): (&OrganismRunner, &Sources),
        motion: ValueMotion,
        hop: &HopContext,
    ) {
        let (matrix, connections) = (performance.matrix, performance.matrix.connections);
        // So far the sources have had the bare knobs, but an attack that velocity sets matters from the first frame.
        if self.is_first_frame && connections.moves_modulators() {
            self.values = self.targets_with(&self.input.sources, performance, organism);
            self.input.sources = Sources::default();
            self.advance_sources(matrix, shared, hop);
        }
        let measure = |signal| signal_of(&self.held_measures, signal, organism);
        self.is_settled &= self.targets.resolve(performance, (&self.input, &self.input.sources), measure)
            == Selection::Moving;
        if self.is_first_frame || motion == ValueMotion::Jump {
            self.values = self.targets.values;
        } else if motion == ValueMotion::SwitchOff {
            self.values[Knob::On] = approach(self.values[Knob::On], 0.0, hop.smoothing);
            self.is_settled = false;
        } else if motion == ValueMotion::Smooth {
            if self.input.sources.has_moved(connections.outputs().sources) {
                let before = self.targets_with(&self.input.sources.before_motion(), performance, organism);
                self.follow_motion(connections.targets(), &before);
            }
            self.smooth(connections.moving_targets(), hop);
        }
    }

    /// What its targets would be with other `sources`.
    fn targets_with(&self, sources: &Sources, performance: Performance, organism: &OrganismRunner) -> Knobs {
        let mut targets = self.targets.clone();
        targets.resolve(performance, (&self.input, sources), |signal| self.signal(signal, organism));
        targets.values
    }

    /// Lets envelopes and LFOs skip the smoothing, which would blunt them. They have moved the `driven` knobs from
    /// `before` to their targets. Each value moves as far at once, but never past its target or away from it.
    fn follow_motion(&mut self, driven: &[Knob], before: &Knobs) {
        for &knob in driven {
            let (value, target) = (self.values[knob], self.targets.values[knob]);
            self.values[knob] =
                (value + (target - before[knob])).max(value.min(target)).min(value.max(target));
        }
    }

    /// Runs the envelopes and the vibrato on.
    pub fn advance(&mut self, voice: &Voice, motion: ValueMotion, hop: &HopContext) {
        self.is_struck_again = voice.is_struck_again;
        self.age_s =
            hop.seconds + if self.is_first_frame || voice.is_struck_again { 0.0 } else { self.age_s };
        // Even a note of no length gets one frame of its attack.
        let is_released =
            self.gives_way || !voice.is_down() && !self.is_first_frame && !voice.is_struck_again;
        for (index, envelope) in self.envelopes.iter_mut().enumerate() {
            if is_released {
                envelope.release();
            } else if voice.is_struck_again {
                envelope.retrigger();
            }
            let level =
                envelope.advance(&adsr(&self.targets.values, index), hop.seconds + voice.released_early_s);
            // A note that rose while the layer fades out would be cut off at once, as a click.
            let heard = &mut self.envelope_levels[index];
            *heard = if motion == ValueMotion::Hold { heard.min(level) } else { level };
        }

        let (note, values) = (&self.input.note, &self.values);
        let vibrato = self.vibrato.advance(values, hop.seconds);
        self.tune([note.key, values[Knob::Pitch] + vibrato], hop.seconds);
        let values = &self.values;
        self.gain = if self.is_silent() {
            0.0
        } else {
            VOICE_LEVEL * values[Knob::Gain] * values[Knob::On] * voice.fade
        };
    }

    /// Finds the fundamental, so many `semitones` from `key`, and its slope.
    #[inline]
    fn tune(&mut self, [key, semitones]: [f32; 2], elapsed_s: f32) {
        let values = &self.values;
        let tuning = [key, semitones, values[Knob::Fine], values[Knob::Frequency], values[Knob::Keytrack]];
        let last = std::mem::replace(&mut self.tuning, tuning);
        (self.pitch_slope, self.keyless_slope) = (0.0, 0.0);
        if last == tuning && !self.is_first_frame {
            return;
        }
        let last_hz = std::mem::replace(&mut self.fundamental_hz, fundamental_hz(values, key, semitones));
        let rise = (self.fundamental_hz - last_hz) / last_hz;
        if !self.is_first_frame && rise.abs() < LEAST_JUMP {
            self.pitch_slope = rise / elapsed_s;
            self.keyless_slope =
                (rise - (key - last[0]) * values[Knob::Keytrack] * (LN_2 / 12.0)) / elapsed_s;
        }
    }

    fn smooth(&mut self, moving: &[Knob], hop: &HopContext) {
        if !self.is_settled {
            return self.smooth_all(moving, hop);
        }
        for &knob in moving {
            if self.values[knob] != self.targets.values[knob] {
                self.values[knob] =
                    smoothed(knob, self.values[knob], self.targets.values[knob], hop.smoothing);
            }
        }
    }

    fn smooth_all(&mut self, moving: &[Knob], hop: &HopContext) {
        let (old, targets) = (self.values, &self.targets.values);
        let underway = old.0.iter().zip(&targets.0).filter(|(value, target)| value != target).count();
        self.is_settled = underway == moving.iter().filter(|&&knob| old[knob] != targets[knob]).count();
        approach_all(hop.simd, &mut self.values.0, &targets.0, hop.smoothing);
        for &knob in CUTOFFS.iter().chain(&Knob::UNSMOOTHED).filter(|&&knob| old[knob] != targets[knob]) {
            self.values[knob] = smoothed(knob, old[knob], targets[knob], hop.smoothing);
        }
    }

    pub fn is_silent(&self) -> bool {
        self.envelope_levels == [0.0; Knob::ENVELOPES]
    }

    /// Whether every envelope has had the time for its attack and its decay.
    pub fn has_decayed(&self) -> bool {
        (0..Knob::ENVELOPES)
            .map(|index| adsr(&self.values, index))
            .all(|own| self.age_s >= own.attack_s + own.decay_s)
    }

    /// Whether this frame is the note's last.
    pub fn has_ended(&self) -> bool {
        self.values[Knob::On] == 0.0 || self.envelopes.iter().all(Envelope::has_ended)
    }
}

/// Where a value is after it has moved by `share` of the way from `old` to `target`.
#[inline]
fn smoothed(knob: Knob, old: f32, target: f32, share: f32) -> f32 {
    match approach(old, target, share) {
        _ if Knob::UNSMOOTHED.contains(&knob) => target,
        // A cutoff moves evenly in pitch. In hertz, a jump upwards would cover most of its octaves in one hop.
        value if value != target && CUTOFFS.contains(&knob) => {
            knob.spec().between(old, target, share).max(old / CUTOFF_STRIDE).min(old * CUTOFF_STRIDE)
        }
        value => value,
    }
}

#[inline]
fn signal_of(held: &Option<HeldMeasures>, signal: MeasureSignal, organism: &OrganismRunner) -> Option<f32> {
    held.as_ref().and_then(|held| held.signal(signal)).or_else(|| organism.signal(signal))
}

/// The settings of one of a layer's four envelopes.
fn adsr(knobs: &Knobs, index: usize) -> Adsr {
    if !knobs.is_on(Knob::EnvOn) {
        return Adsr::GATE;
    }
    Adsr::from_knobs(Knob::envelope(index).map(|knob| knobs[knob]))
}
