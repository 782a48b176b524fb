//! What one layer sounds of one voice.

use std::f32::consts::TAU;

use super::changes::ChangeFades;
use super::matrix::NoteInput;
use super::playhead::Playhead;
use super::runner::{LayerContext, OrganismRunner};
use super::source_switch::{SourceKind, SourceSwitch};
use super::spectrum_builder::{Section, Series, SpectrumBuilder};
use super::voices::Voice;
use crate::automata::rng::{SeededRng, Stream};
use crate::dsp::bank::{Bank, Partials, Row};
use crate::dsp::circuit::CircuitPlayer;
use crate::dsp::envelope::{Adsr, Envelope};
use crate::dsp::spectrum::Shaper;
use crate::dsp::{approach, db_to_gain};
use crate::params::choices::{ClockMode, Scale};
use crate::params::{Knob, Knobs};

/// The peak of a lone sine at full velocity: -18 dBFS, which leaves room for two hands.
pub const VOICE_LEVEL: f32 = 0.125;

/// The machinery that all parts sound through, one after another.
pub struct Oscillators {
    pub shaper: Shaper,
    pub partials: Box<Partials>,
    pub bank: Bank,
    pub player: CircuitPlayer,
    /// What is left of this frame's allowance for stepping the voices' own organisms.
    pub allowance_ns: i64,
}

/// The stretch of time that a frame covers.
#[derive(Clone, Copy)]
pub struct Span {
    /// From the frame's onset to the end of the hop.
    pub samples: usize,
    pub seconds: f32,
    /// How far a smoothed value moves in a hop.
    pub smoothing: f32,
}

/// What a layer gives each of its parts.
pub struct VoiceContext<'a> {
    pub context: &'a LayerContext<'a>,
    pub shared: &'a OrganismRunner,
    pub base: &'a Row,
    pub origin: &'a SourceSwitch,
    pub fades: ChangeFades,
    pub is_audible: bool,
    pub span: Span,
}

pub struct LayerVoice {
    /// Every value of the layer as this voice has it, smoothed. `On` fades the part in and out.
    values: Knobs,
    envelopes: [Envelope; Knob::ENVELOPES],
    envelope_levels: [f32; Knob::ENVELOPES],
    lfo_cycles: f32,
    /// By section.
    phases: [Row; 2],
    /// Whether the chorus has its start phases. Most organisms have no chorus, and never need them.
    has_oscillator_phases: bool,
    playhead: Playhead,
    has_own_runner: bool,
    runner: OrganismRunner,
}

impl Default for LayerVoice {
    fn default() -> Self {
        Self {
            values: Knobs::ZERO,
            envelopes: Default::default(),
            envelope_levels: [0.0; Knob::ENVELOPES],
            lfo_cycles: 0.0,
            phases: [Row::filled(0.0), Row::filled(0.0)],
            has_oscillator_phases: false,
            playhead: Playhead::default(),
            has_own_runner: false,
            runner: OrganismRunner::default(),
        }
    }
}

