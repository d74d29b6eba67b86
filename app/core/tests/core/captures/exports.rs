//! Writes traffic in the layout of each tool's export, with the timing that the wire would have.

use std::fmt::Write;

use ledbench_chips::Direction;

use super::*;

/// How a tool was set to show numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Hex,
    Decimal,
    Binary,
    Logic1Ascii,
    Logic1AsciiAndHex,
    Logic2Ascii,
}

impl Base {
    pub fn show(self, byte: u8) -> String {
        match (self, byte) {
            (Self::Hex, _) => format!("{byte:#04X}"),
            (Self::Decimal, _) => byte.to_string(),
            (Self::Binary, _) => format!("0b {:04b} {:04b}", byte >> 4, byte & 15),
            (Self::Logic1AsciiAndHex, _) => {
                format!("{} ({byte:#04X})", Self::Logic1Ascii.show(byte))
            }
            (_, b',') => "COMMA".into(),
            (_, b'\t' | b'\n' | b'\r') => byte.escape_ascii().to_string(),
            (Self::Logic1Ascii, b' ') => "' '".into(),
            (_, b' '..=b'~') => char::from(byte).into(),
            (Self::Logic1Ascii, _) => format!("'{byte}'"),
            (_, 0) => r"\0".into(),
            _ => format!(r"\x{byte:02X}"),
        }
    }
}

#[derive(Clone, Copy)]
enum Event<'a> {
    Start { is_repeat: bool },
    Address(&'a CapturedMessage),
    Data { message: &'a CapturedMessage, value: u8, is_acked: bool },
    Stop,
}

#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    pub transfers: &'a [CapturedTransfer],
    pub clock_hz: u64,
    pub base: Base,
    pub has_8_bits: bool,
}

fn ack(is_acked: bool, no: &str) -> &str {
    if is_acked { "ACK" } else { no }
}

fn seconds(nanos: u64) -> String {
    format!("{}.{:09}", nanos / 1_000_000_000, nanos % 1_000_000_000)
}

/// A moment just before the end of a leap day, so that the traffic runs into March.
pub fn date(nanos: u64) -> String {
    match nanos.checked_sub(3_000_000) {
        None => format!("2028-02-29T23:59:59.{:09}+00:00", 997_000_000 + nanos),
        Some(nanos) => format!("2028-03-01T00:00:0{}+00:00", seconds(nanos)),
    }
}

impl<'a> Export<'a> {
    pub fn of(transfers: &'a [CapturedTransfer]) -> Self {
        Self { transfers, clock_hz: 100_000, base: Base::Hex, has_8_bits: false }
    }

    /// Each with the nanosecond at which it begins.
    fn events(&self) -> Vec<(u64, Event<'a>)> {
        let (mut events, mut now) = (Vec::new(), 0);
        for transfer in self.transfers {
            now = transfer.at.as_nanos().max(now);
            let mut add = |event, bits: u64| {
                events.push((now, event));
                now += bits * 1_000_000_000 / self.clock_hz;
            };
            for (index, message) in transfer.messages.iter().enumerate() {
                add(Event::Start { is_repeat: index > 0 }, 1);
                add(Event::Address(message), 9);
                for (&value, &is_acked) in message.data.iter().zip(&message.acks) {
                    add(Event::Data { message, value, is_acked }, 9);
                }
            }
            add(Event::Stop, 1);
        }
        events
    }

    fn address_byte(&self, message: &CapturedMessage) -> u8 {
        let (address, is_read) = (message.address.get(), message.direction == Direction::Read);
        if self.has_8_bits { address << 1 | u8::from(is_read) } else { address }
    }

    fn address(&self, message: &CapturedMessage) -> String {
        self.base.show(self.address_byte(message))
    }

    fn lines(&self, heading: &str, mut line: impl FnMut(u64, Event) -> Option<String>) -> String {
        let lines = self.events().into_iter().filter_map(|(at, event)| line(at, event));
        lines.fold(heading.to_owned(), |text, line| text + &line + "\n")
    }

