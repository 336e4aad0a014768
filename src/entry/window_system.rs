//! The GLX, EGL and OSMesa functions that hand out GL functions, create, bind and destroy contexts, end a frame,
//! or give a texture the image of a surface.
#![allow(non_snake_case)]

use super::unknown;
use crate::commands::surface_was_bound;
use crate::context::lifecycle::{self, Doomed};
use crate::context::request::Request;
use crate::context::thread;
use crate::dispatch::{Observers, ProcessEvent, guard};
use crate::driver::{Function, Symbol, WindowFunction, WindowSystem};
use crate::observers;
use crate::report::{self, Details, Occasion, Site};
use crate::system::stack::with_room;
use glvet_core::rules::context::no_context::NoLibrary;
use std::ffi::{CStr, c_void};

/// Each row is a C signature, with every handle and pointer as a `usize`, and a body in which
/// `real()` makes the same call to the vendor's library.
macro_rules! exports {
    ($($name:ident($($parameter:ident: $type:ty),*) -> $result:ty = |$system:pat_param, $real:ident| $body:expr;)*) => {
        $(
            #[unsafe(no_mangle)]
            unsafe extern "C-unwind" fn $name($($parameter: $type),*) -> $result {
                let Some(function) = find(WindowFunction::$name) else { return Default::default() };
                // SAFETY: this is the very call that the program made.
                let $real = || thread::suspended(|| unsafe {
                    function.cast::<unsafe extern "C-unwind" fn($($type),*) -> $result>()($($parameter),*)
                });
                let $system = WindowFunction::$name.system();
                $body
            }
        )*

        /// glvet's stand-in for a vendor's function.
        pub fn export(symbol: Symbol) -> *mut c_void {
            match symbol {
                Symbol::Gl(command) => super::gl::export(command),
                $(Symbol::Window(WindowFunction::$name) => $name as _),*
            }
        }
    };
}

exports! {
    eglGetProcAddress(name: usize) -> usize = |_, real| hand_out(name, real());
    eglInitialize(display: usize, major: usize, minor: usize) -> u32 = |_, real| initialized(display, real());
    eglCreateContext(display: usize, config: usize, share: usize, attributes: usize) -> usize
        = |system, real| created(system, display, share, ("eglCreateContext", attributes), real());
    eglMakeCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32
        = |system, real| make_current(system, display, context, real);
    eglReleaseThread() -> u32 = |system, real| make_current(system, 0, 0, real);
    eglDestroyContext(display: usize, context: usize) -> u32
        = |system, real| destroy(|| Doomed::context((system, context)), real);
    eglTerminate(display: usize) -> u32 = |system, real| destroy(|| Doomed::display(system, display), real);
    eglSwapBuffers(display: usize, surface: usize) -> u32 = |_, real| swap("eglSwapBuffers", real);
    eglSwapBuffersWithDamageKHR(display: usize, surface: usize, rectangles: usize, count: i32) -> u32 = |_, real| swap("eglSwapBuffersWithDamageKHR", real);
    eglSwapBuffersWithDamageEXT(display: usize, surface: usize, rectangles: usize, count: i32) -> u32 = |_, real| swap("eglSwapBuffersWithDamageEXT", real);
    eglSwapBuffersRegionNOK(display: usize, surface: usize, count: i32, rectangles: usize) -> u32
        = |_, real| swap("eglSwapBuffersRegionNOK", real);
    eglPostSubBufferNV(display: usize, surface: usize, x: i32, y: i32, width: i32, height: i32) -> u32
        = |_, real| swap("eglPostSubBufferNV", real);
    eglCreatePbufferSurface(display: usize, config: usize, attributes: usize) -> usize = |_, real| off_screen(real);
    eglCreatePixmapSurface(display: usize, config: usize, pixmap: usize, attributes: usize) -> usize = |_, real| off_screen(real);
    eglBindTexImage(display: usize, surface: usize, buffer: i32) -> u32 = |_, real| lend_image(real);
    eglReleaseTexImage(display: usize, surface: usize, buffer: i32) -> u32 = |_, real| lend_image(real);

    glXGetProcAddress(name: usize) -> usize = |_, real| hand_out(name, real());
    glXGetProcAddressARB(name: usize) -> usize = |_, real| hand_out(name, real());
    glXCreateContext(display: usize, visual: usize, share: usize, direct: i32) -> usize
        = |system, real| created(system, display, share, ("glXCreateContext", 0), real());
    glXCreateNewContext(display: usize, config: usize, kind: i32, share: usize, direct: i32) -> usize
        = |system, real| created(system, display, share, ("glXCreateNewContext", 0), real());
    glXCreateContextWithConfigSGIX(display: usize, config: usize, kind: i32, share: usize, direct: i32) -> usize
        = |system, real| created(system, display, share, ("glXCreateContextWithConfigSGIX", 0), real());
    glXCreateContextAttribsARB(display: usize, config: usize, share: usize, direct: i32, attributes: usize) -> usize
        = |system, real| created(system, display, share, ("glXCreateContextAttribsARB", attributes), real());
    glXMakeCurrent(display: usize, drawable: usize, context: usize) -> u32
        = |system, real| make_current(system, display, context, real);
    glXMakeContextCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32
        = |system, real| make_current(system, display, context, real);
    glXMakeCurrentReadSGI(display: usize, draw: usize, read: usize, context: usize) -> u32
        = |system, real| make_current(system, display, context, real);
    glXDestroyContext(display: usize, context: usize) -> () = |system, real| {
        destroy(|| Doomed::context((system, context)), || { real(); 1 });
    };
    glXBindTexImageEXT(display: usize, drawable: usize, buffer: i32, attributes: usize) -> () = |_, real| lend_image(real);
    glXReleaseTexImageEXT(display: usize, drawable: usize, buffer: i32) -> () = |_, real| lend_image(real);
    glXSwapBuffers(display: usize, drawable: usize) -> () = |_, real| swap("glXSwapBuffers", real);
    glXSwapBuffersMscOML(display: usize, drawable: usize, target: i64, divisor: i64, remainder: i64) -> i64
        = |_, real| swap("glXSwapBuffersMscOML", real);
    glXCopySubBufferMESA(display: usize, drawable: usize, x: i32, y: i32, width: i32, height: i32) -> ()
        = |_, real| swap("glXCopySubBufferMESA", real);
    glXCreatePbuffer(display: usize, config: usize, attributes: usize) -> usize = |_, real| off_screen(real);
    glXCreatePixmap(display: usize, config: usize, pixmap: usize, attributes: usize) -> usize = |_, real| off_screen(real);
    glXCreateGLXPixmap(display: usize, visual: usize, pixmap: usize) -> usize = |_, real| off_screen(real);

    OSMesaGetProcAddress(name: usize) -> usize = |_, real| hand_out_for_osmesa(name, real());
    OSMesaCreateContext(format: u32, share: usize) -> usize = |system, real| created(system, 0, share, ("OSMesaCreateContext", 0), real());
    OSMesaCreateContextExt(format: u32, depth: i32, stencil: i32, accumulation: i32, share: usize) -> usize
        = |system, real| created(system, 0, share, ("OSMesaCreateContextExt", 0), real());
    OSMesaCreateContextAttribs(attributes: usize, share: usize) -> usize = |system, real| created(system, 0, share, ("OSMesaCreateContextAttribs", attributes), real());
    OSMesaMakeCurrent(context: usize, pixels: usize, kind: u32, width: i32, height: i32) -> u8
        = |system, real| make_current(system, 0, context, || real().into()) as u8;
    OSMesaDestroyContext(context: usize) -> () = |system, real| {
        destroy(|| Doomed::context((system, context)), || { real(); 1 });
    };
}

