//! The options that choose a patch and change it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::files::{self, factory, scala};
use crate::modulation::{Offset, Route};
use crate::params::Param;
use crate::patch::{Design, Patch};

#[derive(clap::Args)]
#[command(next_help_heading = "Patch")]
pub struct PatchArgs {
    /// A built-in patch, or a .cyto file
    #[arg(long, value_name = "NAME|FILE", default_value = "Init")]
    preset: PathBuf,
    /// Set a parameter, in its own unit
    #[arg(long = "set", value_name = "ID=VALUE")]
    settings: Vec<String>,
    /// Drive a parameter from a measure. Add :GLIDE_MS, and then :raw for no auto-range.
    /// ID=none removes a route
    #[arg(long = "route", value_name = "ID=MEASURE:LOW:HIGH")]
    routes: Vec<String>,
    /// Add velocity, key, wheel, pressure, slide or macro1 to macro8 to a parameter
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
        [self.preset.as_path()]
            .into_iter()
            .chain([&self.pattern, &self.scl, &self.kbm].into_iter().filter_map(Option::as_deref))
    }

    fn load(&self) -> Result<Patch> {
        match self.preset.to_str().and_then(factory::find) {
            Some(patch) => Ok(patch),
            None if self.preset.exists() => files::patch::load(&self.preset),
            None => bail!(
                "\"{}\" is neither a file nor a built-in patch; `cytophone presets` lists those",
                self.preset.display()
            ),
        }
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
        ["none"] => {
            let (layer, destination) = Route::parse_destination(id)?;
            design.layers[layer].remove_route(destination);
        }
        [measure, low, high, ref rest @ ..] if matches!(rest, [] | [_] | [_, "raw"]) => {
            let (layer, mut route) = Route::parse(id, measure, low, high)?;
            if let Some(glide) = rest.first() {
                route.glide_ms = Route::parse_glide(glide)?;
            }
            route.auto_range = rest.len() < 2;
            design.layers[layer].set_route(route);
        }
        _ => bail!(FORM),
    }
    Ok(())
}

fn add_offset(design: &mut Design, text: &str) -> Result<()> {
    const FORM: &str = "write it as ID=SOURCE:AMOUNT";
    let (id, fields) = text.split_once('=').context(FORM)?;
    let (source, amount) = fields.split_once(':').context(FORM)?;
    let (layer, offset) = Offset::parse(id, source, amount)?;
    design.layers[layer].set_offset(offset);
    Ok(())
}
