//! The patches that program changes choose from, made ready so that the audio thread can switch on the sample.

use std::path::Path;

use triple_buffer::{Input, Output, triple_buffer};

use super::ProgramSource;
use crate::engine::Engine;
use crate::files::{favourites, library};
use crate::params::Values;
use crate::patch::{CompiledDesign, Patch};

/// Four banks of 128.
pub const MOST_PROGRAMS: usize = 512;

/// What the audio thread needs of each patch.
#[derive(Clone, Default)]
struct Bank {
    /// Programs are numbered on from one bank to the next, so that a number says which bank it is of.
    first_serial: u64,
    /// `None` keeps the place of a patch that cannot be read.
    programs: Vec<Option<(Values, Box<CompiledDesign>)>>,
}

/// The end that builds banks, and keeps their whole patches.
pub struct ProgramList {
    /// The newest bank's first serial number and patches, after those of the one that the audio thread may still have.
    banks: [(u64, Vec<Option<Patch>>); 2],
    to_audio: Input<Bank>,
}

/// The audio thread's end.
pub struct Programs {
    banks: Output<Bank>,
    /// The program whose design the engine has. Its place holds the design that it pushed out.
    lent: Option<usize>,
}

pub fn connect() -> (ProgramList, Programs) {
    let (to_audio, banks) = triple_buffer(&Bank::default());
    (ProgramList { banks: Default::default(), to_audio }, Programs { banks, lent: None })
}

/// Reads the patches of `source`, in the order of their program numbers.
pub fn read(source: ProgramSource, user_folder: Option<&Path>) -> Vec<Option<Patch>> {
    let entries: Vec<_> = match source {
        ProgramSource::Off => Vec::new(),
        ProgramSource::List => library::scan(user_folder).into_iter().map(Some).collect(),
        ProgramSource::Favourites => {
            let (entries, names) =
                (library::scan(user_folder), user_folder.map(favourites::Favourites::load));
            names.and_then(Result::ok).map_or_else(Vec::new, |names| names.among(&entries))
        }
    };
    entries.into_iter().take(MOST_PROGRAMS).map(|entry| entry?.load().ok()).collect()
}

impl ProgramList {
    pub fn replace(&mut self, patches: Vec<Option<Patch>>) {
        if patches == self.banks[1].1 {
            return;
        }
        let first_serial = self.banks[1].0 + MOST_PROGRAMS as u64;
        let prepare = |patch: &Patch| (patch.values.clone(), patch.design.compile());
        let programs = patches.iter().map(|patch| patch.as_ref().map(prepare)).collect();
        self.to_audio.write(Bank { first_serial, programs });
        self.banks[0] = std::mem::replace(&mut self.banks[1], (first_serial, patches));
    }

    /// Those of the newest bank.
    pub fn patches(&self) -> impl Iterator<Item = &Patch> {
        self.banks[1].1.iter().flatten()
    }

    pub fn patch(&self, serial: u64) -> Option<&Patch> {
        self.banks
            .iter()
            .find_map(|(first, patches)| patches.get(serial.checked_sub(*first)? as usize)?.as_ref())
    }
}

impl Programs {
    /// Gives the engine the design of program `number`, and returns its serial number, which is never 0, and values.
    pub fn switch(&mut self, number: usize, engine: &mut Engine) -> Option<(u64, &Values)> {
        if self.banks.update() {
            self.lent = None;
        }
        let bank = self.banks.output_buffer_mut();
        let (_, design) = bank.programs.get_mut(number)?.as_mut()?;
        if self.lent != Some(number) {
            engine.swap_design(design);
            // The design that came out belongs to the last program.
            if let Some(last) = self.lent.replace(number)
                && let Ok([Some((_, own)), Some((_, lasts))]) = bank.programs.get_disjoint_mut([number, last])
            {
                std::mem::swap(own, lasts);
            }
        }
        bank.programs[number].as_ref().map(|(values, _)| (bank.first_serial + number as u64, values))
    }

    /// Calls `exchange` with the place of the lent design, to put that back, if there is one.
    pub fn take_back(&mut self, exchange: impl FnOnce(&mut Box<CompiledDesign>)) {
        let programs = &mut self.banks.output_buffer_mut().programs;
        if let Some((_, place)) = self.lent.take().and_then(|lent| programs.get_mut(lent)?.as_mut()) {
            exchange(place);
        }
    }
}
