//! Remembers a function's last result, for the arguments that seldom change from one hop to the next.

use std::cell::Cell;

/// Use each with one function only.
#[derive(Clone, Default)]
pub struct Memo(Cell<Option<(f32, f32)>>);

impl Memo {
    #[inline(always)]
    pub fn get(&self, argument: f32, function: impl FnOnce(f32) -> f32) -> f32 {
        match self.0.get() {
            Some((last, result)) if last == argument => result,
            _ => {
                let result = function(argument);
                self.0.set(Some((argument, result)));
                result
            }
        }
    }
}
