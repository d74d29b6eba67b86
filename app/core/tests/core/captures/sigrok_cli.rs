//! sigrok's own decoder reads the generated captures as ledbench does.

use std::process::Command;

use proptest::prelude::*;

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
}
