//! Kuramoto oscillators as a tremolo on each partial, or as the sound itself.

use std::f32::consts::TAU;

use super::{ClockTime, Lifetime, StepContext, Voicing, agents};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::swarm::kuramoto::Kuramoto;
use crate::automata::swarm::{MAX_AGENTS, PerAgent, STEP_S, fifth};
use crate::dsp::bank::{Partials, Row};
use crate::dsp::smoothing_share;
use crate::dsp::spectrum::Imprinting;
use crate::engine::spectrum_builder::SpectrumBuilder;
use crate::params::choices::{KuramotoMode, step_beats};
use crate::params::{Knob, Knobs};

const MAX_AUDIO_OSCILLATORS: usize = 64;
/// With the beat's pull added, more would be unstable in steps of 4 ms.
const MAX_TREMOLO_COUPLING_HZ: f32 = 40.0;
/// The beat pulls with this share of the coupling.
const BEAT_PULL: f32 = 0.3;
/// The samples in a generation of audio mode when no voice is playing it: 48 kHz.
const UNHEARD_SAMPLES: usize = 192;
const LOUDNESS_S: f32 = 0.15;

#[derive(Clone)]
pub struct KuramotoVoicing {
    swarm: Kuramoto,
    mode: KuramotoMode,
    /// Each oscillator's own rate.
    rates_hz: PerAgent,
    /// The phase of the beat, in cycles.
    beat: f64,
    /// Whether a voice runs the oscillators, sample by sample.
    is_played: bool,
    /// In audio mode: the smoothed square of the order, and the gain that the last frame ended on.
    coherence: f32,
    last_gain: f32,
}

/// The rate of the beat that a tremolo can lock to. The organism's own time runs at 120 BPM.
fn beat_hz(knobs: &Knobs) -> f64 {
    2.0 / step_beats(knobs[Knob::KuramotoPulse])
}

impl KuramotoVoicing {
    pub fn new(context: StepContext) -> Self {
        let mode = context.knobs[Knob::KuramotoMode].into();
        let most = if mode == KuramotoMode::Tremolo { MAX_AGENTS } else { MAX_AUDIO_OSCILLATORS };
        let swarm = Kuramoto::new(context.knobs.count(Knob::KuramotoCount).min(most), context.rng);
        let coherence = swarm.order().powi(2);
        let mut voicing =
            Self { swarm, mode, rates_hz: [0.0; _], beat: 0.0, is_played: false, coherence, last_gain: 0.0 };
        voicing.tune(context.knobs, context.home_hz());
        voicing
    }

    /// Oscillators that are being heard cannot jump to new phases without a click, so a cycle
    /// leaves them running.
    pub fn is_played(&self) -> bool {
        self.is_played
    }

    pub fn is_audio(&self) -> bool {
        self.mode != KuramotoMode::Tremolo
    }

    pub fn swarm(&self) -> &Kuramoto {
        &self.swarm
    }

    pub fn rates_hz(&self) -> &[f32] {
        &self.rates_hz[..self.swarm.phases().len()]
    }

    fn rate_hz(&self, index: usize, knobs: &Knobs, home_hz: f32) -> f32 {
        let centre_hz = match self.mode {
            KuramotoMode::Tremolo if knobs.is_on(Knob::KuramotoLock) => beat_hz(knobs) as f32,
            KuramotoMode::Tremolo => knobs[Knob::KuramotoRate],
            KuramotoMode::Cluster => home_hz,
            KuramotoMode::Fifths => home_hz * fifth(index).exp2(),
        };
        centre_hz + knobs[Knob::KuramotoSpread] * self.swarm.deviations()[index]
    }

    fn tune(&mut self, knobs: &Knobs, home_hz: f32) {
        (0..self.swarm.phases().len())
            .for_each(|index| self.rates_hz[index] = self.rate_hz(index, knobs, home_hz));
    }

