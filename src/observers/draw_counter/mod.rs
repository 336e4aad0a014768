//! The smallest observer, as a pattern for new ones. Only the unit tests have it.

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Typed};
use glvet_core::gl::Command;
use glvet_core::rules::empty_draw::{Role, usual_role};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

static DRAWS: AtomicU32 = AtomicU32::new(0);

pub struct DrawCounter;

impl Observer for DrawCounter {
    fn start(_: &Context) -> Option<Self> {
        Some(Self)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        usual_role(command) == Role::Draw
    }

    fn after(&self, _: &Context, _: Call, _: &dyn Typed, completion: &mut Completion) {
        DRAWS.fetch_add((!completion.has_failed).into(), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::HANDLERS;
    use crate::context::{lifecycle, thread};
    use crate::dispatch::fast;
    use crate::driver::{Function, WindowSystem};
    use glvet_core::gl::enums::{GL_INVALID_VALUE, GL_POINTS};

    /// Enough for every function here, since each takes only integers and pointers.
    type Words = unsafe extern "C" fn(usize, usize, usize, usize, usize) -> usize;

    fn make_context_current() {
        const SURFACELESS: usize = 0x31DD;
        const NONE: i32 = 0x3038;
        let (es2_pbuffer, version_2, no_attributes) = ([0x3040, 4, 0x3033, 1, NONE], [0x3098, 2, NONE], [NONE]);
        // SAFETY: these are EGL's own functions, with lists that end and room for what they write.
        unsafe {
            let library = Box::leak(Box::new(libloading::Library::new("libEGL.so.1").unwrap()));
            let egl = |name: &str, [a, b, c, d, e]: [usize; 5]| library.get::<Words>(name).unwrap()(a, b, c, d, e);
            let (display, mut config, mut count) = (egl("eglGetPlatformDisplay", [SURFACELESS, 0, 0, 0, 0]), 0, 0);
            egl("eglInitialize", [display, 0, 0, 0, 0]);
            egl("eglChooseConfig", [display, es2_pbuffer.as_ptr() as _, &raw mut config as _, 1, &raw mut count as _]);
            let surface = egl("eglCreatePbufferSurface", [display, config, no_attributes.as_ptr() as _, 0, 0]);
            let context = egl("eglCreateContext", [display, config, 0, version_2.as_ptr() as _, 0]);
            assert_eq!(egl("eglMakeCurrent", [display, surface, surface, context, 0]) as u32, 1);
            lifecycle::created((WindowSystem::Egl, context), display, 0, None);
            lifecycle::made_current((WindowSystem::Egl, context), display, crate::observers::start);
        }
    }

    fn call(command: Command, words: [u64; 3]) -> u32 {
        unsafe fn forwarder(function: Function, words: *const u64) -> u64 {
            // SAFETY: there are three words.
            unsafe { function.cast::<Words>()(*words as _, *words.add(1) as _, *words.add(2) as _, 0, 0) as u64 }
        }
        // SAFETY: no argument is a pointer.
        unsafe { fast::enter(command, &words, forwarder, &HANDLERS, None) as u32 }
    }

    #[test]
    fn it_counts_the_draws_that_succeed_and_leaves_other_commands_on_the_fast_path() {
        make_context_current();
        for count in [0, 0, -1, 0] {
            call(Command::glDrawArrays, [GL_POINTS.into(), 0, count as u64]);
            call(Command::glDepthMask, [0; 3]);
        }
        assert_eq!((DRAWS.load(Relaxed), call(Command::glGetError, [0; 3])), (3, GL_INVALID_VALUE));
        let is_fast = |command: Command| thread::current().unwrap().functions[command.index()].get().is_some();
        assert_eq!([Command::glDrawArrays, Command::glDepthMask].map(is_fast), [false, true]);
    }
}
