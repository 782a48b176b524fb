//! Random filters, unison, noise and modulators, within bounds that stay musical.

use super::Dice;
use crate::dsp::SILENCE_DB;
use crate::modulation::Source;
use crate::params::Group;
use crate::params::Knob::{self, *};
use crate::params::choices::{ClockMode, FilterType, LfoShape, step_index};
use crate::spectrum::SourceKind;

pub fn is_of_voice(group: Group) -> bool {
    group.is_modulator()
        || matches!(group, Group::Filter1 | Group::Filter2 | Group::Tone | Group::Unison | Group::Noise)
}

impl Dice<'_> {
    pub(super) fn roll_voice(&mut self) {
        self.reset_groups(is_of_voice);
        self.design().routing.retain_offsets(|offset| !offset.source.is_modulator());
        self.roll_low_pass();
        if self.chance(0.4) {
            self.roll_second_filter();
        }
        // Unison, damping, blur and stiffness act on partials, and a circuit has none.
        let source =
            SourceKind::of(self.patch.values.knobs(self.layer), &self.patch.design.layers[self.layer]);
        let has_partials = source != SourceKind::Circuit;
        if has_partials && self.chance(0.4) {
            self.roller().set_among(UnisonCount, &[3.0, 3.0, 5.0, 7.0]);
            self.roller().set_between(UnisonDetune, 8.0, 30.0);
            self.roller().set(FreshPhases, 1.0);
        }
        if self.chance(0.3) {
            // A breath, and a puff of it at the start.
            self.roller().set_between(NoiseLevel, -36.0, -22.0);
            self.roller().set_between(NoiseColour, -4.0, 0.0);
            self.roller().set_between(Env2Decay, 80.0, 500.0);
            self.add_offset(Source::Env2, NoiseLevel, 10.0, 22.0);
        }
        if has_partials && self.chance(0.5) {
            self.roller().set_among(AgentPartials, &[3.0, 5.0, 8.0]);
        }
        if has_partials && self.chance(0.4) {
            let (knob, low, high) =
                self.roller().pick(&[(Damping, 0.1, 0.25), (Blur, 0.1, 0.35), (Stiffness, 0.0001, 0.001)]);
            self.roller().set_between(knob, low, high);
        }
    }

    fn roll_low_pass(&mut self) {
        let kind = self.roller().pick(&[FilterType::Low12, FilterType::Low24]);
        self.roller().set(Filter1Type, kind as u8 as f32);
        self.roller().set_among(Filter1Cutoff, &[1400.0, 2200.0, 3500.0, 6000.0]);
        self.roller().set_between(Filter1Resonance, 0.0, 0.6);
        self.roller().set(Filter1Keytrack, 0.5);
        if self.chance(0.65) {
            self.roller().set_among(Env1Decay, &[300.0, 700.0, 1500.0, 4000.0]);
            self.add_offset(Source::Env1, Filter1Cutoff, 1.0, 3.0);
        } else {
            let shape = self.roller().pick(&[LfoShape::Sine, LfoShape::SawDown, LfoShape::SteppedRandom]);
            self.roller().set(Lfo1Shape, shape as u8 as f32);
            self.roll_lfo_step(0, &["1/16", "1/8", "1/8d", "1/4", "1/1"]);
            self.add_offset(Source::Lfo1, Filter1Cutoff, 0.7, 1.5);
        }
    }

    fn roll_second_filter(&mut self) {
        let kind =
            self.roller().pick(&[FilterType::Phaser, FilterType::Notch, FilterType::Vowel, FilterType::Comb]);
        self.roller().set(Filter2Type, kind as u8 as f32);
        self.roller().set_between(Filter2Resonance, 0.0, 0.5);
        self.roll_lfo_step(1, &["1/1", "2/1", "4/1"]);
        if kind == FilterType::Vowel {
            self.roller().set(Filter2Shape, 0.5);
            self.add_offset(Source::Lfo2, Filter2Shape, 0.25, 0.5);
        } else {
            self.add_offset(Source::Lfo2, Filter2Cutoff, 0.4, 1.2);
        }
    }

    fn roll_lfo_step(&mut self, index: usize, steps: &[&str]) {
        let ([_, _, step, _, clock, _], name) = (Knob::lfo(index), self.roller().pick(steps));
        self.roller().set(step, step_index(name));
        self.roller().set(clock, ClockMode::Song as u8 as f32);
    }

    /// The parts of the voice that are in use and reward a route, with its bounds.
    pub(super) fn routable_in_voice(&self) -> Vec<(Knob, f32, f32)> {
        let has = |knob: Knob, kinds: &[FilterType]| kinds.contains(&self.get(knob).into());
        let is_low_pass = has(Filter1Type, &[FilterType::Low12, FilterType::Low24]);
        [
            // It is listed twice, since it is the one that is heard best.
            (is_low_pass, (Filter1Cutoff, 500.0, 5000.0)),
            (is_low_pass, (Filter1Cutoff, 900.0, 9000.0)),
            (is_low_pass, (Filter1Resonance, 0.0, 0.7)),
            (has(Filter2Type, &[FilterType::Vowel, FilterType::Comb]), (Filter2Shape, 0.0, 1.0)),
            (self.get(NoiseLevel) > SILENCE_DB, (NoiseLevel, -40.0, -16.0)),
            (self.get(UnisonCount) > 1.0, (UnisonDetune, 5.0, 40.0)),
        ]
        .into_iter()
        .filter_map(|(is_in_use, bounds)| is_in_use.then_some(bounds))
        .collect()
    }

    /// Those that a mutation may nudge. It switches nothing on.
    pub(super) fn voice_knobs_in_use(&self) -> Vec<Knob> {
        let filters = (0..Knob::FILTERS)
            .map(Knob::filter)
            .filter(|[kind, ..]| FilterType::Off != self.get(*kind).into());
        let others = [
            UnisonDetune,
            NoiseLevel,
            Damping,
            Blur,
            Env1Decay,
            Env2Decay,
            StrikeDecay,
            TriggerGate,
            InputHeal,
        ];
        let changed = others.into_iter().filter(|&knob| self.get(knob) != knob.spec().default);
        filters.flat_map(|[_, cutoff, resonance, ..]| [cutoff, resonance]).chain(changed).collect()
    }
}
