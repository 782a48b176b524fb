//! Each boid is a tone, around the voice's key or wherever it was born.

use super::agents::{self, Agent};
use super::flock_births::{Births, MIDDLE_C};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::rng::{SeededRng, Stream};
use crate::automata::swarm::flock::{CONSONANCES, Flock, FlockParams, Guide, reflect};
use crate::automata::swarm::population::{Boid, Population};
use crate::automata::swarm::pulses::Pulses;
use crate::automata::swarm::{STEP_S, fifth};
use crate::dsp::bank::Row;
use crate::dsp::key_to_hz;
use crate::organisms::clock::Pace;
use crate::organisms::roller::Roller;
use crate::organisms::spec::{Handover, OrganismSpec, Role};
use crate::organisms::voicing::{ClockTime, Lifetime, StepContext, Trace, Voicing};
use crate::organisms::work::Cost;
use crate::params::choices::{ClockMode, FlockBirths, FlockGuide, FlockStart, FlockTowards, Scale};
use crate::params::{Knob, Knobs};
use crate::spectrum::{Imprinting, Spectrum, SpectrumContext, pulse_power};

pub static SPEC: OrganismSpec = OrganismSpec {
    id: "flock",
    measures: MeasureSet::COMMON.or(MeasureSet::FLOCK),
    knobs: &[
        (Knob::FlockCount, Role::Seeds),
        (Knob::FlockStart, Role::Seeds),
        (Knob::FlockBirths, Role::Seeds),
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
        (Knob::FlockLifespan, Role::Forces),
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
    // What is born of the playing cannot be worked out again after a jump, and belongs to no one note.
    fixed_clock: |knobs| has_births(knobs).then_some(ClockMode::Free),
    handover: Handover::FadeOscillators,
    has_agents: true,
    hears_input: |knobs| FlockBirths::Input == knobs[Knob::FlockBirths].into(),
    roll,
    ..OrganismSpec::PLAIN
};

fn has_births(knobs: &Knobs) -> bool {
    FlockBirths::Start != knobs[Knob::FlockBirths].into()
}

fn roll(dice: &mut Roller) {
    dice.set_among(Knob::FlockCount, &[5.0, 8.0, 16.0, 32.0]);
    dice.set_between(Knob::FlockAvoidance, 1.0, 6.0);
    dice.set_between(Knob::FlockCohesion, 2.0, 8.0);
    dice.set_between(Knob::FlockJitter, 0.2, 0.9);
    dice.set_among(Knob::FlockDrive, &[0.0, 0.3, 0.5, 0.7]);
    dice.set_among(Knob::FlockPulse, &[0.0, 0.0, 0.6, 0.9]);
    dice.set_among(Knob::FlockPulseRate, &[0.5, 1.0, 2.0, 4.0]);
    dice.set_among(Knob::FlockBirths, &[0.0, 0.0, 0.0, FlockBirths::Keys as u8 as f32]);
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
    let key = if context.clock_mode == ClockMode::Note { context.note.key } else { MIDDLE_C };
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
        let key = if has_births(knobs) { MIDDLE_C } else { context.note.key };
        octaves += (newest_hz / context.fundamental_hz(key)).log2();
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
    births: Option<Births>,
}

impl FlockVoicing {
    /// The walls, and the pitch that the flock's centre is drawn to. Boids that are born stay around their origins.
    fn walls_and_home(&self, context: &StepContext) -> ([f32; 2], f32) {
        let Some(births) = &self.births else { return (flying_walls(context), 0.0) };
        let ([lowest, mean, highest], reach) = (births.population.origins(), context.knobs[Knob::FlockWalls]);
        let [low, high] = walls(context.fundamental_hz(MIDDLE_C), f32::MAX);
        ([(lowest - reach).max(low).min(high), (highest + reach).max(low).min(high)], mean)
    }

    /// What to add to a boid's pitch to have it in octaves from `key`.
    fn transposition(&self, key: f32) -> f32 {
        if self.births.is_some() { (MIDDLE_C - key) / 12.0 } else { 0.0 }
    }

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
        let (births, walls) = (Births::new(&context), flying_walls(&context));
        let first_pitch = |index, rng: &mut SeededRng| match start {
            // Near the default spread. If they started closer together, any pull would trap them all on the key.
            FlockStart::Gaussian => 0.4 * rng.gaussian(),
            FlockStart::Fifths => fifth(index) - 1.0,
        };
        let flock = if births.is_some() {
            Flock::empty()
        } else {
            Flock::new(count, walls, context.rng, first_pitch)
        };
        let mut voicing = Self { flock, guide: None, lifetime: Lifetime::default(), pulses: None, births };
        voicing.step_pulses(context.knobs);
        voicing
    }

    /// The end of a cycle does not kill the boids that have been born.
    fn restart(&mut self, context: StepContext, ends_cycle: bool) {
        if ends_cycle && self.births.is_some() {
            self.step(context);
        } else {
            *self = Self::new(context);
        }
    }

    fn step(&mut self, mut context: StepContext) {
        let knobs = context.knobs;
        if let Some(births) = &mut self.births {
            births.step(&mut self.flock, &mut context);
        }
        let mobility = self.births.as_ref().map(|births| births.population.mobility());
        let (walls, home) = self.walls_and_home(&context);
        self.guide = guide_place(&context);
        // With no guide, the flock is drawn to its home and the middle as if a leader sat there.
        let place = self.guide.unwrap_or([home, 0.0]);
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
            walls,
            home,
            mobility: mobility.as_ref().map_or(&[], |all| all),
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
        self.births.as_ref().map_or(self.flock.pitches().len(), |births| births.population.slots())
    }

    /// A boid is struck at its birth, and at each peak of its pulse.
    fn find_strikes(&mut self, _: &Knobs, strike: &mut dyn FnMut(usize)) {
        let born = self.births.iter().flat_map(|births| births.population.boids());
        born.filter(|boid| boid.is_newborn()).for_each(|boid| strike(boid.slot.into()));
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
        let (walls, transposition) =
            (walls(context.fundamental_hz, f32::MAX), self.transposition(context.key));
        let (depth, pulses) = (context.values[Knob::FlockPulse], self.pulses.as_ref());
        let make_up = pulse_power(depth).sqrt().recip();
        let (population, progress) =
            (self.births.as_ref().map(|own| &own.population), self.lifetime.progress(time));
        let agent = |(place, ((pitch, speed), &pan)): (usize, ((&f32, &f32), &f32))| {
            let (index, presence) = match population.and_then(|all| all.boids().get(place)) {
                Some(&Boid { slot, levels: [from, to], .. }) => (slot.into(), from + progress * (to - from)),
                None => (place, 1.0),
            };
            let gain =
                pulses.map_or(1.0, |pulses| make_up * (1.0 - depth + depth * pulses.level(index, to_go_s)));
            Agent {
                index,
                octaves: reflect(pitch + transposition - speed * to_go_s, walls).0,
                pan,
                presence,
                gain,
            }
        };
        let boids = self.flock.pitches().iter().zip(self.flock.speeds()).zip(self.flock.pans()).enumerate();
        agents::write(context, boids.map(agent), population.map(Population::slots), spectrum);
    }

    fn ignores_key(&self) -> bool {
        self.births.is_some()
    }

    /// A boid is as strong as it is fast.
    fn notes(&self, key: f32, play: &mut dyn FnMut(f32, f32)) {
        for (pitch, speed) in self.flock.pitches().iter().zip(self.flock.speeds()) {
            play(12.0 * (pitch + self.transposition(key)), speed.abs().min(1.0));
        }
    }

    fn trace(&self, fundamental_hz: f32) -> Option<Trace> {
        Some(Trace::Agents(self.flock.pitches().iter().map(|pitch| fundamental_hz * pitch.exp2()).collect()))
    }
}
