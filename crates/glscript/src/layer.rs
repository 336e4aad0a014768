//! Reads glvet's findings through its C interface, if it is preloaded.

use libloading::os::unix::{Library, Symbol};
use serde_json::{Value, json};
use std::ffi::{CStr, c_char};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// `glvet_finding`, of which only the first strings are read.
#[repr(C)]
struct Finding {
    strings: [*const c_char; 8],
    numbers: [u64; 3],
}

pub struct Layer {
    get: Symbol<unsafe extern "C" fn(usize, *mut Finding) -> bool>,
    clear: Symbol<extern "C" fn()>,
}

impl Layer {
    pub fn find() -> Option<Self> {
        let process = Library::this();
        // SAFETY: these are the signatures in glvet.h.
        unsafe {
            Some(Self { get: process.get("glvet_get_finding").ok()?, clear: process.get("glvet_clear_findings").ok()? })
        }
    }

    pub fn take_findings(&self) -> Vec<Value> {
        let read = |index| {
            let mut finding = Finding { strings: [std::ptr::null(); 8], numbers: [0; 3] };
            // SAFETY: the finding has the header's layout, and its strings last until the list is cleared.
            unsafe {
                (self.get)(index, &raw mut finding).then(|| {
                    let [rule, _, call, message, ..] = finding.strings.map(|s| CStr::from_ptr(s).to_string_lossy());
                    json!({ "rule": rule, "call": call, "message": message })
                })
            }
        };
        let findings = (0..).map_while(read).collect();
        (self.clear)();
        findings
    }
}

/// How many errors the driver has handed over, if tests/programs/witness.c is preloaded.
pub fn witnessed_errors() -> Option<u64> {
    // SAFETY: this is the variable's type, and a preloaded library is never unloaded.
    static COUNT: LazyLock<Option<&AtomicU64>> =
        LazyLock::new(|| unsafe { Library::this().get::<*const AtomicU64>("witnessed_errors").ok()?.as_ref() });
    COUNT.map(|count| count.load(Relaxed))
}
