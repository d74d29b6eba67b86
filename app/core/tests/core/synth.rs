//! Writes transfers as the files that logic analysers save.
//!
//! It needs only `ledbench-core`, `ledbench-chips` and `zip`, so other targets can include it.
#![allow(dead_code, reason = "each target that includes it uses a part")]

use std::io::{Cursor, Write};
use std::time::Duration;

use ledbench_chips::{Address, Direction, Time};
use ledbench_core::capture::{CapturedMessage, CapturedTransfer};
use zip::write::{SimpleFileOptions, ZipWriter};

/// A write that is acknowledged throughout.
pub fn write(address: u8, data: &[u8]) -> CapturedMessage {
    CapturedMessage {
        address: Address::new(address).unwrap(),
        direction: Direction::Write,
        is_acked: true,
        data: data.to_vec(),
        acks: vec![true; data.len()],
    }
}

/// A read, whose last byte the controller refuses.
pub fn read(address: u8, data: &[u8]) -> CapturedMessage {
    let acks = (1..=data.len()).map(|count| count < data.len()).collect();
    CapturedMessage { direction: Direction::Read, acks, ..write(address, data) }
}

/// A write to an address that nothing answers.
pub fn refused(address: u8) -> CapturedMessage {
    CapturedMessage { is_acked: false, ..write(address, &[]) }
}

/// A transfer for each list of messages, one every `period`, the first after one period.
pub fn spaced(
    period: Duration,
    transfers: impl IntoIterator<Item = Vec<CapturedMessage>>,
) -> Vec<CapturedTransfer> {
    let timed = |(n, messages)| CapturedTransfer { at: Time::ZERO + period * n, messages };
    (1..).zip(transfers).map(timed).collect()
}

/// Which of Saleae's programs exports.
#[derive(Clone, Copy, PartialEq)]
pub enum Logic {
    One,
    Two,
}

/// How a sigrok file is laid out.
#[derive(Clone, Copy, Debug)]
pub struct Sr {
    pub version: u8,
    pub rate_hz: u64,
    pub unit_size: usize,
    /// The bits of SCL and SDA in a sample.
    pub bits: [usize; 2],
    pub chunk_bytes: usize,
}

impl Default for Sr {
    fn default() -> Self {
        Self { version: 2, rate_hz: 24_000_000, unit_size: 1, bits: [0, 1], chunk_bytes: 4 << 20 }
    }
}

/// SCL and SDA over time.
pub struct Wave {
    /// What the files call the two.
    pub names: [&'static str; 2],
    /// Nanoseconds, and both levels from then on.
    pub steps: Vec<(u64, [bool; 2])>,
    quarter_nanos: u64,
    now: u64,
}

impl Wave {
    /// Each transfer starts at its time, or as soon after as the bus is free.
    pub fn new(transfers: &[CapturedTransfer], clock_hz: u64) -> Self {
        let (steps, quarter_nanos) = (vec![(0, [true, true])], 250_000_000 / clock_hz);
        let mut wave = Self { names: ["SCL", "SDA"], steps, quarter_nanos, now: quarter_nanos };
        for transfer in transfers {
            wave.now = wave.now.max(transfer.at.as_nanos());
            for (index, message) in transfer.messages.iter().enumerate() {
                if index > 0 {
                    wave.hold(&[[false, true], [true, true]]);
                }
                wave.hold(&[[true, false], [false, false]]);
                let is_read = message.direction == Direction::Read;
                wave.byte(message.address.get() << 1 | u8::from(is_read), message.is_acked);
                for (&value, &is_acked) in message.data.iter().zip(&message.acks) {
                    wave.byte(value, is_acked);
                }
            }
            wave.hold(&[[false, false], [true, false], [true, true], [true, true]]);
        }
        wave
    }

    fn byte(&mut self, value: u8, is_acked: bool) {
        for sda in (0..8).rev().map(|bit| value >> bit & 1 == 1).chain([!is_acked]) {
            self.hold(&[false, true, true, false].map(|scl| [scl, sda]));
        }
    }

    fn hold(&mut self, quarters: &[[bool; 2]]) {
        for &levels in quarters {
            if self.steps.last().unwrap().1 != levels {
                self.steps.push((self.now, levels));
            }
            self.now += self.quarter_nanos;
        }
    }

    /// A value change dump, in nanoseconds.
    pub fn vcd(&self) -> String {
        let [scl, sda] = self.names;
        let mut text = format!(
            "$timescale 1 ns $end\n$scope module bench $end\n$var wire 1 ! {scl} $end\n\
             $var wire 1 % {sda} $end\n$upscope $end\n$enddefinitions $end\n"
        );
        for (nanos, levels) in &self.steps {
            let [scl, sda] = levels.map(u8::from);
            text += &format!("#{nanos}\n{scl}!\n{sda}%\n");
        }
        text + &format!("#{}\n", self.now)
    }

