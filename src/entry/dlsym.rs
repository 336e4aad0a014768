//! `dlsym`, through which most toolkits and language bindings reach GL.

use crate::dispatch::guard;
use crate::driver::{self, Function, Module, Symbol};
use crate::system::cpu::{self, Decision};
use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// glibc resolves `RTLD_NEXT` and `RTLD_DEFAULT` from the return address, so a call that is passed
/// on must leave by a jump, with the caller's own return address on top of the stack.
#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn dlsym(handle: *mut c_void, name: *const c_char) -> *mut c_void {
    cpu::answer_or_jump!(decide)
}

/// Allocators and sanitizers look up the C library's functions while they start, so the way for a
/// name that is not GL's allocates nothing and calls nothing that they intercept.
///
/// # Safety
/// The first two must be valid arguments of `dlsym`.
unsafe extern "C" fn decide(handle: *mut c_void, name: *const c_char, caller: usize) -> Decision {
    // SAFETY: the name is a C string, and each byte is read only if the one before was not its NUL.
    let looks_like_gl = unsafe {
        let byte = |index| name.add(index).read() as u8;
        let start = usize::from(byte(0) == b'e');
        let is_osmesa = byte(0) == b'O' && byte(1) == b'S' && byte(2) == b'M';
        is_osmesa || (byte(start) == b'g' && byte(start + 1) == b'l' && byte(start + 2).is_ascii_uppercase())
    };
    // SAFETY: the name is a C string.
    let symbol = looks_like_gl.then(|| guard(|| Symbol::named(unsafe { CStr::from_ptr(name) }))).flatten().flatten();
    match symbol.and_then(|symbol| guard(|| answer(handle, symbol, caller))?) {
        Some(answer) => Decision { answer, pass_to: 0 },
        None => Decision { answer: std::ptr::null_mut(), pass_to: next_dlsym() },
    }
}

/// Another preloaded library may hook `dlsym` too.
fn next_dlsym() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    if NEXT.load(Relaxed) == 0 {
        NEXT.store(look_up(libc::RTLD_NEXT, c"dlsym") as usize, Relaxed);
    }
    NEXT.load(Relaxed)
}

fn look_up(handle: *mut c_void, name: &CStr) -> *mut c_void {
    // SAFETY: the handle is the program's own, or a pseudo-handle.
    std::hint::black_box(unsafe { driver::libc_dlsym()(handle, name.as_ptr()) })
}

/// The answer for one of glvet's names, or `None` where the loader's own is the right one.
fn answer(handle: *mut c_void, symbol: Symbol, caller: usize) -> Option<*mut c_void> {
    let (name, export) = (symbol.name(), super::window_system::export(symbol));
    let (caller, next) = (Module::of_code(caller), driver::next(name));
    let is_below_glvet = |caller: &Module| next.is_some_and(|next| caller.holds(next.address()));
    // A layer below glvet that got the stand-in would call itself for ever.
    if caller.as_ref().is_some_and(is_below_glvet) {
        return None;
    }
    let comes_before_glvet = || caller.as_ref().is_some_and(|caller| caller.position < Module::glvet().position);
    let found = match handle {
        libc::RTLD_NEXT if !comes_before_glvet() => return None,
        libc::RTLD_NEXT => look_up(libc::RTLD_DEFAULT, name),
        _ => look_up(handle, name),
    };
    let is_global = matches!(handle, libc::RTLD_NEXT | libc::RTLD_DEFAULT);
    if found == export {
        // The loader sees glvet's export. Would it have seen anything without glvet?
        let in_callers_scope = || caller.as_ref().filter(|_| is_global).and_then(|caller| driver::search(caller, name));
        let Some(real) = next.or_else(in_callers_scope) else {
            // This look-up fails too, and so leaves a reason for `dlerror`.
            return look_up(libc::RTLD_NEXT, name).is_null().then(std::ptr::null_mut);
        };
        return (next.is_none() && !is_system(real)).then_some(real.address() as *mut c_void);
    }
    let real = Function::new(found).filter(|_| !is_global)?;
    let next = driver::next_for_all_vendors(name);
    let stands_in = (Some(real) == next || is_system(real)) && symbol.learn(next.unwrap_or(real));
    // A look-up that succeeds leaves nothing for `dlerror`.
    stands_in.then(|| look_up(handle, name)).map(|_| export)
}

/// Whether glvet follows the contexts of the library that has `function`.
fn is_system(function: Function) -> bool {
    Module::of_code(function.address())
        .is_some_and(|module| driver::is_system_gl(&module) || driver::is_osmesa(&module))
}
