//! Cells that the user draws.

use egui::Pos2;

use super::edit::EditContext;
use crate::automata::board::Board;
use crate::automata::row::CellRow;
use crate::host::Command;
use crate::organisms::{CellRun, OfflineOrganism, Organism};
use crate::params::{Knob, Param};
use crate::patch::Patch;

/// What paints any generation into this one, if its cells are simply alive or dead.
pub fn painting_of(organism: &Organism) -> Option<Vec<CellRun>> {
    match organism {
        Organism::Elementary(voicing) => {
            let row = voicing.automaton.row();
            Some(CellRun::of_rows(row, &CellRow::from_fn(row.width(), |_| true)))
        }
        Organism::Life(voicing) => {
            let side = voicing.life.side();
            Some(CellRun::of_boards(&voicing.life.board(), &Board::from_fn(side, side, |_, _| true)))
        }
        _ => None,
    }
}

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
