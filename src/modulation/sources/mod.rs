//! The sources that offsets can read. A new one is a file, and a row of the table below.

mod played;
mod source;
mod vibrato;

pub use self::source::{ModulationSource, SourceContext};
pub use self::vibrato::Vibrato;
use crate::params::{Global, MACROS, Values};

/// Each row has a variant, the type that runs it, its permanent ID, and its label and help in the editor.
macro_rules! sources {
    ($($variant:ident($state:ty) $id:literal $label:literal $help:literal;)*) => {
        /// Names a source. Offsets to one destination are added in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Source {
            $($variant,)*
            /// A macro is a parameter of the patch, and has no state.
            Macro(usize),
        }

        impl Source {
            pub fn all() -> impl Iterator<Item = Self> {
                [$(Self::$variant),*].into_iter().chain((0..MACROS).map(Self::Macro))
            }

            pub fn id(self) -> String {
                match self {
                    $(Self::$variant => $id.to_owned(),)*
                    Self::Macro(index) => format!("macro{}", index + 1),
                }
            }

            /// Its label and its help. The patch has the label of each macro.
            pub fn words(self) -> (&'static str, &'static str) {
                match self {
                    $(Self::$variant => ($label, $help),)*
                    Self::Macro(_) => ("Macro", "One of the macro knobs above."),
                }
            }
        }

        /// The state and the last value of every source, for one voice of one layer.
        #[derive(Clone, Copy, Default)]
        #[expect(non_snake_case, reason = "each field is named after its variant")]
        pub struct Sources {
            $($variant: ($state, f32),)*
        }

        impl Sources {
            pub fn advance(&mut self, context: SourceContext) {
                $(self.$variant.1 = self.$variant.0.advance(context);)*
            }

            pub fn value(&self, source: Source, values: &Values) -> f32 {
                match source {
                    $(Source::$variant => self.$variant.1,)*
                    Source::Macro(index) => values.global(Global::macro_knob(index)),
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
}
