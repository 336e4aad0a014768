//! Text from outside, and text for people.

mod file;
mod function_name;
mod words;

pub use file::{FileError, MAX_FILE_BYTES, decode, read_bytes, read_file};
pub use function_name::plain_name;
pub use words::{
    Extremes, Harmless, byte_size, counted, either, excerpt, file_name, from_bytes, from_path, is_hazard, numbers,
    suggestion,
};
