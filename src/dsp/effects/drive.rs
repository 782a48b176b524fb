//! Distortion, at 16 times the rate.
//!
//! Even there a clipped saw would alias at -50 dB. So each fast sample is the curve's mean on the way from the last
//! one, from its antiderivative. That has nulls at the very frequencies that would fold into hearing.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::effect::EffectContext;
use super::insert::{Insert, InsertControls};
use super::oversampling::{Oversampler, Shape};
use super::ramp::{Progress, Ramp};
use crate::dsp::crossfade::Crossfade;
use crate::dsp::{flush, one_pole_share};
use crate::lanes::{sin_cos, wrap};
use crate::params::Global;
use crate::params::choices::DriveCharacter;

pub const CONTROLS: InsertControls = InsertControls { on: Global::DriveOn, amounts: &[Global::DriveAmount] };
/// For a DC offset to fall by 90 dB.
pub const TAIL_S: f32 = 0.25;
/// Distorting an asymmetric wave makes a DC offset, which a high pass with this corner removes.
const DC_CORNER_HZ: f32 = 8.0;
const CHARACTER_FADE_S: f32 = 0.015;
/// What a curve's limit of 1 comes out as, at a high gain. That is 3 dB over a note's own level.
const OUTPUT_LIMIT: f32 = 0.125;
const TUBE_BIAS: f32 = 0.5;
/// A fold has no limit to how bright it gets, so it takes less of the gain.
const FOLD_GAIN: f32 = 0.4;
/// Up to this amount the distorted sound fades in, so that 0 is quite clean.
const FADE_IN_AMOUNT: f32 = 0.02;

/// One note's peak of 0.125 reaches a curve's knee at an amount of 0.2, and is 21 times past it at 1.
fn gain(amount: f32) -> f32 {
    0.2 + amount * (8.0 + 160.0 * amount)
}

/// The mean of x / sqrt(1 + x^2). Written so, it needs no division by the distance, which may be 0.
#[inline(always)]
fn soft<S: Simd>(from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
    (from + to) / (from.mul_add(from, 1.0).sqrt() + to.mul_add(to, 1.0).sqrt())
}

/// The mean of a curve whose slope at 0 is 1.
#[inline(always)]
fn curve<S: Simd>(character: DriveCharacter, from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
    let one = f32x8::splat(from.simd, 1.0);
    match character {
        DriveCharacter::Soft => soft(from, to),
        DriveCharacter::Tube => {
            let (bias, steepening) = (one * TUBE_BIAS, (1.0 + TUBE_BIAS * TUBE_BIAS).powf(1.5));
            soft(from.mul_add(steepening, bias), to.mul_add(steepening, bias)) - soft(bias, bias)
        }
        DriveCharacter::Hard => {
            let (clipped_from, clipped_to) = (from.max(-1.0).min(1.0), to.max(-1.0).min(1.0));
            let (rise, distance) = (clipped_to - clipped_from, to - from);
            let share = rise / distance.abs().max(1e-20).copysign(distance);
            clipped_to - share * rise.mul_add(0.5, clipped_from - from)
        }
        DriveCharacter::Fold => {
            // Both are in cycles. The limit on the half distance keeps its sine's relative error small.
            let (middle, half) = ((from + to) * (0.25 / PI), ((to - from) * (0.25 / PI)).abs().max(1e-3));
            sine(middle) * sine(half) / (half * TAU)
        }
    }
}

/// Unlike the quick sine, this keeps its precision near 0, where a gentle drive works.
#[inline(always)]
fn sine<S: Simd>(cycles: f32x8<S>) -> f32x8<S> {
    let angle = cycles * TAU;
    let near_zero = angle * (angle * angle).mul_add((angle * angle).mul_add(1.0 / 120.0, -1.0 / 6.0), 1.0);
    cycles.abs().simd_lt(0.02).select(near_zero, sin_cos(wrap(cycles)).0)
}

/// The settings in one slice of a hop.
struct Distortion {
    progress: Progress,
    gain: Ramp,
    mix: Ramp,
    character: Crossfade<DriveCharacter>,
}

/// At a low gain it is level with the input.
#[inline(always)]
fn distorted<S: Simd>(character: DriveCharacter, gain: f32, from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
    let gain = if character == DriveCharacter::Fold { FOLD_GAIN * gain } else { gain };
    curve(character, from * gain, to * gain) * ((gain * gain).recip() + OUTPUT_LIMIT * OUTPUT_LIMIT).sqrt()
}

impl Shape for Distortion {
    #[inline(always)]
    fn mean<S: Simd>(&self, index: usize, from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
        let progress = self.progress.at(index);
        let mut wet = distorted(self.character.to, self.gain.at(progress), from, to);
        if self.character.is_fading() {
            let old = distorted(self.character.from, self.gain.at(progress), from, to);
            wet = (wet - old).mul_add(self.character.share(progress), old);
        }
        // The dry sound is mixed in here, where it has had the same delay.
        let dry = (from + to) * 0.5;
        (wet - dry).mul_add(self.mix.at(progress), dry)
    }
}

pub struct Drive {
    simd: Level,
    sample_rate_hz: f32,
    distortion: Distortion,
    oversamplers: [Oversampler; 2],
    dc_offsets: [f32; 2],
    dc_share: f32,
    is_ringing: bool,
}

impl Drive {
    pub fn new(sample_rate_hz: f32, hop_samples: usize) -> Self {
        Self {
            simd: Level::new(),
            sample_rate_hz,
            distortion: Distortion {
                progress: Progress { offset: 0, hop_samples },
                gain: Ramp::default(),
                mix: Ramp::default(),
                character: Crossfade::at(DriveCharacter::Soft),
            },
            oversamplers: [0; 2].map(|_| Oversampler::new(hop_samples)),
            dc_offsets: [0.0; 2],
            dc_share: one_pole_share(DC_CORNER_HZ, sample_rate_hz),
            is_ringing: false,
        }
    }
}

impl Insert for Drive {
    fn controls(&self) -> InsertControls {
        CONTROLS
    }

    fn begin_hop(&mut self, context: EffectContext, starts: bool) {
        let (values, distortion) = (context.values, &mut self.distortion);
        let (amount, character) = (values[Global::DriveAmount], values[Global::DriveCharacter].into());
        if starts {
            self.oversamplers.iter_mut().for_each(Oversampler::reset);
            (self.dc_offsets, distortion.character) = ([0.0; 2], Crossfade::at(character));
        }
        distortion.gain.follow(gain(amount), context, starts);
        distortion.mix.follow(values[Global::DriveMix] * (amount / FADE_IN_AMOUNT).min(1.0), context, starts);
        distortion
            .character
            .advance(character, context.hop_samples as f32 / self.sample_rate_hz / CHARACTER_FADE_S);
        self.is_ringing =
            self.oversamplers.iter_mut().fold(flush(&mut self.dc_offsets), |any, own| own.flush() | any);
    }

    fn process(&mut self, progress: Progress, left: &mut [f32], right: &mut [f32]) {
        self.distortion.progress = progress;
        for (side, samples) in [left, right].into_iter().enumerate() {
            dispatch!(self.simd, simd => self.oversamplers[side].process(simd, samples, &self.distortion));
            for sample in samples {
                *sample -= self.dc_offsets[side];
                self.dc_offsets[side] += self.dc_share * *sample;
            }
        }
    }

    fn is_ringing(&self) -> bool {
        self.is_ringing
    }
}
