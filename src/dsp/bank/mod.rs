//! The oscillator bank: any number of sinusoids, summed by one inverse FFT a hop.
//!
//! A frame is two hops long and holds each sinusoid at a steady level and frequency. Frames
//! overlap under triangular windows, so levels ramp linearly from one hop to the next. A frame
//! starts to fade in at the moment it is made, which is why the bank adds no latency.

mod budget;
mod frame;
mod kernel;
mod partials;
#[cfg(test)]
mod tests;
mod unison;

use fearless_simd::{Level, Simd, dispatch, f32x4, f32x8, i32x8, prelude::*};

pub use self::budget::Budget;
use self::frame::{Fade, Frame, Slot, TRANSFORM_HOPS};
pub use self::partials::{Partials, Row};
use self::unison::Centre;
pub use self::unison::{Drifts, Unison};
use super::MAX_PARTIALS;
use crate::lanes::{LANES, saturate, sin_cos, wrap};

/// The longest that control values may stand still.
const MAX_HOP_S: f32 = 0.0015;
/// The most samples in a hop, at any rate.
pub const MAX_HOP: usize = 1024;
/// Nothing is sounded above this, so that high sample rates cost and sound the same as 48 kHz.
const CEILING_HZ: f32 = 24_000.0;

/// Left, right, hall and room, each two hops long.
pub type Buses = [Vec<f32>; 4];

type Levels = [[f32; 4]; MAX_PARTIALS];

/// Sinusoids ready to be spread: where each lies, and its complex level in each channel.
struct Phasors {
    bin: [i32; MAX_PARTIALS],
    offset: Row,
    /// Its phase at the frame's centre, in cycles, and the sine and cosine of that.
    angle: Row,
    sin: Row,
    cos: Row,
    /// For each vector, a bit for each partial that is heard.
    heard: [u8; MAX_PARTIALS / LANES],
    /// For each frame, the real and imaginary levels in its first channel and then its second.
    levels: [Levels; 2],
    /// What unison makes its copies of.
    centres: [Centre; MAX_PARTIALS / LANES],
}

