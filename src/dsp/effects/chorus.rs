//! A stereo chorus: three taps on each side, whose delays drift a third of a cycle apart.

use std::f32::consts::{SQRT_2, TAU};

use super::effect::EffectContext;
use super::insert::{DryWet, Insert, InsertControls};
use super::line::Line;
use super::ramp::Progress;
use crate::dsp::svf::{Svf, SvfTuning};
use crate::dsp::{approach, cubic, flush, one_pole_share};
use crate::params::Global;

pub const CONTROLS: InsertControls = InsertControls { on: Global::ChorusOn, amounts: &[Global::ChorusMix] };
pub const TAIL_S: f32 = 0.05;
/// Each side's. They have no common period, so that their combs do not line up.
const DELAYS_S: [[f32; 3]; 2] = [[0.009_1, 0.013_7, 0.018_9], [0.010_3, 0.014_9, 0.017_3]];
const DEEPEST_S: f32 = 0.004;
const LONGEST_S: f32 = 0.025;
/// Below this the taps give way to the dry sound, since they would cancel a bass note or take it out of the middle.
const CROSSOVER_HZ: f32 = 120.0;
/// A change of depth bends the pitch, so it is smoothed this many times as slowly as other values.
const DEPTH_SLOWNESS: f32 = 25.0;

pub struct Chorus {
    sample_rate_hz: f32,
    crossover_share: f32,
    /// What lies below the crossover, on each side. It is left out of the dry sound's fade.
    bass: [f32; 2],
    /// The taps get a steeper cut.
    low_cut: SvfTuning,
    filters: [Svf; 2],
    lines: [Line; 2],
    /// It starts with the first sound after a silence, so that every bounce is the same.
    phase_cycles: f32,
    depth: f32,
    /// In samples, at the start and at the end of the hop.
    delays: [[[f32; 3]; 2]; 2],
    dry_wet: DryWet,
    is_ringing: bool,
}

impl Chorus {
    pub fn new(sample_rate_hz: f32) -> Self {
        Self {
            sample_rate_hz,
            crossover_share: one_pole_share(CROSSOVER_HZ, sample_rate_hz),
            bass: [0.0; 2],
            low_cut: SvfTuning::high_pass(CROSSOVER_HZ / sample_rate_hz, SQRT_2),
            filters: Default::default(),
            lines: [0; 2].map(|_| Line::new((LONGEST_S * sample_rate_hz) as usize + 4)),
            phase_cycles: 0.0,
            depth: 0.0,
            delays: Default::default(),
            dry_wet: DryWet::default(),
            is_ringing: false,
        }
    }
}

impl Insert for Chorus {
    fn controls(&self) -> InsertControls {
        CONTROLS
    }

    fn begin_hop(&mut self, context: EffectContext, starts: bool) {
        let values = context.values;
        if starts {
            self.lines.iter_mut().for_each(Line::empty);
            self.filters = Default::default();
            (self.bass, self.phase_cycles, self.depth) = ([0.0; 2], 0.0, values[Global::ChorusDepth]);
        }
        let hop_s = context.hop_samples as f32 / self.sample_rate_hz;
        self.phase_cycles = (self.phase_cycles + values[Global::ChorusRate] * hop_s).fract();
        self.depth = approach(self.depth, values[Global::ChorusDepth], context.smoothing / DEPTH_SLOWNESS);
        let delays = std::array::from_fn(|side| {
            std::array::from_fn(|tap| {
                let drift = (TAU * (self.phase_cycles + tap as f32 / 3.0 + side as f32 / 2.0)).sin();
                (DELAYS_S[side][tap] + DEEPEST_S * self.depth * drift) * self.sample_rate_hz
            })
        });
        self.delays = [if starts { delays } else { self.delays[1] }, delays];
        self.dry_wet.follow(values[Global::ChorusMix], context, starts);
        self.filters.iter_mut().for_each(|filter| _ = filter.flush());
        let longest = (LONGEST_S * self.sample_rate_hz) as usize;
        self.is_ringing =
            flush(&mut self.bass) || self.lines.iter().any(|line| line.has_sound_within(longest));
    }

    fn process(&mut self, progress: Progress, left: &mut [f32], right: &mut [f32]) {
        for (side, samples) in [left, right].into_iter().enumerate() {
            let (line, bass) = (&mut self.lines[side], &mut self.bass[side]);
            for (index, sample) in samples.iter_mut().enumerate() {
                let progress = progress.at(index);
                *bass += self.crossover_share * (*sample - *bass);
                let treble = *sample - *bass;
                line.push(self.filters[side].next(&self.low_cut, *sample));
                let mut wet = 0.0;
                for (start, end) in self.delays[0][side].into_iter().zip(self.delays[1][side]) {
                    let delay = start + progress * (end - start);
                    let whole = (delay as u32).max(1);
                    let near = [0, 1, 2, 3].map(|step| line.get((whole + step - 1) as usize));
                    wet += cubic(near, delay - whole as f32);
                }
                *sample = *bass + self.dry_wet.mix(progress, treble, wet * 3.0_f32.sqrt().recip());
            }
        }
    }

    fn is_ringing(&self) -> bool {
        self.is_ringing
    }
}
