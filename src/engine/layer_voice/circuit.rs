//! One voice of a circuit, which runs sample by sample and so passes the bank by.

use crate::dsp::bank::MAX_HOP;
use crate::dsp::cents_to_ratio;
use crate::dsp::circuit::{
    BlockKind, Circuit, CircuitInput, CircuitPlayer, CircuitState, StringState, TOP_HZ,
};
use crate::dsp::decimator::Decimator;
use crate::dsp::filter::{AudioFilter, has_filter};
use crate::engine::hop::HopContext;
use crate::params::{Knob, Knobs};
use crate::patch::{Instrument, Moment};
use crate::pool::Pool;
use crate::spectrum::SpectrumContext;

/// Below this rate a circuit runs twice as fast as the host.
const DOUBLED_BELOW_HZ: f32 = 88_000.0;
/// Whatever its knobs say, a circuit stays within 18 dB of a full sine.
const LOUDEST: f32 = 8.0;

pub type CircuitFilters = [AudioFilter; Knob::FILTERS];

/// The sample's curves at one moment.
#[derive(Clone, Copy, Default)]
struct Curves {
    envelope: f32,
    pitch: f32,
    gain: f32,
    loudness: f32,
}

#[derive(Default)]
pub struct CircuitVoice {
    /// At the end of the last frame, if there was one, and of this one.
    previous: Option<Curves>,
    curves: Curves,
    state: CircuitState,
    decimator: Decimator,
    /// Where the ramps to left, right and the reverb ended.
    gains: [f32; 3],
}

impl CircuitVoice {
    /// `seed` picks its noise.
    pub fn new(seed: u32) -> Self {
        let mut voice = Self::default();
        voice.state.seed = seed;
        voice
    }

    /// The string of `instrument`, if it has one. It is borrowed into `held` at the start, and plucked at each strike.
    pub fn string<'a>(
        &mut self,
        instrument: Option<&Instrument>,
        is_struck_again: bool,
        held: &'a mut Option<Box<StringState>>,
        pool: &mut Pool<StringState>,
    ) -> Option<&'a mut StringState> {
        if self.previous.is_none() {
            pool.give_back(held.take());
            if let Some(instrument) = instrument.filter(|own| own.circuit.count(BlockKind::String) > 0) {
                *held = pool.take();
                held.iter_mut().for_each(|string| string.restart(&instrument.pluck));
            }
        } else if is_struck_again {
            self.state.age_s = 0.0;
            held.iter_mut().for_each(|string| string.pluck_again());
        }
        held.as_deref_mut()
    }

    /// Has the first frame begin at `gains`, and not fade in.
    pub fn start_at(&mut self, gains: [f32; 3]) {
        self.gains = gains.map(|gain| gain * self.curves.gain);
    }

    /// Reads the sample's curves.
    pub fn read(&mut self, instrument: &Instrument, moment: Moment) {
        let steps = moment.at_s / instrument.timing.step_s;
        let gain = instrument.timing.gain(moment, instrument.envelope.at(steps));
        self.curves = Curves {
            envelope: instrument.envelope.at(steps),
            pitch: cents_to_ratio(instrument.cents.at(steps)),
            gain: gain * instrument.gain,
            loudness: gain * instrument.envelope.at(steps),
        };
    }

    /// The sample's envelope at the end of this frame.
    pub fn loudness(&self) -> f32 {
        self.curves.loudness
    }

    /// The filters for this frame. They are borrowed into `held` once one is on.
    pub fn filters<'a>(
        &self,
        values: &Knobs,
        held: &'a mut Option<Box<CircuitFilters>>,
        pool: &mut Pool<CircuitFilters>,
    ) -> &'a mut [AudioFilter] {
        let has_begun = self.previous.is_some();
        if !has_begun {
            pool.give_back(held.take());
        }
        if held.is_none() && has_filter(values) {
            *held = pool.take();
            held.as_deref_mut().into_iter().flatten().for_each(|filter| filter.restart(has_begun));
        }
        held.as_deref_mut().map_or(&mut [], |filters| filters)
    }

    /// Adds the rest of this hop to left, right and the reverb. Their gains ramp to `gains`.
    pub fn play(
        &mut self,
        (circuit, string, filters): (&Circuit, Option<&mut StringState>, &mut [AudioFilter]),
        context: &SpectrumContext,
        gains: [f32; 3],
        hop: &HopContext,
        player: &mut CircuitPlayer,
        buses: [&mut [f32]; 3],
    ) {
        let rate_hz = hop.samples as f32 / hop.seconds;
        let oversampling = if rate_hz < DOUBLED_BELOW_HZ { 2 } else { 1 };
        let (start, end) = (self.previous.replace(self.curves).unwrap_or(self.curves), self.curves);
        let input = CircuitInput {
            envelope: [start.envelope, end.envelope],
            pitch: [start.pitch, end.pitch],
            fundamental_hz: context.fundamental_hz,
            seconds: hop.seconds,
            top_hz: TOP_HZ.min(1.5 * rate_hz),
        };
        let samples = player.run(circuit, (&mut self.state, string), &input, oversampling * hop.samples);

        let end_gains = gains.map(|gain| gain * end.gain);
        let start_gains = std::mem::replace(&mut self.gains, end_gains);
        let bound = LOUDEST / end.gain.max(1e-6);
        let frame = &mut [0.0; MAX_HOP][..hop.samples];
        self.decimator.run(samples, rate_hz, frame);
        frame.iter_mut().for_each(|sample| *sample = sample.clamp(-bound, bound));
        for (index, filter) in filters.iter_mut().enumerate() {
            filter.process(&context.filter(index), rate_hz, frame);
        }
        let per_sample = (hop.samples as f32).recip();
        for (bus, (start, end)) in buses.into_iter().zip(start_gains.into_iter().zip(end_gains)) {
            for (index, (sum, sample)) in bus.iter_mut().zip(&*frame).enumerate() {
                *sum += sample * (start + index as i32 as f32 * per_sample * (end - start));
            }
        }
    }
}
