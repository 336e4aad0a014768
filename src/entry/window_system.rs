//! The GLX, EGL and OSMesa functions that hand out GL functions, choose configs, create, bind and destroy contexts and
//! surfaces, end a frame, or give a texture the image of a surface.
#![allow(non_snake_case)]

use super::translucency::{self, Format};
use super::unknown;
use super::window_failures::{Aim, Attempt};
use crate::commands::surface_was_bound;
use crate::context::lifecycle::{self, Doomed};
use crate::context::request::Request;
use crate::context::surfaces::{self, Kind, Platform};
use crate::context::thread;
use crate::dispatch::{Observers, ProcessEvent, guard};
use crate::driver::{Function, Symbol, WindowFunction, WindowSystem};
use crate::observers;
use crate::report::{self, Details, Occasion, Site};
use crate::system::stack::with_room;
use glvet_core::rules::context::no_context::NoLibrary;
use glvet_core::rules::frame::contents::NotCurrent;
use std::ffi::{CStr, c_void};

/// Each row is a C signature, with every handle and pointer as a `usize`, and a body that gets the function,
/// and a closure that makes the same call to the vendor's library.
macro_rules! exports {
    ($($name:ident($($parameter:ident: $type:ty),*) -> $result:ty = |$this:pat_param, $real:ident| $body:expr;)*) => {
        $(
            #[unsafe(no_mangle)]
            unsafe extern "C-unwind" fn $name($($parameter: $type),*) -> $result {
                let Some(function) = find(WindowFunction::$name) else { return Default::default() };
                // SAFETY: this is the very call that the program made.
                let $real = || thread::suspended(|| unsafe {
                    function.cast::<unsafe extern "C-unwind" fn($($type),*) -> $result>()($($parameter),*)
                });
                let $this = WindowFunction::$name;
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
    eglGetDisplay(native: usize) -> usize = |_, real| found_display(|| translucency::guessed_platform(native), real());
    eglGetPlatformDisplay(platform: u32, native: usize, attributes: usize) -> usize
        = |_, real| found_display(|| translucency::named_platform(platform, native), real());
    eglGetPlatformDisplayEXT(platform: u32, native: usize, attributes: usize) -> usize
        = |_, real| found_display(|| translucency::named_platform(platform, native), real());
    eglInitialize(display: usize, major: usize, minor: usize) -> u32 = |this, real| initialize(this, display, real);
    eglChooseConfig(display: usize, attributes: usize, configs: usize, room: i32, count: usize) -> u32
        = |this, real| chosen(this, display, attributes, (configs == 0 || room > 0).then_some(count), real());
    eglCreateContext(display: usize, config: usize, share: usize, attributes: usize) -> usize
        = |this, real| create(this, display, Format::None, share, attributes, real);
    eglMakeCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32
        = |this, real| make_current(this, display, context, [draw, read], real);
    eglReleaseThread() -> u32 = |this, real| make_current(this, 0, 0, [0; 2], real);
    eglDestroyContext(display: usize, context: usize) -> u32 = |this, real| destroy_context(this, context, real);
    eglTerminate(display: usize) -> u32 = |this, real| {
        destroying(this, Kind::Display, display);
        destroy(|| Doomed::display(this.system(), display), real)
    };
    eglSwapBuffers(display: usize, surface: usize) -> u32 = |this, real| swap_in_egl(this, display, surface, real);
    eglSwapBuffersWithDamageKHR(display: usize, surface: usize, rectangles: usize, count: i32) -> u32
        = |this, real| swap_in_egl(this, display, surface, real);
    eglSwapBuffersWithDamageEXT(display: usize, surface: usize, rectangles: usize, count: i32) -> u32
        = |this, real| swap_in_egl(this, display, surface, real);
    eglSwapBuffersRegionNOK(display: usize, surface: usize, count: i32, rectangles: usize) -> u32
        = |this, real| swap_in_egl(this, display, surface, real);
    eglPostSubBufferNV(display: usize, surface: usize, x: i32, y: i32, width: i32, height: i32) -> u32
        = |this, real| swap_in_egl(this, display, surface, real);
    eglCreateWindowSurface(display: usize, config: usize, window: usize, attributes: usize) -> usize
        = |this, real| create_window(this, display, config, (attributes, size_of::<i32>()), real);
    eglCreatePlatformWindowSurfaceEXT(display: usize, config: usize, window: usize, attributes: usize) -> usize
        = |this, real| create_window(this, display, config, (attributes, size_of::<i32>()), real);
    eglCreatePlatformWindowSurface(display: usize, config: usize, window: usize, attributes: usize) -> usize
        = |this, real| create_window(this, display, config, (attributes, size_of::<isize>()), real);
    eglCreatePbufferSurface(display: usize, config: usize, attributes: usize) -> usize = |this, real| off_screen(this, display, real);
    eglCreatePixmapSurface(display: usize, config: usize, pixmap: usize, attributes: usize) -> usize
        = |this, real| off_screen(this, display, real);
    eglDestroySurface(display: usize, surface: usize) -> u32 = |this, real| destroy_surface(this, surface, real);
    eglBindTexImage(display: usize, surface: usize, buffer: i32) -> u32 = |_, real| lend_image(real);
    eglReleaseTexImage(display: usize, surface: usize, buffer: i32) -> u32 = |_, real| lend_image(real);

    glXGetProcAddress(name: usize) -> usize = |_, real| hand_out(name, real());
    glXGetProcAddressARB(name: usize) -> usize = |_, real| hand_out(name, real());
    glXChooseFBConfig(display: usize, screen: i32, attributes: usize, count: usize) -> usize
        = |function, real| Attempt { function, display, aim: Aim::Config { screen, attributes } }.make(real);
    glXChooseVisual(display: usize, screen: i32, attributes: usize) -> usize
        = |function, real| Attempt { function, display, aim: Aim::Config { screen, attributes } }.make(real);
    glXCreateContext(display: usize, visual: usize, share: usize, direct: i32) -> usize
        = |this, real| create(this, display, Format::Visual(visual), share, 0, real);
    glXCreateNewContext(display: usize, config: usize, kind: i32, share: usize, direct: i32) -> usize
        = |this, real| create(this, display, Format::Config(config), share, 0, real);
    glXCreateContextWithConfigSGIX(display: usize, config: usize, kind: i32, share: usize, direct: i32) -> usize
        = |this, real| create(this, display, Format::Config(config), share, 0, real);
    glXCreateContextAttribsARB(display: usize, config: usize, share: usize, direct: i32, attributes: usize) -> usize
        = |this, real| create(this, display, Format::Config(config), share, attributes, real);
    glXMakeCurrent(display: usize, drawable: usize, context: usize) -> u32
        = |this, real| make_current(this, display, context, [drawable; 2], real);
    glXMakeContextCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32
        = |this, real| make_current(this, display, context, [draw, read], real);
    glXMakeCurrentReadSGI(display: usize, draw: usize, read: usize, context: usize) -> u32
        = |this, real| make_current(this, display, context, [draw, read], real);
    glXDestroyContext(display: usize, context: usize) -> () = |this, real| {
        destroy_context(this, context, || { real(); 1 });
    };
    glXCreateWindow(display: usize, config: usize, window: usize, attributes: usize) -> usize = |this, real| {
        guard(|| surfaces::share((this.system(), Kind::Surface, window)));
        create_surface(this, display, || false, real)
    };
    glXDestroyWindow(display: usize, window: usize) -> () = |this, real| destroy_surface(this, window, real);
    glXDestroyPbuffer(display: usize, pbuffer: usize) -> () = |this, real| destroy_surface(this, pbuffer, real);
    glXBindTexImageEXT(display: usize, drawable: usize, buffer: i32, attributes: usize) -> () = |_, real| lend_image(real);
    glXReleaseTexImageEXT(display: usize, drawable: usize, buffer: i32) -> () = |_, real| lend_image(real);
    glXSwapBuffers(display: usize, drawable: usize) -> () = |this, real| swap(this, drawable, real);
    glXSwapBuffersMscOML(display: usize, drawable: usize, target: i64, divisor: i64, remainder: i64) -> i64
        = |this, real| swap(this, drawable, real);
    glXCopySubBufferMESA(display: usize, drawable: usize, x: i32, y: i32, width: i32, height: i32) -> ()
        = |this, real| swap(this, drawable, real);
    glXCreatePbuffer(display: usize, config: usize, attributes: usize) -> usize = |this, real| off_screen(this, display, real);
    glXCreatePixmap(display: usize, config: usize, pixmap: usize, attributes: usize) -> usize = |this, real| off_screen(this, display, real);
    glXCreateGLXPixmap(display: usize, visual: usize, pixmap: usize) -> usize = |this, real| off_screen(this, display, real);

    OSMesaGetProcAddress(name: usize) -> usize = |_, real| hand_out_for_osmesa(name, real());
    OSMesaCreateContext(format: u32, share: usize) -> usize = |this, real| create(this, 0, Format::None, share, 0, real);
    OSMesaCreateContextExt(format: u32, depth: i32, stencil: i32, accumulation: i32, share: usize) -> usize
        = |this, real| create(this, 0, Format::None, share, 0, real);
    OSMesaCreateContextAttribs(attributes: usize, share: usize) -> usize = |this, real| create(this, 0, Format::None, share, attributes, real);
    OSMesaMakeCurrent(context: usize, pixels: usize, kind: u32, width: i32, height: i32) -> u8
        = |this, real| make_current(this, 0, context, [0; 2], || real().into()) as u8;
    OSMesaDestroyContext(context: usize) -> () = |this, real| {
        destroy_context(this, context, || { real(); 1 });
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

fn found_display(platform: impl FnOnce() -> Platform, display: usize) -> usize {
    guard(|| (display != 0).then(|| surfaces::found_display(display, platform())));
    display
}

fn initialize(function: WindowFunction, display: usize, real: impl FnOnce() -> u32) -> u32 {
    let succeeded = Attempt { function, display, aim: Aim::Initialize }.make(real);
    if succeeded != 0 {
        guard(|| lifecycle::initialized(display));
        guard(|| surfaces::initialized(display));
    }
    succeeded
}

/// `count` points to the number of configs, unless the program has left no room for any.
fn chosen(function: WindowFunction, display: usize, attributes: usize, count: Option<usize>, succeeded: u32) -> u32 {
    // SAFETY: EGL has just written it.
    let has_found = succeeded != 0 && count.is_none_or(|count| count == 0 || unsafe { *(count as *const i32) } > 0);
    let aim = if succeeded != 0 { Aim::Config { screen: 0, attributes } } else { Aim::RefusedConfig };
    Attempt { function, display, aim }.conclude(has_found);
    succeeded
}

fn create_surface(
    function: WindowFunction,
    display: usize,
    is_translucent: impl FnOnce() -> bool,
    real: impl FnOnce() -> usize,
) -> usize {
    let surface = Attempt { function, display, aim: Aim::Surface }.make(real);
    if surface != 0 {
        guard(|| surfaces::created((function.system(), Kind::Surface, surface), is_translucent()));
    }
    surface
}

fn create_window(
    function: WindowFunction,
    display: usize,
    config: usize,
    (attributes, word_bytes): (usize, usize),
    real: impl FnOnce() -> usize,
) -> usize {
    // SAFETY: it is asked only once the window has been made.
    let is_translucent = || unsafe { translucency::is_translucent_in_egl(display, config, attributes, word_bytes) };
    create_surface(function, display, is_translucent, real)
}

fn off_screen(function: WindowFunction, display: usize, real: impl FnOnce() -> usize) -> usize {
    observers::tell_all(ProcessEvent::OffScreenSurface);
    create_surface(function, display, || false, real)
}

fn swap_in_egl(function: WindowFunction, display: usize, surface: usize, real: impl FnOnce() -> u32) -> u32 {
    swap(function, surface, || Attempt { function, display, aim: Aim::Swap { surface } }.make(real))
}

fn swap<T>(function: WindowFunction, surface: usize, real: impl FnOnce() -> T) -> T {
    const PATIENCE: u32 = 30;
    observers::tell_all(ProcessEvent::Swap);
    let idle_swaps = guard(|| surfaces::swapping((function.system(), Kind::Surface, surface))).unwrap_or(0);
    // In EGL, the swap fails.
    if idle_swaps == PATIENCE && function.system() == WindowSystem::Glx {
        let occasion = || Occasion::without_arguments(function.name(), Site::current());
        guard(|| report::raise(&NotCurrent { swaps: PATIENCE }.into(), &occasion(), Details::default));
    }
    // Another window's swap does not end this context's frame.
    let context = || thread::current().filter(|_| idle_swaps == 0);
    context().inspect(|context| Observers::of(context).each(|observer| observer.at_swap(context, function.name())));
    let result = real();
    context().inspect(|context| context.swaps.update(|swaps| swaps + 1));
    result
}

fn lend_image<T>(real: impl FnOnce() -> T) -> T {
    let result = real();
    guard(|| thread::current().map(surface_was_bound));
    result
}

/// `attributes` is zero for a function that has no list of them.
fn create(
    function: WindowFunction,
    display: usize,
    format: Format,
    share: usize,
    attributes: usize,
    real: impl FnOnce() -> usize,
) -> usize {
    let system = function.system();
    let context = Attempt { function, display, aim: Aim::Context { share, attributes } }.make(real);
    if context != 0 {
        // SAFETY: the function has just accepted the list.
        let request = || unsafe { Request::read(system, function.name(), attributes as _) };
        guard(|| with_room(|| lifecycle::created((system, context), display, share, request())));
        // SAFETY: and the format.
        let is_translucent = || unsafe { translucency::is_translucent_in_glx(display, format) };
        guard(|| surfaces::created((system, Kind::Context, context), is_translucent()));
    }
    context
}

/// `targets` are the surfaces to draw to and to read from.
fn make_current(
    function: WindowFunction,
    display: usize,
    context: usize,
    targets: [usize; 2],
    real: impl FnOnce() -> u32,
) -> u32 {
    flush_observers();
    let (system, aim) = (function.system(), Aim::Current { context, surfaces: targets });
    // Programs release their context on the way out, whether or not they have one.
    let succeeded = if context == 0 { real() } else { Attempt { function, display, aim }.make(real) };
    if succeeded != 0 {
        guard(|| surfaces::made_current(system, context, targets));
        guard(|| with_room(|| lifecycle::made_current((system, context), display, observers::start)));
        if context != 0 {
            guard(|| crate::crash::watch_this_thread(super::gl::export));
        }
    }
    succeeded
}

fn destroying(function: WindowFunction, kind: Kind, handle: usize) {
    guard(|| (handle != 0).then(|| surfaces::destroying((function.system(), kind, handle), function.name())));
}

fn destroy_surface<T>(function: WindowFunction, surface: usize, real: impl FnOnce() -> T) -> T {
    destroying(function, Kind::Surface, surface);
    real()
}

fn destroy_context(function: WindowFunction, context: usize, real: impl FnOnce() -> u32) -> u32 {
    destroying(function, Kind::Context, context);
    destroy(|| Doomed::context((function.system(), context)), real)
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
