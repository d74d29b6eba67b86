//! Binary formats that are known but not read, and the export to make from each.

struct Format {
    /// Bytes near the start of the file, or the name of a member of its zip archive.
    mark: &'static str,
    name: &'static str,
    advice: &'static str,
}

const MARK_REACH: usize = 24;
const FROM_LOGIC_2: &str = "in Logic 2, use File > Export Raw Data and choose CSV";
const FROM_A_SCOPE: &str = "save SCL and SDA together as CSV";

const FILES: [Format; 3] = [
    Format {
        mark: "<SALEAE>",
        name: "Saleae Logic 2's binary export of one channel",
        advice: FROM_LOGIC_2,
    },
    Format {
        mark: "Data save2",
        name: "a Saleae Logic 1 session (.logicdata)",
        advice: "in Logic 1, use Options > Export data and choose CSV or VCD",
    },
    Format { mark: ":WFM#", name: "a Tektronix waveform (.wfm)", advice: FROM_A_SCOPE },
];

const ARCHIVES: [Format; 3] = [
    Format { mark: "meta.json", name: "a Saleae Logic 2 session (.sal)", advice: FROM_LOGIC_2 },
    Format {
        mark: "header",
        name: "a DSView session (.dsl)",
        advice: "in DSView, use File > Export and choose CSV or VCD",
    },
    Format { mark: "xl/workbook.xml", name: "an Excel workbook", advice: "save it as CSV" },
];

impl Format {
    fn refusal(&self) -> String {
        format!("it is {}, which ledbench does not read: {}", self.name, self.advice)
    }
}

/// What to tell the user, if `head` begins such a file.
pub(super) fn refusal_of_file(head: &[u8]) -> Option<String> {
    let start = &head[..head.len().min(MARK_REACH)];
    let is_marked =
        |format: &&Format| memchr::memmem::find(start, format.mark.as_bytes()).is_some();
    // Text may mention a mark, and has no zero bytes.
    FILES.iter().find(is_marked).filter(|_| head.contains(&0)).map(Format::refusal)
}

/// What to tell the user about a zip archive that is not sigrok's.
pub(super) fn refusal_of_archive(has_member: impl Fn(&str) -> bool) -> String {
    match ARCHIVES.iter().find(|format| has_member(format.mark)) {
        Some(format) => format.refusal(),
        None => "it is a zip archive, but not a sigrok capture: unpack it".into(),
    }
}
