//! Plays one note of a layer alone, to find out what moving a knob does to it. Never on the audio thread.

use crate::engine::{Address, Config, Engine, Event};
use crate::lanes::dot;
use crate::modulation::{Offset, Source};
use crate::params::{Global, Knob, LAYERS, Param};
use crate::patch::{Design, Patch};

const RATE_HZ: f32 = 24_000.0;
const KEY: u8 = 55;
const HELD_S: f32 = 2.0;
const RELEASED_S: f32 = 0.5;
/// An offset is heard if it changes some sample by this share of the note's peak.
const HEARD: f32 = 0.08;

pub struct Probe {
    engine: Engine,
    layer: usize,
    /// The patch's design, without the player's offsets in this layer.
    design: Design,
    /// Offsets that every note has, under those that are tried.
    base: Vec<(Knob, f32)>,
    /// The note with only those.
    plain: Vec<f32>,
}

impl Probe {
    pub fn new(patch: &Patch, layer: usize) -> Self {
        let mut alone = patch.clone();
        (0..LAYERS)
            .for_each(|other| alone.values.set(Param::Layer(other, Knob::On), f32::from(other == layer)));
        for param in
            [Param::Global(Global::Mute), Param::Global(Global::Level), Param::Layer(layer, Knob::Hold)]
        {
            alone.values.set(param, param.default_value());
        }
        alone.design.layers[layer].routing.retain_offsets(|offset| !offset.source.is_played());
        let engine = Engine::new(Config::new(RATE_HZ, true), &alone);
        let mut probe = Self { engine, layer, design: alone.design, base: Vec::new(), plain: Vec::new() };
        probe.plain = probe.play(&[]);
        probe
    }

    /// Gives every later note these offsets, under those that are tried.
    pub fn set_base(&mut self, base: Vec<(Knob, f32)>) {
        if base != self.base {
            self.base = base;
            self.plain = self.play(&[]);
        }
    }

    /// The left channel and then the right, with each knob in `moves` offset by its amount.
    pub fn play(&mut self, moves: &[(Knob, f32)]) -> Vec<f32> {
        let mut design = self.design.clone();
        let all = || self.base.iter().chain(moves);
        for &(destination, _) in all() {
            let amount = all().filter(|(knob, _)| *knob == destination).map(|(_, amount)| amount).sum();
            design.layers[self.layer].routing.set_offset(Offset::new(Source::Velocity, destination, amount));
        }
        self.engine.swap_design(&mut design.compile());
        self.engine.reset();

        let [held, released] = [HELD_S, RELEASED_S].map(|seconds| (seconds * RATE_HZ) as usize);
        let mut samples = vec![0.0; 2 * (held + released)];
        let ((left, right), note) = (samples.split_at_mut(held + released), Address::new(0, KEY));
        self.engine.handle(Event::NoteOn { note, velocity: 1.0 });
        self.engine.render(&mut left[..held], &mut right[..held]);
        self.engine.handle(Event::NoteOff { note });
        self.engine.render(&mut left[held..], &mut right[held..]);
        samples
    }

    pub fn hears(&mut self, moves: &[(Knob, f32)]) -> bool {
        let least = HEARD * self.plain.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        self.play(moves).iter().zip(&self.plain).any(|(moved, plain)| (moved - plain).abs() > least)
    }

    /// The knob of the layer's circuit that brightens it most without detuning it, and its direction.
    pub fn brightest_knob(&mut self) -> Option<(Knob, f32)> {
        let instrument = self.design.layers[self.layer].instrument.clone()?;
        let (mut best, mut best_brightness) = (None, 1.05 * brightness(&self.plain));
        for (place, knob) in instrument.circuit.knobs().iter().zip(Knob::CIRCUIT_KNOBS) {
            if instrument.circuit.is_tuning(*place) {
                continue;
            }
            for direction in [1.0, -1.0] {
                let brightness = brightness(&self.play(&[(knob, direction)]));
                if brightness > best_brightness {
                    (best, best_brightness) = (Some((knob, direction)), brightness);
                }
            }
        }
        best
    }
}

/// The power of a sound's slope over its own, which grows with the square of its frequencies.
fn brightness(samples: &[f32]) -> f32 {
    samples.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f32>() / dot(samples, samples).max(1e-12)
}
