//! Which commands glvet does more for than forward, and how their arguments map to a hook.

use super::debug_output::{self, Control, PopGroup, PushGroup};
use super::dispatch::Handler;
use super::hook::{self, Checked};
use super::legacy::{self, NewList};
use glvet_core::gl::{Command, Extent};
use glvet_core::rules::MultisampleImage;
use glvet_core::rules::TextureArgument::{self, Bound, Named};
use glvet_core::rules::renderbuffer::{RenderbufferArgument as Renderbuffer, RenderbufferStorage};
use glvet_core::rules::texture_storage::Storage;

/// Each row is `commands (all their parameters) => hook;`. A wrong number of parameters does not compile.
macro_rules! hooks {
    ($command:ident; $($($name:ident)|+ ($($parameter:tt),*) => $hook:expr;)*) => {
        match $command {
            $($(Command::$name)|+ => {
                assert!($command.parameter_count() == <[&str]>::len(&[$(stringify!($parameter)),*]));
                Some(|context, call, function| {
                    let mut _positions = 0..;
                    $(hooks!(@bind $parameter, call, _positions.next().unwrap_or(0));)*
                    hook::run(context, call, function, $hook)
                })
            })*
            _ => None,
        }
    };
    (@bind _, $call:ident, $position:expr) => { $position; };
    (@bind $parameter:ident, $call:ident, $position:expr) => { let $parameter = $call.argument($position); };
}

pub const fn handler(command: Command) -> Option<Handler> {
    match command {
        Command::glGetError => Some(legacy::get_error),
        Command::glBegin => Some(legacy::begin),
        Command::glEnd => Some(legacy::end),
        Command::glEndList => Some(legacy::end_list),
        Command::glCallList | Command::glCallLists => Some(legacy::call_list),
        Command::glGetDebugMessageLog | Command::glGetDebugMessageLogARB | Command::glGetDebugMessageLogKHR => {
            Some(debug_output::read_log)
        }
        _ => hooks! { command;
            glNewList (list, mode) => NewList { list, mode };
            glDebugMessageControl | glDebugMessageControlARB | glDebugMessageControlKHR
                (source, kind, severity, count, ids, enabled)
                => Control { selection: [source, kind, severity], count, ids, enabled };
            glPushDebugGroup | glPushDebugGroupKHR (_, _, _, _) => PushGroup;
            glPopDebugGroup | glPopDebugGroupKHR () => PopGroup;

            glTexStorage3D (target, levels, format, w, h, d) => storage(Bound(target), levels, format, [w, h, d]);
            glTexStorage2DMultisample (target, samples, format, w, h, fixed)
                => multisample(true, Bound(target), samples, format, [w, h], fixed);
            glTexStorage3DMultisample | glTexStorage3DMultisampleOES (target, samples, format, w, h, d, fixed)
                => multisample(true, Bound(target), samples, format, [w, h, d], fixed);
            glTextureStorage3DMultisample (name, samples, format, w, h, d, fixed)
                => multisample(true, Named(name), samples, format, [w, h, d], fixed);
            glTexImage3DMultisample (target, samples, format, w, h, d, fixed)
                => multisample(false, Bound(target), samples, format, [w, h, d], fixed);
            glNamedRenderbufferStorageMultisample (name, samples, format, w, h)
                => Checked(RenderbufferStorage { renderbuffer: Renderbuffer::Named(name), samples, format, size: extent([w, h]) });
            glRenderbufferStorageMultisample (target, samples, format, w, h)
                => Checked(RenderbufferStorage { renderbuffer: Renderbuffer::Bound(target), samples, format, size: extent([w, h]) });
        },
    }
}

#[inline(always)]
fn extent<const N: usize>(size: [i32; N]) -> Extent {
    Extent(std::array::from_fn(|axis| size.get(axis).copied().unwrap_or(1)))
}

#[inline(always)]
fn storage<const N: usize>(texture: TextureArgument, levels: i32, format: u32, size: [i32; N]) -> Checked<Storage> {
    Checked(Storage { dimensions: N, texture, levels, format, size: extent(size) })
}

#[inline(always)]
fn multisample<const N: usize>(
    immutable: bool,
    texture: TextureArgument,
    samples: i32,
    format: u32,
    size: [i32; N],
    _fixed_locations: u8,
) -> Checked<MultisampleImage> {
    Checked(MultisampleImage { dimensions: N, immutable, texture, samples, format, size: extent(size) })
}
