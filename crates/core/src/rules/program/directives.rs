//! What a shader's `#version` and `#extension` ask of a device.

use super::glsl::tokens::with_spaces;
use crate::gl::{Api, Device, Need, Version};

pub struct Directive {
    pub need: Need,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Version,
    Required,
    /// The compiler only warns if it lacks the extension, but the shader does not test for that.
    Enabled,
}

/// Those within `#if` are left out, since macros are not expanded.
pub fn directives(text: &str, driver: &Device) -> Vec<Directive> {
    let (text, mut depth, mut found) = (with_spaces(text).collect::<String>(), 0_u32, Vec::new());
    let lines = || text.lines().filter_map(|line| line.trim_start().strip_prefix('#')).map(str::trim_start);
    let is_tested =
        |name: &str| lines().any(|line| (line.starts_with("if") || line.starts_with("elif")) && line.contains(name));
    let mut version = if driver.is_es() { (100, "") } else { (110, "") };
    for line in lines() {
        let words: Vec<_> =
            line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["if" | "ifdef" | "ifndef", ..] => depth += 1,
            ["endif", ..] => depth = depth.saturating_sub(1),
            ["version", number, ref profile @ ..] => {
                version = (number.parse().unwrap_or(0), profile.first().copied().unwrap_or(""))
            }
            ["extension", name, behaviour] if depth == 0 && driver.has_extension(name) => {
                let kind = if behaviour == "require" { Kind::Required } else { Kind::Enabled };
                let need = Need::ability(format!("#extension {name} : {behaviour}"), None, [name].into_iter(), driver);
                let is_used = kind == Kind::Required || (behaviour != "disable" && !is_tested(name));
                found.extend(is_used.then_some(Directive { need, kind }));
            }
            _ => {}
        }
    }
    found.extend(need_of_version(version, driver).map(|need| Directive { need, kind: Kind::Version }));
    found
}

fn need_of_version((number, profile): (u32, &str), driver: &Device) -> Option<Need> {
    let own = Version::from_digits(u8::try_from(number / 10).ok()?);
    let (since, extension) = match (driver.api, number) {
        (Api::Es, 100) => return None,
        (Api::Es, 300..=320) | (Api::Core | Api::Compatibility, 330..=460) => (Some(own), None),
        (Api::Es, _) => return None,
        (_, 100) => (Some(Version(4, 1)), Some("GL_ARB_ES2_compatibility")),
        (_, 110) => (Some(Version(2, 0)), Some("GL_ARB_shading_language_100")),
        (_, 120) => (Some(Version(2, 1)), None),
        (_, 130..=150) => (Some(Version(3, own.1 - 3)), None),
        (_, 300) => (Some(Version(4, 3)), Some("GL_ARB_ES3_compatibility")),
        (_, 310) => (Some(Version(4, 5)), Some("GL_ARB_ES3_1_compatibility")),
        (_, 320) => (None, Some("GL_ARB_ES3_2_compatibility")),
        _ => return None,
    };
    let what = format!("#version {number} {profile}").trim_end().to_owned();
    Some(Need::ability(what, since, extension.into_iter(), driver))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needs(api: Api, text: &str) -> Vec<String> {
        let driver = Device::new(api, Version(4, 6), ["GL_ARB_a".into()].into(), |_| None);
        directives(text, &driver).iter().map(|directive| directive.need.ways(api)).collect()
    }

    #[test]
    fn each_version_of_the_language_has_its_version_of_gl() {
        for (number, version) in [(120, "2.1"), (130, "3.0"), (150, "3.2"), (330, "3.3"), (460, "4.6")] {
            assert_eq!(
                needs(Api::Core, &format!("// #version 400\n  #  version {number} core")),
                [format!("OpenGL {version}")]
            );
        }
        assert_eq!(needs(Api::Es, "#version 310 es"), ["OpenGL ES 3.1"]);
        assert_eq!(needs(Api::Es, "void main() {}"), [""; 0]);
    }

    #[test]
    fn an_extension_that_the_shader_can_do_without_is_not_needed() {
        assert_eq!(needs(Api::Es, "#extension GL_ARB_a:enable /* x */"), ["GL_ARB_a"]);
        for text in [
            "/* \n#extension GL_ARB_a : require\n*/",
            "#ifdef GL_ARB_a\n#extension GL_ARB_a : require\n#endif",
            "#extension GL_ARB_a : enable\n#if defined(GL_ARB_a)\n#endif",
            "#extension GL_ARB_a : disable",
        ] {
            assert_eq!(needs(Api::Es, text), [""; 0], "{text}");
        }
    }
}
