//! The options that choose a patch and change it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::files::{self, factory, scala};
use crate::modulation::{Offset, Route, words};
use crate::params::Param;
use crate::patch::{Design, Patch};

#[derive(clap::Args)]
#[command(next_help_heading = "Patch")]
pub struct PatchArgs {
    /// A built-in patch, or a .cyto file [default: Init]
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
    /// Set a parameter, in its own unit
    #[arg(long = "set", value_name = "ID=VALUE")]
    settings: Vec<String>,
    /// Drive a parameter from a measure, which can name a layer: l2.beat. Add :GLIDE_MS, and then :raw for no auto-range.
    /// ID=none removes a route
    #[arg(long = "route", value_name = "ID=MEASURE:LOW:HIGH")]
    routes: Vec<String>,
    /// Add velocity, key, wheel, pressure, slide, macro1 to macro8, input, lfo1, lfo2, env1, env2, random or
    /// a measure to a parameter. On a cutoff the amount is in octaves. ID=none removes all offsets
    #[arg(long = "offset", value_name = "ID=SOURCE:AMOUNT")]
    offsets: Vec<String>,
    /// Start Life in layer 1 from an RLE, .cells or Life 1.05 or 1.06 file, with its rule
    #[arg(long, value_name = "FILE")]
    pattern: Option<PathBuf>,
    /// A Scala scale
    #[arg(long, value_name = "FILE")]
    scl: Option<PathBuf>,
    /// A Scala keyboard map
    #[arg(long, value_name = "FILE")]
    kbm: Option<PathBuf>,
}

pub fn file_or_built_in(name: &Path) -> Result<Patch> {
    match name.to_str().and_then(factory::find) {
        Some(patch) => Ok(patch),
        None if name.exists() => files::patch::load(name),
        None => bail!(
            "\"{}\" is neither a file nor a built-in patch; `cytophone presets` lists those",
            name.display()
        ),
    }
}

impl PatchArgs {
    pub fn build(&self) -> Result<Patch> {
        let mut patch = self.load()?;
        self.apply_settings(&mut patch)?;
        if let Some(path) = &self.pattern {
            // The pattern must fit the size that was set, and its rule yields to one that was set.
            if let Some(warning) = files::pattern::load_into(path, &mut patch, 0)? {
                eprintln!("warning: {warning}");
            }
            self.apply_settings(&mut patch)?;
        }
        for (path, kind) in [(&self.scl, scala::ScalaKind::Scale), (&self.kbm, scala::ScalaKind::Map)] {
            path.iter().try_for_each(|path| scala::load_into(path, kind, &mut patch.design))?;
        }
        for route in &self.routes {
            add_route(&mut patch.design, route).with_context(|| format!("--route {route}"))?;
        }
        for offset in &self.offsets {
            add_offset(&mut patch.design, offset).with_context(|| format!("--offset {offset}"))?;
        }
        Ok(patch)
    }

    fn apply_settings(&self, patch: &mut Patch) -> Result<()> {
        self.settings
            .iter()
            .try_for_each(|setting| set(patch, setting).with_context(|| format!("--set {setting}")))
    }

    /// The files that the patch is read from.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.preset, &self.pattern, &self.scl, &self.kbm].into_iter().filter_map(Option::as_deref)
    }

    /// Whether any of these options is there.
    pub fn is_given(&self) -> bool {
        self.inputs().next().is_some()
            || [&self.settings, &self.routes, &self.offsets].iter().any(|own| !own.is_empty())
    }

    fn load(&self) -> Result<Patch> {
        self.preset.as_deref().map_or_else(|| Ok(factory::init()), file_or_built_in)
    }
}

fn set(patch: &mut Patch, setting: &str) -> Result<()> {
    let (id, value) = setting.split_once('=').context("write it as ID=VALUE")?;
    let param = Param::from_id(id)?;
    patch.values.set(param, param.spec().parse(value)?);
    Ok(())
}

fn add_route(design: &mut Design, text: &str) -> Result<()> {
    const FORM: &str = "write it as ID=MEASURE:LOW:HIGH[:GLIDE_MS[:raw]], or ID=none";
    let (id, fields) = text.split_once('=').context(FORM)?;
    match fields.to_lowercase().split(':').collect::<Vec<_>>()[..] {
        ["none"] => design.remove_route(words::parse_destination(id)?),
        [measure, low, high, ref rest @ ..] if matches!(rest, [] | [_] | [_, "raw"]) => {
            let mut route = Route::parse(id, measure, low, high)?;
            if let Some(glide) = rest.first() {
                route.glide_ms = words::parse_glide(glide)?;
            }
            route.auto_range = rest.len() < 2;
            design.set_route(route);
        }
        _ => bail!(FORM),
    }
    Ok(())
}

fn add_offset(design: &mut Design, text: &str) -> Result<()> {
    const FORM: &str = "write it as ID=SOURCE:AMOUNT, ID=MEASURE:AMOUNT[:GLIDE_MS[:raw]], or ID=none";
    let (id, fields) = text.split_once('=').context(FORM)?;
    match fields.to_lowercase().split(':').collect::<Vec<_>>()[..] {
        ["none"] => {
            let destination = words::parse_destination(id)?;
            let offsets: Vec<_> =
                design.offsets().filter(|offset| offset.destination == destination).collect();
            offsets.into_iter().for_each(|offset| design.remove_offset(offset));
        }
        [source, amount, ref rest @ ..] if matches!(rest, [] | [_] | [_, "raw"]) => {
            let mut offset = Offset::parse(id, source, amount)?;
            offset.set_glide_and_auto_range(rest.first().copied(), (rest.len() == 2).then_some(false))?;
            design.set_offset(offset);
        }
        _ => bail!(FORM),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::testing::patch;

    #[test]
    fn none_removes_every_offset_to_one_destination() {
        let kept = "--offset=l2.pan=wheel:1";
        let added = "--offset=l1.pan=wheel:1 --offset=l1.pan=l2.lfo1:1 --offset=delay.mix=macro1:1";
        let removed = format!("{kept} {added} --offset=l1.pan=none --offset=delay.mix=None");
        assert!(patch("Sine", &removed) == patch("Sine", kept));
    }
}
