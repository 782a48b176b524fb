//! What Evolve leaves in a layer: analysed partials, or a circuit and the curves that play it.

use super::timing::Timing;
use crate::dsp::circuit::Circuit;
use crate::dsp::{MAX_PARTIALS, interpolate};

pub const MAX_TRACKS: usize = MAX_PARTIALS;
/// The most values in a curve that is written as numbers, or in a band of noise.
pub const MAX_POINTS: usize = 1024;
/// The most points that all the packed tracks of an analysis have together.
pub const MAX_PACKED_POINTS: usize = 1 << 16;

/// Values at even steps from the start of a note. The last one holds, and with none it is 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve(pub Vec<f32>);

impl Curve {
    /// The value `steps` from the start.
    #[inline]
    pub fn at(&self, steps: f32) -> f32 {
        interpolate(&self.0, steps)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TrackKind {
    /// Its phases are the same at every key, so the harmonics keep the sample's waveform.
    Harmonic,
    /// Its phases turn faster at higher keys, so it keeps its interval.
    Partial,
    /// A band of the attack that no partial explains. It is played as a partial is, but without the pitch curve.
    Onset,
}

/// One partial of a sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    pub kind: TrackKind,
    /// Its frequency over the fundamental's, and the logarithm of that.
    ratio: f32,
    octaves: f32,
    /// From one point of its curves to the next.
    pub step_s: f32,
    /// 1 is a full sine.
    pub levels: Curve,
    /// How far it strays from its ratio. A track has these or `phases`.
    pub cents: Curve,
    /// How many cycles it is ahead of a sine at its ratio, for each level.
    pub phases: Curve,
}

impl Track {
    /// A partial that has neither cents nor phases.
    pub fn new(ratio: f32, step_s: f32, levels: Curve) -> Self {
        let [cents, phases] = Default::default();
        Self { kind: TrackKind::Partial, ratio, octaves: ratio.log2(), step_s, levels, cents, phases }
    }

    pub fn ratio(&self) -> f32 {
        self.ratio
    }

    pub fn octaves(&self) -> f32 {
        self.octaves
    }
}

/// A sample's noise: the level of each band, from the lowest, as that of a sine with the same power.
///
/// The points lie at the squares of whole numbers, close together in the attack and far apart in a long tail.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NoiseBands(pub Vec<Curve>);

impl NoiseBands {
    pub const COUNT: usize = 42;
    /// Each band's width is in proportion to its frequency plus this, much as the ear's are.
    pub const KNEE_HZ: f32 = 600.0;
    /// The centre of the first band.
    pub const LOWEST_HZ: f32 = 22.0;
    pub const PER_OCTAVE: f32 = 8.0;
    /// The time of point 1.
    const UNIT_S: f32 = 0.000_025;

    pub fn centre_hz(band: f32) -> f32 {
        (Self::LOWEST_HZ + Self::KNEE_HZ) * (band / Self::PER_OCTAVE).exp2() - Self::KNEE_HZ
    }

    pub fn time_s(point: f32) -> f32 {
        Self::UNIT_S * point.max(0.0).powi(2)
    }

    pub fn point_at(at_s: f32) -> f32 {
        (at_s / Self::UNIT_S).sqrt()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    pub timing: Timing,
    /// The harmonics in their order, then any other partials from the lowest, and last the onset.
    pub tracks: Vec<Track>,
    /// The pitch curve that all partials follow.
    pub cents: Curve,
    /// The sample's own, to which its phases and its noise belong. 0 if it has neither.
    pub fundamental_hz: f32,
    pub noise: NoiseBands,
    /// Whether it is loud from its first moment, so that a note should not fade in.
    pub is_sharp: bool,
}

/// A circuit with all that it needs to play a note.
#[derive(Clone, Debug, PartialEq)]
pub struct Instrument {
    pub circuit: Circuit,
    pub gain: f32,
    pub timing: Timing,
    pub envelope: Curve,
    pub cents: Curve,
    /// The cosine and then the sine of each harmonic of the period that starts its string.
    pub pluck: Vec<f32>,
}

// Their numbers are all finite. With `Eq`, two `Arc`s of one value compare without being read.
impl Eq for Analysis {}
impl Eq for Instrument {}
