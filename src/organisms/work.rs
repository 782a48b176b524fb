//! How organisms' work is measured out: by estimates and never by a timer, so that every run does the same.

/// Roughly what one generation takes on the benchmark's processor.
#[derive(Clone, Copy)]
pub struct Cost {
    /// For making generation 0, in place of a step.
    pub seed_ns: u32,
    /// For the rule alone.
    pub step_ns: u32,
    /// For reading its measures and preparing its sound.
    pub voicing_ns: u32,
}

/// For copying one organism with all that follows it.
pub const COPY_NS: u32 = 4000;

/// What may still be done in this frame.
pub struct WorkBudget {
    left_ns: i64,
    /// What sounding organisms may spend on steps before others wait their turn. It is limited in a bounce too.
    left_for_steps_ns: i64,
}

impl WorkBudget {
    pub fn new(budget_ns: f64) -> Self {
        Self { left_ns: budget_ns as i64, left_for_steps_ns: budget_ns as i64 }
    }

    pub fn unlimited() -> Self {
        Self { left_ns: i64::MAX, left_for_steps_ns: i64::MAX }
    }

    /// The same for a bounce, in which steps take turns as they do live, and all else is done at once.
    pub fn without_deadline(self) -> Self {
        Self { left_ns: i64::MAX, ..self }
    }

    pub fn spend_on_step(&mut self, cost_ns: u32) {
        self.spend(cost_ns);
        self.left_for_steps_ns -= i64::from(cost_ns);
    }

    pub fn has_room_for_steps(&self) -> bool {
        self.left_for_steps_ns > 0
    }

    pub fn spend(&mut self, cost_ns: u32) {
        self.left_ns -= i64::from(cost_ns);
    }

    pub fn is_spent(&self) -> bool {
        self.left_ns <= 0
    }

    /// Makes sure that `least_ns` are left.
    pub fn top_up(&mut self, least_ns: f64) {
        self.left_ns = self.left_ns.max(least_ns as i64);
    }
}

#[cfg(test)]
thread_local! {
    /// All that this thread's organisms have done, whether or not a budget paid for it.
    pub static WORK_DONE_NS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// Notes work at the place where it is done, for the tests that bound it.
#[inline(always)]
pub fn record(_cost_ns: u32) {
    #[cfg(test)]
    WORK_DONE_NS.set(WORK_DONE_NS.get() + u64::from(_cost_ns));
}
