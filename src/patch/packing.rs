//! The few bits in which a patch keeps each point of a track or of a band of noise.

use super::evolved::Curve;

/// A phase is a whole number of these parts of a cycle.
const PHASE_PARTS: i32 = 4096;
const LOUDEST: f32 = 4.0;

/// Levels that lie evenly in decibels, from [`LOUDEST`] down. Code 0 is silence.
struct Scale {
    top: u16,
    per_doubling: f32,
}

/// Steps of 0.03 dB.
const TRACK: Scale = Scale { top: 4095, per_doubling: 200.0 };
/// Steps of 0.5 dB.
const NOISE: Scale = Scale { top: 255, per_doubling: 12.0 };

impl Scale {
    fn code(&self, level: f32) -> u16 {
        let top = f32::from(self.top);
        (top + self.per_doubling * (level / LOUDEST).log2()).round().min(top) as u16
    }

    fn level(&self, code: u16) -> f32 {
        if code == 0 { 0.0 } else { LOUDEST * (-f32::from(self.top - code) / self.per_doubling).exp2() }
    }
}

/// Three bytes for each point: 12 bits of its level, and 12 of its phase within the cycle.
pub fn pack_track(levels: &Curve, phases: &Curve) -> Vec<u8> {
    let point = |(&level, &phase): (&f32, &f32)| {
        let parts = ((phase * PHASE_PARTS as f32).round() as i32).rem_euclid(PHASE_PARTS);
        let [_, bytes @ ..] = (i32::from(TRACK.code(level)) << 12 | parts).to_be_bytes();
        bytes
    };
    levels.0.iter().zip(&phases.0).flat_map(point).collect()
}

/// The levels and the phases. A phase takes the short way from each point to the next.
pub fn unpack_track(points: &[[u8; 3]]) -> (Curve, Curve) {
    let mut parts = 0;
    let point = |&[high, middle, low]: &[u8; 3]| {
        let bits = i32::from_be_bytes([0, high, middle, low]);
        parts += (bits - parts + PHASE_PARTS / 2).rem_euclid(PHASE_PARTS) - PHASE_PARTS / 2;
        (TRACK.level((bits >> 12) as u16), parts as f32 / PHASE_PARTS as f32)
    };
    let (levels, phases) = points.iter().map(point).unzip();
    (Curve(levels), Curve(phases))
}

pub fn pack_noise(levels: &Curve) -> Vec<u8> {
    levels.0.iter().map(|&level| NOISE.code(level) as u8).collect()
}

pub fn unpack_noise(bytes: &[u8]) -> Curve {
    Curve(bytes.iter().map(|&code| NOISE.level(code.into())).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]
        #[test]
        fn any_bytes_are_packed_again_as_they_were(points: Vec<[u8; 3]>) {
            let (levels, phases) = unpack_track(&points);
            prop_assert_eq!(pack_track(&levels, &phases), points.as_flattened());
            prop_assert_eq!(pack_noise(&unpack_noise(points.as_flattened())), points.as_flattened());
        }
    }
}
