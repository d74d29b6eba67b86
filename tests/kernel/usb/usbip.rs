//! The device's side of USB/IP, as in Linux's `Documentation/usb/usbip_protocol.rst`.
//!
//! Each transfer is answered before the next is read, but for one that waits for a HID report.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;

use super::{Device, Failure, Setup};

const HEADER_LENGTH: usize = 48;
const CMD_SUBMIT: u32 = 1;
const CMD_UNLINK: u32 = 2;
const RET_SUBMIT: u32 = 3;
const RET_UNLINK: u32 = 4;
/// The status of a stalled transfer: `-EPIPE`.
const STALLED: i32 = -32;
/// The status of a cancelled one: `-ECONNRESET`.
const CANCELLED: i32 = -104;
/// The bits of `bmRequestType` that mark a vendor's or a class's request.
const VENDOR: u8 = 0x60;

struct Header {
    command: u32,
    sequence: u32,
    /// For an unlink, the `sequence` of the transfer to cancel.
    target: u32,
    is_in: bool,
    endpoint: u32,
    length: usize,
    setup: Setup,
}

/// Unplugs the device when its server ends, even by a panic.
struct Cable(UnixStream);

impl Drop for Cable {
    fn drop(&mut self) {
        self.0.shutdown(Shutdown::Both).unwrap();
    }
}

/// Answers the kernel until either side hangs up.
pub(super) fn serve(mut device: impl Device, socket: UnixStream) {
    let mut cable = Cable(socket);
    let mut waiting = None;
    while answer_one(&mut device, &mut cable.0, &mut waiting).is_ok() {}
}

fn answer_one(
    device: &mut impl Device,
    socket: &mut UnixStream,
    waiting: &mut Option<Header>,
) -> io::Result<()> {
    let header = Header::read(socket)?;
    if header.command == CMD_UNLINK {
        let cancelled = waiting.take_if(|transfer| transfer.sequence == header.target);
        return socket.write_all(&header.reply(RET_UNLINK, cancelled.map_or(0, |_| CANCELLED), 0));
    }
    assert_eq!(header.command, CMD_SUBMIT);
    let mut sent = vec![0; if header.is_in { 0 } else { header.length }];
    socket.read_exact(&mut sent)?;
    let unanswered = submit(device, socket, header, &sent)?;
    if let Some(earlier) = waiting.take() {
        *waiting = submit(device, socket, earlier, &[])?;
    }
    *waiting = waiting.take().or(unanswered);
    Ok(())
}

/// Answers a transfer, or gives it back if it has to wait.
fn submit(
    device: &mut impl Device,
    socket: &mut UnixStream,
    header: Header,
    sent: &[u8],
) -> io::Result<Option<Header>> {
    let reply = match transfer(device, &header, sent) {
        Err(Failure::NotYet) => return Ok(Some(header)),
        Ok(mut data) if header.is_in => {
            data.truncate(header.length);
            [header.reply(RET_SUBMIT, 0, data.len()), data].concat()
        }
        Ok(_) => header.reply(RET_SUBMIT, 0, sent.len()),
        Err(Failure::Stall) => header.reply(RET_SUBMIT, STALLED, 0),
        Err(Failure::Unplugged) => return Err(io::ErrorKind::NotConnected.into()),
    };
    socket.write_all(&reply).map(|()| None)
}

fn transfer<D: Device>(device: &mut D, header: &Header, sent: &[u8]) -> Result<Vec<u8>, Failure> {
    let Header { endpoint, setup, .. } = *header;
    match endpoint {
        0 if setup.request_type & VENDOR != 0 => device.vendor_request(setup, sent),
        0 => D::IDENTITY.standard_request(setup),
        _ if header.is_in => device.data_in(header.length),
        _ => device.data_out(sent).map(|()| Vec::new()),
    }
}

impl Header {
    fn read(socket: &mut UnixStream) -> io::Result<Self> {
        let mut bytes = [0; HEADER_LENGTH];
        socket.read_exact(&mut bytes)?;
        let field = |at: usize| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap());
        let setup_field = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        Ok(Self {
            command: field(0),
            sequence: field(4),
            target: field(20),
            is_in: field(12) == 1,
            endpoint: field(16),
            length: field(24).try_into().unwrap(),
            setup: Setup {
                request_type: bytes[40],
                request: bytes[41],
                value: setup_field(42),
                index: setup_field(44),
                length: setup_field(46),
            },
        })
    }

    fn reply(&self, command: u32, status: i32, length: usize) -> Vec<u8> {
        let (unused, length) = (0, u32::try_from(length).unwrap());
        let fields =
            [command, self.sequence, unused, unused, unused, status.cast_unsigned(), length];
        let mut reply = fields.map(u32::to_be_bytes).concat();
        reply.resize(HEADER_LENGTH, 0);
        reply
    }
}
