//! From a patch to text.

use super::FORMAT;
use super::analysis::{self, AnalysisEntry};
use super::circuit::{self, CircuitEntry};
use super::document::{Document, Drawing, Entries, OffsetEntry, RouteEntry, Scalar};
use crate::automata::board::Board;
use crate::automata::row::CellRow;
use crate::modulation::words::id_in_layer;
use crate::modulation::{Offset, Route};
use crate::params::{Kind, Param, Spec};
use crate::patch::{Design, Patch};

/// The patch as JSON, in the oldest format that holds it, so that older releases can open it too.
pub fn to_text(patch: &Patch) -> String {
    let is_new = |param: Param| param.batch() > 1 && patch.values.get(param) != param.default_value();
    // Format 1 has no field for it: there, any patch that sends controllers has consecutive ones.
    let is_implied = patch.design.consecutive_controllers == patch.sends_controllers();
    let is_old = is_implied && !Param::all().any(is_new) && fits_format_1(&patch.design);
    in_format(patch, if is_old { 1 } else { FORMAT })
}

fn fits_format_1(design: &Design) -> bool {
    design.layers.iter().flat_map(|layer| &layer.filters).all(Vec::is_empty)
        && design.layers.iter().flat_map(|layer| layer.analysis.as_deref()).all(analysis::fits_format_1)
        && design.layers.iter().flat_map(|layer| layer.instrument.as_deref()).all(circuit::fits_format_1)
        && design.routes().all(|route| route.fits_format_1())
        && design.offsets().all(|offset| offset.fits_format_1())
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
        routes: patch.design.routes().map(route_entry).collect(),
        offsets: patch.design.offsets().map(offset_entry).collect(),
        scl: patch.design.tuning.as_ref().and_then(|tuning| tuning.scl.clone()),
        kbm: patch.design.tuning.as_ref().and_then(|tuning| tuning.kbm.clone()),
        ..Document::default()
    };
    for (index, layer) in patch.design.layers.iter().enumerate() {
        let drawing = Drawing {
            row: layer.row.as_ref().map(row_text),
            cells: layer.cells.as_deref().into_iter().flat_map(board_text).collect(),
            zone: layer.zone.as_deref().into_iter().flat_map(board_text).collect(),
            spectrum: layer.spectrum.clone(),
            filter1: layer.filters[0].clone(),
            filter2: layer.filters[1].clone(),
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

fn route_entry(route: Route<Param>) -> RouteEntry {
    RouteEntry {
        destination: route.destination.id(),
        measure: id_in_layer(route.layer, route.measure.id()),
        low: scalar(route.destination.spec(), route.low),
        high: scalar(route.destination.spec(), route.high),
        glide: Some(Scalar::Number(route.glide_ms)),
        auto_range: Some(Scalar::Switch(route.auto_range)),
    }
}

fn offset_entry(offset: Offset<Param>) -> OffsetEntry {
    let is_measure = offset.source.is_measure();
    OffsetEntry {
        source: id_in_layer(offset.layer, &offset.source.id()),
        destination: offset.destination.id(),
        amount: Scalar::Number(offset.amount),
        glide: is_measure.then_some(Scalar::Number(offset.glide_ms)),
        auto_range: is_measure.then_some(Scalar::Switch(offset.auto_range)),
    }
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
