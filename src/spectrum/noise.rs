//! The source of a layer's noise: 256 sines, each wandering at random in a narrow band of its own.
//!
//! The bank's bins are too wide to shape low noise. As sines it passes the same stages as any partials, at any
//! frequency. The bands widen as the ear's do, and four or more fall in each of those, so no single sine is heard.

use fearless_simd::{Simd, f32x16, i32x16, prelude::*, u32x16};

use super::context::SpectrumContext;
use super::rows::{PanLaw, Spectrum};
use super::series::{DB_PER_DOUBLING, Imprint, Imprinting, MIN_POWER, spread_pan};
use super::stages::FADE_BAND;
use super::tracks::Tracks;
use super::wander::Wander;
use crate::dsp::{MAX_PARTIALS, interpolate};
use crate::lanes::{ROW_LANES, exp2, log2, saturate};
use crate::params::Knob;
use crate::patch::NoiseBands;

pub const NOISE_BANDS: usize = 256;
const VECTORS: usize = NOISE_BANDS / ROW_LANES;
/// A band's width is in proportion to its frequency plus this.
const KNEE_HZ: f32 = NoiseBands::KNEE_HZ;
const LOWEST_HZ: f32 = NoiseBands::LOWEST_HZ;
/// That puts the last band at 24 kHz.
const BANDS_PER_OCTAVE: f32 = 48.0;
/// How many bands a sine strays to either side. Neighbours must overlap, or the spectrum would ripple.
const REACH: f32 = 1.5;
/// The lowest band turns this often, which is half of its width. Higher ones keep that proportion.
const SLOWEST_HZ: f32 = 4.5;
/// Colour is level below this, or dark noise would spend its power below hearing.
const FLAT_BELOW_HZ: f32 = 50.0;

type Bands<T = f32> = [[T; ROW_LANES]; VECTORS];

/// What the organism does to the noise.
#[derive(Clone, Copy)]
pub enum NoiseImprint<'a> {
    /// Its level for each harmonic acts on the noise around that harmonic.
    Levels(Imprint<'a>),
    /// Noise gathers around its own oscillators. These are the gains of plain noise, and of that.
    Oscillators(f32, f32),
}

pub struct NoiseWriter {
    centre_hz: Bands,
    /// Above 1 kHz.
    octaves: Bands,
    /// The level that makes the noise white, which is the root of the band's width.
    white: Bands,
    speeds: Bands<u32>,
    pan: Bands,
    /// The power of an organism's oscillators in each band.
    gathered: Bands,
}

fn bands<T>(of: impl Fn(usize) -> T) -> Bands<T> {
    std::array::from_fn(|vector| std::array::from_fn(|lane| of(vector * ROW_LANES + lane)))
}

impl Default for NoiseWriter {
    fn default() -> Self {
        let width = |band: usize| (band as f32 / BANDS_PER_OCTAVE).exp2();
        let centre_hz = |band: usize| (LOWEST_HZ + KNEE_HZ) * width(band) - KNEE_HZ;
        Self {
            centre_hz: bands(centre_hz),
            octaves: bands(|band| (0.001 * centre_hz(band).max(FLAT_BELOW_HZ)).log2()),
            white: bands(|band| width(band).sqrt()),
            speeds: bands(|band| width(band).round() as u32),
            // The fundamental's pan is passed over, since it is in the middle.
            pan: bands(|band| spread_pan(band + 1)),
            gathered: bands(|_| 0.0),
        }
    }
}

/// The organism's level at `ratio` times the fundamental, on a straight line between two harmonics.
#[inline(always)]
fn level_at(levels: &[f32], ratio: f32) -> f32 {
    interpolate(&levels[..levels.len().min(MAX_PARTIALS - 1)], (ratio - 1.0).max(0.0))
}

impl NoiseWriter {
    /// Shares the power of each of an organism's `oscillators` among the bands around it.
    pub fn gather(&mut self, oscillators: &Spectrum) {
        const SPREAD: f32 = 3.0;
        let gathered = self.gathered.as_flattened_mut();
        gathered.fill(0.0);
        let all =
            oscillators.frequency_hz.0.iter().zip(&oscillators.level.0).take(oscillators.vectors * ROW_LANES);
        for (frequency_hz, level) in all.filter(|(_, level)| **level != 0.0) {
            let place = BANDS_PER_OCTAVE * ((frequency_hz + KNEE_HZ) / (LOWEST_HZ + KNEE_HZ)).log2();
            let power = (level * oscillators.gain / SPREAD).powi(2);
            let near = gathered.iter_mut().enumerate().skip((place - SPREAD + 1.0) as usize);
            for (band, sum) in near.take(2 * SPREAD as usize) {
                *sum += power * (SPREAD - (band as f32 - place).abs()).max(0.0);
            }
        }
    }

