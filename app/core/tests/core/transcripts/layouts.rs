//! Writes traffic as each shell and the kernel's trace would show it.

/// An access to registers of a device, which all the layouts can hold.
#[derive(Debug, Clone)]
pub struct Access {
    pub address: u8,
    pub register: u8,
    pub is_read: bool,
    /// From 1 to 15 bytes.
    pub data: Vec<u8>,
    pub is_acked: bool,
}

pub struct Layout {
    pub name: &'static str,
    /// The most bytes that it writes in one transfer.
    pub longest_write: usize,
    pub write: fn(&Access) -> String,
}

pub const ALL: [Layout; 8] = [
    Layout { name: "i2c-tools", longest_write: 15, write: i2c_tools },
    Layout { name: "BusyBox under sh -x", longest_write: 15, write: busybox },
    Layout { name: "i2ctransfer", longest_write: 15, write: i2ctransfer },
    Layout { name: "U-Boot", longest_write: 1, write: uboot },
    Layout { name: "Zephyr", longest_write: 15, write: zephyr },
    Layout { name: "I²C events", longest_write: 15, write: |own| trace(&i2c_events(own)) },
    Layout { name: "SMBus events", longest_write: 15, write: |own| trace(&smbus_events(own)) },
    Layout { name: "both events", longest_write: 15, write: both_events },
];

fn joined(bytes: &[u8], prefix: &str, gap: &str) -> String {
    bytes.iter().map(|byte| format!("{prefix}{byte:02x}")).collect::<Vec<_>>().join(gap)
}

/// A command's line, and then its `error` or, for a read, its `values`.
fn with_output(access: &Access, command: &str, error: &str, values: &str) -> String {
    match (access.is_acked, access.is_read) {
        (false, _) => format!("{command}\n{error}\n"),
        (true, true) => format!("{command}\n{values}\n"),
        (true, false) => format!("{command}\n"),
    }
}

fn smbus_tool(access: &Access, prompt: &str, error: &str) -> String {
    let Access { address, register, data, .. } = access;
    let (place, list) = (format!("-y 1 {address:#04x} {register}"), joined(data, "0x", " "));
    let word = || format!("0x{:02x}{:02x}", data[1], data[0]);
    let (command, values) = match (access.is_read, data.len()) {
        (true, 1) => (format!("i2cget {place}"), list),
        (true, 2) => (format!("i2cget {place} w"), word()),
        (true, count) => (format!("i2cget {place} i {count}"), list),
        (false, 1) => (format!("i2cset {place} {list}"), list),
        (false, 2) => (format!("i2cset {place} {} w", word()), list),
        (false, _) => (format!("i2cset {place} {list} i"), list),
    };
    with_output(access, &format!("{prompt}{command}"), error, &values)
}

fn i2c_tools(access: &Access) -> String {
    let error = if access.is_read { "Error: Read failed" } else { "Error: Write failed" };
    smbus_tool(access, "\x1b[32mpi@box\x1b[0m:~ $ sudo ", error)
}

fn busybox(access: &Access) -> String {
    let tool = if access.is_read { "i2cget: read" } else { "i2cset: write" };
    smbus_tool(access, "+ ", &format!("{tool} failed: No such device or address"))
}

fn i2ctransfer(access: &Access) -> String {
    let Access { address, register, data, .. } = access;
    let (count, list) = (data.len(), joined(data, "0x", " "));
    let messages = match access.is_read {
        true => format!("w1@{address:#04x} {register:#04x} r{count}"),
        false => format!("w{}@{address:#04x} {register:#04x} {list}", count + 1),
    };
    let error = "Error: Sending messages failed: Remote I/O error";
    with_output(access, &format!("# i2ctransfer -y 1 {messages}"), error, &list)
}

fn characters(data: &[u8]) -> String {
    data.iter()
        .map(|&own| if (0x20..0x7F).contains(&own) { char::from(own) } else { '.' })
        .collect()
}

fn uboot(access: &Access) -> String {
    let Access { address, register, data, .. } = access;
    let (command, doing) = match access.is_read {
        true => (format!("=> i2c md {address:x} {register:x} {:x}", data.len()), "reading"),
        false => (format!("=> i2c mw {address:x} {register:x}.1 {:x}", data[0]), "writing"),
    };
    let row = format!("{register:04x}: {}    {}", joined(data, "", " "), characters(data));
    with_output(access, &command, &format!("Error {doing} the chip: -121"), &row)
}

fn zephyr(access: &Access) -> String {
    let Access { address, register, data, .. } = access;
    let place = format!("i2c@40003000 {address:#x} {register:#x}");
    let (left, right) = data.split_at(data.len().min(8));
    let cells = format!("{:<24} {:<24}", joined(left, "", " "), joined(right, "", " "));
    let row = format!("00000000: {cells}|{:<8} {:<8}|", characters(left), characters(right));
    let (command, values) = match (access.is_read, &data[..]) {
        (true, [value]) => (format!("read_byte {place}"), format!("Output: {value:#x}")),
        (true, _) => (format!("read {place} {:x}", data.len()), row),
        (false, _) => (format!("write {place} {}", joined(data, "", " ")), row),
    };
    let error = format!("Failed to read from device: {address:#x}");
    with_output(access, &format!("uart:~$ i2c {command}"), &error, &values)
}

fn trace(events: &[String]) -> String {
    events
        .iter()
        .map(|event| format!("   kworker/0:1-42  [000] .....  7.410973: {event}\n"))
        .collect()
}

fn i2c_events(access: &Access) -> Vec<String> {
    let Access { address, register, data, is_read, is_acked } = access;
    let sent = if *is_read { vec![*register] } else { [&[*register][..], data].concat() };
    let buffer = |bytes: &[u8]| format!("l={} [{}]", bytes.len(), joined(bytes, "", "-"));
    let mut events = vec![format!("i2c_write: i2c-1 #0 a={address:03x} f=0000 {}", buffer(&sent))];
    let second = format!("i2c-1 #1 a={address:03x} f=0001");
    events.extend(is_read.then(|| format!("i2c_read: {second} l={}", data.len())));
    events.extend((*is_read && *is_acked).then(|| format!("i2c_reply: {second} {}", buffer(data))));
    let count = 1 + i32::from(*is_read);
    events.push(format!("i2c_result: i2c-1 n={count} ret={}", if *is_acked { count } else { -6 }));
    events
}

fn smbus_events(access: &Access) -> Vec<String> {
    let Access { address, register, data, is_read, is_acked } = access;
    let (protocol, bytes) = match data.len() {
        1 => ("BYTE_DATA", data.clone()),
        2 => ("WORD_DATA", data.clone()),
        count => ("I2C_BLOCK_DATA", [&[count as u8][..], data].concat()),
    };
    let head = format!("i2c-1 a={address:03x} f=0000 c={register:x} {protocol}");
    let buffer = format!("l={} [{}]", bytes.len(), joined(&bytes, "", "-"));
    let mut events = match is_read {
        // Older kernels show a reply even after a failure.
        true => vec![format!("smbus_read: {head}"), format!("smbus_reply: {head} {buffer}")],
        false => vec![format!("smbus_write: {head} {buffer}")],
    };
    let (way, result) = (if *is_read { "rd" } else { "wr" }, if *is_acked { 0 } else { -121 });
    events.push(format!("smbus_result: {head} {way} res={result}"));
    events
}

fn both_events(access: &Access) -> String {
    let mut events = smbus_events(access);
    events.splice(1..1, i2c_events(access));
    trace(&events)
}
