//! The stages that every spectrum passes, whatever its source. A new one is a file, and a row of the table below.

mod blur;
mod ceiling;
mod damping;
mod envelopes;
mod filter;
mod shift;
mod stage;
mod stiffness;

use fearless_simd::Simd;

pub use self::ceiling::FADE_BAND;
use self::stage::SpectralStage;
use super::context::SpectrumContext;
use super::rows::Spectrum;

macro_rules! stages {
    ($($name:ident: $stage:ty,)*) => {
        /// The state of every stage, for one spectrum of one voice.
        #[derive(Clone, Default)]
        pub struct Stages {
            $($name: $stage,)*
        }

        impl Stages {
            #[inline(always)]
            pub fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
                $(self.$name.apply(simd, context, spectrum);)*
            }
        }
    };
}

// In the order in which they act. Any that moves frequencies must come before the ceiling.
stages! {
    damping: damping::Damping,
    stiffness: stiffness::Stiffness,
    shift: shift::Shift,
    blur: blur::Blur,
    filter1: filter::Filter<0>,
    filter2: filter::Filter<1>,
    envelopes: envelopes::GroupEnvelopes,
    ceiling: ceiling::CeilingFade,
}
