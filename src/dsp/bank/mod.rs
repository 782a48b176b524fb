//! The oscillator bank: any number of sinusoids, summed by one inverse FFT a hop.
//!
//! A frame is two hops long and holds each sinusoid at a steady level, on a straight slope of frequency. Frames
//! overlap under triangular windows, so levels ramp linearly from one hop to the next. A frame
//! starts to fade in at the moment it is made, which is why the bank adds no latency.

mod budget;
mod frame;
mod kernel;
mod partials;
mod phasors;
mod sends;
mod slots;
#[cfg(test)]
mod tests;
mod unison;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

pub use self::budget::Budget;
use self::frame::{Fade, Frame, TRANSFORM_HOPS};
use self::partials::VECTORS;
pub use self::partials::{Partials, Row, Slope};
use self::phasors::Phasors;
use self::sends::Sends;
use self::unison::Centre;
pub use self::unison::{Drifts, Unison};
use crate::lanes::{ROW_LANES, wrap};

/// The longest that control values may stand still.
const MAX_HOP_S: f32 = 0.0015;
/// The most samples in a hop, at any rate.
pub const MAX_HOP: usize = 1024;
/// Nothing is sounded above this, so that high sample rates cost and sound the same as 48 kHz.
const CEILING_HZ: f32 = 24_000.0;

/// A frame holds a frequency still if it rises by fewer bins than this in a hop. That leaves sidebands 110 dB down.
const LEAST_SLOPE: f32 = 8e-5;

/// Left, right, hall and room, each two hops long.
pub type Buses = [Vec<f32>; 4];

/// How frequencies become cycles in a hop.
#[derive(Clone, Copy)]
struct Tuning {
    ceiling_hz: f32,
    hop_s: f32,
}

impl Tuning {
    /// Advances the `phase` of one vector of partials. Returns their cycles in a hop, and their angles at the
    /// frame's centre.
    #[inline(always)]
    fn advance<S: Simd>(
        self,
        simd: S,
        partials: &Partials,
        index: usize,
        phase: &mut [f32; ROW_LANES],
        lead_hops: f32,
    ) -> (f32x16<S>, f32x16<S>) {
        let frequency_hz = f32x16::load_array(simd, partials.frequency_hz.vectors()[index]);
        let cycles_per_hop = frequency_hz.max(0.0).min(self.ceiling_hz) * self.hop_s;
        let centre = f32x16::load_array(simd, *phase) + wrap(cycles_per_hop * lead_hops);
        *phase = wrap(centre + wrap(cycles_per_hop * 0.5)).into();
        (cycles_per_hop, centre)
    }
}

pub struct Bank {
    pub budget: Budget,
    simd: Level,
    hop: usize,
    tuning: Tuning,
    phasors: Box<Phasors>,
    /// What unison makes its copies of.
    centres: Box<[Centre; VECTORS]>,
    /// Left and right; and hall and room, for sends that differ from the usual.
    frames: [Frame; 2],
    /// Left and right of the partials that start at once. It makes up what the first lacks as that fades in.
    attack: Frame,
    /// The send of those.
    attack_send: f32,
    sends: Sends,
    /// Left, right and hall for this hop, from sources that run sample by sample.
    direct: [Vec<f32>; 3],
    has_direct: bool,
}

impl Bank {
    pub fn new(sample_rate_hz: f32, simd: Level) -> Self {
        let longest = ((sample_rate_hz * MAX_HOP_S) as usize).clamp(8, MAX_HOP);
        let hop = 1 << longest.ilog2();
        Self {
            budget: Budget::default(),
            simd,
            hop,
            tuning: Tuning {
                ceiling_hz: CEILING_HZ.min(0.5 * sample_rate_hz),
                hop_s: hop as f32 / sample_rate_hz,
            },
            phasors: Box::default(),
            centres: Box::new([Centre::default(); _]),
            frames: [Frame::new(hop), Frame::new(hop)],
            attack: Frame::new(hop),
            attack_send: 0.0,
            sends: Sends::default(),
            direct: std::array::from_fn(|_| vec![0.0; hop]),
            has_direct: false,
        }
    }

    /// Samples from one frame to the next: the largest power of two within 1.5 ms.
    pub fn hop(&self) -> usize {
        self.hop
    }

    /// The frequency at which a partial must have faded out.
    pub fn ceiling_hz(&self) -> f32 {
        self.tuning.ceiling_hz
    }

