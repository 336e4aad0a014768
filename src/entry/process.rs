//! What runs when the library is loaded, and when the process exits.

use crate::context::lifecycle;
use crate::dispatch::{ProcessEvent, guard};
use crate::driver::{self, Module, Symbol, WindowFunction};
use crate::{observers, report};
use glvet_core::gl::Command;
use glvet_core::text;
use std::ffi::{c_int, c_void};

/// Every child process inherits the preload, so this loads nothing and reads no file. In a process
/// without GL it prints nothing.
#[ctor::ctor(unsafe)]
fn on_load() {
    unsafe extern "C" {
        fn on_exit(handler: extern "C" fn(c_int, *mut c_void), argument: *mut c_void) -> c_int;
    }
    extern "C" fn finish(_: c_int, _: *mut c_void) {
        guard(super::window_failures::at_exit);
        guard(lifecycle::end_groups);
        observers::tell_all(ProcessEvent::Exit);
        guard(report::finish);
    }
    guard(|| {
        report::start();
        crate::memory::note_floor();
        super::signals::resolve();
        // This pins the GL libraries that the program links, so that no later call needs the loader.
        for function in [WindowFunction::eglGetProcAddress, WindowFunction::glXGetProcAddressARB] {
            Symbol::Window(function).resolve_if_linked();
        }
        Symbol::Gl(Command::glGetError).resolve_if_linked();
        warn_if_behind_gl();
    });
    // Unlike `atexit`, this is not tied to the library, and so runs after every library's destructors.
    // SAFETY: the library is never unloaded.
    unsafe { on_exit(finish, std::ptr::null_mut()) };
}

/// The loader binds each call to the first library that has it, so the program would pass unchecked.
/// Another layer before glvet does no harm, since it passes calls on.
fn warn_if_behind_gl() {
    let own_position = Module::glvet().position;
    let Some(gl) = Module::all().into_iter().take(own_position).find(driver::is_system_gl) else { return };
    report::say(&format!(
        "warning: {} is loaded before libglvet.so, so its calls are not checked; link -lglvet before the GL \
         libraries (in CMake, link glvet::glvet), or use `glvet run`",
        text::from_bytes(gl.file_name())
    ));
}
