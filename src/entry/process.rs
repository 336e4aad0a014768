//! What runs when the library is loaded, and when the process exits.

use crate::context::lifecycle;
use crate::course::guard;
use crate::driver::{Symbol, WindowFunction};
use crate::report;
use std::ffi::{c_int, c_void};

/// Every child process inherits the preload, so this loads nothing, reads no file and prints nothing.
#[ctor::ctor(unsafe)]
fn on_load() {
    unsafe extern "C" {
        fn on_exit(handler: extern "C" fn(c_int, *mut c_void), argument: *mut c_void) -> c_int;
    }
    extern "C" fn finish(_: c_int, _: *mut c_void) {
        guard(lifecycle::report_leaks);
        guard(report::finish);
    }
    guard(|| {
        report::start();
        for function in [WindowFunction::eglGetProcAddress, WindowFunction::glXGetProcAddressARB] {
            Symbol::Window(function).resolve_if_linked();
        }
    });
    // Unlike `atexit`, this is not tied to the library, and so runs after every library's destructors.
    // SAFETY: the library is never unloaded.
    unsafe { on_exit(finish, std::ptr::null_mut()) };
}
