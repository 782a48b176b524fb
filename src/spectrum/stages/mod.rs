//! The stages that every spectrum passes, whatever its source. A new one is a file, and a row of the table below.

mod ceiling;
mod envelopes;
mod stage;

use fearless_simd::Simd;

pub use self::ceiling::FADE_BAND;
use self::stage::SpectralStage;
use super::context::SpectrumContext;
use super::rows::Spectrum;

macro_rules! stages {
    ($($module:ident::$stage:ident,)*) => {
        /// The state of every stage, for one spectrum of one voice.
        #[derive(Clone, Default)]
        pub struct Stages {
            $($module: $module::$stage,)*
        }

        impl Stages {
            #[inline(always)]
            pub fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum) {
                $(self.$module.apply(simd, context, spectrum);)*
            }
        }
    };
}

// In the order in which they act. Any that moves frequencies must come before the ceiling.
stages! {
    envelopes::GroupEnvelopes,
    ceiling::CeilingFade,
}
