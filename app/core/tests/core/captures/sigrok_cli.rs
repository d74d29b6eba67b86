//! sigrok's own decoder reads the generated captures as ledbench does, and ledbench reads
//! what sigrok-cli exports of them.

use std::process::Command;

use proptest::prelude::*;
use proptest::sample::select;

use super::properties::any_traffic;
use super::*;
use crate::rig::seeded;

const SHOWN: &str =
    "i2c=start:repeat-start:stop:ack:nack:address-read:address-write:data-read:data-write";

fn sigrok_says(file: &[u8], options: &[&str]) -> Vec<String> {
    let file = saved(file);
    let mut command = Command::new("sigrok-cli");
    command.args(options).args(["-P", "i2c:scl=SCL:sda=SDA", "-A", SHOWN, "-i"]).arg(file.path());
    let text = String::from_utf8(command.output().unwrap().stdout).unwrap().to_lowercase();
    let events = text.lines().map(|line| line.trim_start_matches("i2c-1: ").to_owned());
    events.filter(|event| event != "read" && event != "write").collect()
}

fn ledbench_says(file: &[u8]) -> Vec<String> {
    let ack = |is_acked| if is_acked { "ack" } else { "nack" }.to_owned();
    let mut events = Vec::new();
    for transfer in capture(file).transfers {
        for (index, message) in transfer.messages.into_iter().enumerate() {
            let way = format!("{:?}", message.direction).to_lowercase();
            events.push(if index == 0 { "start" } else { "start repeat" }.to_owned());
            events.push(format!("address {way}: {:02x}", message.address.get()));
            events.push(ack(message.is_acked));
            for (value, is_acked) in message.data.into_iter().zip(message.acks) {
                events.extend([format!("data {way}: {value:02x}"), ack(is_acked)]);
            }
        }
        events.push("stop".to_owned());
    }
    events
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    #[ignore = "needs sigrok-cli"]
    fn archives_agree(sent in any_traffic(), version in 1..=2_u8) {
        let file = Wave::new(&sent, 100_000).sr(Sr { version, ..Sr::default() });
        prop_assert_eq!(ledbench_says(&file), sigrok_says(&file, &[]));
    }

    #[test]
    #[ignore = "needs sigrok-cli"]
    fn value_change_dumps_agree(sent in any_traffic()) {
        let file = Wave::new(&sent, 100_000).vcd().into_bytes();
        prop_assert_eq!(ledbench_says(&file), sigrok_says(&file, &["-I", "vcd:downsample=100"]));
    }

    #[test]
    #[ignore = "needs sigrok-cli"]
    fn its_own_exports_come_back(
        sent in any_traffic(),
        (clock_hz, rate_hz) in select(&[(100_000, 400_000), (400_000, 6_000_000), (1_000_000, 24_000_000)][..]),
    ) {
        let archive = Wave::new(&sent, clock_hz).sr(Sr { rate_hz, chunk_bytes: 50_000, ..Sr::default() });
        let (expected, file) = (capture(&archive), saved(&archive));
        let export = |arguments: &str| {
            let mut command = Command::new("sigrok-cli");
            let output = command.arg("-i").arg(file.path()).args(arguments.split(' ')).output();
            capture_as(&String::from_utf8(output.unwrap().stdout).unwrap(), |options| {
                options.address_bits = if arguments.contains("unshifted") { "8" } else { "7" }.parse().ok();
                options.time_unit = format!("{rate_hz} Hz").parse().ok().filter(|_| arguments.contains("samplenum"));
            })
        };
        for arguments in [
            "-O csv",
            "-O csv:label=off",
            "-O csv:time=true:label=channel",
            "-O csv:time=true:dedup=true",
            "-P i2c --protocol-decoder-samplenum",
        ] {
            let got = export(arguments);
            prop_assert_eq!(messages(&got.transfers), messages(&sent), "{}", arguments);
            let is_on_time = |(got, own): (&CapturedTransfer, &CapturedTransfer)| {
                got.at.as_nanos().abs_diff(own.at.as_nanos()) <= 1
            };
            prop_assert!(got.transfers.iter().zip(&expected.transfers).all(is_on_time), "{}", arguments);
            prop_assert_eq!((got.transfers.len(), got.notes.len()), (sent.len(), 0), "{}", arguments);
        }
        for arguments in ["-P i2c", "-P i2c:address_format=unshifted -A i2c=addr-data"] {
            let got = export(arguments);
            prop_assert_eq!(messages(&got.transfers), messages(&sent), "{}", arguments);
            prop_assert_eq!((got.transfers.len(), got.has_times), (sent.len(), false));
        }
    }
}
