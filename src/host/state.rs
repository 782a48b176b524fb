//! Host state: the framework's table of parameters, and the rest of the patch as `.cyto` text.
//!
//! Left to itself the framework neither clamps values nor resets missing ones, and applies them
//! one by one under a running audio thread. So [`prepare`] empties its table and leaves one whole,
//! checked patch in a field, which is then loaded in one piece.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::PluginState;

use super::{Setup, Window};
use crate::files;
use crate::params::{Param, Values};
use crate::patch::Patch;

const PATCH_FIELD: &str = "patch";
const WINDOW_FIELD: &str = "window";
const SETUP_FIELD: &str = "setup";
const REFUSED_FIELD: &str = "refused";
const REASON_FIELD: &str = "reason";
pub const EDIT_MARKER: &str = "edited";

pub fn fields(
    patch: Patch,
    window: Window,
    setup: &Setup,
    refused: Option<&Refused>,
) -> BTreeMap<String, String> {
    let without_values = Patch { values: Values::default(), ..patch };
    let mut fields = BTreeMap::from([
        (PATCH_FIELD.to_owned(), files::patch::to_newest_text(&without_values)),
        (SETUP_FIELD.to_owned(), serde_json::to_string(setup).unwrap_or_default()),
        (WINDOW_FIELD.to_owned(), serde_json::to_string(&window).unwrap_or_default()),
    ]);
    fields.extend(refused.map(|refused| (REFUSED_FIELD.to_owned(), refused.state.clone())));
    fields
}

/// A state that could not be loaded. It is saved again with the project until the user edits the
/// patch, so that a release that can read it still finds it there.
#[derive(Clone)]
pub struct Refused {
    state: String,
    pub reason: String,
}

pub fn refused(fields: &BTreeMap<String, String>) -> Option<Refused> {
    Some(Refused { state: fields.get(REFUSED_FIELD)?.clone(), reason: fields.get(REASON_FIELD)?.clone() })
}

pub fn window(fields: &BTreeMap<String, String>) -> Option<Window> {
    serde_json::from_str(fields.get(WINDOW_FIELD)?).ok()
}

/// The set-up that [`prepare`] left. A preset has none.
pub fn setup(fields: &BTreeMap<String, String>) -> Option<Setup> {
    fields.get(SETUP_FIELD).map(|text| serde_json::from_str(text).unwrap_or_default())
}

/// Whether release 1 saved it. A preset has no table of parameters, and later releases save a set-up.
fn is_format_1(state: &PluginState) -> bool {
    !state.params.is_empty() && !state.fields.contains_key(SETUP_FIELD)
}

/// Turns a state that is about to load into a whole patch, or into none if it is damaged or newer
/// than this release.
pub fn prepare(state: &mut PluginState) {
    let carried = state.fields.remove(REFUSED_FIELD).and_then(|text| serde_json::from_str(&text).ok());
    let saved = state.clone();
    state.params.retain(|id, _| id == EDIT_MARKER);
    state.fields.remove(PATCH_FIELD);
    // A state that an earlier load refused is the user's own, so it has the last word.
    for candidate in [Some(saved), carried].into_iter().flatten() {
        match read(&candidate) {
            Ok(patch) => {
                state.fields.insert(PATCH_FIELD.to_owned(), files::patch::to_newest_text(&patch));
                let migrated =
                    is_format_1(&candidate).then(|| serde_json::to_string(&Setup::of_format_1()).ok());
                let setup = candidate.fields.get(SETUP_FIELD).cloned().or(migrated.flatten());
                state.fields.extend(setup.map(|setup| (SETUP_FIELD.to_owned(), setup)));
            }
            Err(error) => {
                nice_plug::nice_error!("Cytophone cannot load the host's patch: {error:#}");
                state
                    .fields
                    .insert(REFUSED_FIELD.to_owned(), serde_json::to_string(&candidate).unwrap_or_default());
                state.fields.insert(REASON_FIELD.to_owned(), format!("{error:#}"));
            }
        }
    }
}

fn read(state: &PluginState) -> anyhow::Result<Patch> {
    let mut patch = match state.fields.get(PATCH_FIELD) {
        Some(text) => files::patch::parse(text)?,
        None => files::factory::init(),
    };
    for param in Param::all() {
        let value = match state.params.get(&param.id()) {
            Some(&ParamValue::F32(value)) => value,
            Some(&ParamValue::I32(value)) => value as f32,
            Some(&ParamValue::Bool(value)) => f32::from(u8::from(value)),
            Some(ParamValue::String(_)) | None => continue,
        };
        patch.values.set(param, value);
    }
    // Even if MIDI out is off now, since the project's automation may switch it on.
    patch.design.consecutive_controllers |= is_format_1(state);
    Ok(patch)
}

/// The patch that [`prepare`] left.
pub fn prepared_patch(fields: &BTreeMap<String, String>) -> Option<Patch> {
    files::patch::parse(fields.get(PATCH_FIELD)?).ok()
}
