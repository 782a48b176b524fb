//! Each listener is a sine at a pitch of its own choosing.

use super::{ClockTime, Lifetime, StepContext, Voicing, agents};
use crate::automata::board::set_bits;
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::swarm::listeners::{Ear, ListenerParams, Listeners};
use crate::dsp::bank::{Partials, Row};
use crate::dsp::key_to_hz;
use crate::dsp::spectrum::Imprinting;
use crate::engine::spectrum_builder::SpectrumBuilder;
use crate::params::choices::{ListenersEar, ListenersTarget};
use crate::params::{Knob, Knobs};

/// More keys than two hands have would only cost time.
const MOST_KEYS_HEARD: usize = 16;

#[derive(Clone)]
pub struct ListenersVoicing {
    pub listeners: Listeners,
    lifetime: Lifetime,
}

/// They start near the key's first eight harmonics, and out of tune with them.
pub fn seed(context: StepContext) -> ListenersVoicing {
    let (count, key_hz) = (context.knobs.count(Knob::ListenersCount), key_to_hz(context.input.key));
    let listeners = Listeners::new(count, key_hz, |index| {
        key_hz * ((1 + index % 8) as f32 + 0.1 * (context.rng.unit() - 0.5))
    });
    ListenersVoicing { listeners, lifetime: Lifetime::default() }
}

impl ListenersVoicing {
    /// Where each agent is, in octaves above `reference_hz`, on a glide of `glide` steps.
    pub fn octaves(&self, reference_hz: f32, glide: f32, time: ClockTime) -> impl Iterator<Item = f32> {
        let x = (self.lifetime.progress(time) / glide).min(1.0);
        let ways = self.listeners.origins_hz().iter().zip(self.listeners.targets_hz());
        ways.map(move |(from, to)| {
            (from / reference_hz).log2() + x * x * (3.0 - 2.0 * x) * (to / from).log2()
        })
    }
}

impl Voicing for ListenersVoicing {
    fn step(&mut self, context: StepContext) {
        let StepContext { knobs, input, rng, .. } = context;
        let crosses = ListenersEar::ZeroCrossing == knobs[Knob::ListenersEar].into();
        let params = ListenerParams {
            ear: if crosses { Ear::ZeroCrossing } else { Ear::Autocorrelation },
            seeks_scale: ListenersTarget::Scale == knobs[Knob::ListenersTarget].into(),
            restlessness: knobs[Knob::ListenersRestlessness],
            home_hz: key_to_hz(input.key),
        };
        self.listeners.step(
            &params,
            set_bits(input.keys).take(MOST_KEYS_HEARD).map(|key| key_to_hz(key as f32)),
            rng,
        );
    }

    fn step_cost_ns(&self) -> u32 {
        4000 + 300 * (self.listeners.targets_hz().len() + MOST_KEYS_HEARD) as u32
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.listeners.read(wanted, readings);
    }

    fn sound(&mut self, _: &Knobs, lifetime: Lifetime, _: &mut Row) {
        self.lifetime = lifetime;
    }

    fn imprinting(&self) -> Option<Imprinting> {
        None
    }

    /// They sound where they are whatever the key, moved only by the layer's pitch controls.
    fn own_oscillators(&self, builder: &SpectrumBuilder, time: ClockTime, partials: &mut Partials) {
        let octaves = self.octaves(key_to_hz(builder.key), builder.values[Knob::ListenersGlide], time);
        agents::write(builder, builder.fundamental_hz(), octaves.zip((0..).map(agents::alternate)), partials);
    }

    fn notes(&self, key: f32, play: &mut dyn FnMut(f32)) {
        self.listeners.targets_hz().iter().for_each(|hz| play(12.0 * (hz / key_to_hz(key)).log2()));
    }
}
