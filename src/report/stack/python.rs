//! The Python frames of this thread, through the functions that CPython has exported since 3.9.

use super::script::{MAX_FRAMES, Mark, Reader};
use crate::driver::{self, Module};
use crate::system::cpu;
use glvet_core::record::Frame;
use glvet_core::text;
use std::ffi::{CStr, CString, c_char, c_int};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A pointer to an object or a state of Python's.
type Pointer = usize;

macro_rules! api {
    ($($name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        struct Api {
            $($name: unsafe extern "C" fn($($parameter),*) $(-> $result)?),*
        }

        impl Api {
            fn find() -> Option<Self> {
                let find = |name| driver::first_definition(&CString::new(name).ok()?);
                // SAFETY: each field has the signature of the function that it is named for.
                Some(unsafe { Self { $($name: find(stringify!($name))?.cast()),* } })
            }
        }
    };
}

api! {
    Py_IsInitialized() -> c_int;
    Py_IncRef(Pointer);
    Py_DecRef(Pointer);
    PyGILState_GetThisThreadState() -> Pointer;
    PyGILState_Check() -> c_int;
    PyGILState_Ensure() -> c_int;
    PyGILState_Release(c_int);
    PyInterpreterState_Head() -> Pointer;
    PyInterpreterState_Next(Pointer) -> Pointer;
    PyInterpreterState_ThreadHead(Pointer) -> Pointer;
    PyThreadState_Next(Pointer) -> Pointer;
    PyThreadState_GetFrame(Pointer) -> Pointer;
    PyFrame_GetBack(Pointer) -> Pointer;
    PyFrame_GetCode(Pointer) -> Pointer;
    PyFrame_GetLineNumber(Pointer) -> c_int;
    PyObject_GetAttrString(Pointer, *const c_char) -> Pointer;
    PyUnicode_EncodeFSDefault(Pointer) -> Pointer;
    PyBytes_AsString(Pointer) -> *const c_char;
    PyErr_Fetch(*mut Pointer, *mut Pointer, *mut Pointer);
    PyErr_Restore(Pointer, Pointer, Pointer);
}

pub fn is_loaded() -> bool {
    api().is_some()
}

fn api() -> Option<&'static Api> {
    static API: OnceLock<Api> = OnceLock::new();
    static LOADS_WHEN_MISSING: AtomicU64 = AtomicU64::new(0);
    API.get().or_else(|| {
        // A search can end otherwise only once another library has come.
        let loads = Module::loads();
        if LOADS_WHEN_MISSING.load(Relaxed) == loads {
            return None;
        }
        let found = Api::find().map(|api| API.get_or_init(|| api));
        LOADS_WHEN_MISSING.store(if found.is_none() { loads } else { 0 }, Relaxed);
        found
    })
}

/// `PyGC_Disable` and `PyGC_Enable`, which came with 3.10.
fn collector_switches() -> Option<[unsafe extern "C" fn() -> c_int; 2]> {
    static SWITCHES: OnceLock<Option<[unsafe extern "C" fn() -> c_int; 2]>> = OnceLock::new();
    // SAFETY: that is their signature.
    let find = |name| driver::first_definition(name).map(|function| unsafe { function.cast() });
    *SWITCHES.get_or_init(|| Some([find(c"PyGC_Disable")?, find(c"PyGC_Enable")?]))
}

/// Whether the code at `address` is the interpreter's. `function` is asked only in a program that has it built in.
pub fn is_interpreter(address: usize, file_name: &[u8], function: impl FnOnce() -> Option<String>) -> bool {
    let holds_it =
        |api: &Api| Module::of_code(api.Py_IsInitialized as usize).is_some_and(|module| module.holds(address));
    api().is_some_and(holds_it)
        && (file_name.starts_with(b"python")
            || file_name.starts_with(b"libpython")
            || function().is_some_and(|name| name.trim_start_matches('_').starts_with("Py")))
}

