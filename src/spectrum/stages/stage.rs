//! What every stage is.

use fearless_simd::Simd;

use crate::spectrum::context::SpectrumContext;
use crate::spectrum::rows::Spectrum;

/// One change to a spectrum. Each voice of each layer has its own, which starts from its default with the note.
pub trait SpectralStage: Clone + Default {
    /// Must not allocate or panic. Mark it `#[inline(always)]`, or it will not use the vectors of `simd`.
    fn apply<S: Simd>(&mut self, simd: S, context: &SpectrumContext, spectrum: &mut Spectrum);

    /// Takes the place of `apply` while the voice is silent.
    fn idle(&mut self, _: &SpectrumContext) {}
}
