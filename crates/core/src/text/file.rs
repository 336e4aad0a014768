//! Reading the files that people save.

use super::words::{from_bytes, from_path};
use std::fmt::{self, Display};
use std::io::Read;
use std::path::Path;

/// What is wrong with a file that a person wrote, and where.
#[derive(Debug, PartialEq, Eq)]
pub struct FileError {
    pub file: String,
    pub line: Option<usize>,
    pub cause: String,
}

impl Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        write!(f, "{}{line}: {}", self.file, self.cause)
    }
}

/// The size above which a suppression file or a profile is refused.
pub const MAX_FILE_BYTES: u64 = 1 << 20;

/// Reads a file as editors save it; see [`decode`].
pub fn read_file(path: &Path) -> Result<String, FileError> {
    read_bytes(path).map(|bytes| decode(&bytes))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let error = |cause| FileError { file: from_path(path), line: None, cause };
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    match read {
        Err(cause) => Err(error(format!("cannot read it: {cause}"))),
        Ok(size) if size as u64 > MAX_FILE_BYTES => Err(error("it is larger than the limit of 1 MiB".into())),
        Ok(_) => Ok(bytes),
    }
}

/// UTF-8 or UTF-16, with or without a byte-order mark, with any system's line ends and spaces.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|pair| unit(*pair));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let text: String = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
        _ => from_bytes(bytes),
    };
    // Marks also turn up inside files that were joined; 0x1A ends a file from DOS.
    text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{200b}', '\x1a'], "").replace('\u{a0}', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_decodes_alike() {
        let units = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for bytes in [
            "\u{feff}a é\r\nb\r".into(),
            units("\u{feff}a é\r\nb\n", u16::to_le_bytes),
            units("\u{feff}a\u{a0}é\nb\n", u16::to_be_bytes),
            units("a é\nb\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(&bytes), "a é\nb\n");
        }
    }
}
