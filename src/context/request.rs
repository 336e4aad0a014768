//! The version that a program asks for when it creates a context.

use crate::driver::WindowSystem;
use crate::report::{self, Site};
use glvet_core::gl::Version;

/// It is weighed when the context is first current, since only then is its API known.
pub struct Request {
    pub version: Version,
    pub function: &'static str,
    pub site: Site,
}

impl Request {
    /// `None` if nothing is to be held against it.
    ///
    /// # Safety
    /// `attributes` must be null, or the list that the running `function` of `system` has accepted.
    pub unsafe fn read(system: WindowSystem, function: &'static str, attributes: *const [i32; 2]) -> Option<Self> {
        let settings = report::settings();
        (settings.profile.is_some() || settings.measures_needs).then_some(())?;
        // SAFETY: the caller's promise.
        let version = unsafe { version(system, attributes) }.unwrap_or(Version(1, 0));
        Some(Self { version, function, site: Site::Kept(Site::current().place(function)) })
    }
}

/// `None` if the list asks for none.
///
/// # Safety
/// `attributes` must be null, or a list for a new context of `system`.
pub unsafe fn version(system: WindowSystem, attributes: *const [i32; 2]) -> Option<Version> {
    let (major, minor, end) = match system {
        WindowSystem::Egl => (0x3098, 0x30FB, 0x3038),
        WindowSystem::Glx => (0x2091, 0x2092, 0),
        WindowSystem::OsMesa => (0x36, 0x37, 0),
    };
    let mut version = None;
    // SAFETY: the list has a value for each key before its end.
    unsafe {
        let mut pair = attributes;
        while !pair.is_null() && pair.cast::<i32>().read() != end {
            match pair.read() {
                [key, value] if key == major => version.get_or_insert(Version(1, 0)).0 = value as u8,
                [key, value] if key == minor => version.get_or_insert(Version(1, 0)).1 = value as u8,
                _ => {}
            }
            pair = pair.add(1);
        }
    }
    version
}
