//! Finds out which windows a compositor blends with what is behind them. That is asked only where it is checked.

use crate::context::surfaces::{self, Platform};
use crate::driver::{Module, visuals};
use crate::report;
use crate::system::pages;
use glvet_core::rules::frame::fit::SeeThrough;

/// The depth of an X visual that has alpha.
const WITH_ALPHA: i32 = 32;

fn is_wanted() -> bool {
    report::settings().checks(&SeeThrough)
}

pub fn named_platform(platform: u32, native: usize) -> Platform {
    match platform {
        0x31D5 if native != 0 => Platform::X11(native),
        0x31D8 => Platform::Wayland,
        _ => Platform::Other,
    }
}

/// `eglGetDisplay` is not told. Of the displays that it takes, only Xlib's does not begin with a pointer into a library.
pub fn guessed_platform(native: usize) -> Platform {
    let Some(first) = (native != 0 && is_wanted()).then(|| pages::word(native as u64)).flatten() else {
        return Platform::Other;
    };
    let is_overridden = std::env::var_os("EGL_PLATFORM").is_some_and(|platform| platform != "x11");
    match first as usize {
        first if visuals::is_wayland_interface(first) => Platform::Wayland,
        first if is_overridden || Module::of_code(first).is_some() => Platform::Other,
        _ => Platform::X11(native),
    }
}

/// `attributes` has `word_bytes` for each key and each value.
///
/// # Safety
/// EGL must just have made a window with these.
pub unsafe fn is_translucent_in_egl(display: usize, config: usize, attributes: usize, word_bytes: usize) -> bool {
    const ALPHA_SIZE: i32 = 0x3021;
    const NATIVE_VISUAL_ID: i32 = 0x302E;
    const NONE: i32 = 0x3038;
    const PRESENT_OPAQUE: i32 = 0x31DF;
    // SAFETY: the caller's promise. A program keeps an X display open while it makes windows on it.
    unsafe {
        let word = |index: usize| ((attributes + index * word_bytes) as *const i32).read();
        let mut keys = (0..).step_by(2).take_while(|&index| attributes != 0 && word(index) != NONE);
        if !is_wanted() || keys.any(|index| word(index) == PRESENT_OPAQUE && word(index + 1) != 0) {
            return false;
        }
        let attribute = |key| visuals::egl_attribute(display, config, key).filter(|&value| value > 0);
        match surfaces::platform(display) {
            Platform::Wayland => attribute(ALPHA_SIZE).is_some(),
            Platform::X11(native) => {
                attribute(NATIVE_VISUAL_ID).and_then(|id| visuals::depth_of_visual(native, id)) == Some(WITH_ALPHA)
            }
            Platform::Other => false,
        }
    }
}

/// What a GLX context is made for.
#[derive(Clone, Copy)]
pub enum Format {
    Config(usize),
    Visual(usize),
    /// In another window system.
    None,
}

/// # Safety
/// GLX must just have made a context with these.
pub unsafe fn is_translucent_in_glx(display: usize, format: Format) -> bool {
    // SAFETY: the caller's promise.
    unsafe {
        match format {
            Format::Config(config @ 1..) if is_wanted() => {
                visuals::depth_of_glx_config(display, config) == Some(WITH_ALPHA)
            }
            Format::Visual(visual @ 1..) => visuals::depth_of(visual) == WITH_ALPHA,
            _ => false,
        }
    }
}
