//! Reading what the current context can do.

use super::{Driver, WindowSystem};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Command, Device, Limit, Version};
use std::collections::BTreeSet;

impl Driver {
    /// Whether any context is current on this thread, however it became so.
    pub fn has_context() -> bool {
        Self::load(WindowSystem::Egl, |command| command == Command::glGetString).string(GL_VERSION).is_some()
    }

    /// Reads the version, profile, extensions and limits of the current context.
    pub fn connect(system: WindowSystem) -> Option<(Self, Device)> {
        let basics = [Command::glGetString, Command::glGetStringi, Command::glGetIntegerv, Command::glGetError];
        let driver = Self::load(system, |command| basics.contains(&command));
        let version_text = driver.string(GL_VERSION)?;
        let version = Version::parse(&version_text)?;
        let extensions = driver.extensions(version)?;
        let api = if version_text.starts_with("OpenGL ES") { Api::Es } else { driver.profile(version, &extensions)? };
        let mut device = Device::new(api, version, extensions, |_| None);
        let driver = Self::load(system, |command| basics[2..].contains(&command) || command.is_offered_by(&device));
        // Before version 2, some of the limits that every later context has do not exist.
        if version >= Version(2, 0) {
            driver.quietly(|| {
                device.read_limits(|limit| driver.limit(limit));
                Some(())
            });
        }
        Some((driver, device))
    }

    fn limit(&self, limit: Limit) -> Option<i32> {
        let value = match limit.index() {
            Some(index) => self.indexed(limit.value(), index).map(|value| value.min(i32::MAX.into()) as i32),
            None => self.integer(limit.value()),
        };
        if value.is_none() {
            // The driver lacks a limit that its extensions promise. That error is not the program's.
            self.take_error();
        }
        value
    }

    /// Zero where the context has no query for them.
    pub fn context_flags(&self, device: &Device) -> u32 {
        let ask = || self.unsigned(GL_CONTEXT_FLAGS);
        if device.version >= if device.is_es() { Version(3, 2) } else { Version(3, 0) } {
            return ask().unwrap_or(0);
        }
        let may_be_protected = device.has_extension("GL_EXT_protected_textures");
        // The error of a driver that lists it, and yet lacks the query, is not the program's.
        may_be_protected.then(|| self.quietly(|| (ask(), self.take_error()).0)).flatten().unwrap_or(0)
    }

    /// Whether the program can still switch extensions on, which would make the rules' idea of the device stale.
    pub fn can_gain_extensions(&self, device: &Device) -> bool {
        device.has_extension("GL_ANGLE_request_extension")
            && self.string(GL_REQUESTABLE_EXTENSIONS_ANGLE).is_some_and(|names| !names.trim().is_empty())
    }

    pub fn is_robust(&self, device: &Device) -> bool {
        if device.is_es() && device.version < Version(3, 2) {
            let can_be = ["GL_KHR_robustness", "GL_EXT_robustness"].iter().any(|name| device.has_extension(name));
            // Some drivers list those, and yet do not know the query.
            let ask = || Some((self.integer(GL_CONTEXT_ROBUST_ACCESS), self.take_error()));
            return can_be && self.quietly(ask) == Some((Some(1), GL_NO_ERROR));
        }
        device.version >= Version(3, 0)
            && self.unsigned(GL_CONTEXT_FLAGS).is_some_and(|flags| flags & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT != 0)
    }

    fn extensions(&self, version: Version) -> Option<BTreeSet<String>> {
        if version < Version(3, 0) {
            return Some(self.string(GL_EXTENSIONS)?.split_whitespace().map(String::from).collect());
        }
        (0..self.unsigned(GL_NUM_EXTENSIONS)?).map(|index| self.indexed_string(GL_EXTENSIONS, index)).collect()
    }

    fn profile(&self, version: Version, extensions: &BTreeSet<String>) -> Option<Api> {
        let is_core = match version {
            Version(..3, _) => false,
            Version(3, 0) => self.unsigned(GL_CONTEXT_FLAGS)? & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT != 0,
            Version(3, 1) => !extensions.contains("GL_ARB_compatibility"),
            _ => self.unsigned(GL_CONTEXT_PROFILE_MASK)? & GL_CONTEXT_CORE_PROFILE_BIT != 0,
        };
        Some(if is_core { Api::Core } else { Api::Compatibility })
    }
}
