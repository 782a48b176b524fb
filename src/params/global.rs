//! The parameters of the whole patch.

use super::choices::PlayMode;
use super::declare::parameters;
use super::spec::{Spec, amount, float, int, options, switch, time};
use super::text::id_as_label;

pub const MACROS: usize = 8;

const fn macro_knob(id: &'static str) -> Spec {
    amount(id, 0.0).help("Adds its offsets to any destinations.")
}

parameters! {
    /// A parameter of the whole patch.
    Global {
        release 1 {
            Macros {
                Macro1 = macro_knob("macro1");
                Macro2 = macro_knob("macro2");
                Macro3 = macro_knob("macro3");
                Macro4 = macro_knob("macro4");
                Macro5 = macro_knob("macro5");
                Macro6 = macro_knob("macro6");
                Macro7 = macro_knob("macro7");
                Macro8 = macro_knob("macro8");
            }
            Output {
                Manual = amount("manual", 0.0).help("Hands every routed parameter of the patch from its rule to its knob.");
                Level = float("level", -60.0, 12.0, 0.0).unit("dB").help("Output level. The lowest setting is silent.");
                Mute = switch("mute", false).help("Silences the output while everything keeps running.");
                Limiter = switch("limiter", true).help("Keeps peaks within 0 dBFS, and leaves anything under -2 dBFS untouched.");
                ReverbDecay = time("reverb.decay", 200.0, 30_000.0, 2800.0).label("Reverb time").help("Time for the reverb to fall by 60 dB.");
                ReverbDamping = amount("reverb.damping", 0.6).help("How much faster the reverb's highs fade.");
            }
            Play {
                Mode = options("mode", PlayMode::NAMES, PlayMode::Poly as usize).label("Play mode").help("Chords, or one note at a time. Legato does not start again while keys overlap.");
                Glide = time("glide", 0.0, 10_000.0, 0.0).label("Portamento").help("Time for the pitch to arrive from the last key.");
                Voices = int("voices", 1, 64, 32).help("How many notes can sound at once. One more takes the place of the oldest.");
                Budget = int("budget", 256, 131_072, 49_152).help("How many partials may sound at once. Past it the quietest fade out.");
                Bend = float("bend", 0.0, 48.0, 2.0).unit("st").label("Bend range").help("How far the pitch wheel bends, up and down.");
                Mpe = switch("mpe", false).help("Gives each note on channels 2 to 16 its own bend, pressure and slide, with channel 1 for all.");
                MpeBend = float("mpe.bend", 0.0, 96.0, 48.0).unit("st").help("How far an MPE note bends, up and down.");
            }
        }
        release 2 {
            Play {
                MonoRise = switch("mono.rise", false).label("Rise from level").help("In mono and legato, a new note's envelopes rise from where they stand, and not from silence.");
            }
        }
    }
}

impl Global {
    /// The one name that the editor has for it, unless it is a macro that the patch has named.
    pub fn label(self) -> String {
        self.spec().label.map_or_else(|| id_as_label(self.spec().id), str::to_owned)
    }

    /// Its place among the macros, if it is one.
    pub fn macro_index(self) -> Option<usize> {
        (0..MACROS).find(|&index| Self::macro_knob(index) == self)
    }

    pub fn macro_knob(index: usize) -> Self {
        use Global::*;
        [Macro1, Macro2, Macro3, Macro4, Macro5, Macro6, Macro7, Macro8][index % MACROS]
    }
}
