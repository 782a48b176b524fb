//! Each listener is a tone at a pitch of its own choosing.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::agents::{self, Agent};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::swarm::listeners::{Ear, ListenerParams, Listeners, MAX_LISTENERS};
use crate::dsp::bank::Row;
use crate::dsp::{key_to_hz, smoothstep};
use crate::lanes::{ROW_LANES, log2};
use crate::modulation::HeldPitches;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{Handover, OrganismSpec, Role};
use crate::organisms::voicing::{ClockTime, Lifetime, StepContext, Trace, Voicing};
use crate::organisms::work::Cost;
use crate::params::choices::{ListenersEar, ListenersTarget};
use crate::params::{Knob, Knobs};
use crate::spectrum::{Imprinting, Spectrum, SpectrumContext};

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "listeners",
    measures: MeasureSet::COMMON.or(MeasureSet::LISTENERS),
    knobs: &[
        (Knob::ListenersCount, Role::Seeds),
        (Knob::ListenersEar, Role::Steers),
        (Knob::ListenersTarget, Role::Steers),
        (Knob::ListenersRestlessness, Role::Forces),
        (Knob::ListenersInput, Role::Forces),
        (Knob::ListenersGlide, Role::Voices),
    ],
    other_inputs: |context, add| {
        context
            .note
            .held
            .as_slice()
            .iter()
            .chain(input_tones_hz(context))
            .copied()
            .chain([context.note.key])
            .for_each(add)
    },
    handover: Handover::FadeOscillators,
    has_agents: true,
    hears_input: |knobs| knobs.is_on(Knob::ListenersInput),
    roll,
    ..OrganismSpec::PLAIN
};

/// The input's peaks, if they hear it and it has a pitch.
fn input_tones_hz<'a>(context: &StepContext<'a>) -> &'a [f32] {
    let peaks = &context.note.input.peaks;
    if context.knobs.is_on(Knob::ListenersInput) && peaks.is_pitched { peaks.frequencies_hz() } else { &[] }
}

fn roll(dice: &mut Roller) {
    dice.set_between(Knob::ListenersCount, 4.0, 16.0);
    dice.set_between(Knob::ListenersRestlessness, 0.3, 0.9);
    dice.set_between(Knob::ListenersGlide, 0.1, 1.0);
    dice.set_among(Knob::ListenersTarget, &[0.0, 1.0]);
}

#[derive(Clone)]
pub struct ListenersVoicing {
    pub listeners: Listeners,
    lifetime: Lifetime,
}

impl ListenersVoicing {
    /// Where each agent is, in octaves above `reference_hz`, on a glide of `glide` steps.
    pub fn octaves(&self, reference_hz: f32, glide: f32, time: ClockTime) -> impl Iterator<Item = f32> {
        let x = (self.lifetime.progress(time) / glide).min(1.0);
        let eased = smoothstep(x);
        let (origins_hz, targets_hz) = (self.listeners.origins_hz(), self.listeners.targets_hz());
        let [mut octaves, mut ends_hz] = [[reference_hz; MAX_LISTENERS]; 2];
        octaves[..origins_hz.len()].copy_from_slice(origins_hz);
        ends_hz[..targets_hz.len()].copy_from_slice(targets_hz);
        let journeys = octaves.as_chunks_mut().0.iter_mut().zip(ends_hz.as_chunks().0);
        dispatch!(Level::new(), simd => for (octaves, &end_hz) in journeys.take(origins_hz.len().div_ceil(ROW_LANES)) {
            let (from, to) = (f32x16::load_array(simd, *octaves), f32x16::load_array(simd, end_hz));
            *octaves = (log2(from / reference_hz) + log2(to / from) * eased).into();
        });
        octaves.into_iter().take(origins_hz.len())
    }
}

impl Voicing for ListenersVoicing {
    /// They start near the key's first eight harmonics, and out of tune with them.
    fn new(context: StepContext) -> Self {
        let key_hz = key_to_hz(context.note.key);
        let listeners = Listeners::new(context.knobs.count(Knob::ListenersCount), key_hz, |index| {
            key_hz * ((1 + index % 8) as f32 + 0.1 * (context.rng.unit() - 0.5))
        });
        Self { listeners, lifetime: Lifetime::default() }
    }

    fn step(&mut self, context: StepContext) {
        let input_hz = input_tones_hz(&context);
        let StepContext { knobs, note, rng, .. } = context;
        let crosses = ListenersEar::ZeroCrossing == knobs[Knob::ListenersEar].into();
        let ear = if crosses { Ear::ZeroCrossing } else { Ear::Autocorrelation };
        let params = ListenerParams {
            ear,
            given_hz: if input_hz.is_empty() { None } else { self.listeners.hear(ear, input_hz) },
            seeks_scale: ListenersTarget::Scale == knobs[Knob::ListenersTarget].into(),
            restlessness: knobs[Knob::ListenersRestlessness],
            home_hz: key_to_hz(note.key),
        };
        self.listeners.step(&params, note.held.as_slice().iter().map(|&pitch| key_to_hz(pitch)), rng);
    }

    fn cost(&self) -> Cost {
        let tones = self.listeners.targets_hz().len() + HeldPitches::MOST;
        Cost { seed_ns: 2500, step_ns: 4000 + 300 * tones as u32, voicing_ns: 500 }
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.listeners.read(wanted, readings);
    }

    fn begin_generation(&mut self, _: &Knobs, lifetime: Lifetime, _: &mut Row) {
        self.lifetime = lifetime;
    }

    fn strike_count(&self) -> usize {
        self.listeners.targets_hz().len()
    }

    /// A listener is struck as it sets out for a new pitch.
    fn find_strikes(&mut self, _: &Knobs, strike: &mut dyn FnMut(usize)) {
        let journeys = self.listeners.origins_hz().iter().zip(self.listeners.targets_hz()).enumerate();
        journeys.filter(|(_, (from, to))| from != to).for_each(|(index, _)| strike(index));
    }

    fn imprinting(&self) -> Option<Imprinting> {
        None
    }

    /// They sound where they are whatever the key, moved only by the layer's pitch controls.
    fn write_oscillators(&self, context: &SpectrumContext, time: ClockTime, spectrum: &mut Spectrum) {
        let octaves = self.octaves(key_to_hz(context.key), context.values[Knob::ListenersGlide], time);
        let agent = |(index, octaves)| Agent::new(index, octaves, agents::spread_pan(index));
        agents::write(context, octaves.enumerate().map(agent), None, spectrum);
    }

    fn ignores_key(&self) -> bool {
        true
    }

    fn trace(&self, _: f32) -> Option<Trace> {
        Some(Trace::Agents(self.listeners.targets_hz().to_vec()))
    }

    /// A listener is as strong as its leap is wide.
    fn notes(&self, key: f32, play: &mut dyn FnMut(f32, f32)) {
        for (from_hz, to_hz) in self.listeners.origins_hz().iter().zip(self.listeners.targets_hz()) {
            play(12.0 * (to_hz / key_to_hz(key)).log2(), (2.0 * (to_hz / from_hz).log2().abs()).min(1.0));
        }
    }
}
