//! Memory that the audio thread can use without a page fault.

/// Boxes `value`, and writes every byte of it.
///
/// A plain box leaves the unused parts of an enum or an empty list unwritten. The system would then map
/// their pages only when a note first needed them.
pub fn boxed<T>(value: T) -> Box<T> {
    Box::new(std::hint::black_box(value))
}

/// Likewise for samples. The system would hand out zeros without mapping them, so they are written twice.
pub fn zeros(length: usize) -> Vec<f32> {
    let mut samples = std::hint::black_box(vec![1.0; length]);
    samples.fill(0.0);
    samples
}