    /// Writes noise with the power of one full sine, or else the noise of a `sample` at its own power.
    #[inline(always)]
    pub fn write<S: Simd>(
        &self,
        simd: S,
        context: &SpectrumContext,
        (imprint, sample): (NoiseImprint, Option<&Tracks>),
        wander: &mut Wander,
        spectrum: &mut Spectrum,
    ) {
        wander.advance(SLOWEST_HZ * context.elapsed_s);
        let (colour, width) =
            (context.values[Knob::NoiseColour] / DB_PER_DOUBLING, context.values[Knob::Width]);
        // Blur has the seed itself, and no two of blur, noise and a sample's noise may wander in step.
        let seed = if sample.is_some() { context.wander_seed.rotate_left(16) } else { !context.wander_seed };
        for index in 0..VECTORS {
            let load = |bands: &Bands| f32x16::load_array(simd, bands[index]);
            let strayed = wander.at(seed, index, u32x16::load_array(simd, self.speeds[index]));
            let ratio = strayed.mul_add(REACH * std::f32::consts::LN_2 / BANDS_PER_OCTAVE, 1.0);
            let frequency_hz = (load(&self.centre_hz) + KNEE_HZ).mul_add(ratio, -KNEE_HZ);
            spectrum.frequency_hz.vectors_mut()[index] = frequency_hz.into();
            spectrum.level.vectors_mut()[index] = exp2(load(&self.octaves) * colour).into();
            spectrum.pan.vectors_mut()[index] = (load(&self.pan) * width).into();
            spectrum.number.vectors_mut()[index] = (frequency_hz * context.fundamental_hz.recip()).into();
            spectrum.is_even.vectors_mut()[index] = Spectrum::ODD_AND_EVEN;
        }
        let power = if let Some(sample) = sample { self.shape(simd, context, sample, spectrum) } else { 1.0 };
        match imprint {
            NoiseImprint::Levels(imprint) => self.imprint_levels(simd, context, imprint, spectrum),
            NoiseImprint::Oscillators(plain, gathered) => {
                self.mix_gathered(simd, context, plain, gathered, spectrum)
            }
        }
        spectrum.gain *= power.sqrt();
        spectrum.use_vectors_for(NOISE_BANDS);
        spectrum.shift = [0.0; ROW_LANES];
        spectrum.is_series = false;
        spectrum.pan_law = PanLaw::Move;
        spectrum.has_pans = width != 0.0;
        spectrum.has_rooms = false;
    }

    /// Puts the sample's bands, transposed and tilted, in place of the colour's gains. Returns their power.
    #[inline(always)]
    fn shape<S: Simd>(
        &self,
        simd: S,
        context: &SpectrumContext,
        sample: &Tracks,
        spectrum: &mut Spectrum,
    ) -> f32 {
        let bands = sample.noise.as_ref().map_or(&[][..], |bands| bands);
        let (slower, tilt) = (sample.transposition.recip(), context.values[Knob::Tilt] / DB_PER_DOUBLING);
        let scale = bands.iter().sum::<f32>().max(1e-30);
        let mut power = f32x16::splat(simd, 0.0);
        for index in 0..VECTORS {
            let load = |row: &[[f32; ROW_LANES]]| f32x16::load_array(simd, row[index]);
            // A width is in proportion to the frequency plus the knee, for a sample's band as for a sine.
            let own_hz = load(spectrum.frequency_hz.vectors()).max(1.0);
            let width = own_hz.mul_add(slower, KNEE_HZ) * (LOWEST_HZ + KNEE_HZ).recip();
            let place = (log2(width) * NoiseBands::PER_OCTAVE).max(0.0).min(NoiseBands::COUNT as f32);
            let band: i32x16<S> = place.to_int();
            let share = saturate((place - band.to_float::<f32x16<S>>()) * 2.0 - 0.5);
            let [mut lower, mut upper] = [[0.0; ROW_LANES]; 2];
            for (lane, band) in <[i32; ROW_LANES]>::from(band).into_iter().enumerate() {
                lower[lane] = bands.get(band as usize).copied().unwrap_or(0.0);
                upper[lane] = bands.get(band as usize + 1).copied().unwrap_or(0.0);
            }
            let (lower, upper) = (f32x16::load_array(simd, lower), f32x16::load_array(simd, upper));
            let band_power = lower + share * (upper - lower);
            let density = band_power / width * (slower * NoiseBands::PER_OCTAVE / BANDS_PER_OCTAVE / scale);
            let white = load(&self.white);
            power += density * white * white * self.heard(simd, context, index);
            let tilted = exp2(log2(load(spectrum.number.vectors()).max(1.0)) * tilt);
            spectrum.level.vectors_mut()[index] = (density.sqrt() * tilted).into();
        }
        power.reduce_sum() * scale
    }

