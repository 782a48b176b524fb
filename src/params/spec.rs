//! What there is to know about one parameter.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A knob's travel from 0 to 1, raised to `curve`, is the share of the range.
    Float {
        curve: f32,
    },
    Int,
    Switch,
    /// The options in use. A choice that may grow has spare places after them, which act as its first option.
    Choice(&'static [&'static str]),
    /// A set of neighbour counts from 0 to 8, one bit each, written as digits.
    Counts,
}

/// The part of the instrument that a parameter belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group {
    Output,
    Spectrum,
    Pitch,
    Organism,
    Envelopes,
    FirstPartials,
    Evolved,
    MidiOut,
    Macros,
    Play,
    Filter1,
    Filter2,
    Tone,
    Unison,
    Noise,
    Lfo1,
    Lfo2,
    Env1,
    Env2,
    Drive,
    Eq,
    Chorus,
    Delay,
    Trigger,
    Strike,
    Input,
}

impl Group {
    /// Whether it holds the controls of an LFO or of an envelope that offsets can read.
    pub fn is_modulator(self) -> bool {
        matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Env1 | Self::Env2)
    }

    /// Its name in the editor and in a host's list.
    pub fn title(self) -> &'static str {
        match self {
            Self::Output => "Output",
            Self::Spectrum => "Spectrum",
            Self::Pitch => "Pitch",
            Self::Organism => "Organism",
            Self::Envelopes => "Envelopes",
            Self::FirstPartials => "First partials",
            Self::Evolved => "Evolved",
            Self::MidiOut => "MIDI out",
            Self::Macros => "Macros",
            Self::Play => "Play",
            Self::Filter1 => "Filter 1",
            Self::Filter2 => "Filter 2",
            Self::Tone => "Tone",
            Self::Unison => "Unison",
            Self::Noise => "Noise",
            Self::Lfo1 => "LFO 1",
            Self::Lfo2 => "LFO 2",
            Self::Env1 => "Env 1",
            Self::Env2 => "Env 2",
            Self::Drive => "Drive",
            Self::Eq => "EQ",
            Self::Chorus => "Chorus",
            Self::Delay => "Delay",
            Self::Trigger => "Trigger",
            Self::Strike => "Strike",
            Self::Input => "Input",
        }
    }
}

/// Values of every kind are held as `f32` in plain units: a switch is 0 or 1, a choice its index.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub id: &'static str,
    /// The editor's name for it, where that is not the ID in words: see [`Knob::label`](super::Knob::label).
    pub label: Option<&'static str>,
    pub group: Group,
    /// Parameters join the host's list in batches, each after all earlier ones. Batch 1 is that of format 1.
    pub batch: u8,
    pub kind: Kind,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub unit: &'static str,
    /// Whether routes and offsets can drive it.
    pub is_destination: bool,
    /// Whether routes sweep it evenly in pitch, and offsets move it in octaves.
    pub is_in_octaves: bool,
    /// Whether it is a MIDI key, which the editor shows by name.
    pub is_key: bool,
    pub help: &'static str,
}

pub(super) const fn float(id: &'static str, min: f32, max: f32, default: f32) -> Spec {
    let kind = Kind::Float { curve: 1.0 };
    Spec {
        id,
        label: None,
        group: Group::Output,
        batch: 1,
        kind,
        min,
        max,
        default,
        unit: "",
        is_destination: false,
        is_in_octaves: false,
        is_key: false,
        help: "",
    }
}

pub(super) const fn amount(id: &'static str, default: f32) -> Spec {
    float(id, 0.0, 1.0, default)
}

pub(super) const fn time(id: &'static str, min_ms: f32, max_ms: f32, default_ms: f32) -> Spec {
    float(id, min_ms, max_ms, default_ms).curve(4.0).unit("ms")
}

/// A destination in Hz that is modulated in octaves. `min_hz` must be above 0.
pub(super) const fn frequency(id: &'static str, min_hz: f32, max_hz: f32, default_hz: f32) -> Spec {
    Spec { is_in_octaves: true, ..float(id, min_hz, max_hz, default_hz).curve(4.0).unit("Hz").destination() }
}

