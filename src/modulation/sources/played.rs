//! The sources that pass on what the player does.

use super::source::{ModulationSource, SourceContext};

macro_rules! played_source {
    ($name:ident, |$note:ident| $value:expr) => {
        #[derive(Clone, Copy, Default)]
        pub struct $name;

        impl ModulationSource for $name {
            fn advance(&mut self, SourceContext { note: $note, .. }: SourceContext, _: Option<&Self>) -> f32 {
                $value
            }
        }
    };
}

played_source!(Velocity, |note| note.velocity);
played_source!(KeyTrack, |note| (note.key - 60.0) / 60.0);
played_source!(Wheel, |note| note.wheel);
played_source!(Pressure, |note| note.pressure);
played_source!(Slide, |note| note.slide);
played_source!(InputLevel, |note| note.input.level);
