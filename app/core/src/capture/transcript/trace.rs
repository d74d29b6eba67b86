//! The `i2c` and `smbus` events of a Linux kernel's trace.
//!
//! Ref: `include/trace/events/i2c.h` and `smbus.h` of Linux.

use std::collections::{BTreeMap, BTreeSet};

use ledbench_backends::internal::shell::{Refusal, hex};
use ledbench_backends::{Message, Transfer};
use ledbench_chips::Address;

use super::{Entry, Fact};
use crate::terminal::Shown;

const TEN_BIT_FLAG: u32 = 0x10;
/// The limit of Linux's i2c-dev.
const LONGEST_READ: usize = 8192;
const MOST_MESSAGES: usize = 256;
const BROKEN: &str = "this event of the trace is cut short, or has a 10-bit address";
const NO_START: &str = "the trace does not show how this transfer began";

/// One line.
pub(super) struct Event<'a> {
    /// `i2c` or `smbus`.
    layer: &'a str,
    /// `write`, `read`, `reply` or `result`.
    step: &'a str,
    bus: u32,
    time_s: Option<f64>,
    fields: &'a str,
}

impl<'a> Event<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let (head, rest) = line.rsplit_once(" i2c-")?;
        let mut words = head.trim_end().strip_suffix(':')?.rsplit([' ', '\t', ':']);
        let (layer, step) = words.next()?.split_once('_')?;
        let (bus, fields) = rest.split_once(' ')?;
        let time_s = words.filter(|word| word.contains('.')).find_map(|word| word.parse().ok());
        let is_known = ["i2c", "smbus"].contains(&layer)
            && ["write", "read", "reply", "result"].contains(&step);
        is_known.then_some(Self { layer, step, bus: bus.parse().ok()?, time_s, fields })
    }

    fn field(&self, label: &str) -> Option<&'a str> {
        self.fields.split_whitespace().find_map(|word| word.strip_prefix(label))
    }

    fn address(&self) -> Option<Address> {
        let is_seven_bit = hex(self.field("f=")?)? & TEN_BIT_FLAG == 0;
        Address::new(u8::try_from(hex(self.field("a=")?)?).ok()?).ok().filter(|_| is_seven_bit)
    }

    fn length(&self) -> Option<usize> {
        self.field("l=")?.parse().ok().filter(|&length| length <= LONGEST_READ)
    }

    /// The bytes of `l=2 [08-aa]`. The kernel prints no more than 64.
    fn data(&self) -> Option<Vec<u8>> {
        let cells = self.field("[")?.strip_suffix(']')?.split_terminator('-');
        let data: Vec<_> =
            cells.map(|own| u8::from_str_radix(own, 16).ok()).collect::<Option<_>>()?;
        (data.len() == self.length()?).then_some(data)
    }

    fn protocol(&self) -> Option<&'a str> {
        self.fields.split_whitespace().nth(3)
    }

    /// The data of an SMBus event, less the length that only the kernel's buffer holds.
    fn smbus_data(&self) -> Option<Vec<u8>> {
        let skipped = usize::from(self.protocol()? == "I2C_BLOCK_DATA");
        Some(self.data()?.get(skipped..)?.to_vec())
    }

    /// The messages that a `write` or a `read` event begins.
    fn messages(&self) -> Option<Vec<Message>> {
        let address = self.address()?;
        let (write, read) =
            (|data| Message::Write { address, data }, |count| Message::Read { address, count });
        let command = || u8::try_from(hex(self.field("c=")?)?).ok();
        Some(match (self.layer, self.step) {
            ("i2c", "write") => vec![write(self.data()?)],
            ("i2c", _) => vec![read(self.length()?)],
            _ => match (self.step, self.protocol()?) {
                (_, "QUICK") => vec![write(Vec::new())],
                ("write", _) => vec![write([vec![command()?], self.smbus_data()?].concat())],
                (_, "BYTE") => vec![read(1)],
                // The reply gives the length.
                _ => vec![write(vec![command()?]), read(1)],
            },
        })
    }
}

/// A transfer that awaits its result.
struct Open {
    line: usize,
    time_s: Option<f64>,
    /// `None` once one of its events could not be read.
    transfer: Option<Transfer>,
    read: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Trace {
    /// By bus, and by whether it is an SMBus transfer.
    open: BTreeMap<(u32, bool), Open>,
    /// The buses whose SMBus transfer is being told by the I²C events inside it.
    emulating: BTreeSet<u32>,
}

impl Trace {
    /// Takes the event on `line`, and adds each transfer that it ends to `entries`.
    pub fn take(
        &mut self,
        event: &Event,
        line: usize,
        entries: &mut Vec<Entry>,
    ) -> Result<(), &'static str> {
        let key @ (bus, is_smbus) = (event.bus, event.layer == "smbus");
        let is_first = is_smbus || event.field("#") == Some("0");
        match event.step {
            "write" | "read" if is_first => {
                if is_smbus {
                    self.emulating.remove(&bus);
                } else if self.open.remove(&(bus, true)).is_some() {
                    self.emulating.insert(bus);
                }
                let transfer = event.messages().map(|messages| Transfer { messages });
                let is_read = transfer.is_some();
                let open = Open { line, time_s: event.time_s, transfer, read: Vec::new() };
                // A trace can be made without the events that give the results.
                entries.extend(self.open.insert(key, open).and_then(|own| own.end(bus, None)));
                is_read.then_some(()).ok_or(BROKEN)
            }
            _ if is_smbus && self.emulating.contains(&bus) => Ok(()),
            "result" => {
                let result = event.field("ret=").or(event.field("res="));
                let result = result.and_then(|own| own.parse().ok()).ok_or(BROKEN)?;
                entries.extend(
                    self.open.remove(&key).ok_or(NO_START)?.end(bus, Some((result, is_smbus))),
                );
                Ok(())
            }
            _ => {
                let open = self.open.get_mut(&key).ok_or(NO_START)?;
                open.go_on(event).ok_or_else(|| {
                    open.transfer = None;
                    BROKEN
                })
            }
        }
    }

    pub fn is_under_way(&self) -> bool {
        !self.open.is_empty()
    }

    /// The transfers whose result the trace does not show.
    pub fn finish(self) -> impl Iterator<Item = Entry> {
        self.open.into_iter().filter_map(|((bus, _), open)| open.end(bus, None))
    }
}

impl Open {
    fn go_on(&mut self, event: &Event) -> Option<()> {
        let messages = &mut self.transfer.as_mut()?.messages;
        match (event.layer, event.step, messages.last_mut()) {
            ("smbus", _, Some(Message::Read { count, .. })) => {
                self.read = event.smbus_data()?;
                *count = self.read.len();
            }
            ("smbus", ..) => {}
            (_, "reply", _) => self.read.extend(event.data()?),
            _ => messages.extend(event.messages()?),
        }
        (messages.len() <= MOST_MESSAGES).then_some(())
    }

    /// An SMBus result is 0 for success, and an I²C one is the number of messages that went out.
    fn end(self, bus: u32, result: Option<(i32, bool)>) -> Option<Entry> {
        let transfer = self.transfer?;
        let shown = match result {
            Some((error @ ..0, _)) => Shown::Failed(Refusal::from_errno(error.unsigned_abs())),
            Some((sent, false)) if (sent as usize) < transfer.messages.len() => {
                Shown::Failed(Refusal::Nack)
            }
            _ => Shown::Done(self.read),
        };
        let fact = Fact::Traced { transfer, shown, time_s: self.time_s };
        Some(Entry { line: self.line, bus: Some(bus.to_string()), fact })
    }
}
