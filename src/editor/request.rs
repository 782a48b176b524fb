//! What a widget can ask of the editor as a whole.

use std::path::PathBuf;

use super::assignment::Assignment;
use super::notice::Notice;
use super::setup::SetupChange;
use crate::files::library::Entry;
use crate::files::scala;
use crate::host::Command;
use crate::organisms::CellRun;
use crate::patch::{About, Patch};

/// Something to do once the frame is drawn.
pub enum Request {
    Engine(Command),
    /// Changes the selected layer's living cells. They then wait so long for another stroke.
    Paint {
        runs: Vec<CellRun>,
        wait_s: f32,
    },
    /// Answers whether painted cells are to become the start, and goes on to this dialog.
    SettlePainting(bool, Dialog),
    Dialog(Dialog),
    Notice(Notice),
    /// Evolve is to start on this sample.
    Evolve(PathBuf),
    Audition(Audition),
    /// Plays these samples, at the engine's rate.
    PlayClip(Vec<f32>),
    ShowInMatrix(Assignment),
    Zoom(f32),
    /// In points, before zoom.
    Resize([f32; 2]),
    Setup(SetupChange),
    Undo,
    Redo,
}

/// A note by which a new sound is heard at once.
#[derive(Clone, Copy)]
pub struct Audition {
    pub key: u8,
    pub velocity: f32,
    pub length_s: f32,
}

impl Audition {
    /// On C3.
    pub const USUAL: Self = Self { key: 48, velocity: 0.8, length_s: 1.5 };
}

pub enum Dialog {
    Save,
    /// Asks before a patch, under these words, replaces a file.
    Overwrite(PathBuf, Box<About>),
    RenameMacro(usize),
    RenamePatch(Box<Entry>),
    Pick(Purpose),
    /// Asks before this patch, from this file, is loaded over edits that are not saved.
    Unsaved(Box<Patch>, Option<PathBuf>),
    Settings,
    /// Asks whether painted cells are to be kept, before the patch is saved or, with true, exported.
    Painted(bool),
    /// Says why something was not done.
    Error(String),
    Warning(String),
}

/// What a file is being chosen for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Import,
    Export,
    Pattern,
    Sample,
    Tuning(scala::ScalaKind),
}
