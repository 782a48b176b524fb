//! Kuramoto oscillators as a tremolo on each partial, or as the sound itself.

use std::f32::consts::TAU;

use arrayvec::ArrayVec;

use super::agents::{self, Agent};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::swarm::kuramoto::Kuramoto;
use crate::automata::swarm::{MAX_AGENTS, PerAgent, STEP_S, fifth};
use crate::dsp::bank::{Partials, Row};
use crate::dsp::smoothing_share;
use crate::lanes::LANES;
use crate::organisms::clock::Pace;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{Handover, OrganismSpec, Role};
use crate::organisms::voicing::{ClockTime, Lifetime, SamplePlayer, StepContext, Trace, Voicing, cell_note};
use crate::organisms::work::Cost;
use crate::params::choices::{ClockMode, KuramotoMode, step_beats};
use crate::params::{Knob, Knobs};
use crate::spectrum::{Imprinting, Spectrum, SpectrumContext};

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "kuramoto",
    measures: MeasureSet::COMMON.or(MeasureSet::KURAMOTO),
    knobs: &[
        (Knob::KuramotoMode, Role::Seeds),
        (Knob::KuramotoCount, Role::Seeds),
        (Knob::KuramotoLock, Role::Steers),
        (Knob::KuramotoPulse, Role::Steers),
        (Knob::KuramotoCoupling, Role::Forces),
        (Knob::KuramotoSpread, Role::Forces),
        (Knob::KuramotoRate, Role::Forces),
    ],
    other_inputs: |context, add| {
        if (SPEC.fixed_clock)(context.knobs).is_some() {
            add(context.fundamental_hz(context.note.key));
        }
    },
    pace: Pace::Continuous,
    fixed_clock: |knobs| {
        (KuramotoMode::Tremolo != knobs[Knob::KuramotoMode].into()).then_some(ClockMode::Note)
    },
    handover: Handover::FadeAll,
    roll,
    ..OrganismSpec::PLAIN
};

fn roll(dice: &mut Roller) {
    let spread_hz = dice.rng.between(0.15, 0.9);
    dice.set(Knob::KuramotoMode, KuramotoMode::Tremolo as u8 as f32);
    dice.set(Knob::KuramotoSpread, spread_hz);
    dice.set_between(Knob::KuramotoCoupling, spread_hz, 3.0 * spread_hz);
    dice.set_between(Knob::KuramotoRate, 0.7, 6.0);
    dice.set_among(Knob::KuramotoCount, &[8.0, 16.0, 32.0, 64.0]);
    dice.set_among(Knob::KuramotoLock, &[0.0, 1.0]);
}

const MAX_AUDIO_OSCILLATORS: usize = 64;
type AudioLevels = [f32; MAX_AUDIO_OSCILLATORS];
/// With the beat's pull added, more would be unstable in steps of 4 ms.
const MAX_TREMOLO_COUPLING_HZ: f32 = 40.0;
/// The beat pulls with this share of the coupling.
const BEAT_PULL: f32 = 0.3;
/// The samples in a generation of audio mode when no voice is playing it: 48 kHz.
const UNHEARD_SAMPLES: usize = 192;
/// The time constant with which audio mode's gain makes up for its oscillators falling into step.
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
    /// In audio mode: the smoothed square of the order.
    coherence: f32,
    /// And the left and right levels, and the send, that the last frame ended on.
    levels: [AudioLevels; 2],
    send: Option<f32>,
}

/// The rate of the beat that a tremolo can lock to. The organism's own time runs at 120 BPM.
fn beat_hz(knobs: &Knobs) -> f64 {
    2.0 / step_beats(knobs[Knob::KuramotoPulse])
}

impl KuramotoVoicing {
    pub fn is_audio(&self) -> bool {
        self.mode != KuramotoMode::Tremolo
    }

