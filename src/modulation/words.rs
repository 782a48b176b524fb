//! Routes and offsets in the words of a file or the command line.

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::route::{Offset, Route};
use super::sources::Source;
use crate::automata::measure::Measure;
use crate::params::{Knob, LAYERS, Param};

/// `id`, after its layer if it has one: "l2.hamming".
pub fn id_in_layer(layer: Option<usize>, id: &str) -> String {
    layer.map_or_else(|| id.to_owned(), |layer| format!("l{}.{id}", layer + 1))
}

/// The layer that is called "l1", "l2" and so on, counted from 0.
pub fn parse_layer(name: &str) -> Result<usize> {
    let layer = (0..LAYERS).find(|layer| name.eq_ignore_ascii_case(&format!("l{}", layer + 1)));
    layer.with_context(|| format!("there is no layer \"{name:.64}\". Use l1 to l{LAYERS}"))
}

/// The inverse of [`id_in_layer`].
fn split_layer(text: &str) -> Result<(Option<usize>, &str)> {
    let Some((name, id)) = text.trim().split_once('.') else { return Ok((None, text)) };
    Ok((Some(parse_layer(name)?), id))
}

fn find<T: Copy>(all: &[T], id: impl Fn(T) -> String, wanted: &str, what: &str) -> Result<T> {
    all.iter().copied().find(|&item| id(item).eq_ignore_ascii_case(wanted.trim())).ok_or_else(|| {
        let ids: Vec<String> = all.iter().map(|&item| id(item)).collect();
        anyhow!("there is no {what} \"{wanted:.40}\". Use one of {}", ids.join(", "))
    })
}

pub fn parse_destination(id: &str) -> Result<Param> {
    match Param::from_id(id)? {
        param if param.spec().is_destination => Ok(param),
        param => bail!("{} is not a destination; `cytophone params` marks those that are", param.id()),
    }
}

/// A measure's glide has the range of the layer's.
pub fn parse_glide(text: &str) -> Result<f32> {
    Knob::Glide.spec().parse(text).context("its glide")
}

impl Route<Param> {
    pub fn parse(destination: &str, measure: &str, low: &str, high: &str) -> Result<Self> {
        let (destination, (layer, measure)) = (parse_destination(destination)?, split_layer(measure)?);
        if let Some(source) = Source::all().find(|source| source.id().eq_ignore_ascii_case(measure.trim())) {
            bail!("{} is a source and not a measure. Use it in an offset", source.id());
        }
        let measure = find(&Measure::ALL, |measure| measure.id().to_owned(), measure, "measure")?;
        let low = destination.spec().parse(low).context("its low value")?;
        let high = destination.spec().parse(high).context("its high value")?;
        Ok(Self { layer, ..Self::new(destination, measure, low, high) })
    }
}

impl Offset<Param> {
    pub fn parse(destination: &str, source: &str, amount: &str) -> Result<Self> {
        let (destination, (layer, source)) = (parse_destination(destination)?, split_layer(source)?);
        let sources = Source::all_with_measures();
        let source = find(&sources, Source::id, source, "source")?;
        ensure!(
            layer.is_none() || !source.is_played(),
            "{} belongs to no layer. Write it alone",
            source.id()
        );
        let (spec, reach) = (destination.spec(), destination.spec().of_offset().max);
        let amount = if spec.is_in_octaves { spec.of_offset().read(amount) } else { spec.read(amount) };
        let (amount, unit) = (amount.unwrap_or(f32::NAN), if spec.is_in_octaves { " octaves" } else { "" });
        ensure!(amount.abs() <= reach, "its amount must be a number from -{reach} to {reach}{unit}");
        Ok(Self { layer, ..Self::new(source, destination, amount) })
    }

    /// Either stays as it is if it is not given.
    pub fn set_glide_and_auto_range(&mut self, glide: Option<&str>, auto_range: Option<bool>) -> Result<()> {
        ensure!(
            self.source.is_measure() || glide.is_none() && auto_range.is_none(),
            "only a measure has a glide and an auto-range, and {} is not one",
            self.source.id()
        );
        self.glide_ms = glide.map_or(Ok(self.glide_ms), parse_glide)?;
        self.auto_range = auto_range.unwrap_or(self.auto_range);
        Ok(())
    }
}
