//! Running the program so that signals reach it as they would without glvet.

use std::io;
use std::mem::MaybeUninit;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};

const PASSED_ON: [i32; 8] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGALRM,
    libc::SIGABRT,
];

pub struct Ended {
    pub status: ExitStatus,
    /// Ctrl-C reached glvet and ended the program.
    is_interrupted: bool,
}

/// The signals stay blocked afterwards, so that a second Ctrl-C cannot cut the results short. `meanwhile` is called
/// several times a second.
pub fn run(command: &mut Command, mut meanwhile: impl FnMut()) -> io::Result<Ended> {
    const PAUSE: libc::timespec = libc::timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    let (mut awaited, mut inherited) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: both sets are initialised by these calls.
    let (awaited, inherited) = unsafe {
        libc::sigemptyset(awaited.as_mut_ptr());
        for signal in PASSED_ON.into_iter().chain([libc::SIGCHLD]) {
            libc::sigaddset(awaited.as_mut_ptr(), signal);
        }
        // If it were ignored, the child's status would be thrown away.
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        libc::sigprocmask(libc::SIG_BLOCK, awaited.as_ptr(), inherited.as_mut_ptr());
        (awaited.assume_init(), inherited.assume_init())
    };
    // SAFETY: both calls are safe between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::sigprocmask(libc::SIG_SETMASK, &raw const inherited, std::ptr::null_mut());
            // SIGKILL cannot be passed on, so the kernel is asked to do it.
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        })
    };
    let mut child = command.spawn()?;
    let pid = child.id() as libc::pid_t;
    let mut saw_interrupt = false;
    loop {
        if let Some(status) = child.try_wait()? {
            saw_interrupt |= take_pending_interrupt();
            return Ok(Ended { status, is_interrupted: saw_interrupt && status.signal() == Some(libc::SIGINT) });
        }
        // SAFETY: all zeros is a valid `siginfo_t`, and the child has not been reaped, so its id is still its own.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            let signal = libc::sigtimedwait(&raw const awaited, &raw mut info, &PAUSE);
            saw_interrupt |= signal == libc::SIGINT;
            // The terminal's signals, and those that the child sends to its group, have reached it already. But a
            // timer's comes to glvet alone, and so does a hang-up if glvet leads the session.
            let is_own = signal == libc::SIGALRM || (signal == libc::SIGHUP && libc::getsid(0) == libc::getpid());
            let has_reached_it = if info.si_code == libc::SI_KERNEL { !is_own } else { info.si_pid() == pid };
            if PASSED_ON.contains(&signal) && !has_reached_it {
                libc::kill(pid, signal);
            }
        }
        meanwhile();
    }
}

impl Ended {
    /// After Ctrl-C, a shell goes on with its script unless the command died of the signal; status 130 is
    /// not enough. A Ctrl-C that came after the program had ended takes effect here too.
    pub fn die_if_interrupted(&self) {
        // SAFETY: the set is valid, and glvet has no handler for the signal.
        unsafe {
            if self.is_interrupted {
                libc::raise(libc::SIGINT);
            }
            libc::sigprocmask(libc::SIG_UNBLOCK, &only_interrupt(), std::ptr::null_mut());
        }
    }
}

fn take_pending_interrupt() -> bool {
    let no_wait = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the set and the time are valid, and the details may be null.
    unsafe { libc::sigtimedwait(&only_interrupt(), std::ptr::null_mut(), &no_wait) == libc::SIGINT }
}

fn only_interrupt() -> libc::sigset_t {
    let mut set = MaybeUninit::uninit();
    // SAFETY: the first call initialises the set.
    unsafe {
        libc::sigemptyset(set.as_mut_ptr());
        libc::sigaddset(set.as_mut_ptr(), libc::SIGINT);
        set.assume_init()
    }
}
