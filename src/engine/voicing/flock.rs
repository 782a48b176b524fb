//! Each boid is a sine, around the voice's key.

use super::{ClockTime, Lifetime, StepContext, Voicing, agents};
use crate::automata::measure::{MeasureSet, Readings};
use crate::automata::swarm::flock::{CONSONANCES, Flock, FlockParams, Guide, reflect};
use crate::automata::swarm::{STEP_S, fifth};
use crate::dsp::bank::{Partials, Row};
use crate::dsp::spectrum::Imprinting;
use crate::engine::spectrum_builder::{SpectrumBuilder, fundamental_hz};
use crate::params::choices::{ClockMode, FlockGuide, FlockPull, FlockStart, Scale};
use crate::params::{Knob, Knobs};

const WALLS_HZ: [f32; 2] = [50.0, 20_000.0];

/// The walls in octaves from `home_hz`: at most `reach` from it, or from the nearest audible pitch.
fn walls(home_hz: f32, reach: f32) -> [f32; 2] {
    let [low, high] = WALLS_HZ.map(|hz| (hz / home_hz).log2());
    let middle = 0.0_f32.max(low).min(high);
    [low.max(middle - reach), high.min(middle + reach)]
}

/// A flock that voices share flies around middle C, whatever is played, and each transposes it.
fn shared_walls(context: &StepContext) -> [f32; 2] {
    let key = if ClockMode::of(context.knobs) == ClockMode::Note { context.input.key } else { 60.0 };
    walls(fundamental_hz(context.knobs, key, context.knobs[Knob::Pitch]), context.knobs[Knob::FlockWalls])
}

pub fn seed(context: StepContext) -> FlockVoicing {
    let (count, walls) = (context.knobs.count(Knob::FlockCount), shared_walls(&context));
    let start: FlockStart = context.knobs[Knob::FlockStart].into();
    let flock = Flock::new(count, walls, context.rng, |index, rng| match start {
        // Near the default spread. From a huddle, any pull would trap them all on the key.
        FlockStart::Gaussian => 0.4 * rng.gaussian(),
        FlockStart::Fifths => fifth(index) - 1.0,
    });
    FlockVoicing { flock, guide: None, lifetime: Lifetime::default() }
}

#[derive(Clone)]
pub struct FlockVoicing {
    pub flock: Flock,
    /// The pitch and pan of the leader or predator.
    pub guide: Option<[f32; 2]>,
    lifetime: Lifetime,
}

impl Voicing for FlockVoicing {
    fn step(&mut self, context: StepContext) {
        let knobs = context.knobs;
        let newest_hz = crate::dsp::key_to_hz(context.input.newest_key + knobs[Knob::Pitch]);
        let from_key =
            if knobs.is_on(Knob::FlockFollow) { (newest_hz / context.home_hz()).log2() } else { 0.0 };
        let place = [from_key + knobs[Knob::FlockGuidePitch] / 12.0, knobs[Knob::FlockGuidePan]];
        let (guide, shown) = match knobs[Knob::FlockGuide].into() {
            FlockGuide::None => (Guide::Leader([0.0; 2]), None),
            FlockGuide::Leader => (Guide::Leader(place), Some(place)),
            FlockGuide::Predator => (Guide::Predator(place), Some(place)),
        };
        let scale = Scale::from(knobs[Knob::Scale]).degrees().or(Scale::Major.degrees()).unwrap_or_default();
        let degrees: [f32; 12] =
            std::array::from_fn(|index| scale.get(index).map_or(1.0, |&degree| f32::from(degree) / 12.0));
        let params = FlockParams {
            avoidance: knobs[Knob::FlockAvoidance],
            cohesion: knobs[Knob::FlockCohesion],
            contrary: knobs[Knob::FlockContrary],
            jitter: knobs[Knob::FlockJitter],
            top_speed: knobs[Knob::FlockSpeed],
            walls: shared_walls(&context),
            pull: knobs[Knob::FlockPull],
            tones: if FlockPull::Scale == knobs[Knob::FlockTowards].into() {
                &degrees[..scale.len()]
            } else {
                &CONSONANCES
            },
            guide,
        };
        self.flock.step(&params, context.rng);
        self.guide = shown;
    }

    fn step_cost_ns(&self) -> u32 {
        let count = self.flock.pitches().len() as u32;
        200 + 25 * count + count * count / 6
    }

    fn read(&self, wanted: MeasureSet, readings: &mut Readings) {
        self.flock.read(wanted, readings);
    }

    fn is_continuous(&self) -> bool {
        true
    }

    fn sound(&mut self, _: &Knobs, lifetime: Lifetime, _: &mut Row) {
        self.lifetime = lifetime;
    }

    fn imprinting(&self) -> Option<Imprinting> {
        None
    }

    fn own_oscillators(&self, builder: &SpectrumBuilder, time: ClockTime, partials: &mut Partials) {
        // Each boid is still on its way to the place that the last step gave it.
        let to_go_s = STEP_S * (1.0 - self.lifetime.progress(time));
        let (fundamental_hz, flock) = (builder.fundamental_hz(), &self.flock);
        let walls = walls(fundamental_hz, f32::MAX);
        let pitches = flock
            .pitches()
            .iter()
            .zip(flock.speeds())
            .map(|(pitch, speed)| reflect(pitch - speed * to_go_s, walls).0);
        agents::write(builder, fundamental_hz, pitches.zip(flock.pans().iter().copied()), partials);
    }

    fn notes(&self, _: f32, play: &mut dyn FnMut(f32)) {
        self.flock.pitches().iter().for_each(|pitch| play(12.0 * pitch));
    }
}