    /// Adds `partials` to the frame in the making, and advances their `phases` (in cycles).
    ///
    /// Between frames a phase stands half a hop before the centre of the next frame, where the
    /// two overlap equally. A voice's first frame passes `Some` number of samples from its onset
    /// to the end of the hop, and its phases are then those at the onset.
    ///
    /// While the budget is dropping partials, it returns how many vectors reach to the last that it let through.
    pub fn add(
        &mut self,
        partials: &Partials,
        phases: &mut [f32],
        since_onset: Option<usize>,
    ) -> Option<usize> {
        let (lead_hops, floor) = (self.lead_hops(since_onset), self.budget.floor());
        let vectors = partials.vectors.min(phases.len() / ROW_LANES).min(VECTORS);
        dispatch!(self.simd, simd => {
            let reach = self.admit(simd, partials, vectors, 1);
            let (tuning, phasors) = (self.tuning, &mut *self.phasors);
            let mut shift = f32x16::load_array(simd, partials.shift);
            for (index, phase) in (0..vectors).zip(phases.as_chunks_mut().0) {
                let (cycles_per_hop, angle) = tuning.advance(simd, partials, index, phase, lead_hops);
                if index < reach {
                    phasors.locate(index, cycles_per_hop, wrap(angle + shift));
                }
                shift = f32x16::splat(simd, 0.0);
            }
            self.sound(simd, partials, reach, [partials.gain; 2]);
            (floor > 0.0).then_some(reach)
        })
    }

    /// Advances `phases` as if `partials` had been added for so many `seconds`.
    pub fn catch_up(&self, partials: &Partials, phases: &mut [f32], seconds: f64) {
        for (phase, &frequency_hz) in
            phases.iter_mut().zip(&partials.frequency_hz.0).take(partials.vectors * ROW_LANES)
        {
            let cycles = f64::from(frequency_hz.max(0.0).min(self.ceiling_hz())) * seconds;
            *phase += (cycles - cycles as i64 as f64) as f32;
        }
    }

    /// From where the phases stand to the centre of the frame.
    fn lead_hops(&self, since_onset: Option<usize>) -> f32 {
        since_onset.map_or(0.5, |samples| samples as f32 / self.hop as f32)
    }

    /// The last `samples` of this hop's left, right and hall, to add to.
    pub fn direct(&mut self, samples: usize) -> [&mut [f32]; 3] {
        self.has_direct = true;
        self.direct.each_mut().map(|bus| &mut bus[self.hop - samples..])
    }

    /// Adds the frame to `buses`, and starts a new one.
    ///
    /// The frame fades in from sample `onset` to the end of the first hop. Returns whether it
    /// held anything.
    pub fn finish(&mut self, onset: usize, buses: &mut Buses) -> bool {
        let has_direct = std::mem::take(&mut self.has_direct);
        for (bus, direct) in buses.iter_mut().zip(&mut self.direct).filter(|_| has_direct) {
            bus.iter_mut().zip(direct).for_each(|(sum, sample)| *sum += std::mem::take(sample));
        }
        let send = self.sends.finish();
        let ([dry, wet], [left, right, hall, room]) = (&mut self.frames, buses);
        dispatch!(self.simd, simd => {
            wet.finish(simd, (onset, Fade::InAndOut), [hall, room], None);
            self.attack.finish(simd, (onset, Fade::Out), [left, right], Some((hall, self.attack_send)));
            dry.finish(simd, (onset, Fade::InAndOut), [left, right], Some((hall, send))) || has_direct
        })
    }

    /// Finds which of the first `vectors` of `partials` are heard in each of so many `copies`, and readies the frames
    /// for them. Returns how many vectors reach to the last.
    #[inline(always)]
    fn admit<S: Simd>(&mut self, simd: S, partials: &Partials, vectors: usize, copies: usize) -> usize {
        let power = partials.gain * partials.gain / copies as f32;
        let (heard, reach) = self.phasors.select(simd, partials, vectors, power, self.budget.floor());
        self.budget.count(copies * heard, vectors * ROW_LANES);
        if let Some(difference) = self.sends.admit(partials, copies * heard) {
            let [dry, wet] = &mut self.frames;
            wet.add_send(simd, dry, difference);
        }
        if partials.start_at_once {
            self.attack_send = partials.send;
        }
        reach
    }

    /// Spreads the `vectors` that have just been located, with a gain for left and right.
    #[inline(always)]
    fn sound<S: Simd>(&mut self, simd: S, partials: &Partials, vectors: usize, gains: [f32; 2]) {
        if vectors == 0 {
            return;
        }
        let sends = self.sends.second_spread(partials).map(|sends| (sends, &partials.room));
        let (highest, [dry, wet]) = (self.phasors.rotate(simd, vectors, gains, sends), &mut self.frames);
        let (share, still_bin) = (
            partials.slope.per_s * self.tuning.hop_s,
            partials.slope.still_hz * self.tuning.hop_s * TRANSFORM_HOPS as f32,
        );
        let slopes = share.abs() * ((highest + 1) as f32 + still_bin.abs()) > LEAST_SLOPE;
        if slopes {
            self.phasors.slope(simd, vectors, share, still_bin);
        }
        let frames =
            [(true, 0, dry), (sends.is_some(), 1, wet), (partials.start_at_once, 0, &mut self.attack)];
        for (is_wanted, levels, frame) in frames {
            match (is_wanted, slopes) {
                (false, _) => {}
                (true, false) => {
                    self.phasors.spread::<S, false>(simd, levels, vectors, frame.slots.up_to(highest))
                }
                (true, true) => {
                    self.phasors.spread::<S, true>(simd, levels, vectors, frame.slots.up_to(highest))
                }
            }
        }
    }
}
