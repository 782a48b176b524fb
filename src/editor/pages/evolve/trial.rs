//! A result that is being tried in a layer, and what it takes to put the layer back.

use crate::evolve::{adopt_sound, keep_match_audible, match_at_full_velocity};
use crate::params::{Knob, MACROS, Param};
use crate::patch::{LayerDesign, Patch};
use crate::reassign::keep_sources_working;

/// Whether two layers have the same circuit and the same analysed partials.
pub fn hold_same_result(a: &LayerDesign, b: &LayerDesign) -> bool {
    a.instrument == b.instrument && a.analysis == b.analysis
}

pub struct Trial {
    pub layer: usize,
    before: Patch,
    is_bare: bool,
    /// The macros that the trial has renamed.
    renamed: Vec<usize>,
}

impl Trial {
    pub fn begin(patch: &Patch, layer: usize) -> Self {
        Self { layer, before: patch.clone(), is_bare: false, renamed: Vec::new() }
    }

    /// Each result starts from the layer's first offsets, since those of the last turn another circuit's knobs.
    /// One that `is_bare` is kept from the organism and its routes. Gives the layer's Imprint, if it had to be lowered.
    pub fn try_result(&mut self, patch: &mut Patch, result: &Patch, is_bare: bool) -> Option<f32> {
        // Each route's own Manual, since the layer's would also stop any route that the user makes later.
        let routes = self.before.design.layers[self.layer].routing.routes().iter();
        let manuals = routes.map(|route| (Param::Manual(self.layer, route.destination), 1.0));
        let bare: Vec<_> = manuals.chain([(Param::Layer(self.layer, Knob::Imprint), 0.0)]).collect();
        if std::mem::replace(&mut self.is_bare, is_bare) {
            bare.iter().for_each(|&(own, _)| patch.values.set(own, self.before.values.get(own)));
        }
        patch.design.layers[self.layer]
            .routing
            .set_offsets(self.before.design.layers[self.layer].routing.offsets());
        self.restore_names(patch);
        let names = patch.about.macro_names.clone();
        adopt_sound(patch, self.layer, result);
        let lowered = keep_match_audible(patch, self.layer);
        keep_sources_working(patch, self.layer);
        match_at_full_velocity(patch, self.layer);
        self.renamed = (0..MACROS).filter(|&index| patch.about.macro_names[index] != names[index]).collect();
        if is_bare {
            bare.into_iter().for_each(|(param, value)| patch.values.set(param, value));
        }
        lowered.filter(|_| !is_bare)
    }

    /// Whether the layer holds a tried result, which it does not once Undo has taken that back.
    pub fn is_applied(&self, patch: &Patch) -> bool {
        !hold_same_result(&patch.design.layers[self.layer], &self.before.design.layers[self.layer])
    }

    pub fn put_back(self, patch: &mut Patch) {
        patch.copy_layer(&self.before, self.layer, self.layer);
        self.restore_names(patch);
    }

    fn restore_names(&self, patch: &mut Patch) {
        for &index in &self.renamed {
            patch.about.macro_names[index] = self.before.about.macro_names[index].clone();
        }
    }
}
