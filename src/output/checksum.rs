//! A checksum of what is written, taken on its way to a file.

use std::io::{self, Write};

use xxhash_rust::xxh3::Xxh3;

/// Passes bytes on, and keeps their checksum.
pub(super) struct Summing<W> {
    pub to: W,
    pub sum: Xxh3,
}

impl<W: Write> Summing<W> {
    pub fn new(to: W) -> Self {
        Self {
            to,
            sum: Xxh3::new(),
        }
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.to.write(bytes)?;
        self.sum.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.to.flush()
    }
}
