//! From what a transcript shows to the recording of one bus.

use std::collections::BTreeSet;
use std::time::Duration;

use ledbench_backends::{Message, Transfer};
use ledbench_chips::{Address, Time};

use super::{Entry, Fact, ScanAnswer, Transcript, TranscriptFacts, scan};
use crate::capture::collector::Collector;
use crate::capture::{Recording, RegisterDump};
use crate::files::{FileError, LeftOut};
use crate::terminal::{Prompt, Shown, why_unsent};

/// The time from one transfer to the next where the text gives none. No chip needs longer.
const PAUSE: Duration = Duration::from_millis(10);
const MOST_SCANS_TOLD: usize = 8;

const NO_ANSWER: &str = "every cell is XX, so the chip never answered: \
                         check the bus number, the address and the wiring";
const NO_ADDRESS: &str = "this table names no address: put its i2cdump command above it";
const SECOND_DUMP: &str =
    "a second dump begins here: keep only one, or put its i2cdump command above each";
const COMMENT: &str = "other commands have no prompt, so this `#` is taken to begin a comment";
const IN_THE_TRACE: &str = "the kernel's trace is taken for what the commands sent";
const UNCLEAR: &str =
    "the output does not say which of these transfers failed: run them one by one";
const UNSHOWN: &str = "the output does not show all that was read, and the rest stays unknown";
const MIXED_RADIX: &str = "the numbers of this list do not all fit one radix";

/// A transcript being made into the recording of one bus.
struct Assembly {
    collector: Collector,
    count: usize,
    now: Time,
    /// The first time of the trace, and where that is in the recording.
    trace_start: Option<(f64, Time)>,
    transcript_facts: TranscriptFacts,
    left_out: LeftOut,
    notes: Vec<String>,
}

impl Transcript {
    /// The recording of `entries`, in which each list has been read.
    pub(super) fn assemble(
        &self,
        entries: &[(&Entry, Option<RegisterDump>)],
        left_out: LeftOut,
    ) -> Result<Recording, FileError> {
        let scans = entries.iter().filter_map(|(entry, _)| match &entry.fact {
            Fact::Scan(map) => {
                Some(format!("The scan on line {} {}", entry.line, scan::summary(map)))
            }
            _ => None,
        });
        let notes: Vec<_> = scans.take(MOST_SCANS_TOLD).chain(self.note.clone()).collect();
        let refuse = |line, why: &str| Err(FileError::at(&self.name, line, why));
        let others = entries.iter().filter(|(entry, _)| !matches!(entry.fact, Fact::Scan(_)));
        match others.clone().take(2).collect::<Vec<_>>()[..] {
            [(entry, Some(dump))] if is_blank(dump) && dump.address.is_none() => {
                return refuse(entry.line, NO_ANSWER);
            }
            [(_, Some(dump))] if !is_blank(dump) => {
                let notes = [dump.notes.clone(), notes, left_out.sentences()].concat();
                return Ok(Recording::Dump(RegisterDump { notes, ..dump.clone() }));
            }
            [_, (second, _)]
                if addresses(entries).is_empty() && others.clone().all(|own| own.1.is_some()) =>
            {
                return refuse(second.line, SECOND_DUMP);
            }
            _ => {}
        }

        let mut assembly = Assembly {
            collector: Collector::default(),
            count: 0,
            now: Time::ZERO,
            trace_start: None,
            transcript_facts: TranscriptFacts::default(),
            left_out,
            notes,
        };
        assembly
            .add_all(entries, self.shows_outcomes)
            .map_err(|(line, why)| FileError::at(&self.name, line, why))?;
        let Assembly { collector, transcript_facts, left_out, notes, trace_start, .. } = assembly;
        let Some(mut capture) = collector.finish() else {
            let (line, why) =
                left_out.chief(|_| true).unwrap_or((1, "nothing on the bus answered"));
            return refuse(line, why);
        };
        capture.notes = [notes, left_out.sentences()].concat();
        capture.has_times = trace_start.is_some();
        capture.transcript_facts = Some(Box::new(transcript_facts));
        Ok(Recording::Capture(capture))
    }
}

fn is_blank(dump: &RegisterDump) -> bool {
    dump.cells.iter().all(Option::is_none)
}

/// The addresses that the commands, the trace and the dumps name.
fn addresses(entries: &[(&Entry, Option<RegisterDump>)]) -> BTreeSet<Address> {
    let mut addresses = BTreeSet::new();
    for (entry, dump) in entries {
        addresses.extend(dump.as_ref().and_then(|own| own.address));
        if let Fact::Typed { transfer, .. } | Fact::Traced { transfer, .. } = &entry.fact {
            addresses.extend(transfer.messages.iter().map(Message::address));
        }
    }
    addresses
}

