//! From a patch to text.

use super::FORMAT;
use super::document::{Document, Drawing, Entries, OffsetEntry, RouteEntry, Scalar};
use super::evolved::{AnalysisEntry, CircuitEntry};
use crate::automata::board::Board;
use crate::automata::row::CellRow;
use crate::params::{Kind, Param, Spec};
use crate::patch::Patch;

/// The patch as JSON, in the oldest format that holds it, so that older releases can open it too.
pub fn to_text(patch: &Patch) -> String {
    let is_new = |param: Param| param.release() > 1 && patch.values.get(param) != param.default_value();
    // Format 1 has no field for it: there, any patch that sends controllers has consecutive ones.
    let is_implied = patch.design.consecutive_controllers == patch.sends_controllers();
    in_format(patch, if is_implied && !Param::all().any(is_new) { 1 } else { FORMAT })
}

pub fn to_newest_text(patch: &Patch) -> String {
    in_format(patch, FORMAT)
}

/// Parameters at their defaults are left out, since defaults never change.
fn in_format(patch: &Patch, format: u64) -> String {
    let about = &patch.about;
    let named_macros = about.macro_names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    let changed = Param::all().filter(|&param| patch.values.get(param) != param.default_value());
    let mut document = Document {
        format,
        consecutive_controllers: (format > 1 && patch.design.consecutive_controllers).then_some(true),
        name: about.name.clone(),
        description: about.description.clone(),
        tags: about.tags.clone(),
        macros: about.macro_names[..named_macros].to_vec(),
        params: Entries(
            changed.map(|param| (param.id(), scalar(param.spec(), patch.values.get(param)))).collect(),
        ),
        scl: patch.design.tuning.as_ref().and_then(|tuning| tuning.scl.clone()),
        kbm: patch.design.tuning.as_ref().and_then(|tuning| tuning.kbm.clone()),
        ..Document::default()
    };
    for (index, layer) in patch.design.layers.iter().enumerate() {
        document.routes.extend(layer.routes().iter().map(|route| RouteEntry {
            destination: Param::Layer(index, route.destination).id(),
            measure: route.measure.id().to_owned(),
            low: scalar(route.destination.spec(), route.low),
            high: scalar(route.destination.spec(), route.high),
            glide: Some(Scalar::Number(route.glide_ms)),
            auto_range: Some(Scalar::Switch(route.auto_range)),
        }));
        document.offsets.extend(layer.offsets().iter().map(|offset| OffsetEntry {
            source: offset.source.id(),
            destination: Param::Layer(index, offset.destination).id(),
            amount: Scalar::Number(offset.amount),
        }));
        let drawing = Drawing {
            row: layer.row.as_ref().map(row_text),
            cells: layer.cells.as_deref().into_iter().flat_map(board_text).collect(),
            zone: layer.zone.as_deref().into_iter().flat_map(board_text).collect(),
            spectrum: layer.spectrum.clone(),
        };
        let id = || format!("l{}", index + 1);
        if drawing != Drawing::default() {
            document.drawn.0.push((id(), drawing));
        }
        document
            .analysed
            .0
            .extend(layer.analysis.iter().map(|analysis| (id(), AnalysisEntry::new(analysis))));
        document
            .circuits
            .0
            .extend(layer.instrument.iter().map(|instrument| (id(), CircuitEntry::new(instrument))));
    }
    // Serialising fails only on keys that are not strings, and a document has none.
    serde_json::to_string_pretty(&document).unwrap_or_default() + "\n"
}

fn scalar(spec: &Spec, value: f32) -> Scalar {
    let value = spec.constrain(value);
    match spec.kind {
        Kind::Float { .. } => Scalar::Number(value),
        Kind::Int => Scalar::Whole(value as i32),
        Kind::Switch => Scalar::Switch(value >= 0.5),
        Kind::Choice(_) | Kind::Counts => Scalar::Name(spec.display(value)),
    }
}

fn row_text(row: &CellRow) -> String {
    row.cells().map(|is_black| if is_black { '1' } else { '0' }).collect()
}

fn board_text(board: &Board) -> impl Iterator<Item = String> {
    (0..board.height()).map(|y| row_text(&CellRow::from_fn(board.width(), |x| board.get(x, y))))
}
