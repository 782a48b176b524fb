//! The source of a layer's own partials: the base spectrum, tilted, stretched, imprinted and normalised.

use std::sync::LazyLock;

use fearless_simd::{Simd, f32x16, prelude::*};

use super::between::WRITTEN_HARMONICS;
use super::context::SpectrumContext;
use super::culling::Extent;
use super::rows::{PanLaw, Spectrum};
use super::stages::FADE_BAND;
use super::tracks::Tracks;
use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::Row;
use crate::lanes::{ROW_LANES, exp2, saturate};
use crate::params::Knob;

/// Normalisation lifts a thin spectrum by 40 dB at most.
pub(super) const MIN_POWER: f32 = 1e-4;
pub const DB_PER_DOUBLING: f32 = 6.0206;

/// What is fixed about each harmonic.
struct Harmonics {
    number: Row,
    octaves: Row,
    pan: Row,
}

/// The pan of partial `index` at full width. The fundamental stays in the middle, and the rest alternate sides in
/// pairs, so that odd and even harmonics each fill both.
pub(super) fn spread_pan(index: usize) -> f32 {
    if index == 0 {
        return 0.0;
    }
    let reach = 1.0 - 0.5 * (index as f32 * std::f32::consts::GOLDEN_RATIO).fract();
    if index & 2 == 0 { reach } else { -reach }
}

static HARMONICS: LazyLock<Harmonics> = LazyLock::new(|| Harmonics {
    number: Row::from_fn(|index| index as f32 + 1.0),
    octaves: Row::from_fn(|index| (index as f32 + 1.0).log2()),
    pan: Row::from_fn(spread_pan),
});

/// The partials that the series starts from.
#[derive(Clone, Copy)]
pub enum SeriesSource<'a> {
    /// The signed level of each harmonic.
    Harmonic(&'a Row),
    Analysed(&'a Tracks),
}

/// What an organism's levels do to the partials.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Imprinting {
    /// They scale the base spectrum, and the loudness is made up.
    Gate,
    /// They take the base spectrum's place, and can add partials between the harmonics: see [`WRITTEN_HARMONICS`].
    Write,
    /// They swing about one half and scale the base spectrum, and the swing is left to be heard.
    Pulse,
}

/// The mean square of a level that swings as a sine between 1 - `depth` and 1.
#[inline(always)]
pub fn pulse_power(depth: f32) -> f32 {
    (1.0 - 0.5 * depth).powi(2) + 0.125 * depth * depth
}

#[derive(Clone, Copy)]
pub struct Imprint<'a> {
    pub kind: Imprinting,
    /// The organism's level from 0 to 1 for each partial.
    pub levels: &'a Row,
    /// How far they apply, from 0 to 1.
    pub amount: f32,
}

impl Imprint<'_> {
    /// The levels of the harmonics. Any harmonic past them has 0.
    #[inline(always)]
    pub(super) fn harmonics(&self) -> &[f32] {
        if self.kind == Imprinting::Write { &self.levels.0[..WRITTEN_HARMONICS] } else { &self.levels.0 }
    }

    /// The levels that `cell` makes of `base`, and the power that normalisation counts for them.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, base: f32x16<S>, cell: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
        let (amount, floor) = (self.amount, 1.0 - self.amount);
        match self.kind {
            // A gliding cell counts by its level, not its square, or normalisation would undo the glide.
            Imprinting::Gate => (
                base * cell.mul_add(amount, floor),
                base * base * cell.mul_add(1.0 - floor * floor, floor * floor),
            ),
            Imprinting::Pulse => (base * cell.mul_add(amount, floor), base * base * pulse_power(amount)),
            Imprinting::Write => {
                let written = cell.mul_add(amount, base * floor);
                (written, written * written)
            }
        }
    }
}

/// Each partial's frequency over the fundamental's, raised to one exponent. The voices of a layer mostly share it.
struct Powers {
    row: Row,
    exponent: f32,
    /// How many vectors hold the powers of the harmonics.
    of_harmonics: usize,
}

impl Powers {
    const ONES: Self = Self { row: Row::filled(1.0), exponent: 0.0, of_harmonics: MAX_PARTIALS / ROW_LANES };

    /// For the partials that lie so many `octaves` above the fundamental.
    #[inline(always)]
    fn of<S: Simd>(
        &mut self,
        simd: S,
        octaves: &[[f32; ROW_LANES]],
        exponent: f32,
        are_harmonics: bool,
    ) -> &[[f32; ROW_LANES]] {
        // With an exponent of 0 they are all 1, whatever the partials.
        let are_harmonics = are_harmonics || exponent == 0.0;
        let known = if are_harmonics && exponent == self.exponent { self.of_harmonics } else { 0 };
        for (powers, &octaves) in
            self.row.vectors_mut()[known..].iter_mut().zip(octaves.get(known..).unwrap_or_default())
        {
            *powers = exp2(f32x16::load_array(simd, octaves) * exponent).into();
        }
        (self.exponent, self.of_harmonics) =
            (exponent, if are_harmonics { known.max(octaves.len()) } else { 0 });
        self.row.vectors()
    }
}

pub struct SeriesWriter {
    tilted: Box<Powers>,
    stretched: Box<Powers>,
    /// Taken on construction, since the first use of a `LazyLock` may wait.
    harmonics: &'static Harmonics,
    /// Of the last series: the power up to and including each vector, the count of vectors, and the whole power.
    running_power: Box<Row>,
    vectors: usize,
    power: f32,
}

