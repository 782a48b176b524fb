//! `cargo xtask windows`: builds for Windows on Linux, runs the host tests of both formats under Wine, and packages.

use std::fs;
use std::path::{Path, absolute};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{self, cargo};
use crate::test::data_options;
use crate::{package, system, target_dir};

const TARGET: &str = "x86_64-pc-windows-gnu";
const EDITOR_TEST: &str = "on_windows_the_editor";
/// Rust's standard library needs this one function, and Wine 8 lacks it.
const PROCESS_PRNG: &str = "#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return SystemFunction036(bytes, count); }
";

fn cross_cargo(subcommand: &str, folder: &Path) -> Command {
    let mut command = cargo();
    command
        .args([
            subcommand,
            "--release",
            "--locked",
            "--package=cytophone",
            "--target",
            TARGET,
            "--target-dir",
        ])
        .arg(folder);
    command
}

pub fn run() -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "this builds for Windows on Linux. On Windows, use `cargo xtask package`"
    );
    system::install(
        &[system::SCREEN, &["gcc-mingw-w64-x86-64-win32", "wine", "wine64", "xauth", "zip"]].concat(),
    )?;
    shell::run(Command::new("rustup").args(["target", "add", TARGET]))?;
    let folder = absolute(target_dir().join("windows"))?;
    shell::run(&mut cross_cargo("build", &folder))?;
    nice_plug_xtask::bundle(
        &folder,
        "cytophone",
        &["--release", "--target", TARGET].map(String::from),
        false,
    )?;

    let (shims, source) = (folder.join("shims"), folder.join("shims/prng.c"));
    fs::create_dir_all(&shims)?;
    fs::write(&source, PROCESS_PRNG)?;
    shell::run(
        Command::new("x86_64-w64-mingw32-gcc")
            .args(["-shared", "-o"])
            .args([shims.join("bcryptprimitives.dll"), source]),
    )?;
    let test = |options: &[&str]| {
        let mut test = cross_cargo("test", &folder);
        test.args(["--test", "plugin"]).args(options);
        test.env("CYTOPHONE_CLAP", folder.join("bundled/Cytophone.clap"));
        test.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "xvfb-run --auto-servernum wine")
            .env("WINEDEBUG", "-all");
        shell::run(test.env("WINEPREFIX", folder.join("wine")).env("WINEPATH", &shims))?;
        // Wine's server lingers on a screen that has gone.
        shell::run(Command::new("wineserver").arg("--wait").env("WINEPREFIX", folder.join("wine")))
    };
    // The editor's test has the pointer and the keyboard to itself.
    let others = if data_options().is_empty() { &["--"] } else { data_options() };
    test(&[others, &["--skip", EDITOR_TEST]].concat())?;
    test(&["--", "--ignored", EDITOR_TEST])?;
    package::archive(TARGET, &folder.join("bundled"), &folder.join(TARGET).join("release"))
}
