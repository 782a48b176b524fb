//! One voice's way through what Evolve made of a sample.

use super::layer_voice::Span;
use super::source_switch::{SourceKind, SourceSwitch};
use crate::dsp::cents_to_ratio;
use crate::dsp::circuit::{Circuit, CircuitInput, CircuitPlayer, CircuitState, TOP_HZ};
use crate::dsp::decimator::Decimator;
use crate::params::{Knob, Knobs};
use crate::patch::{Analysis, LayerDesign, MAX_TRACKS};

/// Below this rate a circuit runs twice as fast as the host.
const DOUBLED_BELOW_HZ: f32 = 88_000.0;
/// Whatever its knobs say, a circuit stays within 18 dB of a full sine.
const LOUDEST: f32 = 8.0;

/// The analysed partials at one moment.
pub struct Tracks {
    pub count: usize,
    /// Above the fundamental.
    pub octaves: [f32; MAX_TRACKS],
    /// Their power adds up to 1, and `loudness` scales them all.
    pub levels: [f32; MAX_TRACKS],
    pub loudness: f32,
}

impl Default for Tracks {
    fn default() -> Self {
        Self { count: 0, octaves: [0.0; MAX_TRACKS], levels: [0.0; MAX_TRACKS], loudness: 0.0 }
    }
}

impl Tracks {
    pub fn read(&mut self, analysis: &Analysis, (steps, gain): (f32, f32)) {
        self.count = analysis.tracks.len().min(MAX_TRACKS);
        let mut power = 0.0;
        for (track, (level, octaves)) in
            analysis.tracks.iter().zip(self.levels.iter_mut().zip(&mut self.octaves))
        {
            *level = track.levels.at(steps);
            *octaves = track.ratio.log2() + track.cents.at(steps) / 1200.0;
            power += *level * *level;
        }
        self.levels[self.count..].fill(0.0);
        let norm = power.sqrt().max(1e-9);
        self.levels[..self.count].iter_mut().for_each(|level| *level /= norm);
        self.loudness = gain * power.sqrt();
    }
}

/// A circuit as one frame of one voice has it.
pub struct CircuitFrame {
    pub circuit: Circuit,
    pub fundamental_hz: f32,
    /// Its gains to left, right and the reverb.
    pub sends: [f32; 3],
}

#[derive(Default)]
pub struct Playhead {
    /// How far into the sample the note is.
    pub played_s: f64,
    /// The origin that the rest belongs to.
    epoch: Option<u32>,
    pub tracks: Tracks,
    /// The circuit's inputs at the start and end of this frame, and its gain.
    envelope: [f32; 2],
    pitch: [f32; 2],
    gain: f32,
    state: CircuitState,
    decimator: Decimator,
    /// Where the ramps to left, right and the reverb ended.
    sent: [f32; 3],
}

impl Playhead {
    pub fn rewind(&mut self) {
        (self.played_s, self.epoch) = (0.0, None);
    }

    /// Reads the sample's curves at the end of the frame.
    pub fn advance(&mut self, origin: &SourceSwitch, design: &LayerDesign, values: &Knobs, elapsed_s: f32) {
        let is_new = self.epoch.replace(origin.epoch) != Some(origin.epoch);
        if origin.kind == SourceKind::Series {
            return;
        }
        if is_new {
            self.state.rewind(&origin.circuit);
            (self.decimator, self.sent, self.gain, self.tracks.loudness) = Default::default();
        }
        self.played_s += f64::from(elapsed_s * values[Knob::SampleSpeed]);
        (self.envelope[0], self.pitch[0]) = (self.envelope[1], self.pitch[1]);
        let ending = values[Knob::SampleEnding].into();
        match (origin.kind, &design.analysis, &design.instrument) {
            _ if origin.is_stale => {}
            (SourceKind::Tracks, Some(analysis), _) => {
                self.tracks.read(analysis, analysis.timing.place(self.played_s, ending))
            }
            (SourceKind::Circuit, _, Some(instrument)) => {
                let (steps, gain) = instrument.timing.place(self.played_s, ending);
                self.gain = gain * instrument.gain;
                self.envelope[1] = instrument.envelope.at(steps);
                self.pitch[1] = cents_to_ratio(instrument.cents.at(steps));
                if is_new {
                    (self.envelope[0], self.pitch[0]) = (self.envelope[1], self.pitch[1]);
                }
            }
            _ => {}
        }
    }

    /// Adds the circuit to the rest of this hop's left, right and hall.
    pub fn play(
        &mut self,
        cue: &CircuitFrame,
        span: Span,
        player: &mut CircuitPlayer,
        buses: [&mut [f32]; 3],
    ) {
        let rate_hz = span.samples as f32 / span.seconds;
        let factor = if rate_hz < DOUBLED_BELOW_HZ { 2 } else { 1 };
        let drive = CircuitInput {
            envelope: self.envelope,
            pitch: self.pitch,
            fundamental_hz: cue.fundamental_hz,
            seconds: span.seconds,
            top_hz: TOP_HZ.min(1.5 * rate_hz),
        };
        let samples = player.run(&cue.circuit, &mut self.state, &drive, factor * span.samples);

        let ends = cue.sends.map(|send| send * self.gain);
        let starts = std::mem::replace(&mut self.sent, ends);
        let (bound, [left, right, hall]) = (LOUDEST / self.gain.max(1e-6), buses);
        self.decimator.run(samples, factor, rate_hz, |index, sample| {
            let (sample, share) = (sample.clamp(-bound, bound), index as f32 / span.samples as f32);
            for (bus, side) in [&mut *left, &mut *right, &mut *hall].into_iter().zip(0..) {
                bus[index] += sample * (starts[side] + share * (ends[side] - starts[side]));
            }
        });
    }
}
