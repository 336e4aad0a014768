//! Whether a thread of the HotSpot JVM may call into it.
//!
//! A foreign call that is marked critical leaves the thread in Java's state, in which any such call crashes or hangs.
//! No interface tells that, but the JVM describes its own structures for debuggers.

use crate::driver::Module;
use crate::system::{glibc, pages};
use std::ffi::CStr;
use std::sync::OnceLock;

/// `false` also if that cannot be told, as on another JVM.
///
/// # Safety
/// `environment` must be this thread's `JNIEnv *`.
pub unsafe fn has_left_java(environment: usize) -> bool {
    const THREAD_IN_NATIVE: i32 = 4;
    /// From a thread's environment to its state. Both are fields of one `JavaThread`.
    static DISTANCE: OnceLock<Option<usize>> = OnceLock::new();
    let measure = || Some((thread_of(environment)? + state_offset()?).wrapping_sub(environment));
    let Some(distance) = *DISTANCE.get_or_init(measure) else { return false };
    // SAFETY: the field belongs to this thread's `JavaThread`.
    unsafe { (environment.wrapping_add(distance) as *const i32).read_volatile() == THREAD_IN_NATIVE }
}

/// The JVM keeps it under a key of pthreads. It starts a little before its environment.
fn thread_of(environment: usize) -> Option<usize> {
    const MAX_DISTANCE: usize = 4096;
    // SAFETY: glibc answers NULL for a key that is not in use.
    let values = (0..glibc::THREAD_KEYS).map(|key| unsafe { libc::pthread_getspecific(key) } as usize);
    values.filter(|&value| (1..MAX_DISTANCE).contains(&environment.wrapping_sub(value))).max()
}

/// From the table that has a type's name, a field's name and an offset in each entry.
fn state_offset() -> Option<usize> {
    let variable = |name| pages::word(Module::defining(name).first()?.1 as u64);
    let (table, stride) = (variable(c"gHotSpotVMStructs")?, variable(c"gHotSpotVMStructEntryArrayStride")?);
    let type_name = variable(c"gHotSpotVMStructEntryTypeNameOffset")?;
    let field_name = variable(c"gHotSpotVMStructEntryFieldNameOffset")?;
    let offset = variable(c"gHotSpotVMStructEntryOffsetOffset")?;
    let says = |place: u64, text: &CStr| {
        let text = text.to_bytes_with_nul();
        pages::word(place).and_then(|string| pages::copy(string, text.len())).is_some_and(|found| found == text)
    };
    let entries = (0..).map(|index| table + index * stride);
    let entry = entries
        .take_while(|entry| pages::word(entry + type_name).is_some_and(|name| name != 0))
        .find(|entry| says(entry + field_name, c"_thread_state") && says(entry + type_name, c"JavaThread"))?;
    Some(pages::word(entry + offset)? as usize)
}
