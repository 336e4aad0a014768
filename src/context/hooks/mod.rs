//! Which commands glvet does more for than forward, and how their arguments map to a [`Hook`].
//!
//! [`Hook`]: super::hook::Hook

/// Each row is `commands (all their parameters) => hook;`. A wrong number of parameters does not compile.
macro_rules! hooks {
    ($($($name:ident)|+ ($($parameter:tt),*) => $hook:expr;)*) => {
        pub const fn handler(command: glvet_core::gl::Command) -> Option<$crate::context::Handler> {
            match command {
                $($(glvet_core::gl::Command::$name)|+ => {
                    assert!(command.parameter_count() == <[&str]>::len(&[$(stringify!($parameter)),*]));
                    // Within the export, the call's shape is constant and most of the general checks fall away.
                    #[inline(always)]
                    fn handle(
                        context: &$crate::context::Context,
                        call: $crate::context::call::Call,
                        function: $crate::driver::Function,
                    ) -> u64 {
                        let mut _positions = 0..;
                        $(hooks!(@bind $parameter, call, _positions.next().unwrap_or(0));)*
                        $crate::context::hook::run(context, call, function, $hook)
                    }
                    Some(handle)
                })*
                _ => None,
            }
        }
    };
    (@bind _, $call:ident, $position:expr) => { $position; };
    (@bind $parameter:ident, $call:ident, $position:expr) => { let $parameter = $call.argument($position); };
}

/// Within an `impl Hook` for a type that has rules: checks the call, and names its subject.
macro_rules! checked {
    () => {
        #[inline]
        fn check(&self, context: &Context, _: $crate::context::call::Call) -> Option<glvet_core::rules::Violation> {
            context.judge(self)
        }

        fn subject(&self, context: &Context) -> Option<glvet_core::gl::Object> {
            glvet_core::rules::Check::subject(self, &context.cached())
        }
    };
}

macro_rules! any_of {
    ($($name:ident)*) => { $(Command::$name)|* };
}

mod allocation;
mod buffers;
mod context_state;
mod draws;
mod framebuffers;
mod infallible;
mod names;
mod programs;
mod samplers;
mod texture_state;
mod unfollowed;
mod upload;

use super::{Handler, debug_output, legacy, profile};
use glvet_core::gl::{Command, Extent};

pub const fn handler(command: Command) -> Option<Handler> {
    macro_rules! first_of {
        ($($module:ident),*) => {{
            $(if let Some(handler) = $module::handler(command) { return Some(handler) })*
            None
        }};
    }
    match command {
        Command::glGetError => Some(legacy::get_error),
        Command::glGetBooleanv => Some(profile::get::<u8>),
        Command::glGetIntegerv => Some(profile::get::<i32>),
        any_of!(glGetInteger64v glGetInteger64vAPPLE) => Some(profile::get::<i64>),
        Command::glGetFloatv => Some(profile::get::<f32>),
        Command::glGetDoublev => Some(profile::get::<f64>),
        any_of!(glGetBooleani_v glGetBooleanIndexedvEXT) => Some(profile::get_indexed::<u8>),
        any_of!(glGetIntegeri_v glGetIntegerIndexedvEXT) => Some(profile::get_indexed::<i32>),
        Command::glGetInteger64i_v => Some(profile::get_indexed::<i64>),
        Command::glGetFloati_v => Some(profile::get_indexed::<f32>),
        Command::glGetDoublei_v => Some(profile::get_indexed::<f64>),
        Command::glGetString => Some(profile::get_string),
        Command::glGetStringi => Some(profile::get_indexed_string),
        Command::glGetInternalformativ => Some(profile::get_format::<i32>),
        Command::glGetInternalformati64v => Some(profile::get_format::<i64>),
        Command::glBegin => Some(legacy::begin),
        Command::glEnd => Some(legacy::end),
        Command::glNewList => Some(legacy::new_list),
        Command::glEndList => Some(legacy::end_list),
        Command::glCallList | Command::glCallLists => Some(legacy::call_list),
        any_of!(glCheckFramebufferStatus glCheckFramebufferStatusEXT glCheckNamedFramebufferStatus) => {
            Some(framebuffers::check_status)
        }
        Command::glGetDebugMessageLog | Command::glGetDebugMessageLogARB | Command::glGetDebugMessageLogKHR => {
            Some(debug_output::read_log)
        }
        _ => first_of!(
            allocation,
            buffers,
            context_state,
            infallible,
            draws,
            framebuffers,
            names,
            programs,
            samplers,
            texture_state,
            unfollowed,
            upload
        ),
    }
}

#[inline(always)]
fn extent<const N: usize>(size: [i32; N]) -> Extent {
    Extent(std::array::from_fn(|axis| size.get(axis).copied().unwrap_or(1)))
}

/// An array argument that GL reads or writes `count` elements of.
#[derive(Clone, Copy)]
struct Array {
    count: i32,
    address: usize,
}

impl Array {
    /// The elements may be of any type that has the size of GL's.
    #[inline]
    fn iter<T: Copy>(self) -> impl Iterator<Item = T> {
        let count = if self.address == 0 { 0 } else { self.count.max(0) as usize };
        // SAFETY: the program passed the array to GL, for the call in progress.
        (0..count).map(move |index| unsafe { (self.address as *const T).add(index).read_unaligned() })
    }
}