    pub fn swarm(&self) -> &Kuramoto {
        &self.swarm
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
}

impl SamplePlayer for KuramotoVoicing {
    fn play(
        &mut self,
        partials: &Partials,
        values: &Knobs,
        sample_s: f32,
        [left, right, send]: [&mut [f32]; 3],
    ) {
        let (count, samples) = (self.swarm.phases().len(), left.len());
        self.is_played = true;
        self.rates_hz[..count].copy_from_slice(&partials.frequency_hz.0[..count]);
        // Any more would be unstable at this sample rate.
        let coupling_hz = values[Knob::KuramotoCoupling].min(0.125 / sample_s);
        // Oscillators in step add their levels, and scattered ones only their powers.
        let gain = partials.gain / (count as f32 * self.coherence).max(1.0).sqrt();
        // Every level ramps over the frame, as the bank's do.
        let ends = [&partials.left, &partials.right].map(|levels| {
            std::array::from_fn(|index| if index < count { gain * levels.0[index] } else { 0.0 })
        });
        let starts = std::mem::replace(&mut self.levels, ends);
        let rises: [AudioLevels; 2] =
            [0, 1].map(|side| std::array::from_fn(|index| ends[side][index] - starts[side][index]));
        let start_send = self.send.replace(partials.send).unwrap_or(partials.send);
        let per_sample = (samples as f32).recip();
        let mut coherence = 0.0;
        self.swarm.run(
            &self.rates_hz,
            coupling_hz,
            [0.0; 2],
            sample_s,
            samples,
            #[inline(always)]
            |sample, swarm| {
                let share = sample as f32 * per_sample;
                let to_left = ramped_sum(swarm.sine_vectors(), &starts[0], &rises[0], share);
                let to_right = ramped_sum(swarm.sine_vectors(), &starts[1], &rises[1], share);
                left[sample] += to_left;
                right[sample] += to_right;
                send[sample] +=
                    0.5 * (start_send + share * (partials.send - start_send)) * (to_left + to_right);
                coherence += swarm.field().iter().map(|part| part * part).sum::<f32>() / samples as f32;
            },
        );
        self.coherence +=
            smoothing_share(samples as f32 * sample_s, LOUDNESS_S) * (coherence - self.coherence);
        // If they lock suddenly, the gain must follow at once to within 3 dB.
        self.coherence = self.coherence.max(0.5 * coherence);
    }
}

/// The sum of `sines`, each at a level that is `share` of its way through a ramp.
#[inline(always)]
fn ramped_sum(sines: &[[f32; LANES]], starts: &AudioLevels, rises: &AudioLevels, share: f32) -> f32 {
    let mut sums = [0.0; LANES];
    for (sines, (starts, rises)) in
        sines.iter().zip(starts.as_chunks::<LANES>().0.iter().zip(rises.as_chunks::<LANES>().0))
    {
        for lane in 0..LANES {
            sums[lane] += sines[lane] * (starts[lane] + share * rises[lane]);
        }
    }
    let fours: [f32; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (fours[0] + fours[2]) + (fours[1] + fours[3])
}

impl Voicing for KuramotoVoicing {
    fn new(context: StepContext) -> Self {
        let mode = context.knobs[Knob::KuramotoMode].into();
        let most = if mode == KuramotoMode::Tremolo { MAX_AGENTS } else { MAX_AUDIO_OSCILLATORS };
        let swarm = Kuramoto::new(context.knobs.count(Knob::KuramotoCount).min(most), context.rng);
        let coherence = swarm.order().powi(2);
        let mut voicing = Self {
            swarm,
            mode,
            rates_hz: [0.0; _],
            beat: 0.0,
            is_played: false,
            coherence,
            levels: [[0.0; _]; 2],
            send: None,
        };
        voicing.tune(context.knobs, context.fundamental_hz(context.note.key));
        voicing
    }

    /// Oscillators that are being heard cannot jump to new phases without a click, so a cycle leaves them running.
    fn restart(&mut self, context: StepContext, ends_cycle: bool) {
        if !(ends_cycle && self.is_played) {
            *self = Self::new(context);
        }
    }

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
            self.tune(knobs, context.fundamental_hz(context.note.key));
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

    fn cost(&self) -> Cost {
        let count = self.swarm.phases().len() as u32;
        Cost { seed_ns: 200 + 20 * count, step_ns: 100 + 4 * count, voicing_ns: 800 }
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.swarm.read(wanted, readings);
    }

    fn begin_generation(&mut self, _: &Knobs, _: Lifetime, levels: &mut Row) {
        for stretch in levels.0.chunks_mut(self.swarm.sines().len()) {
            stretch
                .iter_mut()
                .zip(self.swarm.sines())
                .for_each(|(level, sine)| *level = (0.5 + 0.5 * sine).max(0.0));
        }
    }

    fn strike_count(&self) -> usize {
        if self.is_audio() { 0 } else { self.swarm.phases().len() }
    }

    fn find_strikes(&mut self, _: &Knobs, strike: &mut dyn FnMut(usize)) {
        self.swarm.find_peaks(strike);
    }

    fn imprinting(&self) -> Option<Imprinting> {
        (self.mode == KuramotoMode::Tremolo).then_some(Imprinting::Pulse)
    }

    fn write_oscillators(&self, context: &SpectrumContext, _: ClockTime, spectrum: &mut Spectrum) {
        let octaves = |index| {
            (self.rate_hz(index, context.values, context.fundamental_hz).max(1.0) / context.fundamental_hz)
                .log2()
        };
        let all: ArrayVec<f32, MAX_AUDIO_OSCILLATORS> =
            (0..self.swarm.phases().len().min(MAX_AUDIO_OSCILLATORS)).map(octaves).collect();
        let agent = |(index, &octaves)| Agent::new(index, octaves, agents::spread_pan(index));
        // Each is coupled as one sine, and can have no more partials.
        agents::write(
            &SpectrumContext { timbre: None, ..*context },
            all.iter().enumerate().map(agent),
            None,
            spectrum,
        );
        // A swarm amplifies any difference in rounding, and the vectors round differently from one processor to another.
        for (frequency_hz, octaves) in spectrum.frequency_hz.0.iter_mut().zip(&all) {
            *frequency_hz = octaves.exp2() * context.fundamental_hz;
        }
    }

    fn as_sample_player(&mut self) -> Option<&mut dyn SamplePlayer> {
        if self.is_audio() { Some(self) } else { None }
    }

    fn trace(&self, _: f32) -> Option<Trace> {
        Some(Trace::Agents(self.rates_hz[..self.swarm.phases().len()].to_vec()))
    }

    /// The oscillators that are near their peak, as strong as all are in step.
    fn notes(&self, _: f32, play: &mut dyn FnMut(f32, f32)) {
        let rising =
            self.swarm.phases().iter().enumerate().filter(|(_, phase)| (0.125..0.375).contains(*phase));
        rising.for_each(|(index, _)| play(cell_note(index), self.swarm.order()));
    }
}
