//! How the user left the editor's window. It is saved with the project, and not with a patch.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    /// In points, before zoom.
    pub size: [f32; 2],
    pub zoom: f32,
}

impl Default for Window {
    fn default() -> Self {
        Self { size: [1200.0, 760.0], zoom: 1.0 }
    }
}

impl Window {
    pub const SMALLEST: [f32; 2] = [1000.0, 660.0];
    pub const LARGEST: [f32; 2] = [3840.0, 2160.0];
    pub const ZOOMS: [f32; 6] = [0.75, 1.0, 1.25, 1.5, 1.75, 2.0];
    /// What a task bar, a title bar and the host's own row of buttons take of a screen.
    const SURROUNDINGS: [f32; 2] = [16.0, 104.0];
    /// Sizes go through whole pixels, which at the smallest zoom are a third more than a point.
    const TOLERANCE: f32 = 1.5;

    pub fn matches(self, other: Self) -> bool {
        self.zoom == other.zoom
            && (0..2).all(|axis| (self.size[axis] - other.size[axis]).abs() <= Self::TOLERANCE)
    }

    pub fn holds_layout(self) -> bool {
        (0..2).all(|axis| self.size[axis] + Self::TOLERANCE >= Self::SMALLEST[axis])
    }

    /// The same pixels, at this zoom or the largest below it at which they hold the layout.
    pub fn zoomed_out_to_hold_layout(self) -> Self {
        let at = |zoom: f32| Self { size: self.size.map(|side| side * self.zoom / zoom), zoom };
        let smaller = Self::ZOOMS.into_iter().rev().filter(|&zoom| zoom < self.zoom);
        [self]
            .into_iter()
            .chain(smaller.map(at))
            .find(|window| window.holds_layout())
            .unwrap_or(at(Self::ZOOMS[0]))
    }

    /// The most that a `screen` has room for at this zoom. The screen is in points before zoom.
    fn room_on(self, screen: [f32; 2]) -> Self {
        Self {
            size: [0, 1].map(|axis| ((screen[axis] - Self::SURROUNDINGS[axis]) / self.zoom).floor()),
            ..self
        }
    }

    /// As near to fitting `screen` as it comes at this zoom.
    pub fn shrunk_to(self, screen: [f32; 2]) -> Self {
        let room = self.room_on(screen);
        Self { size: [0, 1].map(|axis| self.size[axis].min(room.size[axis])), ..self }.constrained()
    }

    /// Shrunk to fit `screen`, and zoomed out if that is not enough.
    pub fn fitted_to(self, screen: [f32; 2]) -> Self {
        Self { zoom: self.room_on(screen).zoomed_out_to_hold_layout().zoom, ..self }.shrunk_to(screen)
    }

    pub fn constrained(self) -> Self {
        Self {
            size: [0, 1]
                .map(|axis| self.size[axis].round().max(Self::SMALLEST[axis]).min(Self::LARGEST[axis])),
            zoom: self.zoom.max(Self::ZOOMS[0]).min(Self::ZOOMS[Self::ZOOMS.len() - 1]),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn any_saved_window_is_fitted_to_any_laptop_and_never_grown(
            size in [1000.0..3840.0_f32, 660.0..2160.0], zoom in 0..6_usize, screen in [1024.0..3840.0_f32, 600.0..2160.0],
        ) {
            let saved = Window { size, zoom: Window::ZOOMS[zoom] }.constrained();
            let fitted = saved.fitted_to(screen);
            prop_assert!(fitted.holds_layout() && fitted.zoom <= saved.zoom);
            for (axis, side) in screen.into_iter().enumerate() {
                prop_assert!(fitted.size[axis] <= saved.size[axis]);
                prop_assert!(fitted.size[axis] * fitted.zoom <= side - Window::SURROUNDINGS[axis] + 2.0);
            }
        }
    }
}
