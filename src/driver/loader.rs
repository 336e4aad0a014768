//! Asking the dynamic loader, and doing without it.
//!
//! Each call of the loader's waits for any thread that is in `dlopen`, and clears `dlerror`. So a GL command uses only
//! [`first_definition`] and [`in_libraries`], once its library has been pinned.

use super::Module;
use crate::system::cpu;
use libloading::os::unix::{Library, RTLD_LAZY};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed};

/// The address of a C function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Function(NonNull<c_void>);

impl Function {
    #[inline]
    pub fn new(address: *mut c_void) -> Option<Self> {
        NonNull::new(address).map(Self)
    }

    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    /// # Safety
    /// `F` must be a function pointer type with this function's signature.
    #[inline]
    pub unsafe fn cast<F: Copy>(self) -> F {
        const { assert!(size_of::<F>() == size_of::<Self>()) };
        // SAFETY: the sizes agree, and the caller vouches for the type.
        unsafe { std::mem::transmute_copy(&self) }
    }
}

/// The function that the program itself gets by this name, or that only a library has.
pub fn first_definition(name: &CStr) -> Option<Function> {
    functions(name).next().map(|(_, function)| function)
}

/// Those of all libraries but glvet, in the loader's order.
pub fn in_libraries(name: &CStr) -> impl Iterator<Item = (Module, Function)> + use<> {
    functions(name).filter(|(module, _)| !module.path.is_empty() && !is_glvet(module))
}

/// Passes over variables.
fn functions(name: &CStr) -> impl Iterator<Item = (Module, Function)> + use<> {
    let in_code = Module::defining(name).into_iter().filter(|(module, address)| module.holds(*address));
    in_code.filter_map(|(module, address)| Some((module, Function::new(address as *mut c_void)?)))
}

fn is_glvet(module: &Module) -> bool {
    module.holds(is_glvet as *const () as usize)
}

pub type Dlsym = unsafe extern "C" fn(*mut c_void, *const c_char) -> *mut c_void;

/// The C library's `dlsym`. Allocators and sanitizers come here while they start, so this must not allocate.
pub fn libc_dlsym() -> Dlsym {
    static ADDRESS: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
    let function = Function::new(ADDRESS.load(Relaxed)).unwrap_or_else(|| in_libc(c"dlsym"));
    ADDRESS.store(function.0.as_ptr(), Relaxed);
    // SAFETY: it is `dlsym`.
    unsafe { function.cast() }
}

/// Asking for a version passes over every stand-in.
fn in_libc(name: &CStr) -> Function {
    // SAFETY: both strings end with NUL.
    let address = unsafe { libc::dlvsym(libc::RTLD_NEXT, name.as_ptr(), cpu::FIRST_GLIBC.as_ptr()) };
    Function::new(address).expect("glibc has the function")
}

/// The definition of `name` that follows glvet's in the loader's order.
pub fn next(name: &CStr) -> Option<Function> {
    lookup(libc::RTLD_NEXT, name)
}

/// The definition of `name` in a module or in the libraries that it links.
pub fn search(module: &Module, name: &CStr) -> Option<Function> {
    lookup(reopen(module, 0)?.0, name)
}

/// Loads a library for its function. The library stays, since the function will be called.
pub fn load_for(soname: &str, name: &CStr) -> Option<Function> {
    // SAFETY: it is the GL library that the program is calling.
    let library = unsafe { Library::open(Some(soname), RTLD_LAZY) }.ok()?;
    lookup(library.into_raw(), name)
}

/// Passes over glvet's own exports and over variables, and leaves nothing for the program's `dlerror` to tell.
fn lookup(handle: *mut c_void, name: &CStr) -> Option<Function> {
    // SAFETY: the handle is open or a pseudo-handle, and the name ends with NUL.
    let found = Function::new(unsafe { libc_dlsym()(handle, name.as_ptr()) });
    // SAFETY: no preconditions.
    unsafe { libc::dlerror() };
    found.filter(|function| Module::of_code(function.address()).is_some_and(|module| !is_glvet(&module)))
}

struct Handle(*mut c_void);

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the handle came from `dlopen`, and is closed once.
        drop(unsafe { Library::from_raw(self.0) });
    }
}

/// This goes straight to the C library, since tracers replace `dlopen` with one that answers for every GL library with
/// the tracer.
fn reopen(module: &Module, flags: i32) -> Option<Handle> {
    type Dlopen = unsafe extern "C" fn(*const c_char, i32) -> *mut c_void;
    let path = Some(&module.path).filter(|path| !path.is_empty())?;
    // SAFETY: the type is `dlopen`'s, the path ends with NUL, and `RTLD_NOLOAD` runs no constructor.
    let handle = unsafe { in_libc(c"dlopen").cast::<Dlopen>()(path.as_ptr(), RTLD_LAZY | libc::RTLD_NOLOAD | flags) };
    (!handle.is_null()).then(|| Handle(handle))
}

/// The biases of the pinned libraries, and then zeros. A process has a handful that serve GL.
static PINNED: [AtomicUsize; 32] = [const { AtomicUsize::new(0) }; _];

/// Keeps a library loaded for good, since glvet holds on to its functions after any `dlclose`.
pub fn pin(module: &Module) {
    if !is_pinned(module) && reopen(module, libc::RTLD_NODELETE).is_some() {
        PINNED.iter().find(|slot| slot.compare_exchange(0, module.bias, Relaxed, Relaxed).is_ok());
    }
}

pub fn is_pinned(module: &Module) -> bool {
    // libglvnd's stubs are handed out by libraries that link them, and that are pinned themselves.
    module.file_name().starts_with(b"libGLdispatch.")
        || (module.bias != 0 && PINNED.iter().any(|slot| slot.load(Relaxed) == module.bias))
}