pub struct Bank {
    pub budget: Budget,
    simd: Level,
    ceiling_hz: f32,
    hop: usize,
    hop_s: f32,
    phasors: Box<Phasors>,
    /// Left and right; and hall and room, for sends that differ from the usual.
    frames: [Frame; 2],
    /// Left and right of the partials that start at once. It makes up what the first lacks as that fades in.
    attack: Frame,
    /// The first send of this frame. It is taken from the finished left and right, for next to
    /// nothing, so only voices that send another amount need the second frame.
    usual_send: Option<f32>,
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
            ceiling_hz: CEILING_HZ.min(0.5 * sample_rate_hz),
            hop,
            hop_s: hop as f32 / sample_rate_hz,
            phasors: Box::new(Phasors {
                bin: [0; MAX_PARTIALS],
                offset: Row::filled(0.0),
                angle: Row::filled(0.0),
                sin: Row::filled(0.0),
                cos: Row::filled(0.0),
                heard: [0; _],
                levels: [[[0.0; 4]; MAX_PARTIALS]; 2],
                centres: [Centre::default(); _],
            }),
            frames: [Frame::new(hop), Frame::new(hop)],
            attack: Frame::new(hop),
            usual_send: None,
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
        self.ceiling_hz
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
        let lead_hops = self.lead_hops(since_onset);
        dispatch!(self.simd, simd => {
            let mut shift = f32x8::load_array(simd, partials.shift);
            for (index, phase) in phases.as_chunks_mut().0.iter_mut().enumerate().take(partials.vectors) {
                let (cycles_per_hop, angle) = self.advance(simd, partials, index, phase, lead_hops);
                self.phasors.locate(index, cycles_per_hop, wrap(angle + shift));
                shift = f32x8::splat(simd, 0.0);
            }
            self.sound(simd, partials, partials.vectors, [partials.gain; 2])
        })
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
        let send = 0.5 * self.usual_send.take().unwrap_or(0.0);
        let ([dry, wet], [left, right, hall, room]) = (&mut self.frames, buses);
        dispatch!(self.simd, simd => {
            for (sample, (hall, room)) in wet.finish(simd, onset, Fade::InAndOut).iter().zip(hall.iter_mut().zip(room)) {
                *hall += sample.re;
                *room += sample.im;
            }
            let samples = dry.finish(simd, onset, Fade::InAndOut);
            for samples in [samples, self.attack.finish(simd, onset, Fade::Out)] {
                for ((sample, hall), (left, right)) in samples.iter().zip(&mut *hall).zip(left.iter_mut().zip(&mut *right)) {
                    *left += sample.re;
                    *right += sample.im;
                    *hall += send * (sample.re + sample.im);
                }
            }
            has_direct || !samples.is_empty()
        })
    }

    /// Advances the `phase` of one vector of partials. Returns their cycles in a hop, and their angles at the
    /// frame's centre.
    #[inline(always)]
    fn advance<S: Simd>(
        &self,
        simd: S,
        partials: &Partials,
        index: usize,
        phase: &mut [f32; LANES],
        lead_hops: f32,
    ) -> (f32x8<S>, f32x8<S>) {
        let frequency_hz = f32x8::load_array(simd, partials.frequency_hz.vectors()[index]);
        let cycles_per_hop = frequency_hz.max(0.0).min(self.ceiling_hz) * self.hop_s;
        let centre = f32x8::load_array(simd, *phase) + wrap(cycles_per_hop * lead_hops);
        *phase = wrap(centre + wrap(cycles_per_hop * 0.5)).into();
        (cycles_per_hop, centre)
    }

    /// Spreads the `vectors` that have just been located, with a gain for left and right. Returns what `add` does.
    #[inline(always)]
    fn sound<S: Simd>(
        &mut self,
        simd: S,
        partials: &Partials,
        vectors: usize,
        gains: [f32; 2],
    ) -> Option<usize> {
        let usual_send =
            if partials.gain == 0.0 { partials.send } else { *self.usual_send.get_or_insert(partials.send) };
        let is_unusual = partials.send != usual_send || partials.has_rooms && partials.send != 0.0;
        let vectors = vectors.min(MAX_PARTIALS / LANES);
        // In a loop of their own, the processor can work on the long polynomials of several vectors at once.
        for index in 0..vectors {
            let (sin, cos) = sin_cos(f32x8::load_array(simd, self.phasors.angle.vectors()[index]));
            self.phasors.sin.vectors_mut()[index] = sin.into();
            self.phasors.cos.vectors_mut()[index] = cos.into();
        }
        self.weigh(simd, partials, vectors, gains, is_unusual.then_some(usual_send));
        let heard = self.phasors.heard[..vectors].iter().map(|bits| bits.count_ones() as usize).sum();
        self.budget.count(heard, vectors * LANES);
        for frame in (0..=usize::from(is_unusual)).filter(|_| heard > 0) {
            self.spread(simd, frame, vectors);
        }
        if partials.start_at_once {
            let slots = self.attack.slots_mut();
            for partial in 0..vectors * LANES {
                self.phasors.spread(simd, 0, partial, slots);
            }
        }
        let last_heard = || self.phasors.heard[..vectors].iter().rposition(|&bits| bits != 0);
        (self.budget.floor() > 0.0).then(|| last_heard().map_or(0, |index| index + 1))
    }

    /// Works out the complex levels. `usual_send` is given if the second frame must make up the difference from it.
    #[inline(always)]
    fn weigh<S: Simd>(
        &mut self,
        simd: S,
        partials: &Partials,
        vectors: usize,
        gains: [f32; 2],
        usual_send: Option<f32>,
    ) {
        let floor = self.budget.floor();
        let numbers = f32x8::from_fn(simd, |lane| lane as f32 + 1.0);
        let phasors = &mut *self.phasors;
        for index in 0..vectors {
            let load = |row: &Row| f32x8::load_array(simd, row.vectors()[index]);
            let mut left = load(&partials.left) * gains[0];
            let mut right = load(&partials.right) * gains[1];
            if floor > 0.0 {
                // The floor rises with the partial's number, or a flat spectrum would go all at once.
                let own_floor = (numbers + (index * LANES) as f32) * floor;
                let kept = saturate(left.mul_add(left, right * right) / own_floor - 1.0);
                left *= kept;
                right *= kept;
            }
            phasors.heard[index] = (left.abs() + right.abs()).simd_gt(0.0).to_bitmask() as u8;
            let rotation = (load(&phasors.sin), load(&phasors.cos));
            store_phasors(&mut phasors.levels[0], index, [left, right], rotation);
            if let Some(usual_send) = usual_send {
                let middle = (left + right) * 0.5;
                let to_room = if partials.has_rooms { partials.send } else { 0.0 };
                let room = middle * load(&partials.room) * to_room;
                let hall = middle * (partials.send - usual_send) - room;
                store_phasors(&mut phasors.levels[1], index, [hall, room], rotation);
            }
        }
    }

    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, frame: usize, vectors: usize) {
        let (phasors, slots) = (&*self.phasors, self.frames[frame].slots_mut());
        let whole = phasors.heard[..vectors].iter().take_while(|&&bits| bits == u8::MAX).count();
        // Listed without a branch, since a cellular automaton's gaps cannot be predicted.
        let mut listed = [0_u8; MAX_PARTIALS / LANES + 1];
        // Neighbouring partials often share a slot, and each would wait for the last one's store.
        // Taking every eighth keeps them apart.
        for lane in 0..LANES {
            for vector in 0..whole {
                phasors.spread(simd, frame, vector * LANES + lane, slots);
            }
            let mut count = 0;
            for (vector, bits) in (whole..).zip(&phasors.heard[whole..vectors]) {
                listed[count] = vector as u8;
                count += usize::from(bits >> lane & 1);
            }
            for &vector in &listed[..count] {
                phasors.spread(simd, frame, usize::from(vector) * LANES + lane, slots);
            }
        }
    }
}