fn find(function: WindowFunction) -> Option<Function> {
    guard(|| {
        let symbol = Symbol::Window(function);
        symbol.real().or_else(|| {
            let command = symbol.name().to_str().ok()?;
            report::raise(
                &NoLibrary { command }.into(),
                &Occasion::without_arguments(command, Site::current()),
                Details::default,
            );
            None
        })
    })?
}

/// Gives the program glvet's stand-in, but only for a function that it would have got without glvet.
fn hand_out(name: usize, found: usize) -> usize {
    let stand_in = || {
        let real = Function::new(found as *mut c_void).filter(|_| name != 0)?;
        // SAFETY: the vendor's library has just read this name.
        let name = unsafe { CStr::from_ptr(name as *const _) };
        let Some(symbol) = Symbol::named(name) else { return unknown::stand_in(name, real) };
        symbol.learn(real).then(|| export(symbol) as usize)
    };
    guard(stand_in).flatten().unwrap_or(found)
}

/// OSMesa's functions serve only its own contexts, so they are not taken note of for others.
fn hand_out_for_osmesa(name: usize, found: usize) -> usize {
    // SAFETY: OSMesa has just read this name.
    let symbol = || Symbol::named(unsafe { CStr::from_ptr(name as *const _) });
    guard(|| (found != 0).then(symbol)?).flatten().map_or(found, |symbol| export(symbol) as usize)
}

fn initialized(display: usize, succeeded: u32) -> u32 {
    if succeeded != 0 {
        guard(|| lifecycle::initialized(display));
    }
    succeeded
}

fn off_screen<T>(real: impl FnOnce() -> T) -> T {
    observers::tell_all(ProcessEvent::OffScreenSurface);
    real()
}

fn swap<T>(name: &'static str, real: impl FnOnce() -> T) -> T {
    observers::tell_all(ProcessEvent::Swap);
    thread::current().inspect(|context| Observers::of(context).each(|observer| observer.at_swap(context, name)));
    let result = real();
    thread::current().inspect(|context| context.swaps.update(|swaps| swaps + 1));
    result
}

fn lend_image<T>(real: impl FnOnce() -> T) -> T {
    let result = real();
    guard(|| thread::current().map(surface_was_bound));
    result
}

/// `attributes` is zero for a function that has no list of them.
fn created(
    system: WindowSystem,
    display: usize,
    share: usize,
    (function, attributes): (&'static str, usize),
    context: usize,
) -> usize {
    if context != 0 {
        // SAFETY: the function has just accepted the list.
        let request = || unsafe { Request::read(system, function, attributes as _) };
        guard(|| with_room(|| lifecycle::created((system, context), display, share, request())));
    }
    context
}

fn make_current(system: WindowSystem, display: usize, context: usize, real: impl FnOnce() -> u32) -> u32 {
    flush_observers();
    let succeeded = real();
    if succeeded != 0 {
        guard(|| with_room(|| lifecycle::made_current((system, context), display, observers::start)));
        if context != 0 {
            guard(|| crate::crash::watch_this_thread(super::gl::export));
        }
    }
    succeeded
}

fn destroy(doom: impl FnOnce() -> Doomed, real: impl FnOnce() -> u32) -> u32 {
    flush_observers();
    let doomed = guard(doom);
    let succeeded = real();
    guard(|| doomed.filter(|_| succeeded == 0).map(Doomed::spare));
    succeeded
}

fn flush_observers() {
    thread::current().inspect(|context| Observers::of(context).each(|observer| observer.flush(context)));
}
