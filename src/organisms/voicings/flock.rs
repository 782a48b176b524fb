//! Each boid is a tone, around the voice's key.

use super::agents::{self, Agent};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::rng::{SeededRng, Stream};
use crate::automata::swarm::flock::{CONSONANCES, Flock, FlockParams, Guide, reflect};
use crate::automata::swarm::pulses::Pulses;
use crate::automata::swarm::{STEP_S, fifth};
use crate::dsp::bank::Row;
use crate::dsp::key_to_hz;
use crate::organisms::clock::Pace;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{Handover, OrganismSpec, Role};
use crate::organisms::voicing::{ClockTime, Lifetime, StepContext, Trace, Voicing};
use crate::organisms::work::Cost;
use crate::params::choices::{ClockMode, FlockGuide, FlockStart, FlockTowards, Scale};
use crate::params::{Knob, Knobs};
use crate::spectrum::{Imprinting, Spectrum, SpectrumContext, pulse_power};

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "flock",
    measures: MeasureSet::COMMON.or(MeasureSet::FLOCK),
    knobs: &[
        (Knob::FlockCount, Role::Seeds),
        (Knob::FlockStart, Role::Seeds),
        (Knob::FlockTowards, Role::Steers),
        (Knob::FlockGuide, Role::Steers),
        (Knob::FlockFollow, Role::Steers),
        (Knob::FlockAvoidance, Role::Forces),
        (Knob::FlockCohesion, Role::Forces),
        (Knob::FlockContrary, Role::Forces),
        (Knob::FlockJitter, Role::Forces),
        (Knob::FlockDrive, Role::Forces),
        (Knob::FlockPulse, Role::Forces),
        (Knob::FlockPulseRate, Role::Forces),
        (Knob::FlockSpeed, Role::Forces),
        (Knob::FlockWalls, Role::Forces),
        (Knob::FlockPull, Role::Forces),
        (Knob::FlockGuidePitch, Role::Forces),
        (Knob::FlockGuidePan, Role::Forces),
    ],
    other_inputs: |context, add| {
        let places = flying_walls(context).into_iter().chain(guide_place(context).into_iter().flatten());
        places.chain([context.knobs[Knob::Scale]]).for_each(add);
    },
    pace: Pace::Continuous,
    handover: Handover::FadeOscillators,
    has_agents: true,
    roll,
    ..OrganismSpec::PLAIN
};

fn roll(dice: &mut Roller) {
    dice.set_among(Knob::FlockCount, &[5.0, 8.0, 16.0, 32.0]);
    dice.set_between(Knob::FlockAvoidance, 1.0, 6.0);
    dice.set_between(Knob::FlockCohesion, 2.0, 8.0);
    dice.set_between(Knob::FlockJitter, 0.2, 0.9);
    dice.set_among(Knob::FlockDrive, &[0.0, 0.3, 0.5, 0.7]);
    dice.set_among(Knob::FlockPulse, &[0.0, 0.0, 0.6, 0.9]);
    dice.set_among(Knob::FlockPulseRate, &[0.5, 1.0, 2.0, 4.0]);
    dice.set_between(Knob::FlockPull, 0.0, 0.7);
    dice.set_among(Knob::FlockTowards, &[0.0, 1.0]);
}

const WALLS_HZ: [f32; 2] = [50.0, 20_000.0];

/// The walls in octaves from `home_hz`: at most `reach` from it, or from the nearest audible pitch.
fn walls(home_hz: f32, reach: f32) -> [f32; 2] {
    let [low, high] = WALLS_HZ.map(|hz| (hz / home_hz).log2());
    let middle = 0.0_f32.max(low).min(high);
    [low.max(middle - reach), high.min(middle + reach)]
}

/// The walls that the flock flies between. One that voices share flies around middle C, and each transposes it.
fn flying_walls(context: &StepContext) -> [f32; 2] {
    let key = if context.clock_mode == ClockMode::Note { context.note.key } else { 60.0 };
    walls(context.fundamental_hz(key), context.knobs[Knob::FlockWalls])
}

/// The pitch and pan of the leader or predator, if there is one.
fn guide_place(context: &StepContext) -> Option<[f32; 2]> {
    let knobs = context.knobs;
    if FlockGuide::None == knobs[Knob::FlockGuide].into() {
        return None;
    }
    let mut octaves = knobs[Knob::FlockGuidePitch] / 12.0;
    if knobs.is_on(Knob::FlockFollow) {
        let newest_hz = key_to_hz(context.note.newest_key + knobs[Knob::Pitch]);
        octaves += (newest_hz / context.fundamental_hz(context.note.key)).log2();
    }
    Some([octaves, knobs[Knob::FlockGuidePan]])
}

#[derive(Clone)]
pub struct FlockVoicing {
    pub flock: Flock,
    /// The pitch and pan of the leader or predator.
    pub guide: Option<[f32; 2]>,
    lifetime: Lifetime,
    /// They start when Pulse or Strike is first above 0.
    pulses: Option<Pulses>,
}

