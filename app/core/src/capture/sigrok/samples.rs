//! Finds the few samples in which a watched signal changes, eight bytes at a time.

const WORD: usize = size_of::<u64>();
const BLOCK: usize = 1 << 16;

pub(super) struct Scanner {
    unit_size: usize,
    /// The watched bits of a sample.
    watched: Vec<usize>,
    /// Those bits, for every sample of a block.
    mask: Vec<u8>,
    /// The latest sample that was scanned, then the bytes that were not, then a word to spare.
    buffer: Vec<u8>,
    /// Bytes of a sample whose rest is yet to come.
    leftover: usize,
    sample_count: u64,
}

impl Scanner {
    pub fn new(unit_size: usize, watched: Vec<usize>) -> Self {
        let mut mask = vec![0; unit_size];
        for bit in &watched {
            mask[bit / 8] |= 1 << (bit % 8);
        }
        let mask = mask.into_iter().cycle().take(BLOCK + WORD).collect();
        let buffer = vec![0; unit_size + BLOCK + WORD];
        Self { unit_size, watched, mask, buffer, leftover: 0, sample_count: 0 }
    }

    /// Where the next bytes go.
    pub fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[self.unit_size + self.leftover..self.unit_size + BLOCK]
    }

    /// Scans `count` new bytes, and gives `take` the number and levels of each changed sample.
    pub fn scan<E>(
        &mut self,
        count: usize,
        mut take: impl FnMut(u64, u64) -> Result<(), E>,
    ) -> Result<(), E> {
        let unit = self.unit_size;
        let filled = self.leftover + count;
        let whole = filled / unit;

        let mut next = if self.sample_count == 0 { Some(0) } else { self.change_in(0, whole) };
        while let Some(sample) = next.filter(|&sample| sample < whole) {
            take(self.sample_count + sample as u64, self.levels(sample))?;
            next = self.change_in(sample + 1, whole);
        }

        self.buffer.copy_within(whole * unit..unit + filled, 0);
        self.leftover = filled % unit;
        self.sample_count += whole as u64;
        Ok(())
    }

    /// The first sample from `first` that differs from the one before. It may lie past `end`.
    fn change_in(&self, first: usize, end: usize) -> Option<usize> {
        let unit = self.unit_size;
        let length = ((end - first) * unit).next_multiple_of(WORD);
        let before = words(&self.buffer[first * unit..][..length]);
        let after = words(&self.buffer[(first + 1) * unit..][..length]);
        let (word, changed) = (before.zip(after).zip(words(&self.mask)))
            .map(|((before, after), mask)| (before ^ after) & mask)
            .enumerate()
            .find(|&(_, changed)| changed != 0)?;
        Some(first + (word * WORD + changed.trailing_zeros() as usize / 8) / unit)
    }

    fn levels(&self, sample: usize) -> u64 {
        let bytes = &self.buffer[(sample + 1) * self.unit_size..];
        let level = |bit: &usize| u64::from(bytes[bit / 8] >> (bit % 8) & 1);
        self.watched.iter().rev().fold(0, |levels, bit| levels << 1 | level(bit))
    }
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word))
}
