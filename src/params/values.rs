//! Tables of parameter values, in plain units.

use std::ops::{Index, IndexMut};

use super::{Global, Knob, LAYERS, Param};

/// A value for each parameter of a layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Knobs(pub [f32; Knob::COUNT]);

impl Knobs {
    pub const ZERO: Self = Self([0.0; Knob::COUNT]);

    /// Whether a switch is on. A route leaves it anywhere from 0 to 1.
    pub fn is_on(&self, knob: Knob) -> bool {
        self[knob] >= 0.5
    }

    /// A count, which a route may have left between two whole numbers.
    pub fn count(&self, knob: Knob) -> usize {
        (self[knob] + 0.5) as usize
    }

    /// Whether the layer sounds its hold key without any MIDI.
    pub fn holds_a_note(&self) -> bool {
        self.is_on(Knob::On) && self.is_on(Knob::Hold)
    }
}

impl Default for Knobs {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Index<Knob> for Knobs {
    type Output = f32;

    fn index(&self, knob: Knob) -> &f32 {
        &self.0[knob as usize]
    }
}

impl IndexMut<Knob> for Knobs {
    fn index_mut(&mut self, knob: Knob) -> &mut f32 {
        &mut self.0[knob as usize]
    }
}

/// A value for each parameter of the whole patch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Globals([f32; Global::COUNT]);

impl Globals {
    pub const ZERO: Self = Self([0.0; Global::COUNT]);

    pub fn is_on(&self, global: Global) -> bool {
        self[global] >= 0.5
    }
}

impl Index<Global> for Globals {
    type Output = f32;

    fn index(&self, global: Global) -> &f32 {
        &self.0[global as usize]
    }
}

impl IndexMut<Global> for Globals {
    fn index_mut(&mut self, global: Global) -> &mut f32 {
        &mut self.0[global as usize]
    }
}

/// A value for every parameter, always within its range.
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    globals: Globals,
    effect_manuals: Globals,
    knobs: [Knobs; LAYERS],
    manuals: [Knobs; LAYERS],
}

impl Default for Values {
    fn default() -> Self {
        let mut values = Self {
            globals: Globals::ZERO,
            effect_manuals: Globals::ZERO,
            knobs: [Knobs::ZERO; LAYERS],
            manuals: [Knobs::ZERO; LAYERS],
        };
        Param::all().for_each(|param| values.set(param, param.default_value()));
        values
    }
}

impl Values {
    pub fn get(&self, param: Param) -> f32 {
        match param {
            Param::Global(global) => self.global(global),
            Param::EffectManual(global) => self.effect_manuals[global],
            Param::Layer(layer, knob) => self.knobs[layer][knob],
            Param::Manual(layer, knob) => self.manuals[layer][knob],
        }
    }

    pub fn set(&mut self, param: Param, value: f32) {
        let slot = match param {
            Param::Global(global) => &mut self.globals[global],
            Param::EffectManual(global) => &mut self.effect_manuals[global],
            Param::Layer(layer, knob) => &mut self.knobs[layer][knob],
            Param::Manual(layer, knob) => &mut self.manuals[layer][knob],
        };
        *slot = param.spec().constrain(value);
    }

    /// The parameters whose values differ in `other`.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = Param> {
        Param::all().filter(|&param| self.get(param) != other.get(param))
    }

    pub fn global(&self, global: Global) -> f32 {
        self.globals[global]
    }

    pub fn is_on(&self, global: Global) -> bool {
        self.globals.is_on(global)
    }

    pub fn globals(&self) -> &Globals {
        &self.globals
    }

    pub fn knobs(&self, layer: usize) -> &Knobs {
        &self.knobs[layer]
    }

    /// How far a destination follows its knob: the largest of its own Manual, its layer's and
    /// the patch's.
    pub fn manual(&self, destination: Param) -> f32 {
        let own = match destination {
            Param::Layer(layer, knob) => self.manuals[layer][knob].max(self.knobs[layer][Knob::Manual]),
            Param::Global(global) => self.effect_manuals[global],
            Param::Manual(..) | Param::EffectManual(_) => 0.0,
        };
        own.max(self.global(Global::Manual))
    }

    /// For each layer, whether it is on and not silenced by another's solo.
    pub fn audible_layers(&self) -> [bool; LAYERS] {
        let any_solo = self.knobs.iter().any(|knobs| knobs.is_on(Knob::On) && knobs.is_on(Knob::Solo));
        self.knobs.each_ref().map(|knobs| knobs.is_on(Knob::On) && (knobs.is_on(Knob::Solo) || !any_solo))
    }
}
