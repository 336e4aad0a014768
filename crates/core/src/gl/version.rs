//! Which OpenGL a context speaks.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Api {
    Core,
    /// The compatibility profile, and the versions from before there were profiles.
    Compatibility,
    Es,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Version(pub u8, pub u8);

impl Api {
    pub fn product(self) -> &'static str {
        if self == Self::Es { "OpenGL ES" } else { "OpenGL" }
    }

    pub fn first_version(self) -> Version {
        match self {
            Self::Core => Version(3, 1),
            Self::Compatibility => Version(1, 1),
            Self::Es => Version(2, 0),
        }
    }

    /// Such as "OpenGL 3.3 core".
    pub fn describe(self, version: Version) -> String {
        let profile = match self {
            Self::Core => " core",
            Self::Compatibility if version >= Version(3, 2) => " compatibility",
            _ => "",
        };
        format!("{} {version}{profile}", self.product())
    }
}

impl Version {
    /// 46 is 4.6.
    pub const fn from_digits(digits: u8) -> Self {
        Self(digits / 10, digits % 10)
    }

    /// The version in a `GL_VERSION` string.
    pub fn parse(text: &str) -> Option<Self> {
        let (major, rest) = text.trim_start_matches(|c: char| !c.is_ascii_digit()).split_once('.')?;
        let minor = rest.split(|c: char| !c.is_ascii_digit()).next()?;
        Some(Self(major.parse().ok()?, minor.parse().ok()?))
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

#[cfg(test)]
mod tests {
    use super::Version;

    #[test]
    fn reads_the_version_strings_of_each_api() {
        assert_eq!(Version::parse("4.6.0 NVIDIA 535.54"), Some(Version(4, 6)));
        assert_eq!(Version::parse("OpenGL ES 3.2 Mesa 22.3.6"), Some(Version(3, 2)));
        assert_eq!(Version::parse("OpenGL ES-CM 1.1"), Some(Version(1, 1)));
        assert_eq!(Version::parse("unknown"), None);
    }
}
