//! The last step of a spectrum: each partial's level and pan become a left and a right level.

use fearless_simd::{Simd, f32x16, prelude::*};

use super::rows::{PanLaw, Spectrum};
use crate::dsp::MAX_PARTIALS;
use crate::dsp::bank::Partials;
use crate::lanes::ROW_LANES;

/// Left and right gains of equal power, both 1 in the middle.
#[inline(always)]
fn pan_gains<S: Simd>(pan: f32x16<S>) -> [f32x16<S>; 2] {
    [(-pan + 1.0).max(0.0).sqrt(), (pan + 1.0).max(0.0).sqrt()]
}

/// Writes `spectrum` into `partials`, placed by the layer's `pan`.
#[inline(always)]
pub fn place<S: Simd>(simd: S, spectrum: &Spectrum, pan: f32, partials: &mut Partials) {
    let vectors = spectrum.vectors.min(MAX_PARTIALS / ROW_LANES);
    let layer_gains = pan_gains(f32x16::splat(simd, pan));
    let mut peaks = f32x16::splat(simd, 0.0);
    for index in 0..vectors {
        let own_pan = f32x16::load_array(simd, spectrum.pan.vectors()[index]);
        let [left, right] = match spectrum.pan_law {
            _ if !spectrum.has_pans => layer_gains,
            PanLaw::Move => pan_gains(own_pan.mul_add(1.0 - pan.abs(), pan)),
            PanLaw::Balance => {
                let [left, right] = pan_gains(own_pan);
                [left * layer_gains[0], right * layer_gains[1]]
            }
        };
        let level = f32x16::load_array(simd, spectrum.level.vectors()[index]);
        peaks = peaks.max(level.abs());
        partials.frequency_hz.vectors_mut()[index] = spectrum.frequency_hz.vectors()[index];
        partials.left.vectors_mut()[index] = (level * left).into();
        partials.right.vectors_mut()[index] = (level * right).into();
    }
    if spectrum.ends_halfway {
        let kept = f32x16::from_fn(simd, |lane| f32::from(lane < ROW_LANES / 2));
        for row in [&mut partials.frequency_hz, &mut partials.left, &mut partials.right] {
            if let Some(last) = row.first_mut(vectors).last_mut() {
                *last = (f32x16::load_array(simd, *last) * kept).into();
            }
        }
    }
    if spectrum.has_rooms {
        partials.room.first_mut(vectors).copy_from_slice(&spectrum.room.vectors()[..vectors]);
    }
    partials.vectors = vectors;
    partials.peak = peaks.reduce_max();
    partials.gain = spectrum.gain;
    partials.shift = spectrum.shift;
    partials.has_rooms = spectrum.has_rooms;
}
