//! `cargo xtask screenshot`: the manual's pictures, taken of the real editor on a virtual screen.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::{bundle, shell, system, target_dir};

const WINDOW: &str = "1200x760+0+0";
/// The part of the window that shows the organism and its partials.
const VIEW: &str = "528x584+6+106";
/// Each picture's name, the options of `cytophone play`, and how long its view takes to fill.
const PICTURES: [(&str, &[&str], u64); 7] = [
    ("editor", &["--set=l1.elementary.start=single", "--set=l1.tilt.manual=0.5"], 13),
    ("elementary", &["--set=l1.elementary.rule=110", "--set=l1.step=1/64"], 6),
    ("life", &["--preset=Acorn Choir", "--set=l1.step=1/16"], 6),
    ("hodge", &["--preset=Spiral Reed", "--set=l1.hodge.size=96"], 6),
    ("kuramoto", &["--preset=Fireflies", "--set=l1.kuramoto.coupling=1.8"], 6),
    ("flock", &["--preset=Hawk"], 6),
    ("listeners", &["--preset=Overtone Choir", "--set=l1.step=1/4"], 6),
];

/// A program that ends with this value.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn run() -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the screenshot is taken under Xvfb, which needs Linux");
    system::install(&[system::SCREEN, &["imagemagick"]].concat())?;
    bundle()?;
    let mut xvfb = Command::new("Xvfb");
    let mut screen = Running(
        xvfb.args(["-displayfd", "1", "-noreset", "-screen", "0", "1600x1000x24"])
            .stdout(Stdio::piped())
            .spawn()?,
    );
    let number = BufReader::new(screen.0.stdout.take().context("Xvfb has no output")?).lines().next();
    let display = format!(":{}", number.context("Xvfb did not start")??);

    for (name, options, seconds) in PICTURES {
        let mut play = Command::new(target_dir().join("release/cytophone"));
        play.args(["play", "--backend=dummy", "--set=l1.hold=on"]).args(options);
        let _instrument = Running(play.env("DISPLAY", &display).spawn()?);
        shell::run(Command::new("xdotool").args(["mousemove", "1599", "0"]).env("DISPLAY", &display))?;
        sleep(Duration::from_secs(seconds));
        let mut import = Command::new("import");
        import.args(["-window", "root", "-depth", "8"]).env("DISPLAY", &display);
        if name == "editor" {
            import.args(["-crop", WINDOW, "+repage"]);
        } else {
            import.args(["-crop", VIEW, "+repage", "-resize", "66%"]);
        }
        shell::run(import.arg(format!("docs/pictures/{name}.png")))?;
    }
    Ok(())
}
