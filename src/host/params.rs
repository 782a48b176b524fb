//! The patch that the plugin holds, shared by the host, the editor and the audio thread.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::prelude::{BoolParam, ParamPtr, Params};
use triple_buffer::{Input, Output, triple_buffer};

use super::automation::Automation;
use super::changes::Changes;
use super::outbox::{News, Outbox};
use super::param::HostParam;
use super::programs::{self, ProgramList, Programs};
use super::{ProgramSource, Setup, SharedSetup, Window, state};
use crate::engine::{self, PoolGrowers};
use crate::files::library;
use crate::params::{Param, Values};
use crate::patch::{About, CompiledDesign, Design, Patch};
use crate::transport::DEFAULT_BPM;

/// The part of the patch that is not parameters. The audio thread never takes this lock.
struct LockedState {
    about: About,
    design: Design,
    window: Window,
    refused: Option<state::Refused>,
    /// How many times the host has replaced the patch with another.
    loads: u64,
    to_audio: Input<Box<CompiledDesign>>,
    programs: ProgramList,
    /// Those of the engine, while the plugin is active.
    pool_growers: Option<PoolGrowers>,
}

impl LockedState {
    fn grow_pools<'a>(&mut self, patches: impl IntoIterator<Item = &'a Patch>) {
        if let Some(growers) = &mut self.pool_growers {
            patches.into_iter().for_each(|patch| growers.grow_for(patch));
        }
    }
}

pub struct HostParams {
    /// By [`Param::index`].
    params: Vec<Option<HostParam>>,
    pub(super) changes: Arc<Changes>,
    pub(super) automation: Automation,
    /// Flips when a route or a drawing changes, for a host that offers to save only after a parameter has.
    pub(super) edit_marker: HostParam,
    pub setup: SharedSetup,
    pub outbox: Outbox,
    /// The serial number of a program that the audio thread has loaded and `locked` has yet to take up, or 0.
    program: AtomicU64,
    /// The bits of an `f32`.
    tail_s: AtomicU32,
    /// The bits of an `f64`: the host's tempo, on which the delay's tail depends.
    bpm: AtomicU64,
    /// Set while a state is loading that the host calls a preset.
    is_loading_preset: AtomicBool,
    locked: Mutex<LockedState>,
}

impl HostParams {
    /// Also returns the ends at which the audio thread gets each new design, and the programs.
    pub(super) fn new(patch: &Patch) -> (Arc<Self>, Output<Box<CompiledDesign>>, Programs) {
        let changes = Arc::new(Changes::default());
        let mut params: Vec<_> = (0..Param::SLOTS).map(|_| None).collect();
        for param in Param::all() {
            let changes = changes.clone();
            params[param.index()] = Some(HostParam::new(param, move || changes.marks.insert(param)));
        }
        let (to_audio, designs) = triple_buffer(&Box::default());
        let (programs, audio_programs) = programs::connect();
        let locked = Mutex::new(LockedState {
            about: About::default(),
            design: Design::default(),
            window: Window::default(),
            refused: None,
            loads: 0,
            to_audio,
            programs,
            pool_growers: None,
        });
        let edit_marker = BoolParam::new("Edited", false).non_automatable().hide_in_generic_ui();
        let this = Arc::new(Self {
            params,
            changes,
            automation: Automation::default(),
            edit_marker: HostParam::Switch(edit_marker),
            setup: SharedSetup::default(),
            outbox: Outbox::default(),
            program: AtomicU64::new(0),
            tail_s: AtomicU32::new(0),
            bpm: AtomicU64::new(DEFAULT_BPM.to_bits()),
            is_loading_preset: AtomicBool::new(false),
            locked,
        });
        this.load(patch);
        this.outbox.take(News::Names);
        (this, designs, audio_programs)
    }

