//! A ping-pong delay. The middle of the sound enters the left line, and each line feeds the other through filters.

use std::f32::consts::SQRT_2;

use super::effect::EffectContext;
use super::insert::{DryWet, Insert, InsertControls};
use super::line::Line;
use super::ramp::{Progress, Ramp};
use crate::dsp::crossfade::Crossfade;
use crate::dsp::svf::{Svf, SvfTuning};
use crate::params::choices::step_beats;
use crate::params::{Global, Globals};

pub const CONTROLS: InsertControls = InsertControls { on: Global::DelayOn, amounts: &[Global::DelayMix] };
const LONGEST_S: f64 = 4.0;
/// A new time is a fade to another tap, so that a change of tempo does not bend the echoes' pitch.
const TIME_FADE_S: f32 = 0.04;
/// Filters whose tuning moves can gain a little, so what goes round is held within 24 dB over full scale.
const LOUDEST: f32 = 16.0;

fn time_s(values: &Globals, bpm: f64) -> f64 {
    if !values.is_on(Global::DelaySync) {
        return 0.001 * f64::from(values[Global::DelayTime]);
    }
    let step_s = step_beats(values[Global::DelayStep]) * 60.0 / bpm;
    step_s / (step_s / LONGEST_S).log2().ceil().max(0.0).exp2()
}

/// Until the echoes of a steady sound at full scale are 90 dB down.
pub fn tail_s(values: &Globals, bpm: f64) -> f32 {
    let feedback = values[Global::DelayFeedback];
    let repeats = if feedback > 0.0 { (3e-5 * (1.0 - feedback)).ln() / feedback.ln() } else { 0.0 };
    // The low cut delays a bass note by up to 15 ms in each pass.
    (1.0 + repeats.ceil()) * (time_s(values, bpm) as f32 + 0.015)
}

pub struct Delay {
    sample_rate_hz: f32,
    lines: [Line; 2],
    /// In samples.
    time: Crossfade<usize>,
    feedback: Ramp,
    width: Ramp,
    dry_wet: DryWet,
    cutoffs_hz: [Ramp; 2],
    /// The low cut and the high cut, at the start and at the end of the hop.
    tunings: [[SvfTuning; 2]; 2],
    /// Each line's.
    filters: [[Svf; 2]; 2],
    is_ringing: bool,
}

impl Delay {
    pub fn new(sample_rate_hz: f32) -> Self {
        let (feedback, width, dry_wet, cutoffs_hz, tunings, filters) = Default::default();
        let lines = [0; 2].map(|_| Line::new((LONGEST_S * f64::from(sample_rate_hz)) as usize + 1));
        let time = Crossfade::at(1);
        Self {
            sample_rate_hz,
            lines,
            time,
            feedback,
            width,
            dry_wet,
            cutoffs_hz,
            tunings,
            filters,
            is_ringing: false,
        }
    }
}

impl Insert for Delay {
    fn controls(&self) -> InsertControls {
        CONTROLS
    }

    fn begin_hop(&mut self, context: EffectContext, starts: bool) {
        let (values, rate_hz) = (context.values, self.sample_rate_hz);
        let samples = ((time_s(values, context.bpm) * f64::from(rate_hz)).round() as usize).max(1);
        if starts {
            self.lines.iter_mut().for_each(Line::empty);
            (self.time, self.filters) = (Crossfade::at(samples), Default::default());
        }
        self.time.advance(samples, context.hop_samples as f32 / rate_hz / TIME_FADE_S);
        self.feedback.follow(values[Global::DelayFeedback], context, starts);
        self.width.follow(values[Global::DelayWidth], context, starts);
        self.dry_wet.follow(values[Global::DelayMix], context, starts);
        for (cutoff_hz, global) in self.cutoffs_hz.iter_mut().zip([Global::DelayLowCut, Global::DelayHighCut])
        {
            cutoff_hz.follow(values[global], context, starts);
        }
        let [low, high] = self.cutoffs_hz.map(|cutoff_hz| cutoff_hz.end / rate_hz);
        let tunings = [SvfTuning::high_pass(low, SQRT_2), SvfTuning::low_pass(high, SQRT_2)];
        self.tunings = [if starts { tunings } else { self.tunings[1] }, tunings];
        self.filters.as_flattened_mut().iter_mut().for_each(|filter| _ = filter.flush());
        self.is_ringing =
            self.lines.iter().any(|line| line.has_sound_within(self.time.from.max(self.time.to)));
    }

    fn process(&mut self, progress: Progress, left: &mut [f32], right: &mut [f32]) {
        for (index, (left, right)) in left.iter_mut().zip(right).enumerate() {
            let progress = progress.at(index);
            let echoes = self.lines.each_ref().map(|line| {
                let old = line.get(self.time.from - 1);
                old + self.time.share(progress) * (line.get(self.time.to - 1) - old)
            });
            let [low_cut, high_cut] =
                [0, 1].map(|cut| self.tunings[0][cut].towards(&self.tunings[1][cut], progress));
            for (side, input) in [0.5 * (*left + *right), 0.0].into_iter().enumerate() {
                let [first, second] = &mut self.filters[side];
                let repeat = second.next(&high_cut, first.next(&low_cut, echoes[1 - side]));
                self.lines[side].push(input + (self.feedback.at(progress) * repeat).clamp(-LOUDEST, LOUDEST));
            }
            // At any width an echo has the power that it would have on one side alone.
            let width = self.width.at(progress);
            let (own, other) = ((0.5 + 0.5 * width).sqrt(), (0.5 - 0.5 * width).max(0.0).sqrt());
            *left = self.dry_wet.mix(progress, *left, own * echoes[0] + other * echoes[1]);
            *right = self.dry_wet.mix(progress, *right, other * echoes[0] + own * echoes[1]);
        }
    }

    fn is_ringing(&self) -> bool {
        self.is_ringing
    }
}