    /// The I²C analyser's export. Logic 2 counts no packets, and Kingst's last heading is `ACK`.
    pub fn byte_rows(&self, last_heading: &str, counts_packets: bool) -> String {
        let heading = format!("Time [s],Packet ID,Address,Data,Read/Write,{last_heading}\n");
        let mut packet = 0;
        self.lines(&heading, |at, event| match event {
            Event::Start { .. } => {
                packet += u32::from(counts_packets);
                None
            }
            Event::Address(own) if !own.is_acked => {
                Some(format!("{},,{},,{:?},NAK", seconds(at), self.address(own), own.direction))
            }
            Event::Data { message, value, is_acked } => Some(format!(
                "{},{packet},{},{},{:?},{}",
                seconds(at),
                self.address(message),
                self.base.show(value),
                message.direction,
                ack(is_acked, "NAK")
            )),
            _ => None,
        })
    }

    pub fn logic2_table(&self, has_dates: bool) -> String {
        let cell = |byte| match self.base {
            Base::Logic2Ascii if byte == b',' => "\",\"".into(),
            Base::Logic2Ascii => format!("\"{}\"", self.base.show(byte)),
            _ => self.base.show(byte),
        };
        let heading = "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n";
        self.lines(heading, |at, event| {
            let (kind, cells) = match event {
                Event::Start { .. } => ("start", ",,,".into()),
                Event::Address(own) => {
                    let (address, is_read) = (own.address.get(), own.direction == Direction::Read);
                    ("address", format!("{},{},{is_read},", own.is_acked, cell(address)))
                }
                Event::Data { value, is_acked, .. } => {
                    ("data", format!("{is_acked},,,{}", cell(value)))
                }
                Event::Stop => ("stop", ",,,".into()),
            };
            let time = if has_dates { date(at) } else { seconds(at) };
            Some(format!("\"I2C\",\"{kind}\",{time},4e-08,{cells}"))
        })
    }

    pub fn logic2_terminal(&self) -> String {
        self.message_lines("", |_, own, _| {
            let way = format!("{:?}", own.direction).to_lowercase();
            let answer = if own.is_acked { "ack data:" } else { "nak" };
            format!("{way} to {} {answer} {} ", self.address(own), self.bytes(own))
        })
    }

    /// With the rows of a serial port between.
    pub fn logic1_search(&self) -> String {
        self.lines("Time [s], Analyzer Name, Decoded Protocol Result\n", |at, event| {
            let (text, is_acked) = match event {
                Event::Address(own) => {
                    (format!("Setup {:?} to [{}]", own.direction, self.address(own)), own.is_acked)
                }
                Event::Data { value, is_acked, .. } => (self.base.show(value), is_acked),
                Event::Stop => return Some(format!("{},Async Serial,COMMA", seconds(at))),
                Event::Start { .. } => return None,
            };
            Some(format!("{},I2C,{text} + {}", seconds(at), ack(is_acked, "NAK")))
        })
    }

    /// sigrok's words with their times, in the order in which its decoder gives them.
    fn sigrok_words(&self) -> Vec<(u64, String)> {
        let bit = 1_000_000_000 / self.clock_hz;
        let mut words = Vec::new();
        for (at, event) in self.events() {
            let (kind, message, value, is_acked) = match event {
                Event::Start { is_repeat } => {
                    words.push((at, if is_repeat { "Start repeat" } else { "Start" }.into()));
                    continue;
                }
                Event::Stop => {
                    words.push((at, "Stop".into()));
                    continue;
                }
                Event::Address(own) => {
                    words.push((at + 7 * bit, format!("{:?}", own.direction)));
                    ("Address", own, self.address_byte(own), own.is_acked)
                }
                Event::Data { message, value, is_acked } => ("Data", message, value, is_acked),
            };
            let way = format!("{:?}", message.direction).to_lowercase();
            words.push((at, format!("{kind} {way}: {value:02X}")));
            words.push((at + 8 * bit, ack(is_acked, "NACK").into()));
        }
        words
    }

