//! Memory that the audio thread can use without a page fault.

/// Boxes `value`, and writes every byte of it.
///
/// A plain box leaves the unused parts of an enum or an empty list unwritten. The system would then map
/// their pages only when a note first needed them.
pub fn boxed<T>(value: T) -> Box<T> {
    Box::new(std::hint::black_box(value))
}