    /// The share of each band's power that the ceiling will let through.
    #[inline(always)]
    fn heard<S: Simd>(&self, simd: S, context: &SpectrumContext, index: usize) -> f32x16<S> {
        let headroom_hz = -f32x16::load_array(simd, self.centre_hz[index]) + context.ceiling_hz;
        let fade = saturate(headroom_hz * (FADE_BAND * context.ceiling_hz).recip());
        fade * fade
    }

    /// From the colour's gains in `spectrum`, makes the levels and their gain.
    #[inline(always)]
    fn imprint_levels<S: Simd>(
        &self,
        simd: S,
        context: &SpectrumContext,
        imprint: Imprint,
        spectrum: &mut Spectrum,
    ) {
        let levels_of_harmonics = imprint.harmonics();
        // Levels that take the base spectrum's place are no share of anything, so their greatest counts as 1.
        let (imprint, scale) = match imprint.kind {
            Imprinting::Write => {
                let greatest = levels_of_harmonics.iter().fold(0.01, |most, level| level.max(most));
                (Imprint { kind: Imprinting::Gate, ..imprint }, greatest.recip())
            }
            Imprinting::Gate | Imprinting::Pulse => (imprint, 1.0),
        };
        let [mut plain_power, mut power] = [f32x16::splat(simd, 0.0); 2];
        for (index, levels) in spectrum.level.first_mut(VECTORS).iter_mut().enumerate() {
            let plain = f32x16::load_array(simd, *levels) * f32x16::load_array(simd, self.white[index]);
            let mut cells = [0.0; ROW_LANES];
            if imprint.amount > 0.0 {
                cells = spectrum.number.vectors()[index].map(|ratio| level_at(levels_of_harmonics, ratio));
            }
            let (level, own_power) = imprint.apply(plain, f32x16::load_array(simd, cells) * scale);
            let heard = self.heard(simd, context, index);
            plain_power += plain * plain * heard;
            power += own_power * heard;
            *levels = level.into();
        }
        spectrum.gain =
            power.reduce_sum().max(MIN_POWER * plain_power.reduce_sum()).max(1e-30).sqrt().recip();
    }

    /// Likewise. The gathered noise keeps the power of the oscillators, and so rises and falls with them.
    #[inline(always)]
    fn mix_gathered<S: Simd>(
        &self,
        simd: S,
        context: &SpectrumContext,
        plain_gain: f32,
        gathered_gain: f32,
        spectrum: &mut Spectrum,
    ) {
        let [mut plain_power, mut gathered_power, mut coloured_power] = [f32x16::splat(simd, 0.0); 3];
        for (index, &colour) in spectrum.level.vectors()[..VECTORS].iter().enumerate() {
            let (colour, gathered) =
                (f32x16::load_array(simd, colour), f32x16::load_array(simd, self.gathered[index]));
            let plain = colour * f32x16::load_array(simd, self.white[index]);
            plain_power += plain * plain * self.heard(simd, context, index);
            gathered_power += gathered;
            coloured_power += gathered * colour * colour;
        }
        let plain_scale = plain_gain * plain_gain / plain_power.reduce_sum();
        let gathered_scale = gathered_gain * gathered_gain * gathered_power.reduce_sum()
            / coloured_power.reduce_sum().max(1e-20);
        for (index, levels) in spectrum.level.first_mut(VECTORS).iter_mut().enumerate() {
            let white = f32x16::load_array(simd, self.white[index]);
            let power =
                white * white * plain_scale + f32x16::load_array(simd, self.gathered[index]) * gathered_scale;
            *levels = (f32x16::load_array(simd, *levels) * power.sqrt()).into();
        }
        spectrum.gain = 1.0;
    }
}
