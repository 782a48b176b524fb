//! The address of one host parameter.

use std::collections::HashMap;
use std::sync::LazyLock;

use anyhow::{Result, anyhow};

use super::spec::{Group, Spec, amount};
use super::{Global, Knob};

pub const LAYERS: usize = 8;

static MANUAL: Spec = amount("manual", 0.0).help("Hands this parameter from its rule to its knob.");

static BY_ID: LazyLock<HashMap<String, Param>> =
    LazyLock::new(|| Param::all().map(|param| (param.id(), param)).collect());

/// Layers count from 0 here, and from 1 in IDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Param {
    Global(Global),
    Layer(usize, Knob),
    /// The Manual control of a destination.
    Manual(usize, Knob),
    /// Likewise, of an effect's control.
    EffectManual(Global),
}

impl Param {
    /// One more than the highest [`index`](Self::index). Not every index is a parameter's.
    pub const SLOTS: usize = 2 * Global::COUNT + LAYERS * 2 * Knob::COUNT;

    /// Every parameter, in the order of the host's list. Those of a later batch follow all of an earlier
    /// one, so that none changes its place. The first call allocates.
    pub fn all() -> impl Iterator<Item = Self> {
        static ALL: LazyLock<Vec<Param>> = LazyLock::new(|| {
            let globals = Global::ALL.iter().map(|&global| Param::Global(global));
            let manuals = globals.clone().filter_map(Param::manual);
            let mut all: Vec<Param> =
                globals.chain(manuals).chain((0..LAYERS).flat_map(Param::of_layer)).collect();
            all.sort_by_key(|param| param.batch());
            all
        });
        ALL.iter().copied()
    }

    pub fn batch(self) -> u8 {
        self.own_spec().batch
    }

    pub fn group(self) -> Group {
        self.own_spec().group
    }

    /// For a Manual, that of its destination.
    fn own_spec(self) -> &'static Spec {
        self.destination().unwrap_or(self).spec()
    }

    /// Its Manual, if it is a destination.
    pub fn manual(self) -> Option<Self> {
        match self {
            _ if !self.spec().is_destination => None,
            Self::Global(global) => Some(Self::EffectManual(global)),
            Self::Layer(layer, knob) => Some(Self::Manual(layer, knob)),
            Self::Manual(..) | Self::EffectManual(_) => None,
        }
    }

    /// If it is a Manual, the destination that it takes over.
    pub fn destination(self) -> Option<Self> {
        match self {
            Self::Manual(layer, knob) => Some(Self::Layer(layer, knob)),
            Self::EffectManual(global) => Some(Self::Global(global)),
            Self::Global(_) | Self::Layer(..) => None,
        }
    }

    pub fn of_layer(layer: usize) -> impl Iterator<Item = Self> {
        let knobs = Knob::ALL.iter().map(move |&knob| Self::Layer(layer, knob));
        let destinations = Knob::ALL.iter().filter(|knob| knob.spec().is_destination);
        knobs.chain(destinations.map(move |&knob| Self::Manual(layer, knob)))
    }

    pub fn index(self) -> usize {
        let in_layer = |layer: usize, slot: usize| 2 * Global::COUNT + layer * 2 * Knob::COUNT + slot;
        match self {
            Self::Global(global) => global as usize,
            Self::EffectManual(global) => Global::COUNT + global as usize,
            Self::Layer(layer, knob) => in_layer(layer, knob as usize),
            Self::Manual(layer, knob) => in_layer(layer, Knob::COUNT + knob as usize),
        }
    }

    pub fn from_index(index: usize) -> Self {
        let Some(slot) = index.checked_sub(2 * Global::COUNT) else {
            let global = Global::ALL[index % Global::COUNT];
            return if index < Global::COUNT { Self::Global(global) } else { Self::EffectManual(global) };
        };
        let (layer, knob) = (slot / (2 * Knob::COUNT) % LAYERS, Knob::ALL[slot % Knob::COUNT]);
        match slot / Knob::COUNT % 2 {
            0 => Self::Layer(layer, knob),
            _ => Self::Manual(layer, knob),
        }
    }

    pub fn layer(self) -> Option<usize> {
        match self {
            Self::Global(_) | Self::EffectManual(_) => None,
            Self::Layer(layer, _) | Self::Manual(layer, _) => Some(layer),
        }
    }

    pub fn spec(self) -> &'static Spec {
        match self {
            Self::Global(global) => global.spec(),
            Self::Layer(_, knob) => knob.spec(),
            Self::Manual(..) | Self::EffectManual(_) => &MANUAL,
        }
    }

    pub fn default_value(self) -> f32 {
        match self {
            Self::Layer(0, Knob::On) => 1.0,
            _ => self.spec().default,
        }
    }

    pub fn id(self) -> String {
        match self {
            Self::Global(global) => global.spec().id.to_owned(),
            Self::EffectManual(global) => format!("{}.manual", global.spec().id),
            Self::Layer(layer, knob) => format!("l{}.{}", layer + 1, knob.spec().id),
            Self::Manual(layer, knob) => format!("l{}.{}.manual", layer + 1, knob.spec().id),
        }
    }

    /// The name that hosts show: the ID in words.
    pub fn name(self) -> String {
        super::text::id_in_words(&self.id())
    }

    /// The name that the editor shows, unless the patch has its own for a macro or a circuit's knob.
    pub fn label(self) -> String {
        match self {
            Self::Global(global) => global.label(),
            Self::Layer(_, knob) => knob.label(),
            Self::Manual(_, knob) => format!("{} manual", knob.label()),
            Self::EffectManual(global) => format!("{} manual", global.label()),
        }
    }

    /// The parameter with this ID, in any letter case. The error suggests the nearest ID.
    pub fn from_id(id: &str) -> Result<Self> {
        let wanted = id.trim().to_lowercase();
        BY_ID.get(&wanted).copied().ok_or_else(|| {
            let wanted: String = wanted.chars().take(64).collect();
            let with_layer = format!("l1.{wanted}");
            let distance = |id: &String| {
                let id = if wanted.contains("mod.") { id.clone() } else { id.replace("mod.", "") };
                strsim::levenshtein(&id, &wanted).min(strsim::levenshtein(&id, &with_layer))
            };
            let nearest = Self::all().map(Self::id).min_by_key(distance).unwrap_or_default();
            anyhow!("there is no parameter \"{wanted}\". The nearest is \"{nearest}\"; `cytophone params` lists them all")
        })
    }
}
