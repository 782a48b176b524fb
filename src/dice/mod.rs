//! Random sounds that are audible and that move.

mod effects;
mod input;
mod locks;
mod rhythm;
mod voice;

pub use self::locks::{Part, roll_unlocked};
use crate::automata::measure::Measure;
use crate::automata::rng::SeededRng;
use crate::modulation::{Offset, Route, Source};
use crate::organisms::{self, OfflineOrganism, OrganismSpec, Roller};
use crate::params::choices::{BaseSpectrum, ClockMode, step_index};
use crate::params::{Group, Kind, Knob, Param};
use crate::patch::{LayerDesign, Patch};
use crate::reassign::{keep_sources_working, keep_sources_working_after};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Roll {
    Routes,
    Organism,
    Layer,
    Mutate,
    /// The rest leave the organism's rule alone, and the routes to all else.
    Voice,
    Rhythm,
    Input,
    Effects,
}

/// Destinations that reward a route, with bounds within which they stay musical.
const ROUTABLE: [(Knob, f32, f32); 9] = [
    (Knob::Tilt, -6.0, 1.5),
    (Knob::Width, 0.0, 1.0),
    (Knob::Gain, -7.0, 1.0),
    (Knob::Imprint, 0.3, 0.95),
    (Knob::Stretch, -0.004, 0.012),
    (Knob::Partials, 10.0, 120.0),
    (Knob::LfoDepth, 0.0, 0.25),
    (Knob::Partial2Level, 0.0, 2.0),
    (Knob::Partial3Level, 0.0, 2.0),
];

/// Tries at a lively organism. Each succeeds about one time in four.
const ATTEMPTS: usize = 200;

/// Changes one layer of `patch`, or its effects.
pub fn roll(patch: &mut Patch, layer: usize, roll: Roll, rng: &mut SeededRng) {
    let mut dice = Dice { patch, layer, rng };
    match roll {
        Roll::Layer => dice.roll_sound(),
        Roll::Mutate => dice.mutate(),
        Roll::Routes | Roll::Organism => {}
        Roll::Effects => return dice.roll_effects(),
        Roll::Rhythm => {
            dice.make_audible();
            return dice.roll_rhythm();
        }
        Roll::Input => {
            dice.make_audible();
            return dice.roll_input();
        }
        Roll::Voice => {
            dice.make_audible();
            dice.roll_voice();
            return keep_sources_working_after(patch, layer, |knob| voice::is_of_voice(knob.spec().group));
        }
    }
    dice.make_audible();
    if matches!(roll, Roll::Organism | Roll::Layer) || dice.moving_measures().is_empty() {
        dice.roll_organism();
    }
    let moving = dice.moving_measures();
    if matches!(roll, Roll::Routes | Roll::Layer) || dice.design().routing.routes().is_empty() {
        dice.roll_routes(&moving);
    }
    dice.rewire(&moving);
    if matches!(roll, Roll::Organism | Roll::Layer) {
        keep_sources_working(patch, layer);
    }
}

struct Dice<'a> {
    patch: &'a mut Patch,
    layer: usize,
    rng: &'a mut SeededRng,
}

/// After the gain has been reset or rolled, an offset that used to bring the layer in from silence would clip.
fn limit_gain_offsets(offsets: &mut [Offset<Knob>]) {
    const MOST_DB: f32 = 6.0;
    for offset in offsets.iter_mut().filter(|offset| offset.destination == Knob::Gain) {
        offset.amount = offset.amount.min(MOST_DB);
    }
}

