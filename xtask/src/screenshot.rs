//! `cargo xtask screenshot`: the manual's pictures, taken of the real editor on a virtual screen.

use anyhow::{Result, ensure};

use crate::desktop::{Desktop, Running, wait};
use crate::{shell, target_dir};

const WINDOW: &str = "1200x760+0+0";
/// The part of the window that shows the organism and its partials.
const VIEW: &str = "498x598+6+97";
/// Each picture's name, the options of `cytophone play`, and how long its view takes to fill.
const PICTURES: [(&str, &[&str], f64); 7] = [
    (
        "editor",
        &[
            "--set=l1.elementary.start=single",
            "--set=l1.filter1.type=low_24",
            "--set=l1.filter1.resonance=0.4",
            "--route=l1.filter1.cutoff=hamming:900:7000",
        ],
        13.0,
    ),
    ("elementary", &["--set=l1.elementary.rule=110", "--set=l1.step=1/64"], 6.0),
    ("life", &["--preset=Acorn Choir", "--set=l1.step=1/16"], 6.0),
    ("hodge", &["--preset=Spiral Reed", "--set=l1.hodge.size=96"], 6.0),
    ("kuramoto", &["--preset=Fireflies", "--set=l1.kuramoto.coupling=1.8"], 6.0),
    ("flock", &["--preset=Hawk"], 6.0),
    ("listeners", &["--preset=Overtone Choir", "--set=l1.step=1/4"], 6.0),
];

/// Places in the window at its default size.
const MATRIX_TAB: &str = "593 115";
const CHANGE: [f64; 2] = [573.0, 649.0];
const CUTOFF: [f64; 2] = [690.0, 450.0];
const LIFE: [f64; 2] = [662.0, 190.0];
const GLIDER_TOOL: [f64; 2] = [40.0, 205.0];
const HODGE: [f64; 2] = [730.0, 190.0];
const FULL: [f64; 2] = [460.0, 536.0];

pub fn run() -> Result<()> {
    let desktop = Desktop::open(&["imagemagick", "ffmpeg"])?;
    let take = |name: &str, options: &[&str]| {
        let mut import = desktop.command("import");
        shell::run(
            import
                .args(["-window", "root", "-depth", "8"])
                .args(options)
                .arg(format!("docs/pictures/{name}.png")),
        )
    };
    for (name, options, seconds) in PICTURES {
        let _instrument = desktop.play(&[&["--set=l1.hold=on"], options].concat())?;
        wait(seconds);
        if name == "editor" {
            take(name, &["-crop", WINDOW, "+repage"])?;
            desktop.xdotool(&format!(
                "mousemove {MATRIX_TAB} sleep 0.3 click 1 sleep 0.3 mousemove 1599 999 sleep 0.5"
            ))?;
            take("matrix", &["-crop", "692x598+502+97", "+repage"])?;
        } else {
            take(name, &["-crop", VIEW, "+repage", "-resize", "66%"])?;
        }
    }
    film(&desktop)
}

/// The README's moving picture: a measure is dragged onto the cutoff, gliders are stamped, and the window is filled.
fn film(desktop: &Desktop) -> Result<()> {
    let _instrument = desktop.play(&[
        "--set=l1.hold=on",
        "--set=l1.elementary.width=63",
        "--set=l1.hodge.e.k=40",
        "--set=l1.hodge.e.r1=8",
        "--set=l1.hodge.e.r2=1",
        "--set=l1.hodge.settle=400",
        "--set=l1.life.size=20",
    ])?;
    wait(6.0);
    let take = target_dir().join("editor.mkv");
    let mut ffmpeg = desktop.command("ffmpeg");
    ffmpeg.args("-y -v error -f x11grab -framerate 8 -video_size 1200x760 -t 11.5 -i".split(' '));
    let mut recording = Running(ffmpeg.args(["", "-c:v", "utvideo"]).arg(&take).spawn()?);

    let mut pointer = [600.0, 560.0];
    let mut go = |to: [f64; 2], then: &str| {
        let from = std::mem::replace(&mut pointer, to);
        let step = |share: f64| [0, 1].map(|axis| (from[axis] + share * (to[axis] - from[axis])).round());
        let moves = (1..=5)
            .map(|index| step(f64::from(index) / 5.0))
            .map(|[x, y]| format!("mousemove {x} {y} sleep 0.08 "));
        desktop.xdotool(&(moves.collect::<String>() + then))
    };
    go(CHANGE, "mousedown 1 sleep 0.2")?;
    go(CUTOFF, "sleep 0.3 mouseup 1 sleep 1.5")?;
    go(LIFE, "click 1 sleep 0.3")?;
    go(GLIDER_TOOL, "click 1")?;
    go([160.0, 200.0], "click 1 sleep 0.2")?;
    go([380.0, 440.0], "click 1 sleep 1.5")?;
    go(HODGE, "click 1 sleep 0.7")?;
    go(FULL, "click 1 sleep 0.2 mousemove 1599 999")?;
    ensure!(recording.0.wait()?.success(), "ffmpeg could not record the screen");

    let filters = "scale=780:-1:flags=area,split[a][b];[a]palettegen=96[p];[b][p]paletteuse=dither=none";
    let mut ffmpeg = desktop.command("ffmpeg");
    shell::run(ffmpeg.args(["-y", "-v", "error", "-i"]).arg(take).args([
        "-vf",
        filters,
        "docs/pictures/editor.gif",
    ]))
}
