//! Large values that the audio thread borrows, all allocated in advance.

/// Values are lent by moving their boxes, which allocates nothing. Each must be given back, and not dropped.
pub struct Pool<T> {
    free: Vec<Box<T>>,
}

impl<T> Pool<T> {
    pub fn new(size: usize, make: impl FnMut() -> Box<T>) -> Self {
        Self { free: std::iter::repeat_with(make).take(size).collect() }
    }

    pub fn available(&self) -> usize {
        self.free.len()
    }

    /// A value in whatever state its last user left it.
    pub fn take(&mut self) -> Option<Box<T>> {
        self.free.pop()
    }

    pub fn give_back(&mut self, value: Option<Box<T>>) {
        self.free.extend(value);
    }
}