impl Dice<'_> {
    fn design(&mut self) -> &mut LayerDesign {
        &mut self.patch.design.layers[self.layer]
    }

    fn get(&self, knob: Knob) -> f32 {
        self.patch.values.knobs(self.layer)[knob]
    }

    fn roller(&mut self) -> Roller<'_> {
        Roller { values: &mut self.patch.values, layer: self.layer, rng: self.rng }
    }

    fn organism(&self) -> &'static OrganismSpec {
        organisms::chosen(self.patch.values.knobs(self.layer))
    }

    fn chance(&mut self, share: f32) -> bool {
        self.rng.unit() < share
    }

    fn add_offset(&mut self, source: Source, destination: Knob, least: f32, most: f32) {
        let amount = self.rng.between(least, most);
        self.design().routing.set_offset(Offset::new(source, destination, amount));
    }

    /// Puts the layer's parameters of some groups back to their defaults, without their routes.
    fn reset_groups(&mut self, is_meant: impl Fn(Group) -> bool) {
        for param in Param::of_layer(self.layer).filter(|param| is_meant(param.group())) {
            self.patch.values.set(param, param.default_value());
            self.patch.design.remove_route(param);
        }
    }

    fn make_audible(&mut self) {
        self.roller().set(Knob::On, 1.0);
        self.roller().set(Knob::Manual, 0.0);
        let gain_db = self.get(Knob::Gain).max(-12.0);
        self.roller().set(Knob::Gain, gain_db);
    }

    /// The measures that keep changing once the organism has settled. There are none if it dies,
    /// freezes or only shifts, and revive does not count as life.
    fn moving_measures(&self) -> Vec<Measure> {
        let mut unaided = self.patch.clone();
        unaided.values.set(Param::Layer(self.layer, Knob::Revive), 0.0);
        let mut offline = OfflineOrganism::new(&unaided, self.layer);
        (0..32).for_each(|_| offline.step_tick());
        let mut histories = vec![Vec::new(); Measure::COUNT];
        for _ in 0..32 {
            offline.step_tick();
            offline
                .organism()
                .measures()
                .for_each(|(measure, value)| histories[measure as usize].push(value));
        }
        histories.iter_mut().for_each(|history| history.sort_by(f32::total_cmp));
        // A few outliers, such as the start of each cycle, are not movement.
        let moves = |measure: &Measure| matches!(histories[*measure as usize][..], [_, _, low, .., high, _, _] if high - low >= 0.05);
        // Shifting changes the runs at the ends of a row, but never the population.
        let is_lively = offline.organism().spec().has_agents
            || histories[Measure::RunBlack1 as usize].chunk_by(|a, b| a == b).count() >= 4;
        Measure::ALL.into_iter().filter(|measure| is_lively && moves(measure)).collect()
    }

    fn roll_organism(&mut self) {
        if !self.organism().is_alive() {
            self.roller().set(Knob::Organism, Knob::Organism.spec().default);
        }
        for &knob in Knob::ALL.iter().filter(|&&knob| organisms::affects_generations(knob)) {
            self.design().routing.remove_route(knob);
        }
        let step = self.roller().pick(&["1/8", "1/8t", "1/8d", "1/16", "1/16", "1/16t", "1/32"]);
        self.roller().set(Knob::Step, step_index(step));
        self.roller().set(Knob::Sync, 1.0);
        self.roller().set(Knob::Revive, 1.0);
        self.roller().set_among(Knob::Cycle, &[0.0, 0.0, 16.0, 32.0, 64.0]);
        self.roller().set_between(Knob::Imprint, 0.6, 0.85);
        for _ in 0..ATTEMPTS {
            self.roller().set_between(Knob::Seed, 0.0, 9999.0);
            (self.organism().roll)(&mut self.roller());
            if !self.moving_measures().is_empty() {
                return;
            }
        }
    }

    fn roll_routes(&mut self, moving: &[Measure]) {
        Knob::ALL.iter().for_each(|&knob| self.design().routing.remove_route(knob));
        if moving.is_empty() {
            return;
        }
        // Pan is heard whatever the spectrum, so every roll routes it.
        let reach = self.rng.between(0.4, 0.8);
        let mut bounds = vec![(Knob::Pan, -reach, reach)];
        let routable = [&ROUTABLE[..], &self.routable_in_voice()].concat();
        for _ in 0..self.roller().pick(&[2, 3, 4]) {
            let (knob, low, high) = self.roller().pick(&routable);
            let quarter = 0.25 * (high - low);
            bounds.push((knob, self.rng.between(low, low + quarter), self.rng.between(high - quarter, high)));
        }
        for (knob, low, high) in bounds {
            let (low, high) = self.roller().pick(&[(low, high), (high, low)]);
            let route = Route::new(
                knob,
                self.roller().pick(moving),
                knob.spec().constrain(low),
                knob.spec().constrain(high),
            );
            let glide_ms = self.roller().pick(&[15.0, 40.0, 80.0, 150.0]);
            self.design().routing.set_route(Route { glide_ms, ..route });
            self.patch.values.set(Param::Manual(self.layer, knob), 0.0);
        }
    }

    /// Moves any route whose measure stands still to one that does not.
    fn rewire(&mut self, moving: &[Measure]) {
        for route in self.design().routing.routes().to_vec() {
            if !moving.is_empty()
                && route.layer.is_none()
                && !moving.contains(&route.measure)
                && organisms::owner(route.destination).is_none()
            {
                let measure = self.roller().pick(moving);
                self.design().routing.set_route(Route { measure, ..route });
            }
        }
    }

    fn roll_sound(&mut self) {
        let kept = [Knob::Solo, Knob::Hold, Knob::HoldKey].map(|knob| Param::Layer(self.layer, knob));
        for param in Param::of_layer(self.layer).filter(|param| !kept.contains(param)) {
            self.patch.values.set(param, param.default_value());
        }
        let mut offsets = std::mem::take(self.design()).routing.offsets().to_vec();
        offsets.retain(|offset| offset.source.is_played());
        limit_gain_offsets(&mut offsets);
        for (source, destination, amount) in
            [(Source::Velocity, Knob::Tilt, 1.5), (Source::Wheel, Knob::LfoDepth, 0.4)]
        {
            if !offsets.iter().any(|offset| offset.source == source) {
                offsets.push(Offset::new(source, destination, amount));
            }
        }
        self.design().routing.set_offsets(&offsets);

        let spectrum = self.roller().pick(&[BaseSpectrum::Saw, BaseSpectrum::Saw, BaseSpectrum::Square]);
        self.roller().set(Knob::Spectrum, spectrum as u8 as f32);
        let living: Vec<_> = organisms::SPECS.iter().filter(|spec| spec.is_alive()).collect();
        let organism = self.roller().pick(&living);
        organisms::choose(organism, &mut self.patch.values, self.layer);
        let clock = self.roller().pick(ClockMode::ALL);
        self.roller().set(Knob::Clock, clock as u8 as f32);
        self.roller().set_among(Knob::Partials, &[16.0, 32.0, 64.0, 128.0, 256.0]);
        self.roller().set_between(Knob::Tilt, -4.5, 0.0);
        self.roller().set_among(Knob::Stretch, &[0.0, 0.0, 0.0, 0.003, 0.01, 0.07]);
        self.roller().set_between(Knob::Width, 0.3, 1.0);
        self.roller().set_among(Knob::Glide, &[8.0, 25.0, 60.0, 120.0, 250.0]);
        self.roller().set_between(Knob::EnvSplit, 2.0, 10.0);
        let pluck = [3.0, 900.0, 0.35, 400.0];
        let shape = self.roller().pick(&[pluck, [8.0, 1500.0, 0.7, 300.0], [250.0, 2500.0, 0.9, 1800.0]]);
        for index in 0..Knob::ENVELOPES {
            for (knob, value) in Knob::envelope(index).into_iter().zip(shape) {
                self.roller().set_between(knob, 0.75 * value, 1.3 * value);
            }
        }
        self.roll_voice();
    }

    /// Nudges the timbre, the envelopes and each route's ends, and leaves the pitch alone.
    fn mutate(&mut self) {
        let envelopes = (0..Knob::ENVELOPES).flat_map(Knob::envelope);
        let timbre = [Knob::Tilt, Knob::Width, Knob::Imprint, Knob::Glide]
            .into_iter()
            .chain(self.voice_knobs_in_use());
        for knob in timbre.chain(envelopes) {
            let value = self.nudged(knob, self.get(knob));
            self.roller().set(knob, value);
        }
        self.roller().set_between(Knob::Seed, 0.0, 9999.0);
        for route in self.design().routing.routes().to_vec() {
            if [Knob::Pan, Knob::Tilt, Knob::Width, Knob::Imprint, Knob::Filter1Cutoff]
                .contains(&route.destination)
            {
                let [low, high] = [route.low, route.high].map(|end| self.nudged(route.destination, end));
                self.design().routing.set_route(Route { low, high, ..route });
            }
        }
    }

    fn nudged(&mut self, knob: Knob, value: f32) -> f32 {
        let spec = knob.spec();
        let reach = if spec.kind == (Kind::Float { curve: 1.0 }) { 0.04 } else { 0.025 };
        spec.at_travel(spec.travel(value) + self.rng.between(-reach, reach))
    }
}

