//! Telling the caller how far reading has come, and hearing when to stop.

use std::ops::ControlFlow;

const BYTES_BETWEEN_REPORTS: u64 = 1 << 18;

pub(super) struct Progress<'a> {
    listener: &'a mut dyn FnMut(f32) -> ControlFlow<()>,
    total: Option<u64>,
    next_report: u64,
}

impl<'a> Progress<'a> {
    /// Without a `total` of bytes, the share stays at 0 until the end.
    pub fn new(listener: &'a mut dyn FnMut(f32) -> ControlFlow<()>, total: Option<u64>) -> Self {
        Self { listener, total, next_report: 0 }
    }

    /// Counts from nothing again, towards another total.
    pub fn restart(&mut self, total: u64) {
        (self.total, self.next_report) = (Some(total), 0);
    }

    pub fn reach(&mut self, done: u64) -> Result<(), String> {
        if done < self.next_report {
            return Ok(());
        }
        self.next_report = done + BYTES_BETWEEN_REPORTS;
        self.report(self.total.map_or(0.0, |total| (done as f32 / total.max(1) as f32).min(1.0)))
    }

    pub fn finish(mut self) -> Result<(), String> {
        self.report(1.0)
    }

    fn report(&mut self, share: f32) -> Result<(), String> {
        (self.listener)(share).continue_value().ok_or_else(|| "reading was cancelled".into())
    }
}
