//! One parameter as the framework holds it.

use std::sync::Arc;

use nice_plug::params::InternalParamMut;
use nice_plug::prelude::{
    BoolParam, FloatParam, FloatRange, IntParam, IntRange, Param as _, ParamPtr, RemoteControlsPage,
};

use crate::params::{Kind, Param};

/// The number by which hosts know the parameter of this ID. It is the framework's hash, and permanent.
pub fn host_id(id: &str) -> u32 {
    id.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & !(1 << 31)
}

pub enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Switch(BoolParam),
}

impl HostParam {
    /// `changed` runs on whichever thread changes the value, the audio thread included.
    pub fn new(param: Param, changed: impl Fn() + Send + Sync + 'static) -> Self {
        let (spec, name, default) = (param.spec(), param.name(), param.default_value());
        let read = move |text: &str| spec.read(text).map(|value| spec.constrain(value));
        match spec.kind {
            Kind::Float { curve } => {
                let range = FloatRange::Skewed { min: spec.min, max: spec.max, factor: curve.recip() };
                let float = FloatParam::new(name, default, range)
                    .with_value_to_string(Arc::new(|value| spec.display(value)))
                    .with_string_to_value(Arc::new(read))
                    .with_callback(Arc::new(move |_| changed()));
                Self::Float(if super::HostParams::is_per_note(param) {
                    float.with_poly_modulation_id(param.index() as u32)
                } else {
                    float
                })
            }
            Kind::Int | Kind::Counts | Kind::Choice(_) => Self::Int(
                IntParam::new(
                    name,
                    default as i32,
                    IntRange::Linear { min: spec.min as i32, max: spec.max as i32 },
                )
                .with_value_to_string(Arc::new(|value| spec.display(value as f32)))
                .with_string_to_value(Arc::new(move |text| read(text).map(|value| value as i32)))
                .with_callback(Arc::new(move |_| changed())),
            ),
            Kind::Switch => Self::Switch(
                BoolParam::new(name, default >= 0.5)
                    .with_value_to_string(Arc::new(|is_on| spec.display(f32::from(u8::from(is_on)))))
                    .with_string_to_value(Arc::new(move |text| read(text).map(|value| value >= 0.5)))
                    .with_callback(Arc::new(move |_| changed())),
            ),
        }
    }

    pub fn pointer(&self) -> ParamPtr {
        match self {
            Self::Float(param) => param.as_ptr(),
            Self::Int(param) => param.as_ptr(),
            Self::Switch(param) => param.as_ptr(),
        }
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage) {
        match self {
            Self::Float(param) => page.add_param(param),
            Self::Int(param) => page.add_param(param),
            Self::Switch(param) => page.add_param(param),
        }
    }

    /// The value as a host has it, from 0 to 1.
    pub fn normalised(&self) -> f32 {
        match self {
            Self::Float(param) => param.unmodulated_normalized_value(),
            Self::Int(param) => param.unmodulated_normalized_value(),
            Self::Switch(param) => param.unmodulated_normalized_value(),
        }
    }

    pub fn value_at(&self, normalised: f32) -> f32 {
        match self {
            Self::Float(param) => param.preview_plain(normalised),
            Self::Int(param) => param.preview_plain(normalised) as f32,
            Self::Switch(param) => f32::from(u8::from(param.preview_plain(normalised))),
        }
    }

    /// Takes a host's value from 0 to 1, and returns whether that changes it.
    #[expect(unsafe_code, reason = "the framework's safe ways to set a value go through the host")]
    pub fn set_normalised(&self, normalised: f32) -> bool {
        // An echo of the present value must not round it.
        // SAFETY: the pointer leads to `self`. The call only stores to atomics and calls `changed`.
        normalised != self.normalised()
            && unsafe { self.pointer()._internal_set_normalized_value(normalised) }
    }

    /// The value that is saved.
    pub fn value(&self) -> f32 {
        match self {
            Self::Float(param) => param.unmodulated_plain_value(),
            Self::Int(param) => param.unmodulated_plain_value() as f32,
            Self::Switch(param) => f32::from(u8::from(param.unmodulated_plain_value())),
        }
    }

    /// Sets a value that is in range, without telling the host.
    #[expect(unsafe_code, reason = "the framework's safe ways to set a value go through the host")]
    pub fn set(&self, value: f32) {
        // SAFETY: these only store to atomics and call `changed`. The framework itself calls them
        // from the main thread, while audio runs, when it loads state.
        unsafe {
            match self {
                Self::Float(param) => param._internal_set_plain_value(value),
                Self::Int(param) => param._internal_set_plain_value(value as i32),
                Self::Switch(param) => param._internal_set_plain_value(value >= 0.5),
            };
        }
    }
}
