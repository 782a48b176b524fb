//! One of the two LFOs that offsets can read.

use std::f32::consts::TAU;

use super::source::{ModulationSource, SourceContext};
use crate::automata::rng::Stream;
use crate::dsp::smoothstep;
use crate::params::Knob;
use crate::params::choices::{ClockMode, LfoShape, step_beats};

/// A song position this far from the expected one is a jump.
const JUMP_S: f64 = 0.03;

#[derive(Clone, Copy, Default)]
pub struct Lfo<const INDEX: usize> {
    /// Since its clock began, before the phase is added.
    cycles: f64,
    /// The song position in the last frame, if it was following the song at a rate of its own.
    song_s: Option<f64>,
    motion: f32,
}

/// The value so many `cycles` in. `random` gives one for each whole cycle.
fn wave(shape: LfoShape, cycles: f64, random: impl Fn(f64) -> f32) -> f32 {
    let (whole, share) = (cycles.floor(), (cycles - cycles.floor()) as f32);
    match shape {
        LfoShape::Sine => (TAU * share).sin(),
        LfoShape::Triangle => 1.0 - 4.0 * ((share + 0.25).fract() - 0.5).abs(),
        LfoShape::SawUp => 2.0 * share - 1.0,
        LfoShape::SawDown => 1.0 - 2.0 * share,
        LfoShape::Square => 1.0_f32.copysign(0.5 - share),
        LfoShape::SteppedRandom => random(whole),
        LfoShape::SmoothRandom => {
            let (from, to) = (random(whole), random(whole + 1.0));
            from + (to - from) * smoothstep(share)
        }
    }
}

impl<const INDEX: usize> ModulationSource for Lfo<INDEX> {
    #[inline(never)]
    fn advance(&mut self, context: SourceContext, shared: Option<&Self>) -> f32 {
        let [shape, sync, step, rate_hz, clock, phase] = Knob::lfo(INDEX).map(|knob| context.values[knob]);
        let (frame, clock, is_synced) = (context.frame, ClockMode::from(clock), sync >= 0.5);
        let rate_hz = if is_synced { frame.bpm / 60.0 / step_beats(step) } else { rate_hz.into() };
        let stride = rate_hz * f64::from(frame.elapsed_s);
        let last_song_s = self.song_s.take();
        self.cycles = match (clock, shared) {
            (ClockMode::Note, _) if context.is_struck => stride,
            (ClockMode::Note, _) | (ClockMode::Free, None) => self.cycles + stride,
            (_, Some(shared)) => shared.cycles,
            (ClockMode::Song, None) if is_synced => frame.song_beats / step_beats(step),
            // The position times a rate that moves would race about. So it runs on, and a jump sets it right.
            (ClockMode::Song, None) => {
                self.song_s = Some(frame.song_s);
                match last_song_s.map(|last_s| frame.song_s - last_s) {
                    Some(moved_s) if moved_s.abs() < JUMP_S => self.cycles + rate_hz * moved_s,
                    _ => rate_hz * frame.song_s,
                }
            }
        };

        let variant = if clock == ClockMode::Note { context.note.stamp } else { 0 };
        let random =
            |cycle: f64| frame.random([Stream::Lfo1, Stream::Lfo2][INDEX % 2], variant, cycle as i64 as u32);
        // The margin keeps the last bit of a host's position from choosing the frame in which an edge falls.
        let (shape, cycles) = (LfoShape::from(shape), self.cycles + f64::from(phase) / 360.0 - 1e-3 * stride);
        let value = wave(shape, cycles, random);
        self.motion = match shape {
            LfoShape::Square | LfoShape::SteppedRandom => 0.0,
            LfoShape::SawUp => 2.0 * stride as f32,
            LfoShape::SawDown => -2.0 * stride as f32,
            _ => value - wave(shape, cycles - stride, random),
        };
        value
    }

    fn motion(&self) -> f32 {
        self.motion
    }
}
