//! `cargo xtask window`: how much of a core the standalone takes, as its window is shown, still or minimised.

use std::process::Stdio;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::desktop::{Desktop, Running, wait};

const MEASURED_S: f64 = 10.0;
/// Linux counts processor time in hundredths of a second.
const TICKS_PER_S: f64 = 100.0;

/// The processor time of all the threads of a process.
fn used_s(process: &Running) -> Result<f64> {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", process.0.id()))?;
    let fields = stat.rsplit_once(") ").context("its status has no name")?.1.split(' ');
    // User and system time are the 14th and 15th fields, and the name is the second.
    Ok(fields.skip(11).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()? / TICKS_PER_S)
}

pub fn run() -> Result<()> {
    let desktop = Desktop::open(&[])?;
    let _manager = Running(desktop.command("openbox").stderr(Stdio::null()).spawn()?);
    wait(1.0);
    println!("{:<36}{:>8}{:>12}", "Share of a core, with the sound", "shown", "minimised");
    for (name, options) in [
        ("Init, holding a note", "--set=l1.hold=on"),
        ("Init, silent", "--preset=Init"),
        ("Sine, silent: nothing moves", "--preset=Sine"),
    ] {
        let instrument = desktop.play(&[options])?;
        let percent = || -> Result<f64> {
            wait(3.0);
            let (before_s, started) = (used_s(&instrument)?, Instant::now());
            wait(MEASURED_S);
            Ok(100.0 * (used_s(&instrument)? - before_s) / started.elapsed().as_secs_f64())
        };
        let shown = percent()?;
        desktop.xdotool("search --onlyvisible --name ^Cytophone$ windowminimize --sync")?;
        println!("{name:<36}{shown:>7.1}%{:>11.1}%", percent()?);
    }
    Ok(())
}