impl LayerVoice {
    /// Adds the part to the frame, and returns whether it goes on sounding.
    pub fn sound(
        &mut self,
        voice_context: &VoiceContext,
        (voice, input): (&Voice, &NoteInput),
        is_first: bool,
        oscillators: &mut Oscillators,
    ) -> bool {
        let VoiceContext { context, span, origin, .. } = voice_context;
        if is_first {
            self.begin(context);
        }
        self.run_organism(voice_context, input, is_first, &mut oscillators.allowance_ns);
        let is_sampled = self.has_own_runner && self.runner.audio_oscillators().is_some();
        let runner = if self.has_own_runner { &self.runner } else { voice_context.shared };

        let mut target = runner.resolve(context, input);
        voice.expressions.modulate(context.matrix.layer, &mut target);
        target[Knob::On] = f32::from(u8::from(voice_context.is_audible));
        target[Knob::Pitch] =
            Scale::from(target[Knob::Scale]).snap(target[Knob::Pitch]) + input.bend_semitones;
        // Gain is smoothed as a factor: in decibels, a fade from silence would end in a jump.
        let softness = 1.0 - input.velocity * input.velocity;
        target[Knob::Gain] = db_to_gain(target[Knob::Gain])
            * (1.0 - target[Knob::Velocity] * softness)
            * (1.0 + voice.expressions.extra_gain);
        if is_first {
            self.values = target;
        }
        for (value, &target) in self.values.0.iter_mut().zip(&target.0) {
            *value = approach(*value, target, span.smoothing);
        }
        let values = &self.values;

        for (index, (envelope, level)) in self.envelopes.iter_mut().zip(&mut self.envelope_levels).enumerate()
        {
            // Even a note of no length gets a frame of its attack.
            if !voice.is_down() && !is_first {
                envelope.release();
            }
            *level = envelope.advance(&adsr(&target, index), span.seconds + voice.released_early_s);
        }

        self.lfo_cycles = (self.lfo_cycles + values[Knob::LfoRate] * span.seconds).fract();
        let mut semitones = values[Knob::Pitch];
        if values[Knob::LfoDepth] != 0.0 {
            semitones += values[Knob::LfoOn] * values[Knob::LfoDepth] * (TAU * self.lfo_cycles).sin();
        }

        self.playhead.advance(origin, context.matrix.design, values, span.seconds);
        let Oscillators { shaper, partials, bank, player, .. } = oscillators;
        let builder = SpectrumBuilder {
            values,
            series: match origin.kind {
                SourceKind::Series => Series::Harmonic(voice_context.base),
                SourceKind::Tracks => Series::Analysed(&self.playhead.tracks),
                SourceKind::Circuit => Series::Replaced,
            },
            organism: runner.organism().voicing(),
            cells: runner.levels(),
            time: runner.time(context),
            fades: voice_context.fades,
            envelopes: self.envelope_levels,
            key: input.key,
            semitones,
            ceiling_hz: bank.ceiling_hz(),
        };
        let is_silent = self.envelope_levels == [0.0; Knob::ENVELOPES];
        let gain =
            if is_silent { 0.0 } else { VOICE_LEVEL * values[Knob::Gain] * values[Knob::On] * voice.fade };
        let (mut has_oscillators, mut series_gain) = (false, 0.0);
        builder.shape(shaper, partials, |section, partials| {
            partials.gain *= gain;
            partials.send = values[Knob::Reverb];
            has_oscillators = section == Section::OwnOscillators;
            if !has_oscillators {
                partials.gain *= origin.gain();
                series_gain = partials.gain;
            } else if !std::mem::replace(&mut self.has_oscillator_phases, true) {
                // Oscillators at nearly one frequency would start with a thump if they were in phase.
                scatter(&mut self.phases[1], context, Stream::OscillatorPhases, 1.0);
            }
            if !(is_sampled && has_oscillators) {
                bank.add(partials, &mut self.phases[section as usize], is_first.then_some(span.samples));
            }
        });
        // No frame fades out after the last, so what runs sample by sample must reach 0 a frame early.
        let is_kept = f32::from(u8::from(voice.fade > 0.25));
        if origin.kind == SourceKind::Circuit {
            let cue = builder.cue(&origin.circuit, series_gain * is_kept);
            self.playhead.play(&cue, *span, player, bank.direct(span.samples));
        }
        if let Some(voicing) = self.runner.audio_oscillators().filter(|_| is_sampled) {
            partials.gain *= if has_oscillators { is_kept } else { 0.0 };
            let sample_s = span.seconds / span.samples as f32;
            voicing.play(partials, values[Knob::KuramotoCoupling], sample_s, bank.direct(span.samples));
        }

        values[Knob::On] > 0.0 && !self.envelopes.iter().all(Envelope::has_ended)
    }

    /// The organism that this part sounds, if it is its own.
    pub fn own_runner(&self) -> Option<&OrganismRunner> {
        self.has_own_runner.then_some(&self.runner)
    }

    pub fn envelope_levels(&self) -> [f32; Knob::ENVELOPES] {
        self.envelope_levels
    }

    pub fn played_s(&self) -> f64 {
        self.playhead.played_s
    }

    fn begin(&mut self, context: &LayerContext) {
        self.envelopes = Default::default();
        self.lfo_cycles = 0.0;
        self.has_own_runner = false;
        self.has_oscillator_phases = false;
        self.playhead.rewind();
        scatter(&mut self.phases[0], context, Stream::Phases, context.matrix.knobs()[Knob::Scatter]);
    }

    fn run_organism(
        &mut self,
        voice_context: &VoiceContext,
        input: &NoteInput,
        is_first: bool,
        allowance_ns: &mut i64,
    ) {
        let had_own_runner = self.has_own_runner;
        self.has_own_runner = voice_context.context.clock.mode == ClockMode::Note;
        if !self.has_own_runner {
            return;
        }
        if !had_own_runner {
            self.runner.start(voice_context.context, input, 0);
            if !is_first {
                self.runner.take_over(voice_context.shared);
            }
        }
        self.runner.run_for(voice_context.context, input, voice_context.span.seconds, allowance_ns);
    }
}

/// Draws phases from the layer's seed, over `spread` of a cycle.
fn scatter(phases: &mut Row, context: &LayerContext, stream: Stream, spread: f32) {
    let mut rng = SeededRng::new(context.matrix.knobs().count(Knob::Seed) as u32, stream);
    phases.0.fill_with(|| spread * (rng.unit() - 0.5));
}

/// The settings of one of a layer's four envelopes.
pub fn adsr(knobs: &Knobs, index: usize) -> Adsr {
    if !knobs.is_on(Knob::EnvOn) {
        return Adsr::GATE;
    }
    let [attack_ms, decay_ms, sustain, release_ms] = Knob::envelope(index).map(|knob| knobs[knob]);
    Adsr { attack_s: 0.001 * attack_ms, decay_s: 0.001 * decay_ms, sustain, release_s: 0.001 * release_ms }
}
