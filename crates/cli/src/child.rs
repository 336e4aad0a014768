//! Running the program so that signals reach it as they would without glvet.

use std::io;
use std::mem::MaybeUninit;
use std::os::unix::process::CommandExt;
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

/// The signals stay blocked afterwards, so that a second Ctrl-C cannot cut the results short.
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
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
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        // SAFETY: all zeros is a valid `siginfo_t`, and the child has not been reaped, so its id is still its own.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            let signal = libc::sigwaitinfo(&raw const awaited, &raw mut info);
            // The terminal's signals, and those that the child sends to its group, have reached it already.
            if PASSED_ON.contains(&signal) && info.si_code != libc::SI_KERNEL && info.si_pid() != pid {
                libc::kill(pid, signal);
            }
        }
    }
}
