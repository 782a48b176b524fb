//! What follows a change to the drawing of generation 0.

use egui::Pos2;

use super::edit::EditContext;
use crate::host::Command;
use crate::organisms::OfflineOrganism;
use crate::params::{Knob, Param};
use crate::patch::Patch;

/// Plays the layer from its new start, and keeps Revive from replacing that at the first step.
pub fn play_new_cells(edit: &mut EditContext, notice_at: Pos2) {
    if is_revived_at_once(edit.patch, edit.layer) {
        edit.set(Knob::Revive, 0.0);
        edit.notify(
            "Revive is now off. It would have replaced these cells with random ones.".to_owned(),
            notice_at,
        );
    }
    edit.send(Command::Restart(edit.layer));
}

fn is_revived_at_once(patch: &Patch, layer: usize) -> bool {
    let mut unaided = patch.clone();
    unaided.values.set(Param::Layer(layer, Knob::Revive), 0.0);
    let [own, unaided] = [patch, &unaided].map(|patch| {
        let mut offline = OfflineOrganism::new(patch, layer);
        offline.step();
        offline.organism().measures()
    });
    own.ne(unaided)
}
