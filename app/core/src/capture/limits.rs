//! How much a recording may hold. Each limit is far above real use.

/// The most that there may be of something.
pub(super) struct Limit {
    pub most: u64,
    of: &'static str,
}

pub(super) const FILE_BYTES: Limit = Limit { most: 16_000_000_000, of: "bytes" };
pub(super) const PIPED_ARCHIVE_BYTES: Limit = Limit { most: 1_000_000_000, of: "piped bytes" };
pub(super) const SAMPLE_BYTES: Limit = Limit { most: 32_000_000_000, of: "bytes of samples" };
pub(super) const METADATA_BYTES: Limit = Limit { most: 1_000_000, of: "bytes of metadata" };
pub(super) const SIGNALS: Limit = Limit { most: 200_000, of: "signals" };
pub(super) const CHANGES: Limit = Limit { most: 500_000_000, of: "value changes" };
pub(super) const MESSAGES: Limit = Limit { most: 2_000_000, of: "messages" };
pub(super) const DATA_BYTES: Limit = Limit { most: 20_000_000, of: "data bytes" };
pub(super) const EVENTS: Limit = Limit { most: 30_000_000, of: "decoded STARTs, bytes and STOPs" };
pub(super) const IDLE_LINES: Limit = Limit { most: 1_000_000, of: "empty lines in a row" };
pub(super) const STANDSTILL: Limit = Limit { most: 2_000_000, of: "entries at one time" };
pub(super) const BARREN_CLOCKS: Limit =
    Limit { most: 10_000_000, of: "edges in a row that make no byte" };

impl Limit {
    pub fn check(&self, count: u64) -> Result<(), String> {
        if count <= self.most { Ok(()) } else { Err(self.refusal()) }
    }

    #[cold]
    fn refusal(&self) -> String {
        let (count, scale) = match self.most {
            1_000_000_000.. => (self.most / 1_000_000_000, " billion"),
            1_000_000.. => (self.most / 1_000_000, " million"),
            _ => (self.most, ""),
        };
        format!("it holds more than the limit of {count}{scale} {}", self.of)
    }
}
