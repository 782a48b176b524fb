//! Memory that starts on a cache line, so that no vector in it lies across two.

use std::ops::{Deref, DerefMut};

const LINE: usize = 64;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Aligned<T>(pub T);

/// The same for a length that is known only at run time.
pub struct AlignedVec<T> {
    items: Vec<T>,
    first: usize,
}

impl<T: Clone + Default> AlignedVec<T> {
    pub fn new(length: usize) -> Self {
        let spare = LINE / size_of::<T>();
        let mut items = vec![T::default(); length + spare];
        let first = (LINE - items.as_ptr().addr() % LINE) / size_of::<T>();
        items.truncate(first + length);
        Self { items, first }
    }
}

impl<T> Deref for AlignedVec<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.items.get(self.first..).unwrap_or_default()
    }
}

impl<T> DerefMut for AlignedVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.items.get_mut(self.first..).unwrap_or_default()
    }
}