#[cfg(test)]
mod tests {
    use testhost::audio::{Stereo, decibels};

    use super::*;
    use crate::automata::rng::Stream;
    use crate::testing::{Rig, patch, released};

    #[test]
    fn new_voices_and_effects_use_every_part_and_stay_near_the_old_loudness() {
        let (start, mut used) = (patch("Init", ""), std::collections::HashSet::new());
        let loudness_db =
            |patch: &Patch| decibels(Rig::new(patch).press(48).press(55).press(64).run(1.5).rms());
        let start_db = loudness_db(&start);
        for (seed, kind) in (0..36).zip([Roll::Voice, Roll::Voice, Roll::Effects].into_iter().cycle()) {
            let mut rolled = start.clone();
            roll(&mut rolled, 0, kind, &mut SeededRng::new(seed, Stream::Organism));
            assert!(rolled != start && rolled.design.routes().eq(start.design.routes()));
            let change_db = loudness_db(&rolled) - start_db;
            assert!((-12.0..6.0).contains(&change_db), "{kind:?} with seed {seed}: {change_db} dB");
            used.extend(start.values.differences(&rolled.values).map(Param::group));
        }
        let mut unused = Param::all().filter(|param| param.batch() == 3 && !used.contains(&param.group()));
        assert_eq!(unused.next(), None);
    }

