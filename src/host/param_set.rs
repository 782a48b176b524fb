//! A set of parameters that any thread can change without a lock.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::automata::board::set_bits;
use crate::params::Param;

pub struct ParamSet {
    words: [AtomicU64; Param::SLOTS.div_ceil(64)],
    /// Whether anything has been inserted since the last drain. The audio thread looks at several sets in every
    /// block, and nearly always finds them empty.
    is_touched: AtomicBool,
}

impl Default for ParamSet {
    fn default() -> Self {
        Self { words: [const { AtomicU64::new(0) }; _], is_touched: AtomicBool::new(false) }
    }
}

fn members(word: usize, bits: u64) -> impl Iterator<Item = Param> {
    set_bits(bits).map(move |bit| Param::from_index(64 * word + bit))
}

impl ParamSet {
    fn place(&self, param: Param) -> (&AtomicU64, u64) {
        (&self.words[param.index() / 64], 1 << (param.index() % 64))
    }

    pub fn insert(&self, param: Param) {
        let (word, bit) = self.place(param);
        word.fetch_or(bit, Ordering::Release);
        // A swap, so that a drain which reads this sees the inserts of every thread that came before.
        self.is_touched.swap(true, Ordering::Release);
    }

    pub fn remove(&self, param: Param) {
        let (word, bit) = self.place(param);
        word.fetch_and(!bit, Ordering::Release);
    }

    pub fn contains(&self, param: Param) -> bool {
        let (word, bit) = self.place(param);
        word.load(Ordering::Acquire) & bit != 0
    }

    pub fn iter(&self) -> impl Iterator<Item = Param> {
        let words = if self.is_touched.load(Ordering::Acquire) { &self.words[..] } else { &[] };
        words.iter().enumerate().flat_map(|(index, word)| members(index, word.load(Ordering::Acquire)))
    }

    /// Empties the set. What is inserted meanwhile is either given or stays.
    pub fn drain(&self) -> impl Iterator<Item = Param> {
        let is_touched =
            self.is_touched.load(Ordering::Relaxed) && self.is_touched.swap(false, Ordering::Acquire);
        let words = if is_touched { &self.words[..] } else { &[] };
        let filled = words.iter().enumerate().filter(|(_, word)| word.load(Ordering::Relaxed) != 0);
        filled.flat_map(|(index, word)| members(index, word.swap(0, Ordering::Acquire)))
    }
}