    pub fn sigrok_cli(&self) -> String {
        self.sigrok_words().iter().map(|(_, word)| format!("i2c-1: {word}\n")).collect()
    }

    /// At 1 GHz, and sorted by the words, so that only the sample numbers give the order.
    pub fn pulseview(&self) -> String {
        let mut words = self.sigrok_words();
        words.sort_by(|a, b| a.1.cmp(&b.1));
        words.iter().map(|(at, word)| format!("{at}-{at} I²C: Address/Data: {word}\n")).collect()
    }

    pub fn dsview(&self) -> String {
        let mut text = "Id,Time[ns],1:I²C: Address/Data\n".to_owned();
        for (id, (at, word)) in (1..).zip(self.sigrok_words()) {
            writeln!(text, "{id},{at}.00,{word}").unwrap();
        }
        text
    }

    fn bytes(&self, message: &CapturedMessage) -> String {
        message.data.iter().map(|&byte| self.base.show(byte)).collect::<Vec<_>>().join(" ")
    }

    /// `line` is given each message's time, and whether a STOP follows it.
    fn message_lines(
        &self,
        heading: &str,
        line: impl Fn(u64, &CapturedMessage, bool) -> String,
    ) -> String {
        let (mut text, events) = (heading.to_owned(), self.events());
        for (index, &(_, event)) in events.iter().enumerate() {
            if let Event::Address(own) = event {
                let is_last = matches!(events[index + own.data.len() + 1].1, Event::Stop);
                writeln!(text, "{}", line(events[index - 1].0, own, is_last)).unwrap();
            }
        }
        text
    }

    pub fn kingst_messages(&self) -> String {
        self.message_lines("Time[s],Packet ID,Address,Read/Write,Data\n", |at, own, _| {
            format!(
                "{},0,{},{:?},{}",
                seconds(at),
                self.address(own),
                own.direction,
                self.bytes(own)
            )
        })
    }

    pub fn beagle(&self) -> String {
        let heading = "# Total Phase Data Center(tm) v7.00\n\
                       # Level,Index,m:s.ms.us,Dur,Len,Err,S/P,Addr,Record,Data\n\
                       0,0,0:00.000.000,,,,,,Capture started,[01/05/26 10:00:00]\n";
        self.message_lines(heading, |at, own, is_last| {
            let star = |is_acked| if is_acked { "" } else { "*" };
            let data: Vec<_> = (own.data.iter().zip(&own.acks))
                .map(|(byte, &is_acked)| format!("{byte:02X}{}", star(is_acked)))
                .collect();
            format!(
                "0,1,0:00.{:03}.{:03},90.000 us,{} B,,{},{:02X}{},{:?} Transaction,{}",
                at / 1_000_000,
                at / 1000 % 1000,
                data.len(),
                if is_last { "SP" } else { "S" },
                own.address.get(),
                star(own.is_acked),
                own.direction,
                data.join(" "),
            )
        })
    }

    pub fn i2cdriver(&self, is_csv: bool) -> String {
        let way = |own: &CapturedMessage| format!("{:?}", own.direction).to_uppercase();
        self.lines("", |_, event| {
            Some(match (event, is_csv) {
                (Event::Start { .. }, _) => return None,
                (Event::Address(own), true) => {
                    format!(
                        "START,{},{},{}",
                        way(own),
                        own.address.get(),
                        ack(own.is_acked, "NACK")
                    )
                }
                (Event::Address(own), false) => {
                    format!("<START {} {} {}>", own.address, way(own), ack(own.is_acked, "NACK"))
                }
                (Event::Data { message, value, is_acked }, true) => {
                    format!("BYTE,{},{value},{}", way(message), ack(is_acked, "NACK"))
                }
                (Event::Data { message, value, is_acked }, false) => {
                    format!("<{} {value:#04x} {}>", way(message), ack(is_acked, "NACK"))
                }
                (Event::Stop, true) => "STOP,,,".into(),
                (Event::Stop, false) => "<STOP>".into(),
            })
        })
    }