impl Assembly {
    fn add_all(
        &mut self,
        entries: &[(&Entry, Option<RegisterDump>)],
        shows_outcomes: bool,
    ) -> Result<(), (usize, String)> {
        let has = |test: fn(&Fact) -> bool| entries.iter().any(|(entry, _)| test(&entry.fact));
        let has_trace = has(|fact| matches!(fact, Fact::Traced { .. }));
        let has_bare = has(|fact| matches!(fact, Fact::Typed { prompt: Prompt::None, .. }));
        let has_more = has(|fact| !matches!(fact, Fact::Typed { .. }));
        self.transcript_facts.assumes_acks = has_bare && !shows_outcomes && !has_more;
        let addresses = addresses(entries);
        let only_address = addresses.first().copied().filter(|_| addresses.len() == 1);

        for (Entry { line, fact, .. }, dump) in entries {
            let line = *line;
            let added = match (fact, dump) {
                (_, Some(dump)) => self.add_dump(line, dump, only_address),
                (Fact::Typed { .. }, _) if has_trace => self.leave_out(line, IN_THE_TRACE),
                (Fact::Typed { prompt: Prompt::Root, .. }, _) if has_bare => {
                    self.leave_out(line, COMMENT)
                }
                (Fact::Typed { transfer, shown, .. }, _) => self.add(line, transfer, shown, None),
                (Fact::Traced { transfer, shown, time_s }, _) => {
                    self.add(line, transfer, shown, *time_s)
                }
                (Fact::Scan(map), _) => {
                    self.transcript_facts.scan.extend(map);
                    let mut tried = map.iter().filter(|(_, answer)| **answer != ScanAnswer::Held);
                    tried.try_for_each(|(&address, &answer)| {
                        self.push(
                            &Transfer::write(address, []),
                            answer == ScanAnswer::Answered,
                            &[],
                            None,
                        )
                    })
                }
                (Fact::Dump(_) | Fact::List(_), None) => self.leave_out(line, MIXED_RADIX),
            };
            added.map_err(|why| (line, why))?;
        }
        Ok(())
    }

    fn leave_out(&mut self, line: usize, why: &str) -> Result<(), String> {
        self.left_out.add(line, why);
        Ok(())
    }

    fn add_dump(
        &mut self,
        line: usize,
        dump: &RegisterDump,
        only: Option<Address>,
    ) -> Result<(), String> {
        let Some(address) = dump.address.or(only) else { return self.leave_out(line, NO_ADDRESS) };
        if dump.address.is_none() && self.notes.len() < 2 * MOST_SCANS_TOLD {
            self.notes.push(format!(
                "The table on line {line} names no address, and is taken to be of {address}."
            ));
        }
        let new_notes: Vec<_> =
            dump.notes.iter().filter(|own| !self.notes.contains(own)).cloned().collect();
        self.notes.extend(new_notes);
        let first =
            (0..=u8::MAX).zip(dump.cells).find_map(|(control, cell)| Some((control, cell?)));
        let Some((control, value)) = first else {
            return self.push(&Transfer::write_read(address, [0], 1), false, &[], None);
        };
        let dump = RegisterDump { address: Some(address), ..dump.clone() };
        self.transcript_facts.dumps.insert(self.count, dump);
        self.push(&Transfer::write_read(address, [control], 1), true, &[value], None)
    }

    fn add(
        &mut self,
        line: usize,
        transfer: &Transfer,
        shown: &Shown,
        time_s: Option<f64>,
    ) -> Result<(), String> {
        let is_for_one =
            transfer.messages.windows(2).all(|two| two[0].address() == two[1].address());
        match shown {
            Shown::Done(read) => {
                if read.len() < transfer.read_len() {
                    self.left_out.add(line, UNSHOWN);
                }
                self.push(transfer, true, read, time_s)
            }
            Shown::Failed(refusal) if let Some(why) = why_unsent(*refusal) => {
                self.leave_out(line, why)
            }
            Shown::Failed(_) if is_for_one => self.push(transfer, false, &[], time_s),
            Shown::Failed(_) | Shown::Unclear => self.leave_out(line, UNCLEAR),
            Shown::Skipped => Ok(()),
        }
    }

    /// A transfer that failed ends with its first message, whose bytes say what was meant.
    fn push(
        &mut self,
        transfer: &Transfer,
        is_acked: bool,
        read: &[u8],
        time_s: Option<f64>,
    ) -> Result<(), String> {
        let (at, mut read) = (self.next_time(time_s), read.iter().copied());
        for message in transfer.messages.iter().take(if is_acked { usize::MAX } else { 1 }) {
            self.collector.start(at);
            self.collector.address(message.address(), message.direction(), is_acked)?;
            match message {
                Message::Write { data, .. } => {
                    data.iter().try_for_each(|&byte| self.collector.data(byte, is_acked))?;
                }
                Message::Read { count, .. } => {
                    for (number, byte) in (1..=*count).zip(&mut read) {
                        self.collector.data(byte, number < *count)?;
                    }
                }
            }
        }
        self.collector.stop();
        self.count += 1;
        Ok(())
    }

    fn next_time(&mut self, time_s: Option<f64>) -> Time {
        const LONGEST_TRACE_S: f64 = 1e9;
        let paused = if self.count == 0 { Time::ZERO } else { self.now + PAUSE };
        self.now = match time_s.filter(|own| own.is_finite()) {
            Some(time_s) => {
                let (first_s, start) = *self.trace_start.get_or_insert((time_s, paused));
                let micros = ((time_s - first_s).clamp(0.0, LONGEST_TRACE_S) * 1e6).round();
                self.now.max(start + Duration::from_micros(micros as u64))
            }
            None => paused,
        };
        self.now
    }
}