impl Phasors {
    /// Notes the places among the bins of one vector of partials, and their angles from -0.5 to 0.5.
    #[inline(always)]
    fn locate<S: Simd>(&mut self, index: usize, cycles_per_hop: f32x8<S>, angle: f32x8<S>) {
        let position = cycles_per_hop * TRANSFORM_HOPS as f32;
        let bin: i32x8<S> = position.to_int();
        self.angle.vectors_mut()[index] = angle.into();
        self.bin.as_chunks_mut().0[index] = bin.into();
        self.offset.vectors_mut()[index] = (position - bin.to_float::<f32x8<S>>() - 0.5).into();
    }

    #[inline(always)]
    fn spread<S: Simd>(&self, simd: S, frame: usize, partial: usize, slots: &mut [Slot]) {
        let partial = partial % MAX_PARTIALS;
        let Some(Slot(moments)) = slots.get_mut(self.bin[partial] as usize) else { return };
        let offset = f32x8::splat(simd, self.offset.0[partial]);
        // A vector holds two powers: 0 and 1, then 2 and 3, then 4 and 5.
        let is_odd = f32x8::from_fn(simd, |lane| (lane / 4) as f32);
        let levels = f32x8::block_splat(f32x4::load_array(simd, self.levels[frame][partial]));
        let mut terms = levels * offset.mul_add(is_odd, -is_odd + 1.0);
        for pair in moments.as_flattened_mut().as_chunks_mut().0 {
            *pair = (f32x8::load_array(simd, *pair) + terms).into();
            terms *= offset * offset;
        }
    }
}

#[inline(always)]
fn store_phasors<S: Simd>(
    levels: &mut Levels,
    index: usize,
    [first, second]: [f32x8<S>; 2],
    (sin, cos): (f32x8<S>, f32x8<S>),
) {
    let [a, b, c, d] =
        [(first * cos).split(), (first * sin).split(), (second * cos).split(), (second * sin).split()];
    let quartets = levels.as_flattened_mut().as_chunks_mut().0;
    sin.simd.store_four_interleaved_f32x4([a.0, b.0, c.0, d.0], &mut quartets[2 * index]);
    sin.simd.store_four_interleaved_f32x4([a.1, b.1, c.1, d.1], &mut quartets[2 * index + 1]);
}
