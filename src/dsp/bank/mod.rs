//! The oscillator bank: any number of sinusoids, summed by one inverse FFT a hop.
//!
//! A frame is two hops long and holds each sinusoid at a steady level, on a straight slope of frequency. Frames
//! overlap under triangular windows, so levels ramp linearly from one hop to the next. A frame
//! starts to fade in at the moment it is made, which is why the bank adds no latency.

mod audible;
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

use self::audible::Audible;
pub use self::budget::Budget;
use self::frame::{Fade, Frame, TRANSFORM_HOPS};
use self::partials::VECTORS;
pub use self::partials::{Partials, Row, Slope};
use self::phasors::{Phasors, Source};
use self::sends::{SecondSpread, Sends};
use self::unison::Centre;
pub use self::unison::{Drifts, Unison};
use crate::lanes::{ROW_LANES, wrap};

/// The longest that control values may stand still.
const MAX_HOP_S: f32 = 0.0015;
/// The most samples in a hop, at any rate.
pub const MAX_HOP: usize = 1024;
/// Nothing is sounded above this, so that high sample rates cost and sound the same as 48 kHz.
const CEILING_HZ: f32 = 24_000.0;

/// A frame holds frequencies still if one at the ceiling would rise by fewer bins than this in a hop.
/// That leaves sidebands over 100 dB down.
const LEAST_SLOPE: f32 = 8e-5;

/// Partials are spread once so many vectors are waiting. More would crowd the cache.
const BATCH_VECTORS: usize = 16;

/// Left, right, hall and room, each two hops long.
pub type Buses = [Vec<f32>; 4];

/// How frequencies become cycles in a hop.
#[derive(Clone, Copy)]
struct HopScale {
    ceiling_hz: f32,
    hop_s: f32,
}

impl HopScale {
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

/// What partials need beyond being spread into the first frame. Only those that need the same can wait together.
#[derive(Clone, Copy, Default, PartialEq)]
struct Treatment {
    has_sends: bool,
    has_slopes: bool,
    starts_at_once: bool,
}

pub struct Bank {
    pub budget: Budget,
    simd: Level,
    hop: usize,
    scale: HopScale,
    audible: Box<Audible>,
    phasors: Box<Phasors>,
    /// What the partials in that queue need.
    treatment: Treatment,
    /// What unison makes its copies of.
    centres: Box<[Centre; VECTORS]>,
    /// Left and right; and hall and room, for sends that differ from the usual.
    frames: [Frame; 2],
    /// Left and right of the partials that start at once. It makes up what the first lacks as that fades in.
    attack: Frame,
    /// The send of the partials that start at once.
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
            scale: HopScale {
                ceiling_hz: CEILING_HZ.min(0.5 * sample_rate_hz),
                hop_s: hop as f32 / sample_rate_hz,
            },
            audible: Box::default(),
            phasors: Box::default(),
            treatment: Treatment::default(),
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
        self.scale.ceiling_hz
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
            let (sends, slope) = self.admit(simd, partials, vectors, 1);
            let (scale, audible, phasors) = (self.scale, &*self.audible, &mut *self.phasors);
            let source = Source { levels: audible.levels(partials), gains: [partials.gain; 2], sends, slope };
            let (mut shift, mut place) = (f32x16::load_array(simd, partials.shift), phasors.vectors);
            for ((index, phase), &heard) in (0..vectors).zip(phases.as_chunks_mut().0).zip(&audible.bits) {
                let (cycles_per_hop, angle) = scale.advance(simd, partials, index, phase, lead_hops);
                if heard != 0 {
                    phasors.put(place, (&source, index), heard, cycles_per_hop, wrap(angle + shift));
                    place += 1;
                }
                shift = f32x16::splat(simd, 0.0);
            }
            phasors.vectors = place;
        });
        (floor > 0.0).then_some(self.audible.reach)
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
        self.spread();
        let send = self.sends.finish();
        let ([dry, wet], [left, right, hall, room]) = (&mut self.frames, buses);
        dispatch!(self.simd, simd => {
            wet.finish(simd, (onset, Fade::InAndOut), [hall, room], None);
            self.attack.finish(simd, (onset, Fade::Out), [left, right], Some((hall, self.attack_send)));
            dry.finish(simd, (onset, Fade::InAndOut), [left, right], Some((hall, send))) || has_direct
        })
    }

    /// Finds which of the first `vectors` of `partials` are heard in each of so many `copies`, and makes way for one copy.
    /// Returns the sends and the slope of their [`Source`].
    #[inline(always)]
    #[expect(clippy::type_complexity, reason = "they are two fields of `Source`")]
    fn admit<'a, S: Simd>(
        &mut self,
        simd: S,
        partials: &'a Partials,
        vectors: usize,
        copies: usize,
    ) -> (Option<(SecondSpread, &'a Row)>, Option<(f32, f32)>) {
        let power = partials.gain * partials.gain / copies as f32;
        self.audible.select(simd, partials, vectors, power, self.budget.floor());
        let count = copies * self.audible.count;
        self.budget.count(count, vectors * ROW_LANES);
        if count == 0 {
            return (None, None);
        }
        if let Some(difference) = self.sends.admit(partials, count) {
            self.change_send(difference);
        }
        let (HopScale { hop_s, ceiling_hz }, Slope { per_s, still_hz }) = (self.scale, partials.slope);
        let (sends, bins_per_hz) = (self.sends.second_spread(partials), hop_s * TRANSFORM_HOPS as f32);
        let treatment = Treatment {
            has_sends: sends.is_some(),
            has_slopes: per_s.abs() * hop_s * ceiling_hz * bins_per_hz > LEAST_SLOPE,
            starts_at_once: partials.start_at_once,
        };
        if treatment != self.treatment {
            self.spread();
            self.treatment = treatment;
        }
        if partials.start_at_once {
            self.attack_send = partials.send;
        }
        self.make_room();
        (
            sends.map(|sends| (sends, &partials.room)),
            treatment.has_slopes.then_some((per_s * hop_s, still_hz * bins_per_hz)),
        )
    }

    /// Makes room in the queue for the vectors that were last selected.
    #[inline(always)]
    fn make_room(&mut self) {
        if self.phasors.vectors >= BATCH_VECTORS || self.phasors.vectors + self.audible.reach > VECTORS {
            self.spread();
        }
    }

    /// Has the second frame make up this `difference` of send for all that has been added so far.
    fn change_send(&mut self, difference: f32) {
        self.spread();
        let [dry, wet] = &mut self.frames;
        dispatch!(self.simd, simd => wet.add_send(simd, dry, difference));
    }

    /// Empties the queue into the frames.
    #[inline(never)]
    fn spread(&mut self) {
        if self.phasors.vectors == 0 {
            return;
        }
        let (Treatment { has_sends, has_slopes, starts_at_once }, [dry, wet]) =
            (self.treatment, &mut self.frames);
        dispatch!(self.simd, simd => {
            let highest = self.phasors.rotate(simd, has_sends);
            for (is_wanted, levels, frame) in [(true, 0, dry), (has_sends, 1, wet), (starts_at_once, 0, &mut self.attack)] {
                match (is_wanted, has_slopes) {
                    (false, _) => {}
                    (true, false) => self.phasors.spread::<_, false>(simd, levels, frame.slots.up_to(highest)),
                    (true, true) => self.phasors.spread::<_, true>(simd, levels, frame.slots.up_to(highest)),
                }
            }
        });
        self.phasors.vectors = 0;
    }
}
