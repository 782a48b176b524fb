//! What the user can do to an organism while it lives.

use crate::automata::board::{Board, set_bits};
use crate::automata::row::CellRow;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DishAction {
    /// Changes cells. They are not heard until [`SoundPainting`](Self::SoundPainting).
    Paint(CellRun),
    SoundPainting,
    /// Moves a paused organism on by one step of the clock.
    Step,
}

/// A change to at most 64 neighbouring cells of one row. Bit i of each mask is the cell in column `first + i`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CellRun {
    pub row: u16,
    pub first: u16,
    pub born: u64,
    pub killed: u64,
}

impl CellRun {
    /// The column and row of each cell that changes, and whether it is then alive.
    pub fn cells(self) -> impl Iterator<Item = (usize, usize, bool)> {
        set_bits(self.born | self.killed)
            .map(move |bit| (usize::from(self.first) + bit, self.row.into(), self.born >> bit & 1 == 1))
    }

    /// The runs that bring the cells of `born` to life, and kill those of `killed`.
    pub fn of_boards(born: &Board, killed: &Board) -> Vec<Self> {
        let rows = (0..).zip(born.rows().iter().zip(killed.rows()));
        let halves = rows.flat_map(|(row, (&born, &killed))| {
            [0, 64].map(|first| Self {
                row,
                first,
                born: (born >> first) as u64,
                killed: (killed >> first) as u64,
            })
        });
        halves.filter(Self::changes_any).collect()
    }

    /// Likewise, for an organism of one row.
    pub fn of_rows(born: &CellRow, killed: &CellRow) -> Vec<Self> {
        let words = (0..).step_by(64).zip(born.words().iter().zip(killed.words()));
        let runs = words.map(|(first, (&born, &killed))| Self { row: 0, first, born, killed });
        runs.filter(Self::changes_any).collect()
    }

    fn changes_any(&self) -> bool {
        self.born | self.killed != 0
    }
}
