//! The form of a table of commands.

use crate::context::Context;
use crate::dispatch::fast::Run;
use crate::dispatch::{Call, Handler};
use glvet_core::gl::Command;

pub struct Row {
    pub commands: &'static [Command],
    pub handler: &'static Handler,
    /// A second copy, without [`Handler::first`], for an export to inline. Only those that an export asks for are compiled.
    pub inlined: Run,
    /// As [`Effect::track_at_once`](crate::dispatch::Effect::track_at_once).
    pub track_at_once: fn(&Context, Call) -> bool,
}

/// Declares `ROWS`. Each is `commands (their parameters) => typed call;`, and serves the commands' aliases too.
///
/// `_` passes over a parameter and `..` over the rest; a wrong number does not compile. `as name` after them
/// names the whole call. `names[count]` makes a pointer [`ClientMemory`](glvet_core::gl::ClientMemory) of the length that the
/// specification gives it, and `values[count, 4]` one with four elements for each of `count`. After the typed call, `, first f` sets [`Handler::first`].
macro_rules! commands {
    ($($($name:ident)|+ ($($parameter:tt $([$($length:tt)*])?),*) $(as $whole:ident)? => $typed:expr $(, first $first:expr)?;)*) => {
        pub const ROWS: &[$crate::commands::table::Row] = &[$({
            use $crate::dispatch::{Call, Handler, Typed, fast};
            const COMMANDS: &[glvet_core::gl::Command] = &[$(glvet_core::gl::Command::$name),+];
            $crate::commands::table::assert_parameters(COMMANDS, &[$(stringify!($parameter)),*]);

            #[inline(always)]
            fn inlined(context: &$crate::context::Context, call: Call) -> Option<u64> {
                $(let $whole = call;)?
                commands!(@bind call, 0, $($parameter)*);
                $($(commands!(@measure $parameter, $($length)*);)?)*
                fast::run(context, call, $typed.parts(), decode, decode)
            }

            #[inline(always)]
            fn track_at_once(context: &$crate::context::Context, _call: Call) -> bool {
                $(let $whole = _call;)?
                commands!(@bind _call, 0, $($parameter)*);
                $($(commands!(@measure $parameter, $($length)*);)?)*
                fast::is_tracked_at_once(context, $typed.parts().1, decode)
            }

            fn decode(_call: Call, then: &mut dyn FnMut(&dyn Typed) -> u64) -> u64 {
                $(let $whole = _call;)?
                commands!(@bind _call, 0, $($parameter)*);
                $($(commands!(@measure $parameter, $($length)*);)?)*
                then(&$typed)
            }

            $crate::commands::table::Row { commands: COMMANDS, handler: &Handler { first: commands!(@option $($first)?), decode }, inlined, track_at_once }
        }),*];
    };
    (@measure $pointer:ident, $count:expr $(, $group:expr)?) => {
        let (count, group) = ($count, 1 $(* $group)?);
        // SAFETY: the program owes GL an array of this length, and a typed call does not outlive the call.
        let $pointer = unsafe { glvet_core::gl::ClientMemory::new($pointer, count, group) };
    };
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
    (@bind $call:ident, $position:expr, $(..)?) => {};
    (@bind $call:ident, $position:expr, _ $($rest:tt)*) => { commands!(@bind $call, $position + 1, $($rest)*); };
    (@bind $call:ident, $position:expr, $parameter:ident $($rest:tt)*) => {
        let $parameter = $call.argument($position);
        commands!(@bind $call, $position + 1, $($rest)*);
    };
}

pub const fn assert_parameters(mut commands: &[Command], parameters: &[&str]) {
    let is_open = matches!(parameters, [.., last] if matches!(last.as_bytes(), b".."));
    while let [command, rest @ ..] = commands {
        let count = command.parameter_count();
        assert!(if is_open { count + 1 >= parameters.len() } else { count == parameters.len() });
        commands = rest;
    }
}
