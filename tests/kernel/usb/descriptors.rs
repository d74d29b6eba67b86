//! The standard requests of USB 2.0, chapter 9, for a device with one interface.

use super::{Failure, Setup};

/// The size of a bulk packet at high speed.
pub const PACKET: u16 = 512;

const GET_STATUS: u8 = 0;
const CLEAR_FEATURE: u8 = 1;
const GET_DESCRIPTOR: u8 = 6;
const GET_CONFIGURATION: u8 = 8;
const SET_CONFIGURATION: u8 = 9;
const SET_INTERFACE: u8 = 11;

const DEVICE: u8 = 1;
const CONFIGURATION: u8 = 2;
const STRING: u8 = 3;
const INTERFACE: u8 = 4;
const ENDPOINT: u8 = 5;
const HID: u8 = 0x21;
const HID_REPORTS: u8 = 0x22;

const US_ENGLISH: u16 = 0x0409;

pub struct Identity {
    pub vendor: u16,
    pub product: u16,
    pub release: u16,
    /// The maker, the product and the serial number.
    pub strings: [&'static str; 3],
    pub interface: Interface,
}

pub enum Interface {
    Vendor {
        bulk_endpoints: &'static [u8],
    },
    /// It has an interrupt endpoint each way, and this report descriptor.
    Hid {
        reports: &'static [u8],
    },
}

impl Identity {
    pub(super) fn standard_request(&self, setup: Setup) -> Result<Vec<u8>, Failure> {
        match (setup.request, setup.value.to_be_bytes()) {
            (GET_DESCRIPTOR, [DEVICE, _]) => Ok(self.device()),
            (GET_DESCRIPTOR, [CONFIGURATION, 0]) => Ok(self.configuration()),
            (GET_DESCRIPTOR, [STRING, 0]) => Ok(descriptor(STRING, &US_ENGLISH.to_le_bytes())),
            (GET_DESCRIPTOR, [STRING, number @ 1..=3]) => Ok(self.string(number)),
            (GET_DESCRIPTOR, [HID_REPORTS, 0]) => match self.interface {
                Interface::Hid { reports } => Ok(reports.into()),
                Interface::Vendor { .. } => Err(Failure::Stall),
            },
            (GET_STATUS, _) => Ok(vec![0, 0]),
            (GET_CONFIGURATION, _) => Ok(vec![1]),
            (CLEAR_FEATURE | SET_CONFIGURATION | SET_INTERFACE, _) => Ok(Vec::new()),
            _ => Err(Failure::Stall),
        }
    }

    fn device(&self) -> Vec<u8> {
        let (usb_2, no_class, control_packet) = ([0x00, 0x02], [0; 3], [64]);
        let ids = [self.vendor, self.product, self.release].map(u16::to_le_bytes).concat();
        let (string_numbers, configurations) = ([1, 2, 3], [1]);
        let fields: [&[u8]; _] =
            [&usb_2, &no_class, &control_packet, &ids, &string_numbers, &configurations];
        descriptor(DEVICE, &fields.concat())
    }

    fn configuration(&self) -> Vec<u8> {
        let (interface, bus_powered, draws_100_ma) = (self.interface.descriptors(), 0x80, 50);
        let total = u8::try_from(9 + interface.len()).unwrap();
        let head = descriptor(CONFIGURATION, &[total, 0, 1, 1, 0, bus_powered, draws_100_ma]);
        [head, interface].concat()
    }

    fn string(&self, number: u8) -> Vec<u8> {
        let units = self.strings[usize::from(number) - 1].encode_utf16();
        descriptor(STRING, &units.flat_map(u16::to_le_bytes).collect::<Vec<_>>())
    }
}

impl Interface {
    fn descriptors(&self) -> Vec<u8> {
        let (bulk, interrupt) = (2, 3);
        let (class, addresses, kind, packet, class_descriptor) = match *self {
            Self::Vendor { bulk_endpoints } => {
                ([0xFF; 3], bulk_endpoints, bulk, PACKET, Vec::new())
            }
            Self::Hid { reports } => {
                let length = u8::try_from(reports.len()).unwrap();
                let hid = descriptor(HID, &[0x11, 0x01, 0, 1, HID_REPORTS, length, 0]);
                ([3, 0, 0], &[0x81, 0x01][..], interrupt, 64, hid)
            }
        };
        let count = u8::try_from(addresses.len()).unwrap();
        let head = descriptor(INTERFACE, &[&[0, 0, count], &class[..], &[0]].concat());
        let ([low, high], interval) = (packet.to_le_bytes(), u8::from(kind == interrupt));
        let endpoint = |&address| descriptor(ENDPOINT, &[address, kind, low, high, interval]);
        [head, class_descriptor]
            .into_iter()
            .chain(addresses.iter().map(endpoint))
            .flatten()
            .collect()
    }
}

fn descriptor(kind: u8, fields: &[u8]) -> Vec<u8> {
    [&[u8::try_from(2 + fields.len()).unwrap(), kind], fields].concat()
}
