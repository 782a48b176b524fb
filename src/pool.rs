//! Large values that the audio thread borrows, and that another thread allocates.

use rtrb::{Consumer, Producer, RingBuffer};

/// Values are lent by moving their boxes, which allocates nothing. Each must be given back, and not dropped.
pub struct Pool<T> {
    /// It has room for every value that the pool can ever have.
    returned: Vec<Box<T>>,
    /// Those that have never been lent.
    unused: Consumer<Box<T>>,
}

/// Adds to a pool while the audio thread uses it.
pub struct PoolGrower<T> {
    size: usize,
    to_pool: Producer<Box<T>>,
}

/// An empty pool that can grow to `greatest_size`.
pub fn connect<T>(greatest_size: usize) -> (Pool<T>, PoolGrower<T>) {
    let (to_pool, unused) = RingBuffer::new(greatest_size);
    (Pool { returned: Vec::with_capacity(greatest_size), unused }, PoolGrower { size: 0, to_pool })
}

impl<T> Pool<T> {
    pub fn available(&self) -> usize {
        self.returned.len() + self.unused.slots()
    }

    /// A value in whatever state its last user left it.
    pub fn take(&mut self) -> Option<Box<T>> {
        self.returned.pop().or_else(|| self.unused.pop().ok())
    }

    pub fn give_back(&mut self, value: Option<Box<T>>) {
        self.returned.extend(value);
    }
}

impl<T> PoolGrower<T> {
    /// Makes values until the pool has `size`, counting those that are lent. A pool never shrinks.
    pub fn grow_to(&mut self, size: usize, mut make: impl FnMut() -> Box<T>) {
        while self.size < size.min(self.to_pool.buffer().capacity()) && self.to_pool.push(make()).is_ok() {
            self.size += 1;
        }
    }
}
