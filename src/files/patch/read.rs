//! From text to a patch: all of it, or an error that names the cause.

use anyhow::{Context, Result, bail, ensure};

use super::document::{Document, Drawing, Header, OffsetEntry, RouteEntry, Scalar};
use super::{FORMAT, LIMIT_MIB};
use crate::automata::board::{Board, MAX_SIDE};
use crate::automata::row::{CellRow, MAX_WIDTH};
use crate::dsp::MAX_PARTIALS;
use crate::dsp::filter::FilterCurve;
use crate::modulation::{Offset, Route, words};
use crate::params::{Knob, MACROS, Param};
use crate::patch::{About, Design, LayerDesign, Patch};

pub fn parse(text: &str) -> Result<Patch> {
    ensure!(text.len() as u64 <= LIMIT_MIB << 20, "it is larger than the limit of {LIMIT_MIB} MiB");
    ensure!(!text.trim().is_empty(), "it is empty");
    ensure!(text.trim_start().starts_with('{'), "it is not a patch, which is JSON text that begins with {{");
    let header: Header = serde_json::from_str(text).context("it is not valid JSON")?;
    match header.format {
        None | Some(0) => bail!("it has no format number. Begin it with \"format\": {FORMAT}"),
        Some(1..=FORMAT) => {}
        Some(newer) => {
            bail!("it has format {newer}, and this release reads up to {FORMAT}. Update Cytophone")
        }
    }
    let document: Document = serde_json::from_str(text)?;

    ensure!(document.macros.len() <= MACROS, "it names more than {MACROS} macros");
    let about = About {
        name: document.name,
        description: document.description,
        tags: document.tags,
        macro_names: std::array::from_fn(|index| document.macros.get(index).cloned().unwrap_or_default()),
    };
    let mut patch = Patch { about, ..Patch::default() };
    for (id, value) in &document.params.0 {
        let param = Param::from_id(id)?;
        patch.values.set(param, param.spec().parse(&value.to_string()).context(param.id())?);
    }
    for entry in &document.routes {
        add_route(&mut patch.design, entry)
            .with_context(|| format!("the route to {:.64}", entry.destination))?;
    }
    for entry in &document.offsets {
        add_offset(&mut patch.design, entry)
            .with_context(|| format!("the offset to {:.64}", entry.destination))?;
    }
    for (id, drawing) in document.drawn.0 {
        let layer = &mut patch.design.layers[words::parse_layer(&id)?];
        add_drawing(layer, drawing).with_context(|| format!("the drawing of {id}"))?;
    }
    for (id, entry) in &document.analysed.0 {
        let analysis = entry.read().with_context(|| format!("the analysed partials of {id:.64}"))?;
        patch.design.layers[words::parse_layer(id)?].analysis = Some(analysis.into());
    }
    for (id, entry) in &document.circuits.0 {
        let instrument = entry.read().with_context(|| format!("the circuit of {id:.64}"))?;
        patch.design.layers[words::parse_layer(id)?].instrument = Some(instrument.into());
    }
    if document.scl.is_some() || document.kbm.is_some() {
        patch.design.tuning = Some(Box::new(crate::files::scala::tuning(document.scl, document.kbm)?));
    }
    patch.design.consecutive_controllers =
        document.consecutive_controllers.unwrap_or(document.format == 1 && patch.sends_controllers());
    Ok(patch)
}

fn parse_auto_range(value: Option<&Scalar>) -> Result<Option<bool>> {
    value
        .map(|value| Ok(Knob::On.spec().parse(&value.to_string()).context("its auto_range")? == 1.0))
        .transpose()
}

fn add_route(design: &mut Design, entry: &RouteEntry) -> Result<()> {
    let (low, high) = (entry.low.to_string(), entry.high.to_string());
    let mut route = Route::parse(&entry.destination, &entry.measure, &low, &high)?;
    if let Some(glide) = &entry.glide {
        route.glide_ms = words::parse_glide(&glide.to_string())?;
    }
    route.auto_range = parse_auto_range(entry.auto_range.as_ref())?.unwrap_or(route.auto_range);
    ensure!(design.route(route.destination).is_none(), "it is given twice, and a destination has one route");
    design.set_route(route);
    Ok(())
}

fn add_offset(design: &mut Design, entry: &OffsetEntry) -> Result<()> {
    let mut offset = Offset::parse(&entry.destination, &entry.source, &entry.amount.to_string())?;
    let glide = entry.glide.as_ref().map(Scalar::to_string);
    offset.set_glide_and_auto_range(glide.as_deref(), parse_auto_range(entry.auto_range.as_ref())?)?;
    ensure!(!design.set_offset(offset), "it is given twice for {}", offset.source.id());
    Ok(())
}

fn add_drawing(layer: &mut LayerDesign, drawing: Drawing) -> Result<()> {
    layer.row = drawing.row.as_deref().map(parse_row).transpose()?;
    layer.cells = parse_board(&drawing.cells).context("its cells")?;
    layer.zone = parse_board(&drawing.zone).context("its zone")?;
    ensure!(drawing.spectrum.len() <= MAX_PARTIALS, "its spectrum has more than {MAX_PARTIALS} levels");
    ensure!(
        drawing.spectrum.iter().all(|level| level.abs() <= 1.0),
        "its spectrum has a level outside -1 to 1"
    );
    layer.spectrum = drawing.spectrum;
    layer.filters = [drawing.filter1, drawing.filter2];
    let (most, range_db) = (FilterCurve::POINTS, FilterCurve::GAINS_DB);
    for (number, gains_db) in (1..).zip(&layer.filters) {
        ensure!(gains_db.len() <= most, "its filter{number} has more than {most} gains");
        ensure!(
            gains_db.iter().all(|gain_db| range_db.contains(gain_db)),
            "its filter{number} has a gain outside {} to {} dB",
            range_db.start(),
            range_db.end()
        );
    }
    Ok(())
}

fn parse_row(text: &str) -> Result<CellRow> {
    let cells = text.trim().as_bytes();
    ensure!((1..=MAX_WIDTH).contains(&cells.len()), "a row must have 1 to {MAX_WIDTH} cells");
    ensure!(cells.iter().all(|cell| matches!(cell, b'0' | b'1')), "a row may hold only 0 and 1");
    Ok(CellRow::from_fn(cells.len(), |index| cells[index] == b'1'))
}

fn parse_board(rows: &[String]) -> Result<Option<Box<Board>>> {
    ensure!(rows.len() <= MAX_SIDE, "there may be {MAX_SIDE} rows at most");
    let rows = rows.iter().map(|row| parse_row(row)).collect::<Result<Vec<_>>>()?;
    let width = rows.iter().map(CellRow::width).max();
    ensure!(width <= Some(MAX_SIDE), "a row may have {MAX_SIDE} cells at most");
    Ok(width.map(|width| Box::new(Board::from_fn(width, rows.len(), |x, y| rows[y].get(x)))))
}
