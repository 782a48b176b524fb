//! Zoom and size, which depend on when the host's answers arrive.

use std::time::{Duration, Instant};

use egui::{Pos2, vec2};

use super::{Desktop, on_a_screen};
use crate::host::Window;
use crate::testing::patch;

/// What a 1080p screen has left beside its bars.
const ROOM: [f32; 2] = [1904.0, 976.0];

impl Desktop {
    fn saved_window(&mut self) -> Window {
        let state: serde_json::Value = serde_json::from_str(&self.host.save().unwrap()).unwrap();
        serde_json::from_str(state["fields"]["window"].as_str().unwrap()).unwrap()
    }

    /// Whether the editor is drawn at `scale`: the amber line under the Main tab is where the twin has it.
    fn is_drawn_at(&mut self, scale: f32) -> bool {
        let size = self.window().size().unwrap().map(|pixels| (pixels as f32 / scale).round());
        self.twin.reopen(&patch("Init", ""), Window { size, zoom: 1.0 });
        let line = (self.twin.point("Main page", [0.5, 1.0]) - vec2(0.0, 2.0)) * scale;
        let pixels = self.window().pixels([line.x as i16, line.y as i16 - 1], [1, 3]).unwrap();
        // A line between two rows of pixels is dimmed, but nothing else there is more red than blue.
        pixels.chunks(4).any(|pixel| pixel[2] > pixel[0].saturating_add(60))
    }

    /// Waits until the window has these pixels and this scale, and sees that it keeps them for a second.
    #[track_caller]
    fn settles_at(&mut self, pixels: [f32; 2], scale: f32) {
        let has_size = |desktop: &Desktop| {
            desktop
                .window()
                .size()
                .unwrap()
                .into_iter()
                .zip(pixels)
                .all(|(own, wanted)| (own as f32 - wanted).abs() <= 2.0)
        };
        let what = format!("{pixels:?} pixels at {scale}");
        self.play_until(&what, |desktop| has_size(desktop) && desktop.is_drawn_at(scale));
        let arrived = Instant::now();
        self.play_until("a second", |desktop| {
            assert!(has_size(desktop), "it did not stay at {what}");
            arrived.elapsed() > Duration::from_secs(1)
        });
        self.scale = scale;
    }

    /// Picks from the logo's menu. The twin only shows where the option is.
    fn zoom_to(&mut self, zoom: f32) {
        let option: Pos2 = self.click("Cytophone").twin.point(&format!("Zoom {}%", 100.0 * zoom), [0.5, 0.5]);
        self.move_to(option);
        self.press(&["click", "1"]);
    }
}

/// The pixels of a layout of `size` at `zoom`: no more than the screen has, unless the smallest layout needs them.
fn pixels(size: [f32; 2], zoom: f32) -> [f32; 2] {
    [0, 1].map(|axis| (size[axis] * zoom).min(ROOM[axis]).max(Window::SMALLEST[axis] * zoom))
}

#[test]
fn every_zoom_works_from_the_default_size_and_the_smallest_and_outlasts_reopening() {
    on_a_screen(1.0, |mut desktop| {
        let default = Window::default().size;
        let option = desktop.click("Zoom").twin.point("125%", [0.5, 0.5]);
        desktop.move_to(option);
        desktop.press(&["click", "1"]);
        desktop.settles_at(pixels(default, 1.25), 1.25);
        for size in [default, Window::SMALLEST] {
            // Up from the least, and down from the greatest, in one jump and in steps.
            for zoom in [0.75, 2.0, 1.75, 0.75, 1.25, 1.0, 1.5, 1.0] {
                desktop.zoom_to(zoom);
                desktop.settles_at(pixels(size, zoom), zoom);
                assert_eq!(desktop.saved_window(), Window { size, zoom });
            }
            desktop.drag(desktop.twin.point("Resize", [0.5, 0.5]), vec2(-300.0, -200.0));
            desktop.settles_at(Window::SMALLEST, 1.0);
        }
        desktop.zoom_to(1.25);
        desktop.settles_at(pixels(Window::SMALLEST, 1.25), 1.25);
        desktop.reopen();
        desktop.settles_at(pixels(Window::SMALLEST, 1.25), 1.25);
    });
}

#[test]
fn on_a_1080p_screen_at_150_percent_it_opens_within_the_screen_and_takes_clicks() {
    on_a_screen(1.5, |mut desktop| {
        desktop.settles_at([1350.0, 855.0], 1.5 * 0.75);
        assert_eq!(desktop.saved_window(), Window::default());
        assert_eq!(desktop.click("Mute").host.display("Mute").unwrap(), "on");
    });
}

#[test]
fn it_keeps_the_size_that_a_host_gives_and_zooms_out_in_one_that_is_small_and_fixed() {
    on_a_screen(1.0, |mut desktop| {
        let drag_frame_to = |desktop: &mut Desktop, size| {
            desktop.window.as_ref().unwrap().drag_frame_to(&mut desktop.host, size).unwrap();
        };
        desktop.settles_at(Window::default().size, 1.0);
        drag_frame_to(&mut desktop, [1300, 800]);
        desktop.settles_at([1300.0, 800.0], 1.0);
        assert_eq!(desktop.saved_window().size, [1300.0, 800.0]);

        desktop.window().fix_size(&desktop.host);
        drag_frame_to(&mut desktop, [900, 600]);
        desktop.settles_at([900.0, 600.0], 0.75);
        assert_eq!(desktop.click("Mute").host.display("Mute").unwrap(), "on");
    });
}
