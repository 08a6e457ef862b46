//! The steps of a stage that covers with primes, and its reports to the observer.

use core::ops::ControlFlow;

/// The observer is told after about this many steps, which is some milliseconds.
const STEPS_PER_REPORT: u64 = 1 << 22;

pub(crate) struct Work<'a> {
    /// The steps so far. Each stage adds its own.
    pub(crate) steps: u64,
    next_report: u64,
    report: &'a mut dyn FnMut(u64) -> ControlFlow<()>,
    is_halted: bool,
}

impl<'a> Work<'a> {
    /// No work yet. Now and then, `report` gets the steps, and breaks to end the search.
    pub(crate) fn new(report: &'a mut dyn FnMut(u64) -> ControlFlow<()>) -> Self {
        Self { steps: 0, next_report: STEPS_PER_REPORT, report, is_halted: false }
    }

    /// Whether the observer has ended the search. It is asked if a report is due.
    pub(crate) fn is_halted(&mut self) -> bool {
        if !self.is_halted && self.steps >= self.next_report {
            self.next_report = self.steps.saturating_add(STEPS_PER_REPORT);
            self.is_halted = (self.report)(self.steps).is_break();
        }
        self.is_halted
    }
}
