//! How the process started.

use std::path::PathBuf;
use std::sync::OnceLock;

pub struct Start {
    /// Relative paths are the user's, so they start here, wherever the program moves.
    pub directory: PathBuf,
    /// If not, descriptor 2 goes to the first file that the program opens.
    pub had_stderr: bool,
}

pub fn at_start() -> &'static Start {
    static START: OnceLock<Start> = OnceLock::new();
    START.get_or_init(|| Start {
        directory: std::env::current_dir().unwrap_or_default(),
        had_stderr: stderr_is_inherited(),
    })
}

pub fn start_directory() -> &'static std::path::Path {
    &at_start().directory
}

/// A descriptor 2 that closes on `exec` is some library's file, opened after stderr was closed.
pub fn stderr_is_inherited() -> bool {
    // SAFETY: this only reads the descriptor's flags.
    unsafe { libc::fcntl(libc::STDERR_FILENO, libc::F_GETFD) == 0 }
}

/// The start of it, which is enough to tell one test from another.
pub fn command_line() -> Option<String> {
    const MAX_BYTES: usize = 300;
    let bytes = std::fs::read("/proc/self/cmdline").ok()?;
    let words = glvet_core::text::from_bytes(&bytes[..bytes.len().min(MAX_BYTES)]).replace('\0', " ");
    Some(words.trim_end().to_owned() + if bytes.len() > MAX_BYTES { "..." } else { "" })
}