    /// Saleae's raw digital export.
    pub fn raw_csv(&self, logic: Logic) -> String {
        let (time, comma) = if logic == Logic::One { ("Time[s]", ", ") } else { ("Time [s]", ",") };
        let mut text = format!("{time}{comma}{}\n", self.names.join(comma));
        for &(nanos, levels) in &self.steps {
            let [scl, sda] = levels.map(u8::from);
            text += &format!("{}{comma}{scl}{comma}{sda}\n", seconds(nanos));
        }
        text
    }

    /// A sigrok archive. It needs four samples or more in each period of the clock.
    pub fn sr(&self, layout: Sr) -> Vec<u8> {
        let Sr { version, rate_hz, unit_size, bits, chunk_bytes } = layout;
        let mut samples = Vec::new();
        let ends = self.steps.iter().skip(1).map(|step| step.0).chain([self.now]);
        for ((_, levels), end) in self.steps.iter().zip(ends) {
            let mut sample = vec![0; unit_size];
            for (bit, &level) in bits.iter().zip(levels) {
                sample[bit / 8] |= u8::from(level) << (bit % 8);
            }
            let count = (u128::from(end) * u128::from(rate_hz) / 1_000_000_000) as usize;
            samples.extend(sample.repeat(count - samples.len() / unit_size));
        }

        let ([scl, sda], [scl_probe, sda_probe]) = (self.names, bits.map(|bit| bit + 1));
        let metadata = format!(
            "[global]\nsigrok version=0.5.2\n[device 1]\ncapturefile=logic-1\ntotal probes={}\n\
             samplerate={rate_hz} Hz\nprobe{scl_probe}={scl}\nprobe{sda_probe}={sda}\n\
             unitsize={unit_size}\n",
            unit_size * 8
        );
        let metadata = metadata.replace('=', if version == 1 { " = " } else { "=" });
        let digit = [b'0' + version];
        let mut members =
            vec![("version".into(), &digit[..]), ("metadata".into(), metadata.as_bytes())];
        if version == 1 {
            members.push(("logic-1".to_owned(), &samples));
        } else {
            let chunks = (1..).zip(samples.chunks(chunk_bytes));
            members.extend(chunks.map(|(number, chunk)| (format!("logic-1-{number}"), chunk)));
        }
        archive(members)
    }
}

/// A zip archive of named members.
pub fn archive<'a>(members: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

const ROW_NANOS: u64 = 1000;

/// Logic 1's I²C export, which has no row for an acknowledged address without data.
pub fn logic1_csv(transfers: &[CapturedTransfer]) -> String {
    let mut text = "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n".to_owned();
    let (mut now, mut packet) = (0, 0);
    for transfer in transfers {
        now = transfer.at.as_nanos().max(now);
        for CapturedMessage { address, direction, is_acked, data, acks } in &transfer.messages {
            if !is_acked {
                text += &format!("{},,{address},,{direction:?},NAK\n", seconds(now));
            }
            for (value, &is_acked) in data.iter().zip(acks) {
                let (time, ack) = (seconds(now), if is_acked { "ACK" } else { "NAK" });
                text += &format!("{time},{packet},{address},{value:#04X},{direction:?},{ack}\n");
                now += ROW_NANOS;
            }
            (now, packet) = (now + ROW_NANOS, packet + 1);
        }
    }
    text
}

/// Logic 2's table export.
pub fn logic2_csv(transfers: &[CapturedTransfer]) -> String {
    let mut text =
        "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n".to_owned();
    let mut now = 0;
    for transfer in transfers {
        now = transfer.at.as_nanos().max(now);
        let mut row = |kind: &str, cells: &str| {
            text += &format!("\"I2C\",\"{kind}\",{},4e-08,{cells}\n", seconds(now));
            now += ROW_NANOS;
        };
        for CapturedMessage { address, direction, is_acked, data, acks } in &transfer.messages {
            row("start", ",,,");
            row("address", &format!("{is_acked},{address},{},", *direction == Direction::Read));
            for (value, is_acked) in data.iter().zip(acks) {
                row("data", &format!("{is_acked},,,{value:#04X}"));
            }
        }
        row("stop", ",,,");
    }
    text
}

fn seconds(nanos: u64) -> String {
    format!("{}.{:09}", nanos / 1_000_000_000, nanos % 1_000_000_000)
}
