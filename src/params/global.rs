//! The parameters of the whole patch.

use super::choices::{DOTTED_EIGHTH, DriveCharacter, PlayMode, STEP_NAMES};
use super::declare::parameters;
use super::spec::{Spec, amount, float, frequency, growing_options, int, options, switch, time};
use super::text::id_as_label;

pub const MACROS: usize = 8;

const fn macro_knob(id: &'static str) -> Spec {
    amount(id, 0.0).help("Adds its offsets to any destinations.")
}

const fn effect_on(id: &'static str) -> Spec {
    switch(id, true).help("Off, the sound passes this effect by, and its settings are kept.")
}

const fn eq_gain(id: &'static str) -> Spec {
    float(id, -18.0, 18.0, 0.0).unit("dB").destination()
}

parameters! {
    /// A parameter of the whole patch.
    Global {
        batch 1 {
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
        batch 2 {
            Play {
                MonoRise = switch("mono.rise", false).label("Rise from level").help("In mono and legato, a new note's envelopes rise from where they stand, and not from silence.");
            }
        }
        batch 3 {
            Drive {
                DriveOn = effect_on("drive.on");
                DriveAmount = amount("drive.amount", 0.0).destination().help("Distorts the whole patch. Quiet sounds come up, and loud ones are squeezed.");
                DriveCharacter = growing_options("drive.character", DriveCharacter::NAMES).help("Rounds the peaks, rounds them unevenly for even harmonics, clips them, or folds them back.");
                DriveMix = amount("drive.mix", 1.0).destination().help("The share of the distorted sound.");
            }
            Eq {
                EqOn = effect_on("eq.on");
                EqLow = eq_gain("eq.low").help("Raises or lowers all below its frequency.");
                EqLowFrequency = frequency("eq.low.frequency", 30.0, 1000.0, 200.0).label("EQ low freq").help("The middle of the low shelf's slope.");
                EqMid = eq_gain("eq.mid").help("Raises or lowers a band around its frequency.");
                EqMidFrequency = frequency("eq.mid.frequency", 100.0, 10_000.0, 1000.0).label("EQ mid freq").help("The centre of the middle band.");
                EqMidQ = float("eq.mid.q", 0.2, 10.0, 0.7).curve(3.0).destination().label("EQ mid Q").help("Narrows the middle band.");
                EqHigh = eq_gain("eq.high").help("Raises or lowers all above its frequency.");
                EqHighFrequency = frequency("eq.high.frequency", 1000.0, 16_000.0, 4000.0).label("EQ high freq").help("The middle of the high shelf's slope.");
            }
            Chorus {
                ChorusOn = effect_on("chorus.on");
                ChorusMix = amount("chorus.mix", 0.0).destination().help("The share of three drifting copies on each side. Deep bass stays dry.");
                ChorusRate = frequency("chorus.rate", 0.05, 10.0, 0.5).help("How fast the copies drift.");
                ChorusDepth = amount("chorus.depth", 0.5).destination().help("How far the copies drift, up to 4 ms either way.");
            }
            Delay {
                DelayOn = effect_on("delay.on");
                DelayMix = amount("delay.mix", 0.0).destination().help("The share of the echoes.");
                DelaySync = switch("delay.sync", true).help("Echoes in time with the tempo. Off, the delay's time spaces them.");
                DelayStep = options("delay.step", STEP_NAMES, DOTTED_EIGHTH).help("Note value from one echo to the next. One over 4 seconds is halved until it fits.");
                DelayTime = time("delay.time", 10.0, 4000.0, 300.0).destination().help("Time from one echo to the next while the delay's sync is off.");
                DelayFeedback = float("delay.feedback", 0.0, 0.95, 0.4).destination().help("The level of each echo against the last.");
                DelayLowCut = frequency("delay.low_cut", 20.0, 2000.0, 100.0).help("Each repeat loses what lies below this.");
                DelayHighCut = frequency("delay.high_cut", 200.0, 20_000.0, 6000.0).help("Each repeat loses what lies above this.");
                DelayWidth = amount("delay.width", 1.0).destination().help("How far the echoes bounce from left to right.");
            }
        }
        batch 4 {
            Input {
                InputGain = float("input.gain", -24.0, 24.0, 0.0).unit("dB").destination().help("How loud the organisms hear the sidechain input. It never reaches the output.");
            }
            MidiOut {
                MidiThru = switch("midi.thru", false).help("Passes the notes that you play, and the sustain pedal, on to MIDI out.");
            }
        }
    }
}

impl Global {
    /// The one name that the editor has for it, unless it is a macro that the patch has named.
    pub fn label(self) -> String {
        self.spec().label.map_or_else(|| id_as_label(self.spec().id.trim_end_matches(".on")), str::to_owned)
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
