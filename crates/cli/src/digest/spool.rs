//! A temporary file for what is needed again only when the results are written.

use anyhow::{Context, Result};
use std::fs::File;
use std::os::unix::fs::FileExt;

pub struct Spool {
    file: File,
    length: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spooled {
    offset: u64,
    length: usize,
}

fn unusable() -> String {
    format!("cannot use a temporary file in {}", std::env::temp_dir().display())
}

impl Spool {
    pub fn new() -> Result<Self> {
        Ok(Self { file: tempfile::tempfile().with_context(unusable)?, length: 0 })
    }

    pub fn store(&mut self, bytes: &[u8]) -> Result<Spooled> {
        let spooled = Spooled { offset: self.length, length: bytes.len() };
        self.file.write_all_at(bytes, spooled.offset).with_context(unusable)?;
        self.length += bytes.len() as u64;
        Ok(spooled)
    }

    pub fn load(&self, spooled: Spooled) -> Result<Vec<u8>> {
        let mut bytes = vec![0; spooled.length];
        self.file.read_exact_at(&mut bytes, spooled.offset).with_context(unusable)?;
        Ok(bytes)
    }
}
