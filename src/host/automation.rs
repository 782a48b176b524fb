//! The parameters as a host addresses them: by number, from 0 to 1, and with its modulation on top.
//!
//! The modulation is kept here and not in the framework, which loses a value that is set while modulation
//! holds the parameter at a limit. All of this but the macros' names is safe on the audio thread.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};

use super::param::host_id;
use super::{HostParams, Input, state};
use crate::organisms;
use crate::params::choices::PlayMode;
use crate::params::{Global, Kind, Param};

/// With its number, a macro's name still fits the 127 UTF-16 units of VST3 and the 255 bytes of CLAP.
const LONGEST_MACRO_NAME: usize = 48;

pub struct Automation {
    by_host_id: HashMap<u32, Param>,
    /// These two are by [`Param::index`].
    host_ids: Vec<u32>,
    /// The bits of an `f32`: a share of the range.
    modulations: Vec<AtomicU32>,
}

impl Default for Automation {
    fn default() -> Self {
        let mut host_ids = vec![0; Param::SLOTS];
        Param::all().for_each(|param| host_ids[param.index()] = host_id(&param.id()));
        Self {
            by_host_id: Param::all().map(|param| (host_ids[param.index()], param)).collect(),
            host_ids,
            modulations: (0..Param::SLOTS).map(|_| AtomicU32::new(0)).collect(),
        }
    }
}

impl HostParams {
    /// Whether a CLAP host can modulate it on one note.
    pub fn is_per_note(param: Param) -> bool {
        let is_continuous_destination =
            param.spec().is_destination && matches!(param.spec().kind, Kind::Float { .. });
        matches!(param, Param::Layer(_, knob) if is_continuous_destination && !organisms::affects_generations(knob))
    }

    pub fn with_host_id(&self, id: u32) -> Option<Param> {
        self.automation.by_host_id.get(&id).copied()
    }

    pub fn host_id_of(&self, param: Param) -> u32 {
        self.automation.host_ids[param.index()]
    }

    pub fn normalised(&self, param: Param) -> f32 {
        self.get(param).map_or(0.0, |host| host.normalised())
    }

    /// The value that is saved, and the one that sounds.
    pub(super) fn value_and_modulated(&self, param: Param) -> (f32, f32) {
        let Some(host) = self.get(param) else { return (0.0, 0.0) };
        let amount = f32::from_bits(self.automation.modulations[param.index()].load(Ordering::Relaxed));
        let value = host.value();
        (
            value,
            if amount == 0.0 { value } else { host.value_at((host.normalised() + amount).clamp(0.0, 1.0)) },
        )
    }

    /// Takes a host's value or modulation, and returns whether that is a change. Any other input is none.
    pub fn store(&self, input: Input) -> bool {
        match input {
            Input::Value(param, value) if value.is_finite() => {
                self.get(param).is_some_and(|host| host.set_normalised(value.clamp(0.0, 1.0)))
            }
            Input::Modulation(param, amount) if amount.is_finite() => {
                let old =
                    self.automation.modulations[param.index()].swap(amount.to_bits(), Ordering::Relaxed);
                let is_change = old != amount.to_bits();
                if is_change {
                    self.changes.marks.insert(param);
                }
                is_change
            }
            _ => false,
        }
    }

    /// Takes a host's value if `id` is the edit marker's.
    pub fn echo_edit_marker(&self, id: u32, value: f64) {
        if id == host_id(state::EDIT_MARKER) {
            self.edit_marker.set(value as f32);
        }
    }

    /// Returns its new value.
    pub fn flip_edit_marker(&self) -> f64 {
        self.edit_marker.set(1.0 - self.edit_marker.value());
        self.edit_marker.value().into()
    }

    /// How many notes the patch plays at once.
    pub fn voice_count(&self) -> u32 {
        let [mode, voices] =
            [Global::Mode, Global::Voices].map(|global| self.value_and_modulated(Param::Global(global)).1);
        if PlayMode::from(mode) == PlayMode::Poly { voices as u32 } else { 1 }
    }

    /// A long and a short name, if `id` is a macro that the patch has named.
    pub fn macro_names(&self, id: u32) -> Option<(String, String)> {
        let param @ Param::Global(global) = self.with_host_id(id)? else { return None };
        let name = self.macro_name(global.macro_index()?).replace(char::is_control, " ");
        let name: String = name.trim().chars().take(LONGEST_MACRO_NAME).collect();
        (!name.is_empty()).then(|| (format!("{name} ({})", param.name()), name))
    }
}
