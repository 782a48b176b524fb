//! The plugin's real window, inside a CLAP host on a virtual screen, under a real pointer.
//!
//! The framework's window does not publish its accessibility tree. So a twin of the editor, which is given
//! the same clicks, tells where each control is.

mod dropping;
mod first_patch;
mod host_rules;
mod zoom;

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, Pos2, Vec2};
use testhost::window::EditorWindow;
use testhost::{Host, ParamReply, Plugin};

use super::TestEditor;
use crate::testing::patch;

/// Set in the process that has the screen.
const ON_SCREEN: &str = "CYTOPHONE_TEST_SCREEN";
/// Generous, since other tests share the processor. Nothing waits this long unless it fails.
const TIMEOUT: Duration = Duration::from_secs(60);

/// Runs `test` in a process with a 1080p screen and a home folder of its own, since the framework takes both
/// from the environment. The system scales everything on that screen by `scale`.
fn on_a_screen(scale: f32, test: impl FnOnce(Desktop)) {
    if std::env::var_os(ON_SCREEN).is_some() {
        return test(Desktop::open(scale));
    }
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join(".Xresources"), format!("Xft.dpi: {}\n", 96.0 * scale)).unwrap();
    let mut xvfb = Command::new("Xvfb")
        .args(["-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"])
        .stdout(Stdio::piped())
        .spawn()
        .expect("Xvfb is missing. `cargo xtask test` installs it");
    let display = BufReader::new(xvfb.stdout.take().unwrap()).lines().next();
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
        .env("DISPLAY", format!(":{}", display.and_then(Result::ok).unwrap_or_default()))
        .envs([("HOME", home.path()), ("XDG_DATA_HOME", home.path()), (ON_SCREEN, Path::new("1"))])
        .output();
    // Unlike `kill`, this lets it remove its lock and its socket.
    Command::new("kill")
        .arg(xvfb.id().to_string())
        .status()
        .map_or_else(|_| xvfb.kill(), |_| Ok(()))
        .unwrap();
    xvfb.wait().unwrap();
    let output = output.unwrap();
    let said =
        [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned()).concat();
    assert!(output.status.success() && said.contains("1 passed"), "{}\n{said}", output.status);
}

fn xdotool(args: &[&str]) {
    assert!(Command::new("xdotool").args(args).status().expect("xdotool is missing").success());
}

/// The built bundle under `cargo xtask test`, and otherwise the plugin that is linked into this test.
#[expect(unsafe_code, reason = "the entry is a C structure")]
fn plugin() -> Plugin {
    match std::env::var_os("CYTOPHONE_CLAP") {
        Some(bundle) => Plugin::from_bundle(Path::new(&bundle)).unwrap(),
        // SAFETY: the crate's entry is a static `clap_plugin_entry`.
        None => unsafe { Plugin::from_entry((&raw const crate::clap_entry).cast()) }.unwrap(),
    }
}

struct Desktop {
    host: Host,
    window: Option<EditorWindow>,
    twin: TestEditor,
    /// What the plugin has said of its parameters in the blocks so far.
    replies: Vec<ParamReply>,
    /// Pixels for each point of the layout.
    scale: f32,
}

impl Desktop {
    fn open(scale: f32) -> Self {
        let mut host = Host::new(&plugin(), 48_000.0).unwrap();
        let window = Some(EditorWindow::open(&mut host).unwrap());
        let mut desktop =
            Self { host, window, twin: TestEditor::new(&patch("Init", "")), replies: Vec::new(), scale };
        desktop.wait_for_frames();
        desktop
    }

    fn window(&self) -> &EditorWindow {
        self.window.as_ref().unwrap()
    }

    fn reopen(&mut self) {
        self.window.take().unwrap().close(&mut self.host).unwrap();
        self.window = Some(EditorWindow::open(&mut self.host).unwrap());
        self.wait_for_frames();
    }

    /// The host goes on playing, at about the speed of real time, until `is_done`.
    #[track_caller]
    fn play_until(&mut self, what: &str, mut is_done: impl FnMut(&mut Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) {
            assert!(started.elapsed() < TIMEOUT, "waited in vain for {what}, at {:?}", self.window().size());
            self.host.render(0.01, &[]).unwrap();
            self.replies.extend(self.host.param_replies());
            self.host.take_replies();
            self.window.as_ref().unwrap().serve(&mut self.host).unwrap();
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// Init's generations scroll in every frame, so a change of their picture is a new frame.
    fn wait_for_frames(&mut self) {
        let (mut last, mut frames) = (Vec::new(), 0);
        self.play_until("the editor to draw", |desktop| {
            // At any zoom, this strip crosses the newest rows.
            let picture = desktop.window().pixels([60, 200], [40, 880]).unwrap();
            frames += usize::from(std::mem::replace(&mut last, picture) != last);
            frames > 5
        });
    }

    fn move_to(&mut self, pos: Pos2) {
        let [x, y] = [pos.x, pos.y].map(|points| (points * self.scale).round().to_string());
        xdotool(&["mousemove", &x, &y]);
        self.wait_for_frames();
    }

    fn press(&mut self, args: &[&str]) {
        xdotool(args);
        self.wait_for_frames();
    }

    fn click_at(&mut self, pos: Pos2) -> &mut Self {
        self.move_to(pos);
        self.press(&["click", "1"]);
        self.twin.click_at(pos);
        self
    }

    fn click(&mut self, name: &str) -> &mut Self {
        self.click_at(self.twin.point(name, [0.5, 0.5]))
    }

    fn drag(&mut self, from: Pos2, by: Vec2) -> &mut Self {
        self.move_to(from);
        self.press(&["mousedown", "1"]);
        for share in [0.2, 1.0] {
            self.move_to(from + share * by);
        }
        self.press(&["mouseup", "1"]);
        self.twin.drag(from, by, Modifiers::NONE);
        self
    }

    fn drag_onto(&mut self, source: &str, target: &str) -> &mut Self {
        let [from, to] = [source, target].map(|name| self.twin.point(name, [0.5, 0.5]));
        self.drag(from, to - from)
    }

    fn type_and_enter(&mut self, text: &str) -> &mut Self {
        self.press(&["type", "--", text]);
        self.press(&["key", "Return"]);
        self.twin.text(text).key(Key::Enter);
        self
    }

    /// Clicks a knob's number, which is at the bottom whether it is below the knob or beside it, and types.
    fn set(&mut self, knob: &str, text: &str) -> &mut Self {
        self.click_at(self.twin.point(knob, [0.6, 0.87])).type_and_enter(text)
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        if let Some(window) = self.window.take() {
            let closed = window.close(&mut self.host);
            assert!(closed.is_ok() || std::thread::panicking(), "{closed:?}");
        }
    }
}

#[test]
fn the_window_is_gone_once_the_host_has_closed_it() {
    on_a_screen(1.0, |mut desktop| (0..10).for_each(|_| desktop.reopen()));
}