    /// Runs the oscillators of audio mode, coupled at every sample, into left, right and the send.
    /// `partials` are those that [`Voicing::own_oscillators`] wrote.
    pub fn play(
        &mut self,
        partials: &Partials,
        coupling_hz: f32,
        sample_s: f32,
        [left, right, send]: [&mut [f32]; 3],
    ) {
        let (count, samples) = (self.swarm.phases().len(), left.len());
        self.is_played = true;
        self.rates_hz[..count].copy_from_slice(&partials.frequency_hz.0[..count]);
        // Oscillators in step add their levels, and scattered ones only their powers.
        let gain = partials.gain / (count as f32 * self.coherence).max(1.0).sqrt();
        let (first_gain, slope) = (self.last_gain, (gain - self.last_gain) / samples as f32);
        let mut coherence = 0.0;
        self.swarm.run(
            &self.rates_hz,
            coupling_hz.min(0.125 / sample_s),
            [0.0; 2],
            sample_s,
            samples,
            |sample, swarm| {
                let gain = first_gain + slope * sample as f32;
                let [to_left, to_right] = [&partials.left, &partials.right]
                    .map(|levels| gain * dot(swarm.sine_vectors(), levels.vectors()));
                left[sample] += to_left;
                right[sample] += to_right;
                send[sample] += 0.5 * partials.send * (to_left + to_right);
                coherence += swarm.field().iter().map(|part| part * part).sum::<f32>() / samples as f32;
            },
        );
        let smoothed = self.coherence
            + smoothing_share(samples as f32 * sample_s, LOUDNESS_S) * (coherence - self.coherence);
        (self.coherence, self.last_gain) = (smoothed.max(0.5 * coherence), gain);
    }
}

#[inline(always)]
fn dot(a: &[[f32; 8]], b: &[[f32; 8]]) -> f32 {
    let sums = a
        .iter()
        .zip(b)
        .fold([0.0; 8], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    let fours: [f32; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (fours[0] + fours[2]) + (fours[1] + fours[3])
}

impl Voicing for KuramotoVoicing {
    fn step(&mut self, context: StepContext) {
        let (knobs, coupling_hz) = (context.knobs, context.knobs[Knob::KuramotoCoupling]);
        if self.mode == KuramotoMode::Tremolo {
            self.tune(knobs, 0.0);
            let coupling_hz = coupling_hz.min(MAX_TREMOLO_COUPLING_HZ);
            // The tremolo peaks a quarter of a cycle in, and that is to fall on the beat.
            let (sin, cos) = (TAU * (self.beat as f32 + 0.25)).sin_cos();
            let pull_hz = if knobs.is_on(Knob::KuramotoLock) { BEAT_PULL * coupling_hz } else { 0.0 };
            self.swarm.run(&self.rates_hz, coupling_hz, [pull_hz * cos, pull_hz * sin], STEP_S, 1, |_, _| ());
            self.beat = (self.beat + beat_hz(knobs) * 0.004).fract();
        } else if !self.is_played {
            self.tune(knobs, context.home_hz());
            self.swarm.run(
                &self.rates_hz,
                coupling_hz,
                [0.0; 2],
                STEP_S / UNHEARD_SAMPLES as f32,
                UNHEARD_SAMPLES,
                |_, _| (),
            );
        }
        self.swarm.close_generation();
    }

    fn step_cost_ns(&self) -> u32 {
        100 + 4 * self.swarm.phases().len() as u32
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.swarm.read(wanted, readings);
    }

    fn is_continuous(&self) -> bool {
        true
    }

    fn sound(&mut self, _: &Knobs, _: Lifetime, levels: &mut Row) {
        for stretch in levels.0.chunks_mut(self.swarm.sines().len()) {
            stretch
                .iter_mut()
                .zip(self.swarm.sines())
                .for_each(|(level, sine)| *level = (0.5 + 0.5 * sine).max(0.0));
        }
    }

    fn imprinting(&self) -> Option<Imprinting> {
        (self.mode == KuramotoMode::Tremolo).then_some(Imprinting::Pulse)
    }

    fn own_oscillators(&self, builder: &SpectrumBuilder, _: ClockTime, partials: &mut Partials) {
        let (fundamental_hz, count) = (builder.fundamental_hz(), self.swarm.phases().len());
        let octaves =
            |index| (self.rate_hz(index, builder.values, fundamental_hz).max(1.0) / fundamental_hz).log2();
        agents::write(
            builder,
            fundamental_hz,
            (0..count).map(|index| (octaves(index), agents::alternate(index))),
            partials,
        );
    }

    fn notes(&self, _: f32, play: &mut dyn FnMut(f32)) {
        let rising =
            self.swarm.phases().iter().enumerate().filter(|(_, phase)| (0.125..0.375).contains(*phase));
        rising.for_each(|(index, _)| play(super::cell_note(index)));
    }
}
