//! Remembers a function's last result, for an argument that seldom changes from one hop to the next.

/// Use each with one function only.
#[derive(Clone, Copy, Default)]
pub struct Memo(Option<(f32, f32)>);

impl Memo {
    #[inline(always)]
    pub fn get(&mut self, argument: f32, function: impl FnOnce(f32) -> f32) -> f32 {
        match self.0 {
            Some((last, result)) if last == argument => result,
            _ => self.0.insert((argument, function(argument))).1,
        }
    }
}