pub(super) const fn int(id: &'static str, min: i32, max: i32, default: i32) -> Spec {
    Spec { kind: Kind::Int, ..float(id, min as f32, max as f32, default as f32) }
}

pub(super) const fn counts(id: &'static str, default: u16) -> Spec {
    Spec { kind: Kind::Counts, ..int(id, 0, 511, default as i32) }
}

pub(super) const fn switch(id: &'static str, default: bool) -> Spec {
    Spec { kind: Kind::Switch, ..amount(id, default as u8 as f32) }
}

pub(super) const fn options(id: &'static str, names: &'static [&'static str], default: usize) -> Spec {
    Spec { kind: Kind::Choice(names), ..int(id, 0, names.len() as i32 - 1, default as i32) }
}

/// A choice with 32 places. A host stores automation as a share of the range, so options that are added later
/// must not change that. The first option is the default.
pub(super) const fn growing_options(id: &'static str, names: &'static [&'static str]) -> Spec {
    Spec { max: 31.0, ..options(id, names, 0) }
}

impl Spec {
    pub(super) const fn curve(self, curve: f32) -> Self {
        Self { kind: Kind::Float { curve }, ..self }
    }

    pub(super) const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub(super) const fn destination(self) -> Self {
        Self { is_destination: true, ..self }
    }

    pub(super) const fn key(self) -> Self {
        Self { is_key: true, ..self }
    }

    pub(super) const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(super) const fn label(self, label: &'static str) -> Self {
        Self { label: Some(label), ..self }
    }

    /// Long counts get more of a knob's travel at their low end, where each step matters most.
    fn travel_curve(&self) -> f32 {
        match self.kind {
            Kind::Float { curve } => curve,
            _ if self.min >= 0.0 && self.max >= 1024.0 => 2.5,
            _ => 1.0,
        }
    }

    /// Where the editor's knob stands for `value`, from 0 to 1.
    pub fn travel(&self, value: f32) -> f32 {
        ((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0).powf(self.travel_curve().recip())
    }

    pub fn at_travel(&self, travel: f32) -> f32 {
        self.constrain(self.min + travel.clamp(0.0, 1.0).powf(self.travel_curve()) * (self.max - self.min))
    }

    /// The value `share` of the way from `from` to `to`.
    pub fn between(&self, from: f32, to: f32, share: f32) -> f32 {
        if self.is_in_octaves { self.crossfade(from, to, share) } else { from + share * (to - from) }
    }

    /// Likewise, but exactly `to` at a share of 1. They round differently, and a swarm amplifies that, so neither
    /// can take the other's place.
    pub fn crossfade(&self, from: f32, to: f32, share: f32) -> f32 {
        match self.is_in_octaves {
            true => from.powf(1.0 - share) * to.powf(share),
            false => from * (1.0 - share) + to * share,
        }
    }

    /// `value` after an offset of `amount`, which may take it out of range.
    pub fn offset(&self, value: f32, amount: f32) -> f32 {
        // The limit keeps any number of offsets finite.
        if self.is_in_octaves { (value * amount.exp2()).clamp(1e-20, 1e20) } else { value + amount }
    }

    /// Describes an offset's amount, which reaches over the whole range in either direction.
    pub fn of_offset(&self) -> Self {
        let (reach, unit) = match self.is_in_octaves {
            true => ((self.max / self.min).log2().ceil(), "oct"),
            false => (self.max - self.min, self.unit),
        };
        float(self.id, -reach, reach, 0.0).unit(unit).help("What the source adds at its greatest.")
    }

    pub fn is_stepped(&self) -> bool {
        !matches!(self.kind, Kind::Float { .. })
    }

    /// The nearest value that the parameter can take. Not-a-number gives the default.
    pub fn constrain(&self, value: f32) -> f32 {
        match value.clamp(self.min, self.max) {
            value if value.is_nan() => self.default,
            value if self.is_stepped() => value.round(),
            value => value,
        }
    }
}