impl Default for SeriesWriter {
    fn default() -> Self {
        Self {
            tilted: Box::new(Powers::ONES),
            stretched: Box::new(Powers::ONES),
            harmonics: &HARMONICS,
            running_power: Box::new(Row::filled(0.0)),
            vectors: 0,
            power: 0.0,
        }
    }
}

/// How many harmonics lie below the ceiling, or within one fade band above it.
fn harmonics_in_range(context: &SpectrumContext) -> f32 {
    let ratio = (context.ceiling_hz + FADE_BAND * context.ceiling_hz) / context.fundamental_hz;
    match context.values[Knob::Stretch] {
        0.0 => ratio,
        stretch => ratio.powf((1.0 + stretch).recip()),
    }
}

impl SeriesWriter {
    /// The power that the last series had past its first `vectors`.
    pub fn power_beyond(&self, vectors: usize) -> f32 {
        let within = self.running_power.vectors()[..vectors.min(self.vectors)].last();
        (self.power - within.map_or(0.0, |lanes| lanes.iter().sum())).max(0.0)
    }

    #[inline(always)]
    pub fn write<S: Simd>(
        &mut self,
        simd: S,
        context: &SpectrumContext,
        source: SeriesSource,
        imprint: Imprint,
        extent: Extent,
        spectrum: &mut Spectrum,
    ) {
        let SpectrumContext { values, fundamental_hz, ceiling_hz, .. } = *context;
        let load = |row: &[f32], index: usize| f32x16::load_array(simd, row.as_chunks().0[index]);
        // A fraction of a partial fades the last one.
        let (base, count, in_range, loudness) = match source {
            SeriesSource::Harmonic(base) => {
                (&base.0[..], values[Knob::Partials], harmonics_in_range(context), 1.0)
            }
            SeriesSource::Analysed(tracks) => (
                &tracks.levels[..],
                values[Knob::Partials].min(tracks.count as f32),
                f32::INFINITY,
                tracks.loudness,
            ),
        };
        let whole_count = ((count + 0.999).min(in_range) as usize).min(base.len());
        spectrum.use_vectors_for(whole_count.min(extent.vectors * ROW_LANES));
        let vectors = spectrum.vectors.min(MAX_PARTIALS / ROW_LANES);

        let (harmonics, width) = (self.harmonics, values[Knob::Width]);
        let (octaves, are_harmonics) = match source {
            SeriesSource::Harmonic(_) => (&harmonics.octaves.vectors()[..vectors], true),
            SeriesSource::Analysed(tracks) => (&tracks.octaves.as_chunks().0[..vectors], false),
        };
        let tilted = self.tilted.of(simd, octaves, values[Knob::Tilt] / DB_PER_DOUBLING, are_harmonics);
        let stretched = self.stretched.of(simd, octaves, values[Knob::Stretch], are_harmonics);
        // Only strikes and unlike envelopes tell the partials of a series apart.
        let has_groups = context.strike.is_some() || !context.has_one_envelope();
        for (index, &stretched) in stretched[..vectors].iter().enumerate() {
            let number = load(&harmonics.number.0, index);
            let frequency_hz = match source {
                SeriesSource::Harmonic(_) => number * fundamental_hz,
                SeriesSource::Analysed(tracks) => {
                    exp2(load(&tracks.octaves, index)) * fundamental_hz + load(&tracks.drift_hz, index)
                }
            };
            spectrum.frequency_hz.vectors_mut()[index] =
                (frequency_hz * f32x16::load_array(simd, stretched)).into();
            if width != 0.0 {
                spectrum.pan.vectors_mut()[index] = (load(&harmonics.pan.0, index) * width).into();
            }
            if has_groups {
                spectrum.number.vectors_mut()[index] = number.into();
                spectrum.is_even.vectors_mut()[index] = Spectrum::ODD_AND_EVEN;
            }
        }

        let per_band = (FADE_BAND * ceiling_hz).recip();
        let cells = imprint.harmonics().as_chunks::<ROW_LANES>().0;
        let mut power = f32x16::splat(simd, 0.0);
        let running_power = self.running_power.first_mut(vectors);
        for (index, (running_power, &tilted)) in running_power.iter_mut().zip(tilted).enumerate() {
            let level = saturate(-load(&harmonics.number.0, index) + (count + 1.0))
                * f32x16::load_array(simd, tilted);
            let cell = f32x16::load_array(simd, *cells.get(index).unwrap_or(&[0.0; _]));
            let (imprinted, imprinted_power) = imprint.apply(load(base, index), cell);
            // A partial counts until it is a band past the ceiling, or normalisation would undo its fade.
            let counted = saturate(
                load(&spectrum.frequency_hz.0, index).mul_add(-per_band, ceiling_hz * per_band + 1.0),
            );
            power = (level * level).mul_add(imprinted_power * counted, power);
            *running_power = power.into();
            spectrum.level.vectors_mut()[index] = (level * imprinted).into();
        }
        spectrum.shift = [0.0; _];
        // The first partials' own controls come after the power is counted, so they do change the loudness.
        if context.has_partial_controls() {
            for index in 0..Knob::CONTROLLED_PARTIALS {
                spectrum.level.0[index] *= context.partial_gain(index);
                spectrum.shift[index] = values[Knob::partial(index)[2]] / 360.0;
            }
        }
        self.vectors = vectors;
        self.power = power.reduce_sum() + extent.power_beyond;
        spectrum.gain = loudness / self.power.max(MIN_POWER).sqrt();
        spectrum.is_series = true;
        spectrum.pan_law = PanLaw::Move;
        spectrum.has_pans = width != 0.0;
        spectrum.has_rooms = false;
    }
}
