//! One voice's part of the control pass: from the matrix's result to the values that it sounds with.

use crate::dsp::envelope::{Adsr, Envelope};
use crate::dsp::{approach_all, db_to_gain};
use crate::engine::hop::HopContext;
use crate::engine::voices::{ChannelMix, Voice};
use crate::modulation::{ModulationSource, NoteInput, SourceContext, Vibrato, VoiceInput};
use crate::organisms::ValueMotion;
use crate::params::choices::Scale;
use crate::params::{Knob, Knobs};
use crate::spectrum::{SpectrumContext, fundamental_hz};

/// The peak of a lone sine at full velocity: -18 dBFS, which leaves room for two hands.
pub const VOICE_LEVEL: f32 = 0.125;

pub struct VoiceControls {
    pub input: VoiceInput,
    /// Every value of the layer as this voice has it, smoothed. Three differ from their knobs: `On` fades the
    /// voice in and out, `Pitch` is snapped and bent, and `Gain` is a factor that includes the velocity.
    pub values: Knobs,
    /// Whether this frame is the note's first.
    pub is_first_frame: bool,
    envelopes: [Envelope; Knob::ENVELOPES],
    pub envelope_levels: [f32; Knob::ENVELOPES],
    vibrato: Vibrato,
    fundamental_hz: f32,
    /// The voice's whole gain, apart from its envelopes.
    pub gain: f32,
}

impl Default for VoiceControls {
    fn default() -> Self {
        Self::new(&Knobs::ZERO)
    }
}

impl VoiceControls {
    /// At the start of a note.
    pub fn new(knobs: &Knobs) -> Self {
        Self {
            input: VoiceInput::default(),
            values: *knobs,
            is_first_frame: true,
            envelopes: Default::default(),
            envelope_levels: [0.0; Knob::ENVELOPES],
            vibrato: Vibrato::default(),
            fundamental_hz: 0.0,
            gain: 0.0,
        }
    }

    pub fn advance_sources(&mut self, note: NoteInput, hop: &HopContext) {
        self.input.advance(note, &self.values, hop.seconds);
    }

    /// Moves towards `targets`, which the matrix has resolved, and runs the envelopes and the vibrato on.
    pub fn advance(
        &mut self,
        targets: &mut Knobs,
        is_audible: bool,
        motion: ValueMotion,
        voice: &Voice,
        mix: ChannelMix,
        hop: &HopContext,
    ) {
        let note = &self.input.note;
        targets[Knob::Pan] = mix.move_pan(targets[Knob::Pan]);
        targets[Knob::On] = f32::from(is_audible);
        targets[Knob::Pitch] =
            Scale::from(targets[Knob::Scale]).snap(targets[Knob::Pitch]) + note.bend_semitones;
        // Gain is smoothed as a factor: in decibels, a fade from silence would end in a jump.
        let velocity_gain = 1.0 - targets[Knob::Velocity] * (1.0 - note.velocity * note.velocity);
        targets[Knob::Gain] =
            db_to_gain(targets[Knob::Gain]) * velocity_gain * (1.0 + voice.expressions.extra_gain) * mix.gain;
        if self.is_first_frame || motion == ValueMotion::Jump {
            self.values = *targets;
        } else if motion == ValueMotion::Smooth {
            approach_all(hop.simd, &mut self.values.0, &targets.0, hop.smoothing);
        }

        // Even a note of no length gets one frame of its attack.
        let is_released = !voice.is_down() && !self.is_first_frame && !voice.is_struck_again;
        for (index, envelope) in self.envelopes.iter_mut().enumerate() {
            if is_released {
                envelope.release();
            } else if voice.is_struck_again {
                envelope.retrigger();
            }
            self.envelope_levels[index] =
                envelope.advance(&adsr(targets, index), hop.seconds + voice.released_early_s);
        }

        let values = &self.values;
        let vibrato = self.vibrato.advance(SourceContext { note, values, elapsed_s: hop.seconds });
        self.fundamental_hz = fundamental_hz(values, note.key, values[Knob::Pitch] + vibrato);
        let is_silent = self.envelope_levels == [0.0; Knob::ENVELOPES];
        self.gain =
            if is_silent { 0.0 } else { VOICE_LEVEL * values[Knob::Gain] * values[Knob::On] * voice.fade };
    }

    /// Whether this frame is the note's last.
    pub fn has_ended(&self) -> bool {
        self.values[Knob::On] == 0.0 || self.envelopes.iter().all(Envelope::has_ended)
    }

    pub fn spectrum_context(&self, ceiling_hz: f32) -> SpectrumContext<'_> {
        SpectrumContext {
            values: &self.values,
            key: self.input.note.key,
            fundamental_hz: self.fundamental_hz,
            ceiling_hz,
            envelopes: self.envelope_levels,
        }
    }
}

/// The settings of one of a layer's four envelopes.
fn adsr(knobs: &Knobs, index: usize) -> Adsr {
    if !knobs.is_on(Knob::EnvOn) {
        return Adsr::GATE;
    }
    let [attack_ms, decay_ms, sustain, release_ms] = Knob::envelope(index).map(|knob| knobs[knob]);
    Adsr { attack_s: 0.001 * attack_ms, decay_s: 0.001 * decay_ms, sustain, release_s: 0.001 * release_ms }
}
