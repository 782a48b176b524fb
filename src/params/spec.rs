//! What there is to know about one parameter.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A knob's travel from 0 to 1, raised to `curve`, is the share of the range.
    Float {
        curve: f32,
    },
    Int,
    Switch,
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
}

/// Values of every kind are held as `f32` in plain units: a switch is 0 or 1, a choice its index.
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub id: &'static str,
    /// The editor's name for it, where that is not the ID in words: see [`Knob::label`](super::Knob::label).
    pub label: Option<&'static str>,
    pub group: Group,
    /// The release that added it, counted from 1.
    pub release: u8,
    pub kind: Kind,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub unit: &'static str,
    /// Whether routes and offsets can drive it.
    pub is_destination: bool,
    pub help: &'static str,
}

pub(super) const fn float(id: &'static str, min: f32, max: f32, default: f32) -> Spec {
    let kind = Kind::Float { curve: 1.0 };
    Spec {
        id,
        label: None,
        group: Group::Output,
        release: 1,
        kind,
        min,
        max,
        default,
        unit: "",
        is_destination: false,
        help: "",
    }
}

pub(super) const fn amount(id: &'static str, default: f32) -> Spec {
    float(id, 0.0, 1.0, default)
}

pub(super) const fn time(id: &'static str, min_ms: f32, max_ms: f32, default_ms: f32) -> Spec {
    float(id, min_ms, max_ms, default_ms).curve(4.0).unit("ms")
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