impl FlockVoicing {
    fn step_pulses(&mut self, knobs: &Knobs) {
        if self.pulses.is_none() && (knobs[Knob::FlockPulse] > 0.0 || knobs[Knob::Strike] > 0.0) {
            let rng = &mut SeededRng::new(knobs.count(Knob::Seed) as u32, Stream::Pulses);
            self.pulses = Some(Pulses::new(self.strike_count(), rng));
        }
        if let Some(pulses) = &mut self.pulses {
            pulses.step(knobs[Knob::FlockPulseRate], self.flock.spread());
        }
    }
}

impl Voicing for FlockVoicing {
    fn new(context: StepContext) -> Self {
        let count = context.knobs.count(Knob::FlockCount);
        let start: FlockStart = context.knobs[Knob::FlockStart].into();
        let flock = Flock::new(count, flying_walls(&context), context.rng, |index, rng| match start {
            // Near the default spread. If they started closer together, any pull would trap them all on the key.
            FlockStart::Gaussian => 0.4 * rng.gaussian(),
            FlockStart::Fifths => fifth(index) - 1.0,
        });
        let mut voicing = Self { flock, guide: None, lifetime: Lifetime::default(), pulses: None };
        voicing.step_pulses(context.knobs);
        voicing
    }

    fn step(&mut self, context: StepContext) {
        let knobs = context.knobs;
        self.guide = guide_place(&context);
        // With no guide, the flock is drawn to the key and the middle as if a leader sat there.
        let place = self.guide.unwrap_or([0.0; 2]);
        let is_predator = FlockGuide::Predator == knobs[Knob::FlockGuide].into();
        let scale = Scale::from(knobs[Knob::Scale]).degrees().or(Scale::Major.degrees()).unwrap_or_default();
        let degrees: [f32; 12] =
            std::array::from_fn(|index| scale.get(index).map_or(1.0, |&degree| f32::from(degree) / 12.0));
        let params = FlockParams {
            avoidance: knobs[Knob::FlockAvoidance],
            cohesion: knobs[Knob::FlockCohesion],
            contrary: knobs[Knob::FlockContrary],
            jitter: knobs[Knob::FlockJitter],
            drive: knobs[Knob::FlockDrive],
            top_speed: knobs[Knob::FlockSpeed],
            walls: flying_walls(&context),
            pull: knobs[Knob::FlockPull],
            tones: match knobs[Knob::FlockTowards].into() {
                FlockTowards::Scale => &degrees[..scale.len()],
                FlockTowards::Consonances => &CONSONANCES,
            },
            guide: if is_predator { Guide::Predator(place) } else { Guide::Leader(place) },
        };
        self.flock.step(&params, context.rng);
        self.step_pulses(knobs);
    }

    fn cost(&self) -> Cost {
        let count = self.flock.pitches().len() as u32;
        Cost {
            seed_ns: 300 + 15 * count,
            step_ns: 200 + 25 * count + count * count / 6,
            voicing_ns: 300 + 2 * count,
        }
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.flock.read(wanted, readings);
    }

    fn begin_generation(&mut self, _: &Knobs, lifetime: Lifetime, _: &mut Row) {
        self.lifetime = lifetime;
    }

    fn strike_count(&self) -> usize {
        self.flock.pitches().len()
    }

    fn find_strikes(&mut self, _: &Knobs, strike: &mut dyn FnMut(usize)) {
        if let Some(pulses) = &mut self.pulses {
            pulses.find_peaks(strike);
        }
    }

    fn imprinting(&self) -> Option<Imprinting> {
        None
    }

    fn write_oscillators(&self, context: &SpectrumContext, time: ClockTime, spectrum: &mut Spectrum) {
        // Each boid is still on its way to the place that the last step gave it. If the next is late, it flies on.
        let to_go_s = STEP_S * (1.0 - self.lifetime.progress(time) - self.lifetime.overrun(time).min(2.0));
        let walls = walls(context.fundamental_hz, f32::MAX);
        let motions = self.flock.pitches().iter().zip(self.flock.speeds());
        let pitches = motions.map(|(pitch, speed)| reflect(pitch - speed * to_go_s, walls).0);
        let (depth, pulses) = (context.values[Knob::FlockPulse], self.pulses.as_ref());
        let make_up = pulse_power(depth).sqrt().recip();
        let agent = |(index, (pitch, &pan))| Agent {
            gain: pulses.map_or(1.0, |pulses| make_up * (1.0 - depth + depth * pulses.level(index, to_go_s))),
            ..Agent::new(index, pitch, pan)
        };
        agents::write(context, pitches.zip(self.flock.pans()).enumerate().map(agent), spectrum);
    }

    fn notes(&self, _: f32, play: &mut dyn FnMut(f32)) {
        self.flock.pitches().iter().for_each(|pitch| play(12.0 * pitch));
    }

    fn trace(&self, fundamental_hz: f32) -> Option<Trace> {
        Some(Trace::Agents(self.flock.pitches().iter().map(|pitch| fundamental_hz * pitch.exp2()).collect()))
    }
}
