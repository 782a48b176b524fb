//! The player's own set-up. It is saved with the project, and is no part of a patch.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicU64};

use serde::{Deserialize, Serialize};

use crate::engine::{Zones, controller};
use crate::params::Param;

/// What program changes choose from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProgramSource {
    #[default]
    Off,
    Favourites,
    /// All that the browser lists.
    List,
}

/// The set-up as a project holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Setup {
    pub zones: Zones,
    /// Whether controllers 5, 7, 10, 11 and 65 work.
    pub channel_controllers: bool,
    /// Whether MTS-ESP and tuning messages work.
    pub external_tuning: bool,
    pub program_change: ProgramSource,
    /// The ID of the parameter that each controller has learned.
    pub learned: BTreeMap<u8, String>,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            zones: Zones::default(),
            channel_controllers: true,
            external_tuning: true,
            program_change: ProgramSource::Off,
            learned: BTreeMap::new(),
        }
    }
}

impl Setup {
    /// For a project of format 1, whose MIDI may hold messages that have never been heard.
    pub fn of_format_1() -> Self {
        Self { channel_controllers: false, external_tuning: false, ..Self::default() }
    }
}

/// A parameter or none, which any thread can read and write.
#[derive(Default)]
struct AtomicParam(AtomicU32);

impl AtomicParam {
    fn load(&self) -> Option<Param> {
        self.0.load(Relaxed).checked_sub(1).map(|index| Param::from_index(index as usize))
    }

    fn store(&self, param: Option<Param>) {
        self.0.store(param.map_or(0, |param| param.index() as u32 + 1), Relaxed);
    }
}

/// The set-up as the editor and the audio thread share it.
pub struct SharedSetup {
    /// Four 16-bit fields: each zone's members, then each zone's bend range in cents plus one, or 0 for none.
    zones: AtomicU64,
    /// Set when a project or the user has replaced the zones, until the audio thread has taken them.
    has_new_zones: AtomicBool,
    pub channel_controllers: AtomicBool,
    pub external_tuning: AtomicBool,
    program_change: AtomicU8,
    /// By controller.
    learned: [AtomicParam; 128],
    /// The parameter that the next controller to move will learn.
    learning: AtomicParam,
}

impl Default for SharedSetup {
    fn default() -> Self {
        Self {
            zones: AtomicU64::new(0),
            has_new_zones: AtomicBool::new(false),
            channel_controllers: AtomicBool::new(true),
            external_tuning: AtomicBool::new(true),
            program_change: AtomicU8::new(0),
            learned: std::array::from_fn(|_| AtomicParam::default()),
            learning: AtomicParam::default(),
        }
    }
}

impl SharedSetup {
    pub fn read(&self) -> Setup {
        Setup {
            zones: self.zones(),
            channel_controllers: self.channel_controllers.load(Relaxed),
            external_tuning: self.external_tuning.load(Relaxed),
            program_change: self.program_change(),
            learned: self.all_learned().map(|(number, param)| (number, param.id())).collect(),
        }
    }

    /// Leaves out any controller that cannot be learned, and any parameter that does not exist.
    pub(super) fn write(&self, setup: &Setup) {
        self.replace_zones(setup.zones.constrained());
        self.channel_controllers.store(setup.channel_controllers, Relaxed);
        self.external_tuning.store(setup.external_tuning, Relaxed);
        self.set_program_change(setup.program_change);
        for (number, slot) in (0..).zip(&self.learned) {
            let id = setup.learned.get(&number).filter(|_| controller::is_learnable(number));
            slot.store(id.and_then(|id| Param::from_id(id).ok()));
        }
        self.learning.store(None);
    }

    pub fn zones(&self) -> Zones {
        let bits = self.zones.load(Relaxed);
        let [lower, upper, ranges @ ..] = [0, 16, 32, 48].map(|shift| (bits >> shift) as u16);
        let bend_ranges = ranges.map(|field| field.checked_sub(1).map(|cents| f32::from(cents) / 100.0));
        Zones { members: [lower as u8, upper as u8], bend_ranges }
    }

    pub fn replace_zones(&self, zones: Zones) {
        self.store_zones(zones);
        self.has_new_zones.store(true, std::sync::atomic::Ordering::Release);
    }

    /// For the audio thread: zones that have been put in place of its own.
    pub(super) fn take_new_zones(&self) -> Option<Zones> {
        self.has_new_zones.swap(false, std::sync::atomic::Ordering::Acquire).then(|| self.zones())
    }

    /// For the audio thread: notes what a controller has announced, and returns whether that is new.
    pub(super) fn record_zones(&self, zones: Zones) -> bool {
        !self.has_new_zones.load(Relaxed) && self.store_zones(zones)
    }

    fn store_zones(&self, zones: Zones) -> bool {
        let ranges =
            zones.bend_ranges.map(|range| range.map_or(0, |range| (100.0 * range).round() as u64 + 1));
        let fields = zones.members.map(u64::from).into_iter().chain(ranges);
        let bits = fields.rev().fold(0, |bits, field| bits << 16 | field);
        self.zones.swap(bits, Relaxed) != bits
    }

    pub fn program_change(&self) -> ProgramSource {
        use ProgramSource::*;
        [Off, Favourites, List][usize::from(self.program_change.load(Relaxed)) % 3]
    }

    pub(super) fn set_program_change(&self, source: ProgramSource) {
        self.program_change.store(source as u8, Relaxed);
    }

    pub fn learned(&self, number: u8) -> Option<Param> {
        self.learned.get(usize::from(number))?.load()
    }

    pub fn all_learned(&self) -> impl Iterator<Item = (u8, Param)> {
        (0..128).filter_map(|number| Some((number, self.learned(number)?)))
    }

    pub fn forget(&self, param: Param) {
        self.learned.iter().filter(|slot| slot.load() == Some(param)).for_each(|slot| slot.store(None));
    }

    pub fn learning(&self) -> Option<Param> {
        self.learning.load()
    }

    /// Has the next controller that moves learn `param`, or cancels that.
    pub fn learn(&self, param: Option<Param>) {
        self.learning.store(param);
    }

    /// For the audio thread: gives a controller that has moved to the parameter that waits for one, and
    /// returns whether there was any. Each controller has one parameter, and each parameter one controller.
    pub(super) fn offer(&self, number: u8) -> bool {
        let Some(param) = self.learning().filter(|_| controller::is_learnable(number)) else { return false };
        self.learning.store(None);
        self.forget(param);
        self.learned[usize::from(number % 128)].store(Some(param));
        true
    }
}