    #[test]
    fn new_rhythms_pulse_and_new_inputs_answer_a_sound_and_together_they_use_every_control() {
        let (noise, mut used) =
            (Stereo::noise(2.0, 48_000.0, [400.0, 1200.0], -15.0, 1), std::collections::HashSet::new());
        for (seed, organism) in (0..42).zip(organisms::SPECS.iter().cycle()) {
            let start = patch("Init", &format!("l1.reverb=0 l1.organism={}", organism.id));
            let [rhythm, hearing] = [Roll::Rhythm, Roll::Input].map(|kind| {
                let mut rolled = start.clone();
                roll(&mut rolled, 0, kind, &mut SeededRng::new(seed, Stream::Organism));
                used.extend(start.values.differences(&rolled.values));
                rolled
            });
            let play = |patch: &Patch| Rig::new(patch).press(48).press(55).press(64).run(2.0);
            let (plain, pulsing) = (play(&start), play(&rhythm));
            let change_db = decibels(pulsing.rms() / plain.rms());
            assert!(
                (-14.0..4.0).contains(&change_db) && pulsing.difference_db(&plain) > -20.0,
                "seed {seed}: {change_db}"
            );
            let peak_db = decibels(pulsing.peak() / plain.peak());
            assert!((-4.0..5.0).contains(&peak_db), "seed {seed}: {peak_db}");
            let (alone, heard) =
                (play(&hearing), Rig::new(&hearing).press(48).press(55).press(64).hear(&noise));
            assert!(
                decibels(alone.rms() / plain.rms()) > -6.0 && heard.difference_db(&alone) > -26.0,
                "seed {seed}"
            );
        }
        let is_meant = |param: &Param| {
            matches!(param, Param::Layer(0, _))
                && matches!(param.group(), Group::Trigger | Group::Strike | Group::Input)
        };
        assert_eq!(Param::all().filter(is_meant).find(|param| !used.contains(param)), None);
    }

    #[test]
    fn a_new_voice_or_new_effects_drop_the_routes_that_would_override_them_and_leave_other_macros_alone() {
        let start = patch(
            "Init",
            "l1.env.low_odd.sustain=0.02 --route=l1.filter1.cutoff=l2.beat:40:80 --route=delay.mix=beat:0:1",
        );
        let mut rolled = start.clone();
        for kind in [Roll::Voice, Roll::Effects] {
            roll(&mut rolled, 0, kind, &mut SeededRng::new(1, Stream::Organism));
        }
        assert!(rolled.design.routes().eq(patch("Init", "").design.routes()) && rolled.about == start.about);
        assert!(
            rolled.design.offsets().filter(|offset| offset.source.is_played()).eq(start.design.offsets())
        );
    }

    #[test]
    fn a_new_voice_for_a_circuit_sets_nothing_that_only_partials_have() {
        let start = released("Bred Brass", "");
        for seed in 0..6 {
            let mut rolled = start.clone();
            roll(&mut rolled, 0, Roll::Voice, &mut SeededRng::new(seed, Stream::Organism));
            let groups: Vec<_> = start.values.differences(&rolled.values).map(Param::group).collect();
            assert!(groups.contains(&Group::Filter1));
            assert!(!groups.contains(&Group::Unison) && !groups.contains(&Group::Tone), "seed {seed}");
        }
    }

    #[test]
    fn every_roll_is_audible_and_moving_and_leaves_the_other_layers_alone() {
        let starts = [
            patch("Init", ""),
            patch("Sine", ""),
            patch("Saw", "l1.on=off l1.gain=-60 l1.manual=1"),
            patch("Init", "l1.elementary.rule=0"),
            patch("Init", "l1.organism=life"),
            patch("Init", "l1.organism=hodge"),
            patch("Init", "l1.organism=kuramoto"),
            patch("Init", "l1.organism=flock"),
            patch("Init", "l1.organism=listeners"),
        ];
        for seed in 0..72 {
            let (start, kind) = (
                &starts[seed % starts.len()],
                [Roll::Routes, Roll::Organism, Roll::Layer, Roll::Mutate][seed / starts.len() % 4],
            );
            let mut rolled = start.clone();
            roll(&mut rolled, 0, kind, &mut SeededRng::new(seed as u32, Stream::Organism));
            assert!(rolled.values.knobs(1) == start.values.knobs(1) && rolled != *start);

            let audio = Rig::new(&rolled).press(57).run(3.5);
            let moments: Vec<_> = (10..70)
                .map(|step| audio.between(0.05 * f64::from(step), 0.05 * f64::from(step + 1)))
                .collect();
            let pans = || moments.iter().map(|moment| moment.pan());
            let swing = pans().fold(-1.0, f64::max) - pans().fold(1.0, f64::min);
            assert!(
                audio.rms() > 0.005 && swing > 0.15,
                "{kind:?} with seed {seed}: level {}, swing {swing}",
                audio.rms()
            );
        }
    }
}
