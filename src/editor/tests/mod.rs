//! The editor, driven as a user drives it, with a real engine behind it.

mod assigning;
mod browsing;
mod editing;
mod every_control;
mod evolving;
mod menus;
mod painting;
mod patches;
mod playing;
#[cfg(target_os = "linux")]
mod real_window;
mod typing;

use std::path::Path;
use std::sync::{Arc, Mutex};

use egui::{Event, Modifiers, PointerButton, Pos2, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use tempfile::TempDir;
use testhost::audio::Stereo;

use super::{Editor, Environment};
use crate::host::{self, Gesture, HostParams, MonitorAudioEnd, Receiver, Window};
use crate::params::Param;
use crate::patch::Patch;
use crate::standalone::Standalone;
use crate::testing::Rig;

struct TestEditor {
    /// This and the rig are boxed, or a few editors would overflow a test's stack.
    harness: Box<Harness<'static, Editor>>,
    params: Arc<HostParams>,
    receiver: Receiver,
    monitor_end: MonitorAudioEnd,
    rig: Box<Rig>,
    gestures: Arc<Mutex<Vec<Gesture>>>,
    folder: TempDir,
}

fn environment(home: &Path) -> Environment {
    let (patch_folder, home_folder) = (Some(home.join("Patches")), Some(home.to_owned()));
    Environment { patch_folder, home_folder, dice_seed: 1, standalone: None }
}

/// How far the pan moves in two seconds, from one sixteenth note to another.
fn pan_swing(audio: &Stereo) -> f64 {
    let pans = || {
        (1..16).map(|step| audio.between(0.125 * f64::from(step) + 0.07, 0.125 * f64::from(step + 1)).pan())
    };
    pans().fold(-1.0, f64::max) - pans().fold(1.0, f64::min)
}

/// Notches of the wheel, towards the user.
fn wheel_event(notches: f32) -> Event {
    Event::MouseWheel {
        unit: egui::MouseWheelUnit::Line,
        delta: Vec2::new(0.0, -notches),
        modifiers: Modifiers::NONE,
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
    }
}

impl TestEditor {
    fn new(patch: &Patch) -> Self {
        Self::with(patch, None)
    }

    fn standalone(patch: &Patch) -> Self {
        Self::with(patch, Some(Arc::new(Standalone::new(Default::default()))))
    }

    fn with(patch: &Patch, standalone: Option<Arc<Standalone>>) -> Self {
        let ((params, receiver), (monitor_end, monitor)) =
            (host::params_and_receiver(patch), host::connect());
        let folder = tempfile::tempdir().unwrap();
        let editor =
            Editor::new(params.clone(), monitor, Environment { standalone, ..environment(folder.path()) });
        let builder = Harness::builder()
            .with_size(Window::default().size)
            .with_step_dt(1.0 / 60.0)
            .allow_missing_glyphs();
        let mut harness = builder.build_ui_state(|ui, editor: &mut Editor| _ = editor.show(ui), editor);
        let gestures = Arc::new(Mutex::new(Vec::new()));
        let (context, log) = (harness.ctx.clone(), gestures.clone());
        harness.state_mut().open(&context, Box::new(move |gesture| log.lock().unwrap().push(gesture)), None);
        let mut editor = Self {
            harness: Box::new(harness),
            params,
            receiver,
            monitor_end,
            rig: Box::new(Rig::new(patch)),
            gestures,
            folder,
        };
        editor.settle();
        editor
    }

    /// Puts a new editor, which remembers nothing, before the same engine.
    fn reopen(&mut self, patch: &Patch, window: Window) {
        let (monitor_end, monitor) = host::connect();
        self.params.load_project(patch, &Default::default());
        self.params.set_window(window);
        std::fs::read_dir(self.folder.path()).unwrap().flatten().for_each(|entry| {
            std::fs::remove_dir_all(entry.path()).or_else(|_| std::fs::remove_file(entry.path())).unwrap();
        });
        let mut editor = Editor::new(self.params.clone(), monitor, environment(self.folder.path()));
        self.harness.ctx.memory_mut(|memory| {
            memory.data.clear();
            memory.reset_areas();
            memory.stop_text_input();
        });
        egui::Popup::close_all(&self.harness.ctx);
        editor.open(&self.harness.ctx, Box::new(drop), None);
        (*self.harness.state_mut(), self.monitor_end) = (editor, monitor_end);
        self.harness.event(Event::PointerGone);
        self.settle();
    }

    /// Lets the editor finish, and long enough pass that the next click is not a double one.
    fn settle(&mut self) -> &mut Self {
        self.harness.run_steps(3);
        self.harness.input_mut().time = Some(self.harness.ctx.input(|input| input.time) + 1.0);
        self.harness.step();
        self.harness.input_mut().time = None;
        self
    }

    fn click(&mut self, name: &str) -> &mut Self {
        self.harness.get_by_label(name).click();
        self.settle()
    }

    /// A point in a widget, as shares of its width and height.
    fn point(&self, name: &str, shares: [f32; 2]) -> Pos2 {
        self.harness.get_all_by_label(name).next().unwrap().rect().lerp_inside(shares)
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.harness.event(Event::PointerMoved(pos));
        self.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.harness.step();
    }

    /// Turns the wheel towards the user by so many notches, and waits for the scrolling to end.
    fn wheel(&mut self, at: Pos2, notches: f32) -> &mut Self {
        self.harness.event(Event::PointerMoved(at));
        self.harness.event(wheel_event(notches));
        self.harness.run_steps(20);
        self.settle()
    }

    fn click_at(&mut self, pos: Pos2) -> &mut Self {
        self.button(pos, true);
        self.button(pos, false);
        self.settle()
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.harness.event(Event::Text(text.to_owned()));
        self.settle()
    }

    fn key(&mut self, key: egui::Key) -> &mut Self {
        self.harness.key_press(key);
        self.settle()
    }

    fn says(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    fn drag(&mut self, from: Pos2, by: Vec2, modifiers: Modifiers) -> &mut Self {
        self.button(from, true);
        for step in 1..=4 {
            self.harness.event_modifiers(Event::PointerMoved(from + by * step as f32 / 4.0), modifiers);
            self.harness.step();
        }
        self.button(from + by, false);
        self.settle()
    }

    /// Drags the middle of one widget to the middle of another.
    fn drag_onto(&mut self, source: &str, target: &str) -> &mut Self {
        let [from, to] = [source, target].map(|name| self.point(name, [0.5, 0.5]));
        self.drag(from, to - from, Modifiers::NONE)
    }

    fn right_click(&mut self, name: &str) -> &mut Self {
        self.harness.get_by_label(name).click_secondary();
        self.settle()
    }

    fn has(&self, name: &str) -> bool {
        self.harness.query_all_by_label(name).next().is_some()
    }

    fn type_into(&mut self, name: &str, text: &str) -> &mut Self {
        self.harness.get_by_label(name).focus();
        self.harness.step();
        self.harness.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
        self.text(text)
    }

    fn value(&self, id: &str) -> f32 {
        self.params.patch().values.get(Param::from_id(id).unwrap())
    }

    /// Changes one parameter behind the editor's back, as a host's automation does.
    fn automate(&self, id: &str, value: f32) {
        let (before, loads) = self.params.patch_and_loads();
        let mut after = before.clone();
        after.values.set(Param::from_id(id).unwrap(), value);
        assert!(self.params.edit(&before, &after, loads));
    }

    fn take_gestures(&self) -> Vec<Gesture> {
        std::mem::take(&mut self.gestures.lock().unwrap())
    }

    /// What the plugin does in a block.
    fn process(&mut self, seconds: f64) -> Stereo {
        self.rig.0.pool_growers.iter_mut().for_each(|growers| growers.grow_for(&self.params.patch()));
        self.receiver.deliver(&mut self.rig.0);
        self.monitor_end.play(&mut self.rig.0);
        let mut audio = self.rig.run(seconds);
        self.monitor_end.finish_block(&self.rig.0, [&mut audio.left, &mut audio.right]);
        audio
    }

    /// Runs the plugin in blocks of 50 ms, with a frame of the editor after each.
    fn run(&mut self, seconds: f64) -> Stereo {
        let mut block = || {
            let audio = self.process(0.05);
            self.harness.step();
            audio
        };
        let mut audio = block();
        (1..(20.0 * seconds).round() as usize).for_each(|_| audio.append(&block()));
        audio
    }

    /// Has the editor see that the host is processing, as it does in every frame in a real one.
    fn running(&mut self) -> &mut Self {
        self.run(0.1);
        self
    }

    /// Two seconds of A3 from the top.
    fn audition(&mut self) -> Stereo {
        // Time for a hodge podge grid to settle.
        self.process(0.1);
        self.rig.0.reset();
        self.rig.press(57).run(2.0)
    }
}
