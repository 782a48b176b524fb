//! A result that is being tried in a layer, and what it takes to put the layer back.

use crate::evolve::{adopt_sound, keep_match_audible, match_at_full_velocity};
use crate::params::{Knob, MACROS, Param};
use crate::patch::{LayerDesign, Patch};
use crate::reassign::keep_sources_working;

/// Whether two layers have the same circuit and the same analysed partials.
pub fn hold_same_result(a: &LayerDesign, b: &LayerDesign) -> bool {
    a.instrument == b.instrument && a.analysis == b.analysis
}

/// The value of a Manual or of Imprint in a bare result, which is one that the organism does not affect.
fn bare_value(param: Param) -> f32 {
    if matches!(param, Param::Manual(..)) { 1.0 } else { 0.0 }
}

pub struct Trial {
    pub layer: usize,
    before: Patch,
    is_bare: bool,
    /// The layer's Imprint and Manuals, to restore when its organism is switched back on.
    replaced: Vec<(Param, f32)>,
    /// The macros that the trial has renamed.
    renamed: Vec<usize>,
}

impl Trial {
    pub fn begin(patch: &Patch, layer: usize) -> Self {
        Self { layer, before: patch.clone(), is_bare: false, replaced: Vec::new(), renamed: Vec::new() }
    }

    /// Each result starts from the layer's first offsets, since those of the last turn another circuit's knobs.
    /// One that `is_bare` is kept from the organism and its routes. Gives the layer's Imprint, if it had to be lowered.
    pub fn try_result(&mut self, patch: &mut Patch, result: &Patch, is_bare: bool) -> Option<f32> {
        self.set_bare(patch, false);
        patch.design.layers[self.layer]
            .routing
            .set_offsets(self.before.design.layers[self.layer].routing.offsets());
        self.restore_names(patch);
        let names = patch.about.macro_names.clone();
        adopt_sound(patch, self.layer, result);
        let imprint = patch.values.knobs(self.layer)[Knob::Imprint];
        let lowered = keep_match_audible(patch, self.layer);
        keep_sources_working(patch, self.layer);
        match_at_full_velocity(patch, self.layer);
        self.renamed = (0..MACROS).filter(|&index| patch.about.macro_names[index] != names[index]).collect();
        if is_bare {
            // Remember the user's Imprint, not the one lowered for this result: the next may not need that.
            patch.values.set(Param::Layer(self.layer, Knob::Imprint), imprint);
        }
        self.set_bare(patch, is_bare);
        lowered.filter(|_| !is_bare)
    }

    /// Changes only whether the result in the layer `is_bare`, so that edits to it stay. Gives a lowered Imprint likewise.
    pub fn switch_organism(&mut self, patch: &mut Patch, is_bare: bool) -> Option<f32> {
        self.set_bare(patch, is_bare);
        if is_bare { None } else { keep_match_audible(patch, self.layer) }
    }

    fn set_bare(&mut self, patch: &mut Patch, is_bare: bool) {
        if !is_bare {
            if std::mem::take(&mut self.is_bare) {
                self.replaced.iter().for_each(|&(param, value)| patch.values.set(param, value));
            }
            return;
        }
        self.is_bare = true;
        // Each route's own Manual, since the layer's would also stop any route that the user makes later.
        let routes = patch.design.layers[self.layer].routing.routes().iter();
        let manuals = routes.map(|route| Param::Manual(self.layer, route.destination));
        let params = manuals.chain([Param::Layer(self.layer, Knob::Imprint)]);
        self.replaced = params.map(|param| (param, patch.values.get(param))).collect();
        self.replaced.iter().for_each(|&(param, _)| patch.values.set(param, bare_value(param)));
    }

    /// Notices that Undo or Redo has switched the organism on or off, and then gives whether the result is now bare.
    pub fn follow_undo(&mut self, patch: &Patch) -> Option<bool> {
        // A parameter that was at its bare value anyway does not show which way the switch stands.
        let switched = || self.replaced.iter().filter(|&&(param, before)| before != bare_value(param));
        let has_flipped =
            |&(param, _): &(Param, f32)| (patch.values.get(param) == bare_value(param)) != self.is_bare;
        if switched().next().is_none() || !switched().all(has_flipped) || !self.is_applied(patch) {
            return None;
        }
        self.is_bare = !self.is_bare;
        Some(self.is_bare)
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
