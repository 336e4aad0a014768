//! The C library's ways to set a signal's action, which must neither show glvet's handler nor pass it by.
//!
//! Sanitizers call them while they start, so they allocate nothing.

use crate::crash::actions::{self, Next};
use crate::driver::Function;
use crate::system::cpu::{self, Decision};
use libc::{c_int, sighandler_t};

#[unsafe(no_mangle)]
unsafe extern "C" fn sigaction(signal: c_int, new: *const libc::sigaction, old: *mut libc::sigaction) -> c_int {
    // SAFETY: this is the program's own call, and one that succeeds has filled `old`.
    unsafe {
        let result = actions::real(signal, new, old);
        if result == 0 && !old.is_null() {
            actions::hide(signal, &mut *old);
        }
        if result == 0 && !new.is_null() {
            actions::stand_in(signal);
        }
        result
    }
}

static ABORT: Next = Next::named(c"abort");

/// Leaves by a jump, so that the stack of the crash has no frame of glvet's.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn abort() -> ! {
    cpu::answer_or_jump!(prepare_to_abort)
}

/// Runtimes call `abort` in their own handlers, with every signal blocked. Since version 2.41, glibc then restores the
/// default action before it unblocks `SIGABRT`.
extern "C" fn prepare_to_abort() -> Decision {
    actions::unblock_if_standing_in(libc::SIGABRT);
    Decision { answer: std::ptr::null_mut(), pass_to: ABORT.get().map_or(0, Function::address) }
}

macro_rules! like_signal {
    ($($name:ident $next:ident $text:literal,)*) => {
        $(
            static $next: Next = Next::named($text);

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name(number: c_int, handler: sighandler_t) -> sighandler_t {
                type Real = unsafe extern "C" fn(c_int, sighandler_t) -> sighandler_t;
                // SAFETY: this is the program's own call.
                let old = $next.get().map_or(libc::SIG_ERR, |real| unsafe { real.cast::<Real>()(number, handler) });
                actions::stand_in(number);
                actions::hidden(old)
            }
        )*

        /// Handlers call these functions, and may not look anything up.
        pub fn resolve() {
            for next in [&actions::SIGACTION, &ABORT, $(&$next),*] {
                next.get();
            }
        }
    };
}

like_signal! {
    signal SIGNAL c"signal",
    bsd_signal BSD_SIGNAL c"bsd_signal",
    sysv_signal SYSV_SIGNAL c"sysv_signal",
    __sysv_signal STRICT_SIGNAL c"__sysv_signal",
    sigset SIGSET c"sigset",
}