    /// A row for each change, with the time that `time` makes of its nanoseconds.
    pub fn changes(&self, heading: &str, time: impl Fn(u64) -> String) -> String {
        let steps = Wave::new(self.transfers, self.clock_hz).steps;
        let row = |&(at, levels): &(u64, [bool; 2])| {
            let [scl, sda] = levels.map(u8::from);
            format!("{},{scl},{sda}\n", time(at))
        };
        heading.to_owned() + &steps.iter().map(row).collect::<String>()
    }

    /// The levels at each multiple of `step` nanoseconds.
    pub fn samples(&self, step: u64) -> Vec<[bool; 2]> {
        let steps = Wave::new(self.transfers, self.clock_hz).steps;
        let at = |nanos| steps[steps.partition_point(|own| own.0 <= nanos) - 1].1;
        (0..steps.last().unwrap().0 / step + 10).map(|index| at(index * step)).collect()
    }

    /// Twenty samples for each clock, with slow rises, noise, and a low that is not at 0 V.
    pub fn volts(&self, supply: f64) -> (u64, Vec<[f64; 2]>) {
        let step = 50_000_000 / self.clock_hz;
        let (mut volts, mut seed) = ([supply; 2], 1_u32);
        let sample = |levels: [bool; 2]| {
            [0, 1].map(|wire| {
                let (goal, pace) = if levels[wire] { (supply, 0.4) } else { (supply * 0.08, 0.9) };
                volts[wire] += (goal - volts[wire]) * pace;
                seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                volts[wire] + supply * 0.16 * (f64::from(seed) / f64::from(u32::MAX) - 0.5)
            })
        };
        (step, self.samples(step).into_iter().map(sample).collect())
    }

    /// With SDA in millivolts, on the first channel.
    pub fn picoscope(&self, supply: f64) -> String {
        let (step, volts) = self.volts(supply);
        let mut text = "Time,Channel A,Channel B\n(us),(mV),(V)\n\n".to_owned();
        for (index, [scl, sda]) in (0..).zip(volts) {
            let micros = (index * step) as f64 / 1e3 - 20.0;
            writeln!(text, "{micros:.4},{:.1},{scl:.4}", sda * 1e3).unwrap();
        }
        text
    }

    pub fn rigol(&self, supply: f64) -> String {
        let (step, volts) = self.volts(supply);
        let mut text =
            format!("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-05,{step}e-09\n");
        for (index, [scl, sda]) in volts.iter().enumerate() {
            writeln!(text, "{index},{scl:.2e},{sda:.2e},").unwrap();
        }
        text
    }

    pub fn rigol_dho(&self, supply: f64) -> String {
        let (step, volts) = self.volts(supply);
        let mut text = format!("CH1V,CH2V,t0 =-1.000000e-05, tInc = {step}e-09,\n");
        for [scl, sda] in volts {
            writeln!(text, "{scl:+.6e},{sda:+.6e},,").unwrap();
        }
        text
    }

    pub fn keysight(&self, supply: f64) -> String {
        let (step, volts) = self.volts(supply);
        let mut text = "x-axis,1,2\nsecond,Volt,Volt\n-1.0E-03,,\n".to_owned();
        for (index, [scl, sda]) in (0..).zip(volts) {
            writeln!(text, "+{}E-09,{scl:+.3E},{sda:+.3E}", index * step).unwrap();
        }
        text
    }

    /// One file in each layout that has no test of its own for every way of saving it.
    pub fn in_every_layout(&self) -> Vec<String> {
        vec![
            self.byte_rows("ACK/NAK", false),
            self.logic2_table(true),
            self.logic2_terminal(),
            self.logic1_search(),
            self.sigrok_cli(),
            self.pulseview(),
            self.dsview(),
            self.kingst_messages(),
            self.beagle(),
            self.i2cdriver(true),
            self.i2cdriver(false),
            self.changes("time_ns,scl,sda\n", |at| at.to_string()),
            self.picoscope(3.3),
            self.rigol(3.3),
            self.rigol_dho(3.3),
            self.keysight(3.3),
        ]
    }
}