    fn locked(&self) -> MutexGuard<'_, LockedState> {
        let mut locked = self.locked.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(patch) = locked.programs.patch(self.program.swap(0, Ordering::Acquire)) {
            (locked.about, locked.design) = (patch.about.clone(), patch.design.clone());
            locked.refused = None;
            locked.loads += 1;
        }
        locked
    }

    /// For the audio thread: notes that it has loaded a program, or a design that replaces any.
    pub(super) fn note_program(&self, serial: Option<u64>) {
        self.program.store(serial.unwrap_or(0), Ordering::Release);
    }

    /// Chooses what program changes load, and reads those patches again.
    pub fn set_programs(&self, source: ProgramSource, user_folder: Option<&Path>) {
        self.setup.set_program_change(source);
        let patches = programs::read(source, user_folder);
        let mut locked = self.locked();
        locked.grow_pools(patches.iter().flatten());
        locked.programs.replace(patches);
    }

    /// From now on, keeps an engine's pools large enough for the patch and for every program.
    pub(super) fn set_pool_growers(&self, mut growers: Option<PoolGrowers>) {
        let mut locked = self.locked();
        if let Some(growers) = &mut growers {
            growers.grow_for(&self.read(&locked));
            locked.programs.patches().for_each(|patch| growers.grow_for(patch));
        }
        locked.pool_growers = growers;
    }

    /// Returns whether the tempo has changed.
    pub(super) fn note_tempo(&self, bpm: f64) -> bool {
        self.bpm.swap(bpm.to_bits(), Ordering::Relaxed) != bpm.to_bits()
    }

    pub(super) fn note_tail(&self, values: &Values, design: &Design) {
        let bpm = f64::from_bits(self.bpm.load(Ordering::Relaxed));
        let tail_s =
            if engine::runs_unplayed(values) { f32::INFINITY } else { engine::tail_s(values, design, bpm) };
        self.tail_s.store(tail_s.to_bits(), Ordering::Relaxed);
    }

    /// Infinite if the host has to keep processing in silence.
    pub fn tail_s(&self) -> f32 {
        f32::from_bits(self.tail_s.load(Ordering::Relaxed))
    }

    pub(super) fn macro_name(&self, index: usize) -> String {
        self.locked().about.macro_names[index].clone()
    }

    /// Runs `load`, which loads a host's state. A preset leaves the player's set-up as it is, even if it has one.
    pub fn loading_state<T>(&self, is_preset: bool, load: impl FnOnce() -> T) -> T {
        self.is_loading_preset.store(is_preset, Ordering::Relaxed);
        let result = load();
        self.is_loading_preset.store(false, Ordering::Relaxed);
        result
    }

    pub(super) fn get(&self, param: Param) -> Option<&HostParam> {
        self.params.get(param.index())?.as_ref()
    }

    fn each(&self) -> impl Iterator<Item = (Param, &HostParam)> {
        Param::all().filter_map(|param| Some((param, self.get(param)?)))
    }

    pub fn patch(&self) -> Patch {
        self.read(&self.locked())
    }

    /// The patch, and the count of the host's loads that an [`edit`](Self::edit) of it must give.
    pub fn patch_and_loads(&self) -> (Patch, u64) {
        let locked = self.locked();
        (self.read(&locked), locked.loads)
    }

    /// Loads a patch, and leaves the player's set-up as it is.
    pub fn load_preset(&self, mut patch: Patch) {
        patch.keep_player_settings(&self.patch().values);
        self.load(&patch);
    }

    pub fn load_project(&self, patch: &Patch, setup: &Setup) {
        self.load(patch);
        // After the patch, whose MPE parameters would otherwise override the zones.
        self.setup.write(setup);
        self.set_programs(setup.program_change, library::user_folder().as_deref());
    }

    pub fn load(&self, patch: &Patch) {
        let mut locked = self.locked();
        // Some hosts load the state that they have just saved, which must not cost the user's undo steps.
        locked.loads += u64::from(self.read(&locked) != *patch);
        self.write(&mut locked, patch, Param::all());
    }

    /// Makes the changes that lead from `from` to `to`, and returns true. If the host has loaded a
    /// patch since it counted `loads`, they were meant for another, and nothing is changed.
    pub fn edit(&self, from: &Patch, to: &Patch, loads: u64) -> bool {
        let mut locked = self.locked();
        if locked.loads != loads {
            return false;
        }
        let mut patch = self.read(&locked);
        patch.carry_over(from, to);
        self.write(&mut locked, &patch, from.values.differences(&to.values));
        true
    }

    fn read(&self, locked: &LockedState) -> Patch {
        let mut values = Values::default();
        self.each().for_each(|(param, host)| values.set(param, host.value()));
        Patch { about: locked.about.clone(), values, design: locked.design.clone() }
    }

    /// Takes the `changed` parameters of `patch`, and all of it that is not parameters. The audio
    /// thread sees the whole edit or none of it.
    fn write(&self, locked: &mut LockedState, patch: &Patch, changed: impl Iterator<Item = Param>) {
        locked.grow_pools([patch]);
        self.changes.together(|| {
            for (param, host) in changed.filter_map(|param| Some((param, self.get(param)?))) {
                host.set(patch.values.get(param));
            }
            if locked.design != patch.design {
                locked.design = patch.design.clone();
                locked.to_audio.write(patch.design.compile());
            }
        });
        if locked.about.macro_names != patch.about.macro_names {
            self.outbox.announce(News::Names);
        }
        self.note_tail(&patch.values, &patch.design);
        locked.about = patch.about.clone();
        locked.refused = None;
    }

    /// Why the project's patch did not load, if it did not.
    pub fn refusal(&self) -> Option<String> {
        self.locked().refused.as_ref().map(|refused| refused.reason.clone())
    }

    pub fn window(&self) -> Window {
        self.locked().window
    }

    pub fn set_window(&self, window: Window) {
        self.locked().window = window.constrained();
    }
}

#[expect(unsafe_code, reason = "the derive macro cannot build parameters from a table")]
// SAFETY: the pointers lead into this object, which lives in an `Arc`, and into `params`, which is
// never changed after `new`. So they stay valid for as long as the object lives.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let group = |param: Param| {
            let layer = param.layer().map(|layer| format!("Layer {}", layer + 1));
            let part = (param.batch() > 1).then(|| param.group().title().to_owned());
            layer.into_iter().chain(part).collect::<Vec<_>>().join("/")
        };
        let marker = (state::EDIT_MARKER.to_owned(), self.edit_marker.pointer(), String::new());
        let mut map: Vec<_> =
            self.each().map(|(param, host)| (param.id(), host.pointer(), group(param))).collect();
        // The marker ended the list of batch 1, and keeps that place.
        map.insert(Param::all().take_while(|param| param.batch() == 1).count(), marker);
        map
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let refused = self.locked().refused.clone();
        state::fields(self.patch(), self.window(), &self.setup.read(), refused.as_ref())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        if let Some(patch) = state::prepared_patch(fields) {
            match state::setup(fields).filter(|_| !self.is_loading_preset.load(Ordering::Relaxed)) {
                Some(setup) => self.load_project(&patch, &setup),
                None => self.load_preset(patch),
            }
            state::window(fields).into_iter().for_each(|window| self.set_window(window));
        }
        self.locked().refused = state::refused(fields);
    }
}
