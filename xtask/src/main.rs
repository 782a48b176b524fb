//! `cargo xtask`: each command installs what it needs.

mod audition;
mod bench;
mod demo;
mod desktop;
mod fuzz;
mod install;
mod licences;
mod macos;
mod package;
mod presets;
mod python;
mod screenshot;
mod shell;
mod system;
mod test;
mod window_load;
mod windows;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use testhost::Plugin;

use crate::shell::{cargo, run};

const USAGE: &str = "usage: cargo xtask <command>

  demo        build everything, and play a piece through the plugin into a WAV file
  audition    play every factory patch into a web page, or only some: audition WORD...
  bundle      build the CLAP and VST3 bundles, the VST3 presets and the cytophone command
  install     build both bundles, and put them and the VST3 presets into your own folders
  uninstall   take them out again
  package     make an archive of both bundles, the presets, the command, the manual and all licences
  windows     on Linux: build for Windows, test under Wine, and package
  test        check formatting and lints, and run every test
  bench       measure speed beside Csound, Vital and the first release
  window      measure what the editor's window costs, shown and minimised
  evolve      measure how well Evolve matches its targets, which takes 20 minutes
  fuzz        fuzz each of our parsers for ten minutes, or: fuzz SECONDS [PARSER...]
  soak        play an hour of random abuse through the plugin
  controls    work every control of the editor with every organism, where the tests take a sample
  patches     run the engine's and the dice's tests on every factory patch, where the tests take a sample
  screenshot  take the pictures in docs/";

fn target_dir() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| "target".into(), PathBuf::from)
}

fn bundle_path(extension: &str) -> PathBuf {
    target_dir().join("bundled").join("Cytophone").with_extension(extension)
}

fn built_plugin() -> Result<Plugin> {
    Plugin::from_bundle(&std::path::absolute(bundle_path("clap"))?)
}

fn bundle() -> Result<()> {
    system::install(system::BUILD)?;
    run(cargo().args(["build", "--release", "--locked", "--package", "cytophone"]))?;
    nice_plug_xtask::bundle(&target_dir(), "cytophone", &["--release".to_owned()], false)?;
    if cfg!(target_os = "macos") {
        macos::set_identities()?;
    }
    presets::write_all(&target_dir().join("bundled").join(presets::PACKED_FOLDER)).map(drop)
}

/// Runs one test, with the environment variable that gives it its full length.
fn long_test(selection: &[&str], (name, value): (&str, &str)) -> Result<()> {
    system::install(system::BUILD)?;
    run(cargo().args(["test", "--locked"]).args(selection).args(["--", "--nocapture"]).env(name, value))
}

fn dispatch() -> Result<()> {
    if std::env::var_os(fuzz::AS_COMPILER).is_some() {
        return fuzz::compile();
    }
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["demo"] => demo::run(),
        ["audition", ref words @ ..] => audition::run(words),
        // The longer form is the one that nice-plug's own documentation gives.
        ["bundle"] | ["bundle", "cytophone", "--release"] => bundle(),
        ["window"] => window_load::run(),
        ["screenshot"] => screenshot::run(),
        ["evolve", ref filters @ ..] => {
            system::install(system::BUILD)?;
            run(cargo()
                .args(["bench", "--locked", "--features", "bench", "--bench", "evolve", "--"])
                .args(filters))
        }
        ["fuzz"] => fuzz::run("600", &[]),
        ["fuzz", seconds, ref parsers @ ..] => fuzz::run(seconds, parsers),
        ["soak"] => long_test(&["--test", "plugin", "soak"], ("SOAK_SECONDS", "3600")),
        ["controls"] => long_test(&["--lib", "every_control"], ("EVERY_CONTROL", "1")),
        ["patches"] => long_test(&["--lib", "factory_patch"], ("EVERY_PATCH", "1")),
        ["install"] => install::install(),
        ["uninstall"] => install::uninstall(),
        ["package"] => package::run(),
        ["windows"] => windows::run(),
        ["test"] => test::run(),
        ["bench", ref filters @ ..] => bench::run(filters),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("no such command: {}\n\n{USAGE}", args.join(" ")),
    }
}

fn main() -> ExitCode {
    match dispatch() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
