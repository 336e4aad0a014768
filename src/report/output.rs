//! Writing to stderr and to report files, in ways that cannot harm the program.

use super::origin::{at_start, stderr_is_inherited};
use glvet_core::text::Harmless;
use std::io::{self, Write};
use std::mem::MaybeUninit;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

/// Prints a message of glvet's own, as opposed to a finding.
pub fn say(message: &str) {
    print(&format!("glvet: {}\n", Harmless(message)));
}

pub fn print(text: &str) {
    if at_start().had_stderr && stderr_is_inherited() {
        // There is nowhere to report a failure to.
        let _ = without_signals(|| Stderr.write_all(text.as_bytes()));
    }
}

/// The standard library's has a lock, which a forked child could inherit in the locked state.
struct Stderr;

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the pointer and length are those of a slice.
        let written = unsafe { libc::write(libc::STDERR_FILENO, bytes.as_ptr().cast(), bytes.len()) };
        written.try_into().map_err(|_| io::Error::last_os_error())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The file is opened each time, since programs close descriptors that they do not know.
pub fn append_to(path: &Path, line: &str) -> io::Result<()> {
    // O_NONBLOCK: opening a pipe that has no reader would otherwise hang.
    let mut file = std::fs::File::options().append(true).create(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    // SAFETY: the descriptor is open.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_SETFL, libc::O_APPEND) };
    without_signals(|| file.write_all(line.as_bytes()))
}

/// A closed pipe or a file size limit must fail the write, and not kill the program.
fn without_signals(write: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let (mut signals, mut previous) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each set is initialised before it is read.
    unsafe {
        libc::sigemptyset(signals.as_mut_ptr());
        libc::sigaddset(signals.as_mut_ptr(), libc::SIGPIPE);
        libc::sigaddset(signals.as_mut_ptr(), libc::SIGXFSZ);
        libc::pthread_sigmask(libc::SIG_BLOCK, signals.as_ptr(), previous.as_mut_ptr());
    }
    let result = write();
    let raised = result.as_ref().is_err_and(|error| matches!(error.raw_os_error(), Some(libc::EPIPE | libc::EFBIG)));
    // SAFETY: both sets were initialised above.
    unsafe {
        if raised {
            libc::sigtimedwait(signals.as_ptr(), std::ptr::null_mut(), &libc::timespec { tv_sec: 0, tv_nsec: 0 });
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, previous.as_ptr(), std::ptr::null_mut());
    }
    result
}
