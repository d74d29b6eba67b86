//! What the doctor says of the bench, worked out once for each change.

use ledbench_core::bench::Bench;
use ledbench_core::doctor::{Finding, Lights};
use ledbench_core::internal::Overlay;

#[derive(Default)]
pub(super) struct Diagnosis {
    /// The revision of the bench that it is for.
    revision: Option<u64>,
    findings: Vec<Finding>,
    lights: Vec<Lights>,
}

impl Diagnosis {
    pub(super) fn of(&mut self, bench: &Bench) -> (&[Finding], &[Lights]) {
        let revision = Some(bench.revision());
        // A test light darkens the other LEDs on purpose.
        if self.revision != revision && bench.overlay() != Some(Overlay::TestLight) {
            let case = bench.case();
            *self = Self { revision, findings: case.findings(), lights: case.lights() };
        }
        (&self.findings, &self.lights)
    }
}
