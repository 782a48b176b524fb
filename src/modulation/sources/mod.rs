//! The sources that offsets can read. A new one is a file, and a row of the table below.

mod envelope;
mod lfo;
mod played;
mod random;
mod source;
mod vibrato;

pub use self::source::SourceFrame;
use self::source::{ModulationSource, SourceContext};
pub use self::vibrato::Vibrato;
use super::note::NoteInput;
use crate::automata::measure::Measure;
use crate::params::{Global, Knobs, MACROS, Values};

/// Each row has a variant, the type that runs it, its permanent ID, and its label and help in the editor.
macro_rules! sources {
    ($($variant:ident($state:ty) $id:literal $label:literal $help:literal;)*) => {
        /// Names a source. Offsets to one destination are added in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Source {
            $($variant,)*
            /// A macro is a parameter of the patch, and has no state.
            Macro(usize),
            /// A measure is followed by its organism's runner, and has no state here.
            Measure(Measure),
        }

        impl Source {
            /// All but the measures.
            pub fn all() -> impl Iterator<Item = Self> {
                [$(Self::$variant),*].into_iter().chain((0..MACROS).map(Self::Macro))
            }

            pub fn id(self) -> String {
                match self {
                    $(Self::$variant => $id.to_owned(),)*
                    Self::Macro(index) => format!("macro{}", index + 1),
                    Self::Measure(measure) => measure.id().to_owned(),
                }
            }

            /// Its label and its help. The patch has the label of each macro.
            pub fn words(self) -> (&'static str, &'static str) {
                match self {
                    $(Self::$variant => ($label, $help),)*
                    Self::Macro(_) => ("Macro", "A macro knob."),
                    Self::Measure(measure) => (measure.label(), measure.help()),
                }
            }
        }

        /// The state and the last value of every source, for one voice of one layer.
        #[derive(Clone, Copy, Default)]
        #[expect(non_snake_case, reason = "each field is named after its variant")]
        pub struct Sources {
            $($variant: ($state, f32),)*
            /// The [`NoteInput::strike`] of the last frame.
            strike: Option<u32>,
        }

        /// Which sources some connection reads. No other runs.
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        #[expect(non_snake_case, reason = "each field is named after its variant")]
        pub struct SourceSet {
            $($variant: bool,)*
        }

        impl SourceSet {
            pub const ALL: Self = Self { $($variant: true,)* };

            pub fn insert(&mut self, source: Source) {
                match source {
                    $(Source::$variant => self.$variant = true,)*
                    Source::Macro(_) | Source::Measure(_) => {}
                }
            }
        }

        impl Sources {
            /// Runs the `used` sources on by one frame. Those of a voice are given the layer's own as `shared`.
            #[inline]
            pub fn advance(&mut self, used: SourceSet, note: &NoteInput, values: &Knobs, frame: &SourceFrame, shared: Option<&Self>) {
                let is_struck = self.strike.replace(note.strike) != Some(note.strike);
                let context = SourceContext { note, is_struck, values, frame };
                $(if used.$variant {
                    self.$variant.1 = self.$variant.0.advance(context, shared.map(|shared| &shared.$variant.0));
                })*
            }

            #[inline]
            pub fn has_moved(&self, used: SourceSet) -> bool {
                $(used.$variant && self.$variant.0.motion() != 0.0)||*
            }

            /// As they would be without their smooth motion in the last frame.
            pub fn before_motion(&self) -> Self {
                let mut before = *self;
                $(before.$variant.1 -= self.$variant.0.motion();)*
                before
            }

            #[inline]
            pub fn value(&self, source: Source, values: &Values) -> f32 {
                match source {
                    $(Source::$variant => self.$variant.1,)*
                    Source::Macro(index) => values.global(Global::macro_knob(index)),
                    Source::Measure(_) => 0.0,
                }
            }
        }
    };
}

sources! {
    Velocity(played::Velocity) "velocity" "Velocity" "How hard the key was struck.";
    Key(played::KeyTrack) "key" "Key" "Nothing at middle C, the whole amount five octaves up, and its opposite five down.";
    Wheel(played::Wheel) "wheel" "Wheel" "The modulation wheel: controller 1.";
    Pressure(played::Pressure) "pressure" "Pressure" "Channel or key pressure.";
    Slide(played::Slide) "slide" "Slide" "The slide of an expressive keyboard: controller 74.";
    Lfo1(lfo::Lfo<0>) "lfo1" "LFO 1" "The first LFO of the Mod page, from -1 to 1.";
    Lfo2(lfo::Lfo<1>) "lfo2" "LFO 2" "The second LFO of the Mod page, from -1 to 1.";
    Env1(envelope::ModEnvelope<0>) "env1" "Env 1" "The first envelope of the Mod page.";
    Env2(envelope::ModEnvelope<1>) "env2" "Env 2" "The second envelope of the Mod page.";
    Random(random::Random) "random" "Random" "From -1 to 1, drawn once for each note.";
    Input(played::InputLevel) "input" "Input" "The level of the sidechain input, which is 1 from -12 dBFS.";
}

impl Sources {
    /// Those of [`Source::STEADY`].
    #[inline]
    pub fn steady_values(&self) -> [f32; Source::STEADY.len()] {
        [self.Velocity.1, self.Key.1, self.Wheel.1, self.Pressure.1, self.Slide.1, self.Random.1]
    }
}

impl Source {
    /// Those that change only when the player acts, apart from the macros.
    pub const STEADY: [Self; 6] =
        [Self::Velocity, Self::Key, Self::Wheel, Self::Pressure, Self::Slide, Self::Random];

    pub fn all_with_measures() -> Vec<Self> {
        Self::all().chain(Measure::ALL.map(Self::Measure)).collect()
    }

    pub fn is_measure(self) -> bool {
        matches!(self, Self::Measure(_))
    }

    /// Whether it is an LFO or an envelope, which have controls of their own.
    pub fn is_modulator(self) -> bool {
        matches!(self, Self::Lfo1 | Self::Lfo2 | Self::Env1 | Self::Env2)
    }

    /// Whether it comes from the player or the input. It is then the same in every layer.
    pub fn is_played(self) -> bool {
        matches!(
            self,
            Self::Velocity
                | Self::Key
                | Self::Wheel
                | Self::Pressure
                | Self::Slide
                | Self::Input
                | Self::Macro(_)
        )
    }
}
