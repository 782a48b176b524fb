//! A set of parameters that any thread can change without a lock.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::automata::board::set_bits;
use crate::params::Param;

pub struct ParamSet([AtomicU64; Param::SLOTS.div_ceil(64)]);

impl Default for ParamSet {
    fn default() -> Self {
        Self([const { AtomicU64::new(0) }; _])
    }
}

fn members(word: usize, bits: u64) -> impl Iterator<Item = Param> {
    set_bits(bits).map(move |bit| Param::from_index(64 * word + bit))
}

impl ParamSet {
    fn place(&self, param: Param) -> (&AtomicU64, u64) {
        (&self.0[param.index() / 64], 1 << (param.index() % 64))
    }

    pub fn insert(&self, param: Param) {
        let (word, bit) = self.place(param);
        word.fetch_or(bit, Ordering::Release);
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
        self.0.iter().enumerate().flat_map(|(index, word)| members(index, word.load(Ordering::Acquire)))
    }

    /// Empties the set. What is inserted meanwhile is either given or stays.
    pub fn drain(&self) -> impl Iterator<Item = Param> {
        let filled = self.0.iter().enumerate().filter(|(_, word)| word.load(Ordering::Relaxed) != 0);
        filled.flat_map(|(index, word)| members(index, word.swap(0, Ordering::Acquire)))
    }
}
