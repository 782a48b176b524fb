//! An ADSR envelope with a linear attack and exponential decay and release.

use super::memo::Memo;

/// A fall aims this far past its end, and so arrives in a finite time: 60 dB down.
const OVERSHOOT: f32 = 0.001;
/// ln(1 + 1 / OVERSHOOT): time constants in a fall over the whole range.
const TIME_CONSTANTS: f32 = 6.908_755;

#[derive(Clone, Copy)]
pub struct Adsr {
    pub attack_s: f32,
    pub decay_s: f32,
    pub sustain: f32,
    pub release_s: f32,
}

impl Adsr {
    /// From the values of four knobs, with times in milliseconds.
    pub fn from_knobs([attack_ms, decay_ms, sustain, release_ms]: [f32; 4]) -> Self {
        Self {
            attack_s: 0.001 * attack_ms,
            decay_s: 0.001 * decay_ms,
            sustain,
            release_s: 0.001 * release_ms,
        }
    }

    /// As square as a note can be without a click.
    pub const GATE: Self = Self { attack_s: 0.005, decay_s: 0.03, sustain: 1.0, release_s: 0.03 };
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Segment {
    #[default]
    Attack,
    Decay,
    Release,
}

/// The default envelope stands at the start of its attack.
#[derive(Clone, Copy, Default)]
pub struct Envelope {
    segment: Segment,
    level: f32,
    /// What a fall keeps of its distance, in a frame.
    kept: Memo,
}

impl Envelope {
    /// Starts the attack again, from the present level.
    pub fn retrigger(&mut self) {
        self.segment = Segment::Attack;
    }

    pub fn release(&mut self) {
        self.segment = Segment::Release;
    }

    pub fn has_ended(&self) -> bool {
        self.segment == Segment::Release && self.level == 0.0
    }

    /// Like [`advance`](Self::advance), but a frame in which the attack ends stops at the peak. A decay of a few
    /// frames then has its peak on every note, wherever the frames fall. Also returns the time that it has not used.
    pub fn advance_by_way_of_peak(&mut self, adsr: &Adsr, elapsed_s: f32) -> (f32, f32) {
        let to_peak_s = (1.0 - self.level) * adsr.attack_s;
        let used_s = if self.segment == Segment::Attack { elapsed_s.min(to_peak_s) } else { elapsed_s };
        (self.advance(adsr, used_s), elapsed_s - used_s)
    }

    /// Runs on by `elapsed_s` and returns the level, from 0 to 1.
    #[inline]
    pub fn advance(&mut self, adsr: &Adsr, mut elapsed_s: f32) -> f32 {
        if self.segment == Segment::Attack {
            let remaining_s = (1.0 - self.level) * adsr.attack_s;
            if elapsed_s < remaining_s {
                self.level += elapsed_s / adsr.attack_s;
                return self.level;
            }
            elapsed_s -= remaining_s;
            (self.segment, self.level) = (Segment::Decay, 1.0);
        }
        let (target, time_s) = match self.segment {
            Segment::Release => (0.0, adsr.release_s),
            _ => (adsr.sustain, adsr.decay_s),
        };
        let distance = self.level - target;
        if distance != 0.0 {
            let kept = self.kept.get(-TIME_CONSTANTS * elapsed_s / time_s, f32::exp);
            let left = ((distance.abs() + OVERSHOOT) * kept - OVERSHOOT).max(0.0);
            self.level = target + left.copysign(distance);
        }
        self.level
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADSR: Adsr = Adsr { attack_s: 0.1, decay_s: 0.2, sustain: 0.25, release_s: 0.4 };

    #[test]
    fn each_stage_takes_its_time() {
        let mut envelope = Envelope::default();
        assert!((envelope.advance(&ADSR, 0.05) - 0.5).abs() < 1e-6);
        assert!((envelope.advance(&ADSR, 0.05) - 1.0).abs() < 1e-5);
        assert_eq!(envelope.advance(&ADSR, 0.2), 0.25);
        envelope.release();
        let halfway = 0.251 / 1001_f32.sqrt() - 0.001;
        assert!((envelope.advance(&ADSR, 0.2) - halfway).abs() < 1e-6);
        assert!(!envelope.has_ended());
        assert_eq!(envelope.advance(&ADSR, 0.2), 0.0);
        assert!(envelope.has_ended());
    }

    #[test]
    fn small_steps_reach_the_same_level_as_one_large_step() {
        let mut stepped = Envelope::default();
        let last = (0..130).map(|_| stepped.advance(&ADSR, 0.001)).last();
        let at_once = Envelope::default().advance(&ADSR, 0.13);
        assert!((last.unwrap() - at_once).abs() < 1e-4);
    }
}
