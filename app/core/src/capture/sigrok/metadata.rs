//! The INI text that describes a sigrok capture.

use std::collections::BTreeMap;

use crate::capture::TimeUnit;

const LARGEST_UNIT: usize = 64;

pub(super) struct Metadata {
    /// The name of the samples in the archive.
    pub capture_file: String,
    /// The bytes in a sample.
    pub unit_size: usize,
    pub sample_time: Option<TimeUnit>,
    /// The names of the signals, by their bit in a sample.
    pub probes: BTreeMap<usize, String>,
}

impl Metadata {
    pub fn parse(text: &str) -> Result<Self, String> {
        let first_device = text.lines().take_while(|line| line.trim() != "[device 2]");
        let keys: BTreeMap<_, _> = first_device
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
            .collect();

        let capture_file = keys.get("capturefile").ok_or("it holds no logic samples")?.to_string();
        let unit_size = (keys.get("unitsize").and_then(|size| size.parse().ok()))
            .filter(|size| (1..=LARGEST_UNIT).contains(size))
            .ok_or_else(|| format!("its metadata has no `unitsize` from 1 to {LARGEST_UNIT}"))?;
        let probe = |(key, name): (&&str, &&str)| {
            let bit = key.strip_prefix("probe")?.parse::<usize>().ok()?.checked_sub(1)?;
            (bit < unit_size * 8).then(|| (bit, name.replace("\\s", " ")))
        };
        let probes = keys.iter().filter_map(probe).collect();
        let sample_time = keys.get("samplerate").and_then(|rate| TimeUnit::at_rate(rate));
        Ok(Self { capture_file, unit_size, sample_time, probes })
    }
}
