//! What a shader's `#version` and `#extension` ask of a device.

use super::source::Compiler;
use crate::gl::{Api, Device, Need, Version};
use glvet_glsl::Extension;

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

/// Those within `#if` are left out, since the shader can do without them.
pub fn directives(text: &str, compiler: Compiler) -> Vec<Directive> {
    let (read, driver, mut found) = (glvet_glsl::directives(text, &compiler), compiler.device, Vec::new());
    for Extension { name, behaviour, is_conditional } in &read.extensions {
        let kind = if behaviour == "require" { Kind::Required } else { Kind::Enabled };
        let is_used = kind == Kind::Required || (behaviour != "disable" && !read.tests(name));
        if is_used && !is_conditional && driver.has_extension(name) {
            let what = format!("#extension {name} : {behaviour}");
            found.push(Directive { need: Need::ability(what, None, [name.as_str()].into_iter(), driver), kind });
        }
    }
    let version = need_of_version((read.version, &read.profile), driver);
    found.extend(version.map(|need| Directive { need, kind: Kind::Version }));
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
        directives(text, Compiler::without_includes(&driver)).iter().map(|directive| directive.need.ways(api)).collect()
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
