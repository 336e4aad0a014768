//! The functions of `glvet.h`. cbindgen copies the doc comments here into the header.
#![allow(non_camel_case_types)]

use crate::context::thread;
use crate::dispatch::guard;
use crate::report::{self, Details, Occasion, Site, watch};
use glvet_core::gl::Enum;
use glvet_core::record::{Finding, Severity};
use glvet_core::rules::context::expectation::Unmet;
use glvet_core::text;
use std::ffi::{CStr, CString, c_char, c_void};
use std::sync::Arc;

#[repr(C)]
pub enum glvet_severity {
    GLVET_SEVERITY_ERROR,
    GLVET_SEVERITY_WARNING,
}

/// A rule broken at one call site. No string is NULL; what is not known is empty.
#[repr(C)]
pub struct glvet_finding {
    /// Such as "texture-storage/too-many-levels".
    pub rule: *const c_char,
    /// Such as "glTexStorage3D".
    pub command: *const c_char,
    /// The command with its decoded arguments.
    pub call: *const c_char,
    pub message: *const c_char,
    pub help: *const c_char,
    /// The innermost caller that is not a loader or a binding. `function`, `file` and `line` need debug information.
    pub function: *const c_char,
    pub file: *const c_char,
    pub module: *const c_char,
    pub line: u32,
    /// Such as GL_INVALID_OPERATION, or 0.
    pub gl_error: u32,
    pub severity: glvet_severity,
    /// How often it has happened since the list was last cleared; 1 in a callback.
    pub occurrences: u64,
}

/// The finding and its strings last until the callback returns.
pub type glvet_callback = Option<unsafe extern "C" fn(finding: *const glvet_finding, user: *mut c_void)>;

/// `strings` keeps what the result points to, and is filled if it is empty.
fn for_c(finding: &Finding, occurrences: u64, strings: &mut Vec<CString>) -> glvet_finding {
    let site = finding.site();
    if strings.is_empty() {
        let own = [&finding.rule, &finding.command, &finding.call, &finding.message, &finding.help];
        let of_site = [site.symbol.or(site.function), site.file, site.module].map(Option::unwrap_or_default);
        let harmless = own.into_iter().chain(&of_site).map(|text| text::Harmless(text).to_string());
        strings.extend(harmless.map(|text| CString::new(text).unwrap_or_default()));
    }
    let [rule, command, call, message, help, function, file, module] = std::array::from_fn(|i| strings[i].as_ptr());
    let severity = match finding.severity {
        Severity::Error => glvet_severity::GLVET_SEVERITY_ERROR,
        Severity::Warning => glvet_severity::GLVET_SEVERITY_WARNING,
    };
    let (line, gl_error) =
        (site.line.unwrap_or(0), finding.gl_error.as_deref().and_then(Enum::named).map_or(0, |e| e.0));
    glvet_finding { rule, command, call, message, help, function, file, module, line, gl_error, severity, occurrences }
}

/// glvet's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn glvet_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Whether glvet is checking the calling thread's current context. It is not if there is none, or
/// if the program was linked with -lGL or -lEGL before -lglvet.
#[unsafe(no_mangle)]
pub extern "C" fn glvet_is_checking() -> bool {
    thread::current().is_some_and(|context| context.is_checked())
}

/// The number of findings, from all threads, since the list was last cleared. Repeats of a rule from
/// the same callers are one finding. Suppressed and expected ones are left out. One that follows from another
/// counts too, and a shader that failed counts at each call that uses it.
#[unsafe(no_mangle)]
pub extern "C" fn glvet_finding_count() -> usize {
    guard(|| watch::with_list(|list| list.len())).unwrap_or(0)
}

/// Copies the finding at `index` (oldest first) to `finding`, or returns false if there is none.
/// Its strings last until glvet_clear_findings.
///
/// # Safety
/// `finding` must be NULL or point to a glvet_finding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glvet_get_finding(index: usize, finding: *mut glvet_finding) -> bool {
    let read =
        |list: &mut [watch::Listed]| list.get_mut(index).map(|l| for_c(&l.finding, l.occurrences, &mut l.strings));
    let found = guard(|| watch::with_list(read)).flatten().filter(|_| !finding.is_null());
    // SAFETY: the caller's promise.
    found.map(|found| unsafe { finding.write(found) }).is_some()
}

/// Empties the list. Reports, the summary at exit and the GL error flag are not affected.
#[unsafe(no_mangle)]
pub extern "C" fn glvet_clear_findings() {
    guard(watch::clear);
}

/// Has `callback` called for every occurrence of a finding, on the thread that made the call. NULL
/// removes it.
///
/// # Safety
/// The callback must return normally, and must not change the thread's current context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glvet_set_callback(callback: glvet_callback, user: *mut c_void) {
    let user = user as usize;
    let adapt = |callback: unsafe extern "C" fn(*const glvet_finding, _)| -> watch::Callback {
        Arc::new(move |finding| {
            let mut strings = Vec::new();
            // SAFETY: the program's own function and parameter, and a finding that outlives the call.
            unsafe { callback(&for_c(finding, 1, &mut strings), user as *mut c_void) }
        })
    };
    guard(|| watch::set_callback(callback.map(adapt)));
}

/// Starts a stretch of code in which this thread is expected to break `rule`: an id, a family or a
/// glob. Such findings are counted and not reported; GL errors are raised as usual. Stretches nest.
/// One that is never ended is itself a finding, "expectation/left-open".
///
/// # Safety
/// `rule` must be NULL or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn glvet_expect_begin(rule: *const c_char) {
    // SAFETY: the caller's promise.
    let rule = if rule.is_null() { c"" } else { unsafe { CStr::from_ptr(rule) } };
    guard(|| watch::begin_expecting(text::from_bytes(rule.to_bytes())));
}

/// Ends the innermost stretch, and returns how often its rule was broken. If it never was, that is
/// a finding, "expectation/unmet".
#[unsafe(no_mangle)]
pub extern "C" fn glvet_expect_end() -> u64 {
    let end = || {
        let Some((pattern, matches)) = watch::end_expecting() else {
            report::say("glvet_expect_end was called without glvet_expect_begin");
            return 0;
        };
        if matches == 0 {
            report::raise(
                &Unmet { pattern }.into(),
                &Occasion::without_arguments("glvet_expect_end", Site::current()),
                Details::default,
            );
        }
        matches
    };
    guard(end).unwrap_or(0)
}
