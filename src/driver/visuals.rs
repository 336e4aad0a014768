//! What the window system says about configs. None of these calls reaches the X server, or fails.

use super::{Module, loader};
use std::ffi::{CStr, c_void};

/// Xlib's `XVisualInfo`.
#[repr(C)]
#[derive(Default)]
struct VisualInfo {
    visual: usize,
    id: u64,
    screen: i32,
    depth: i32,
    rest: [u64; 5],
}

/// # Safety
/// `T` must be the C signature of the function.
unsafe fn find<T: Copy>(name: &CStr) -> Option<T> {
    // SAFETY: the caller's promise.
    loader::in_libraries(name).next().map(|(_, function)| unsafe { function.cast() })
}

/// # Safety
/// `memory` must be Xlib's to free, and not null.
pub unsafe fn free(memory: *mut c_void) {
    // SAFETY: this is its signature, and the caller's promise.
    unsafe { find::<unsafe extern "C" fn(*mut c_void) -> i32>(c"XFree").map(|free| free(memory)) };
}

/// # Safety
/// `visual` must point to an `XVisualInfo`.
pub unsafe fn depth_of(visual: usize) -> i32 {
    // SAFETY: the caller's promise.
    unsafe { (*(visual as *const VisualInfo)).depth }
}

/// # Safety
/// `visual` must be null, or a result of Xlib.
unsafe fn take_depth(visual: *mut c_void) -> Option<i32> {
    // SAFETY: the caller's promise.
    (!visual.is_null()).then(|| unsafe { (depth_of(visual as usize), free(visual)).0 })
}

/// # Safety
/// GLX must have accepted the display and the config.
pub unsafe fn depth_of_glx_config(display: usize, config: usize) -> Option<i32> {
    type GetVisual = unsafe extern "C" fn(usize, usize) -> *mut c_void;
    // SAFETY: this is its signature, and the caller's promise.
    unsafe { take_depth(find::<GetVisual>(c"glXGetVisualFromFBConfig")?(display, config)) }
}

/// # Safety
/// `display` must be an open display of Xlib.
pub unsafe fn depth_of_visual(display: usize, id: i32) -> Option<i32> {
    type GetInfo = unsafe extern "C" fn(usize, i64, *const VisualInfo, *mut i32) -> *mut c_void;
    const BY_ID: i64 = 1;
    let wanted = VisualInfo { id: id as u64, ..VisualInfo::default() };
    // SAFETY: this is its signature, and the caller's promise.
    unsafe { take_depth(find::<GetInfo>(c"XGetVisualInfo")?(display, BY_ID, &wanted, &mut 0)) }
}

/// It leaves `EGL_SUCCESS` for `eglGetError`.
///
/// # Safety
/// EGL must just have accepted the display and the config.
pub unsafe fn egl_attribute(display: usize, config: usize, attribute: i32) -> Option<i32> {
    type GetAttribute = unsafe extern "C" fn(usize, usize, i32, *mut i32) -> u32;
    let mut value = 0;
    // SAFETY: this is its signature, and the caller's promise.
    let succeeded = unsafe { find::<GetAttribute>(c"eglGetConfigAttrib")?(display, config, attribute, &raw mut value) };
    (succeeded != 0).then_some(value)
}

/// Whether this address is that of Wayland's description of a display, with which a `wl_display` begins.
pub fn is_wayland_interface(address: usize) -> bool {
    Module::defining(c"wl_display_interface").iter().any(|(_, own)| *own == address)
}
