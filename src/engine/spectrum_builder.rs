//! From a layer's values to its partials. The voices and the editor's spectrum both come this way.

use super::changes::ChangeFades;
use super::playhead::{CircuitFrame, Tracks};
use super::voicing::{ClockTime, Voicing};
use crate::dsp::bank::{Partials, Row};
use crate::dsp::circuit::Circuit;
use crate::dsp::key_to_hz;
use crate::dsp::spectrum::{DB_PER_DOUBLING, Imprinting, Shape, Shaper};
use crate::lanes::LANES;
use crate::params::{Knob, Knobs};

/// The two sets of oscillators that a part can sound.
#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    /// The layer's partials.
    Series,
    /// The organism's own.
    OwnOscillators,
}

/// What the layer's own partials are.
#[derive(Clone, Copy)]
pub enum Series<'a> {
    Harmonic(&'a Row),
    Analysed(&'a Tracks),
    /// A circuit sounds in their place.
    Replaced,
}

pub struct SpectrumBuilder<'a> {
    pub values: &'a Knobs,
    pub series: Series<'a>,
    pub organism: &'a dyn Voicing,
    pub cells: &'a Row,
    pub time: ClockTime,
    pub fades: ChangeFades,
    pub envelopes: [f32; Knob::ENVELOPES],
    pub key: f32,
    /// The offset from the key, after snapping and with any bend and vibrato.
    pub semitones: f32,
    pub ceiling_hz: f32,
}

/// The layer's fundamental, `semitones` from `key`.
pub fn fundamental_hz(values: &Knobs, key: f32, semitones: f32) -> f32 {
    let semitones = semitones + 0.01 * values[Knob::Fine];
    if values.is_on(Knob::Keytrack) {
        key_to_hz(key + semitones)
    } else {
        values[Knob::Frequency] * (semitones / 12.0).exp2()
    }
}

impl SpectrumBuilder<'_> {
    pub fn fundamental_hz(&self) -> f32 {
        fundamental_hz(self.values, self.key, self.semitones)
    }

    /// The gain that tilt gives a frequency `ratio` times the fundamental.
    pub fn tilt(&self, ratio: f32) -> f32 {
        ratio.powf(self.values[Knob::Tilt] / DB_PER_DOUBLING)
    }

    /// The gain of partial `number`, from 1, by its envelope and its own controls.
    pub fn control(&self, number: usize) -> f32 {
        let own = if number <= Knob::CONTROLLED_PARTIALS { self.own_level(number - 1) } else { 1.0 };
        own * self.envelope(number as f32, number)
    }

    /// The envelope of an odd or even `number` at `ratio` times the fundamental.
    pub fn envelope(&self, ratio: f32, number: usize) -> f32 {
        let high = (ratio - self.values[Knob::EnvSplit]).clamp(0.0, 1.0);
        let [low_level, high_level] = [0, 2].map(|group| self.envelopes[group + (number + 1) % 2]);
        low_level + high * (high_level - low_level)
    }

    fn own_level(&self, index: usize) -> f32 {
        let [on, level, _] = Knob::partial(index);
        self.values[on] * self.values[level]
    }

    /// Shapes each section that is heard into `partials`, and hands it to `sound`.
    pub fn shape(
        &self,
        shaper: &Shaper,
        partials: &mut Partials,
        mut sound: impl FnMut(Section, &mut Partials),
    ) {
        let imprint = self.values[Knob::Imprint] * self.fades.imprint;
        if let Some(imprinting) = self.organism.imprinting() {
            self.series(shaper, imprinting, imprint, partials);
            return sound(Section::Series, partials);
        }
        // The two are unrelated signals, so their powers add.
        let norm = imprint.hypot(1.0 - imprint).recip();
        if imprint < 1.0 {
            self.series(shaper, Imprinting::Gate, 0.0, partials);
            partials.gain *= norm * (1.0 - imprint);
            sound(Section::Series, partials);
        }
        if imprint > 0.0 {
            (partials.shift, partials.has_rooms) = ([0.0; LANES], false);
            self.organism.own_oscillators(self, self.time, partials);
            shaper.place(self.ceiling_hz, self.values[Knob::Pan], partials);
            partials.gain *= norm * imprint * self.fades.own_oscillators;
            sound(Section::OwnOscillators, partials);
        }
    }

    /// `circuit` with its knobs turned, and with cell i imprinted on oscillator i. It follows the
    /// first envelope.
    pub fn cue(&self, circuit: &Circuit, gain: f32) -> CircuitFrame {
        let mut turned = circuit.clone();
        for (&place, knob) in circuit.knobs().iter().zip(Knob::CIRCUIT_KNOBS) {
            turned.turn(place, self.values[knob]);
        }
        if self.organism.imprinting().is_some() {
            let imprint = self.values[Knob::Imprint] * self.fades.imprint;
            turned.scale_oscillators(|index| 1.0 + imprint * (self.cells.0[index] - 1.0));
        }
        let (pan, gain) = (self.values[Knob::Pan], gain * self.envelopes[0]);
        let [left, right] = [1.0 - pan, 1.0 + pan].map(|side| gain * side.max(0.0).sqrt());
        let sends = [left, right, 0.5 * (left + right) * self.values[Knob::Reverb]];
        CircuitFrame { circuit: turned, fundamental_hz: self.fundamental_hz(), sends }
    }

    fn series(&self, shaper: &Shaper, imprinting: Imprinting, imprint: f32, partials: &mut Partials) {
        let values = self.values;
        let (base, octaves, count, loudness) = match self.series {
            Series::Harmonic(base) => (&base.0[..], None, values[Knob::Partials], 1.0),
            Series::Analysed(tracks) => (
                &tracks.levels[..],
                Some(&tracks.octaves[..]),
                values[Knob::Partials].min(tracks.count as f32),
                tracks.loudness,
            ),
            Series::Replaced => return (partials.vectors, partials.gain) = (0, 1.0),
        };
        let shape = Shape {
            fundamental_hz: self.fundamental_hz(),
            ceiling_hz: self.ceiling_hz,
            count,
            base,
            octaves,
            tilt_db_per_octave: values[Knob::Tilt],
            stretch: values[Knob::Stretch],
            cells: self.cells,
            imprinting,
            imprint,
            lowest: std::array::from_fn(|index| self.own_level(index)),
            groups: self.envelopes,
            split: values[Knob::EnvSplit],
            pan: values[Knob::Pan],
            width: values[Knob::Width],
        };
        shaper.shape(&shape, partials);
        partials.gain *= loudness;
        partials.shift = std::array::from_fn(|index| values[Knob::partial(index)[2]] / 360.0);
        partials.has_rooms = false;
    }
}