/// `is_direct` says that no native code but the FFI's lies between Python and GL.
pub fn read<T>(is_direct: bool, reader: Reader<T>) -> Option<T> {
    let (api, switches) = (api()?, collector_switches());
    // At its exit, Python ends any other thread that waits for its lock, with `pthread_exit`. That would
    // unwind into glvet's panic boundary and abort.
    // SAFETY: the interpreter is running, it knows this thread, and its objects are used only under its lock.
    unsafe {
        let thread = if (api.Py_IsInitialized)() != 0 { (api.PyGILState_GetThisThreadState)() } else { 0 };
        if thread == 0 || !api.can_lock(thread, is_direct) {
            return None;
        }
        let lock = cpu::call_as_outermost(api.PyGILState_Ensure);
        let [mut kind, mut value, mut trace] = [0; 3];
        (api.PyErr_Fetch)(&raw mut kind, &raw mut value, &raw mut trace);
        // A frame's object is allocated, which could start a collection and run the program's finalizers within glvet.
        let paused = switches.filter(|[disable, _]| disable() != 0);
        let answer = reader(&api.marks(thread), &|mark| api.describe(mark));
        if let Some([_, enable]) = paused {
            enable();
        }
        (api.PyErr_Restore)(kind, value, trace);
        (api.PyGILState_Release)(lock);
        Some(answer)
    }
}

impl Api {
    /// Waiting for the interpreter's lock could deadlock if native code on this thread holds a lock of
    /// its own, for which another thread waits under the interpreter's. ctypes itself holds none.
    ///
    /// # Safety
    /// The interpreter must be running, and `thread` be this thread's state.
    unsafe fn can_lock(&self, thread: Pointer, is_direct: bool) -> bool {
        // SAFETY: these read lists that need no lock, and of their members only this thread's and the first interpreter's.
        unsafe {
            let interpreter = (self.PyInterpreterState_Head)();
            let is_alone = || {
                (self.PyInterpreterState_ThreadHead)(interpreter) == thread && (self.PyThreadState_Next)(thread) == 0
            };
            // With several interpreters, these functions do not know which one the thread is in.
            interpreter != 0
                && (self.PyInterpreterState_Next)(interpreter) == 0
                && (is_direct || (self.PyGILState_Check)() != 0 || is_alone())
        }
    }

    /// # Safety
    /// As for [`Self::can_lock`], and the lock must be held.
    unsafe fn marks(&self, thread: Pointer) -> Vec<Mark> {
        let mut marks = Vec::with_capacity(MAX_FRAMES);
        // SAFETY: the caller holds the lock. A running frame keeps its code alive.
        unsafe {
            let mut frame = (self.PyThreadState_GetFrame)(thread);
            while frame != 0 {
                let code = (self.PyFrame_GetCode)(frame);
                marks.push((code, (self.PyFrame_GetLineNumber)(frame).into()));
                (self.Py_DecRef)(code);
                let outer = if marks.len() < MAX_FRAMES { (self.PyFrame_GetBack)(frame) } else { 0 };
                (self.Py_DecRef)(std::mem::replace(&mut frame, outer));
            }
        }
        marks
    }

    /// # Safety
    /// The lock must have been held since [`Self::marks`] gave the mark.
    unsafe fn describe(&self, (code, line): Mark) -> Frame {
        // SAFETY: the caller holds the lock, and a null result is not used.
        let attribute = |name: &CStr| unsafe {
            let string = Some((self.PyObject_GetAttrString)(code, name.as_ptr())).filter(|&string| string != 0)?;
            let bytes = (self.PyUnicode_EncodeFSDefault)(string);
            let text =
                (bytes != 0).then(|| text::from_bytes(CStr::from_ptr((self.PyBytes_AsString)(bytes)).to_bytes()));
            (self.Py_DecRef)(bytes);
            (self.Py_DecRef)(string);
            text
        };
        // SAFETY: as above. It is kept for good, so that no other function can get its address.
        unsafe { (self.Py_IncRef)(code) };
        Frame {
            function: attribute(c"co_name"),
            file: attribute(c"co_filename"),
            line: line.try_into().ok(),
            ..Frame::default()
        }
    }
}
