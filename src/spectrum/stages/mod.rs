//! The stages that every spectrum passes, whatever its source. A new one is a file, and a row of the table below.

mod blur;
mod ceiling;
mod damping;
mod envelopes;
mod filter;
mod input;
mod shift;
mod stage;
mod stiffness;

use fearless_simd::Simd;

pub use self::ceiling::FADE_BAND;
use self::stage::SpectralStage;
use super::context::SpectrumContext;
use super::rows::Spectrum;

macro_rules! stages {
    ($($name:ident: $stage:ty, noise: $on_noise:literal;)*) => {
        /// The state of every stage, for one spectrum of one voice.
        #[derive(Clone, Default)]
        pub struct Stages {
            $($name: $stage,)*
        }

        impl Stages {
            /// Lets a frame pass in which the voice is silent.
            pub fn idle(&mut self, context: &SpectrumContext) {
                $(self.$name.idle(context);)*
            }

            #[inline(always)]
            pub fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum, is_noise: bool) {
                $(if $on_noise || !is_noise {
                    self.$name.apply(simd, context, spectrum);
                })*
            }
        }
    };
}

// In the order in which they act, with whether they act on noise.
// Any that moves frequencies must come before the ceiling.
stages! {
    damping: damping::Damping, noise: true;
    stiffness: stiffness::Stiffness, noise: false;
    shift: shift::Shift, noise: false;
    blur: blur::Blur, noise: false;
    filter1: filter::Filter<0>, noise: true;
    filter2: filter::Filter<1>, noise: true;
    input: input::InputHealth, noise: true;
    envelopes: envelopes::GroupEnvelopes, noise: true;
    ceiling: ceiling::CeilingFade, noise: true;
}
