//! The standalone's real window on a virtual screen, for pictures and measurements.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::{bundle, shell, system, target_dir};

/// A program that ends with this value.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    display: String,
    _server: Running,
}

pub fn wait(seconds: f64) {
    sleep(Duration::from_secs_f64(seconds));
}

impl Desktop {
    /// Installs `packages` too, and builds the command.
    pub fn open(packages: &[&str]) -> Result<Self> {
        ensure!(cfg!(target_os = "linux"), "this uses Xvfb, which needs Linux");
        system::install(&[system::SCREEN, packages].concat())?;
        bundle()?;
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-noreset", "-screen", "0", "1600x1000x24"]).stdout(Stdio::piped());
        let mut server = Running(xvfb.spawn()?);
        let number = BufReader::new(server.0.stdout.take().context("Xvfb has no output")?).lines().next();
        Ok(Self { display: format!(":{}", number.context("Xvfb did not start")??), _server: server })
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.display);
        command
    }

    /// Opens the instrument with these `options`, and with none of the user's own settings.
    pub fn play(&self, options: &[&str]) -> Result<Running> {
        let data = std::path::absolute(target_dir().join("desktop"))?;
        _ = std::fs::remove_dir_all(&data);
        let mut play = self.command(target_dir().join("release/cytophone"));
        play.args(["play", "--backend=dummy"]).args(options).env("XDG_DATA_HOME", data);
        let instrument = Running(play.spawn()?);
        self.xdotool("mousemove 1599 999 search --sync --onlyvisible --name ^Cytophone$ sleep 1")?;
        Ok(instrument)
    }

    pub fn xdotool(&self, words: &str) -> Result<()> {
        shell::output(self.command("xdotool").args(words.split_whitespace()))
            .map(drop)
            .with_context(|| format!("xdotool {words} failed"))
    }
}
