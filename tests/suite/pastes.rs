//! Devices as people describe them in bug reports. The devices are made up.

use crate::script::{answers, glscript};
use crate::support::{Run, compile, glvet};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Version};
use glvet_core::profile::{Profile, Section};

fn parse(text: &str) -> Result<Profile, String> {
    Profile::parse("paste", text, &|_| unreachable!()).map_err(|error| error.to_string())
}

/// Checks that the profile, shown as TOML, says the same again.
#[track_caller]
fn section(text: &str, api: Api) -> Section {
    let profile = parse(text).unwrap();
    let (own, again) = (profile.section_for(api).0, parse(&profile.to_toml()).unwrap().section_for(api).0);
    assert_eq!((own.version, &own.limits), (again.version, &again.limits));
    own
}

const EGLINFO: &str = "GBM platform:\neglinfo: eglInitialize failed\n\nX11 platform:\nEGL version string: 1.5\n\
    OpenGL core profile renderer: Example 9\nOpenGL core profile version: 4.1 (Core Profile) Mesa 24.0.2\n\
    OpenGL compatibility profile version: 3.1 Mesa 24.0.2\nOpenGL ES profile version: OpenGL ES 3.1 Mesa 24.0.2\n\
    OpenGL ES profile extensions (2):\n    GL_OES_depth24, GL_OES_rgb8_rgba8\n\nDevice platform:\nDevice #1:\n\
    OpenGL core profile renderer: llvmpipe\nOpenGL core profile version: 4.5 (Core Profile) Mesa 24.0.2\n";

#[test]
fn each_shape_gives_its_version() {
    use Api::*;
    for (text, api, digits) in [
        ("$ glxinfo | grep 'OpenGL version string:'\nOpenGL version string: 2.1 Mesa 21.2.6", Compatibility, 21),
        ("OpenGL version string: 1.4 (2.1 Mesa 7.0.4)\nOpenGL shading language version string: n/a", Compatibility, 14),
        ("\x1b[01;31m\x1b[KOpenGL\x1b[m\x1b[K core profile version string: \x1b[1m4.1\x1b[0m", Core, 41),
        ("I ran glxinfo | grep OpenGL and got OpenGL version string: 2.1 Mesa", Compatibility, 21),
        ("^[[32mOpenGL version string: 2.1^[[0m", Compatibility, 21),
        ("> > **OpenGL core profile version string:** `3.3.0 Example 340.1` <--- this", Core, 33),
        (
            "server glx version string: 1.4\n    Version: 22.0.1\n    Max core profile version: 3.3\n    Max GLES[23] profile version: 3.0",
            Core,
            33,
        ),
        ("Max core profile version: 0.0\nMax compat profile version: 2.1\nMax GLES1 profile version: 1.1", Core, 21),
        ("[2024-03-01 12:00:01.250] [info] OpenGL version: 4.1 Example - 76.3", Compatibility, 41),
        ("Mar  1 12:00:01 host game[41]: GL_VERSION    = 3.0 Mesa 18.0.5", Compatibility, 30),
        (
            "EGL_VERSION: 1.4\nGL_VERSION: OpenGL ES 3.1 v1.r10p0\nGL_SHADING_LANGUAGE_VERSION: OpenGL ES GLSL ES 3.10",
            Es,
            31,
        ),
        ("| GL\\_VERSION | 4.3 (Core Profile) Mesa |", Core, 43),
        ("version=2.1", Compatibility, 21),
        (
            "vendor=Example\nrenderer=Example 4\n12:00:01 version=2.1 Mesa 10.1\nglsl_version=1.20\ndriver version=10.1.3",
            Compatibility,
            21,
        ),
        ("version=OpenGL ES 2.0 Mesa", Es, 20),
        (
            "My OpenGL version: see below\nOpenGL version string: 3.1 Mesa\nOpenGL version string: 3.1 Mesa (again)",
            Compatibility,
            31,
        ),
        (
            "INFO: GL: device:\nINFO:  > Vendor: Acme\nINFO:  > Renderer: Acme 7\nINFO:  > Version:  4.1.0 Acme 9",
            Core,
            41,
        ),
        ("Version: 1.2\n\n\n\n\nVersion: 2.1\nGLSL: 1.20\nApp version: 3.0", Compatibility, 21),
        ("WebGL 1 Driver Version\t3.0 Mesa 20.1.0\nWebGL 2 Driver Version\t4.2 (Core Profile) Mesa 20.1.0", Core, 42),
        ("\"webgl1Version\": \"4.6.0 NVIDIA 470.1\",\n\"webgl2Version\": \"3.2.0 NVIDIA 470.1\",", Core, 46),
        ("GL_RENDERER\tAcme 7\nGL_VERSION\tOpenGL ES 3.1 Acme", Es, 31),
        ("OpenGL version\n4.1 (Compatibility Profile), Acme 7", Compatibility, 41),
        ("API: EGL v: 1.5 drivers: acme\nAPI: OpenGL v: 4.2 vendor: acme mesa v: 23.1.0", Core, 42),
        ("OpenGL: renderer: Acme 7 v: 3.3 Mesa 20.0.8\nOpenCL version: 1.1 Mesa 20.0.8", Core, 33),
        ("I/Game: driver OpenGL ES 3.1 V@269.0", Es, 31),
        ("[core]\nStarting the game\nLoading levels\nGL_VERSION: 4.0.0 - Build 10.18", Core, 40),
        (EGLINFO, Core, 41),
        (EGLINFO, Compatibility, 31),
        (EGLINFO, Es, 31),
    ] {
        assert_eq!(section(text, api).version, Some(Version::from_digits(digits)), "{text}");
    }
}

#[test]
fn limits_are_read_among_remarks() {
    for line in [
        "= 4096",
        ": 4096 (too small?)",
        "= 4096**   <-- here",
        " is 4096.",
        "= 4096, which is all",
        " | 4096 | 8192 |",
    ] {
        let limits = section(
            &format!("version=3.3\n- **GL_MAX_TEXTURE_SIZE{line}\nGL_MAX_VIEWPORT_DIMS = 8192, 4096"),
            Api::Core,
        )
        .limits;
        assert_eq!(
            (&limits[&GL_MAX_TEXTURE_SIZE], &limits[&GL_MAX_VIEWPORT_DIMS]),
            (&vec![4096.0], &vec![8192.0, 4096.0]),
            "{line}"
        );
    }
    assert_eq!(
        section("GL_MAX_SAMPLES = 2\nOpenGL ES profile version: OpenGL ES 3.0", Api::Es).limits[&GL_MAX_SAMPLES],
        [2.0]
    );
}

#[test]
fn only_a_whole_list_of_extensions_counts() {
    let count = |text: &str| section(text, Api::Es).extensions.map(|list| list.len());
    assert_eq!(count(EGLINFO), Some(2));
    assert_eq!(
        count(
            "GL_VERSION: OpenGL ES 2.0\n[1.5] GL_EXTENSIONS: GL_OES_a GL_OES_b,\n[1.5]    GL_OES_z <- !\nI need\nGL_OES_d"
        ),
        Some(3)
    );
    for cut_short in ["", "GL_OES_a, GL_OES_b,\n", "GL_OES_a, [...] GL_OES_z", "GL_OES_a GL_OES_b\n[120 more lines]"] {
        assert_eq!(count(&format!("GL_VERSION: OpenGL ES 2.0\nGL_EXTENSIONS:\n{cut_short}")), None);
    }
    assert_eq!(count("$ es2_info | grep -e GL_\nGL_VERSION: OpenGL ES 2.0\nGL_EXTENSIONS:\nGL_OES_a"), None);
}

#[test]
fn a_list_that_is_wrapped_at_any_column_is_joined_again() {
    let names = [
        "GL_OES_depth24",
        "GL_OES_texture_float",
        "GL_OES_texture_float_linear",
        "GL_EXT_texture_compression_s3tc_srgb",
        "GL_KHR_debug",
        "GL_OES_rgb8_rgba8",
    ];
    for (separator, prefix) in [(" ", ""), (", ", ""), (" ", "I/Game(41): ")] {
        let list = names.join(separator);
        for width in 20..list.len() {
            let lines =
                list.as_bytes().chunks(width).map(|line| format!("{prefix}{}\n", String::from_utf8_lossy(line)));
            let text = format!("GL_VERSION: OpenGL ES 2.0\nGL_EXTENSIONS:\n{}", String::from_iter(lines));
            assert_eq!(section(&text, Api::Es).extensions, Some(names.map(String::from).into()), "{text}");
        }
    }
    for broken in ["GL_KHR_debug GL_OES_texture_flo", "GL_OES_texture_flo\nGL_KHR_debug"] {
        assert_eq!(section(&format!("GL_VERSION: OpenGL ES 2.0\nGL_EXTENSIONS: {broken}"), Api::Es).extensions, None);
    }
}

#[test]
fn the_version_of_one_context_is_not_the_most_that_the_device_has() {
    for (text, core, compatibility) in [
        ("GL_VERSION\t3.0 Mesa 17.2.0", None, Some(30)),
        ("OpenGL version string: 3.1 Mesa 19.0.0", None, Some(31)),
        ("OpenGL version: 2.1 INTEL-14.7.8", None, Some(21)),
        ("GL_VERSION: 3.3.0 NVIDIA 470.10", None, None),
        ("GL version 3.2.14761 Core Profile Context 21.1", None, None),
        ("GL_VERSION: 3.3.0 NVIDIA 470.10\nOpenGL core profile version: 3.3", Some(33), Some(33)),
        ("GL_VERSION: 3.3.0 NVIDIA 340.10", Some(33), Some(33)),
        ("GL_VERSION: 2.1 Mesa 17.2.0", Some(21), Some(21)),
        ("GL_VERSION: 3.3 (Core Profile) Mesa 17.2.0", Some(33), Some(33)),
        ("OpenGL core profile version string: 4.5.0 NVIDIA 384.10", Some(45), Some(45)),
    ] {
        let versions = [Api::Core, Api::Compatibility].map(|api| section(text, api).version);
        assert_eq!(versions, [core, compatibility].map(|digits| digits.map(Version::from_digits)), "{text}");
        let doubts = parse(text).unwrap().doubts;
        assert_eq!(doubts.iter().any(|doubt| doubt.starts_with("paste:1: this driver")), core.is_none(), "{doubts:?}");
    }
}

#[test]
fn a_file_that_is_no_toml_gets_no_error_about_toml() {
    for text in [
        "It crashes when I start it.",
        "[12:00:01] [main] Starting\nwidth=800",
        "App version: 2.1\nOS: Linux",
        "Log of today\nversion = 7\nLoading the level\nSegmentation fault",
        "{\"gpu\": \"Acme 7\"}",
        "[Graphics]\nwidth = 800",
    ] {
        let error = parse(text).unwrap_err();
        assert!(
            !error.contains("TOML") && !error.contains("version = 1") && error.contains("version of OpenGL"),
            "{error}"
        );
    }
    assert!(parse("version = 1\n[limits\nGL_MAX_SAMPLES = 2").unwrap_err().contains("paste:2: this is not valid TOML"));
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    for (text, message) in [
        (
            "Mine:\nOpenGL version string: 4.6\nHis:\nOpenGL version string: 2.1",
            "paste:4: this version, OpenGL 2.1, is not that of line 2, 4.6",
        ),
        (
            "OpenGL renderer string: A 1\nOpenGL version string: 3.0\nGL_RENDERER: B 2",
            "paste:3: this renderer, B 2, is not that of line 1",
        ),
        ("version=2.1\nversion=3.3", "paste:2: this version"),
        (&EGLINFO.repeat(2).replacen("4.1", "3.3", 1), "keep the lines of only one machine"),
        ("\nOpenGL core profile version string: unknown Mesa 22.0", "paste:2: \"unknown Mesa 22.0\" is not a version"),
        ("OpenGL version string: 3,3", "paste:1: \"3,3\" is not a version"),
        (" \n", "paste:1: the file is empty"),
        ("version=two", "paste:1: \"two\" is not a version"),
        (
            "version=3.3\nGL_MAX_TEXTURE_SIZE = 16,384",
            "paste:2: GL_MAX_TEXTURE_SIZE is \"16,384\", which is not a number",
        ),
        ("version=3.3\nGL_MAX_TEXTURE_SIZE = 4k", "paste:2: GL_MAX_TEXTURE_SIZE is \"4k\""),
        ("version = 3.3\n[limits]\nGL_MAX_SAMPLES = 2", "the OpenGL version is `gl_version`"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn what_each_tool_prints_here_is_a_profile() {
    for (tool, api) in
        [("glxinfo", Api::Core), ("glxinfo -B", Api::Es), ("glxinfo -l -s", Api::Compatibility), ("es2_info", Api::Es)]
    {
        let output =
            Run::new("sh").args(["-c", tool]).env("MESA_GL_VERSION_OVERRIDE", "3.3").with_display().succeed().stdout;
        let own = section(&output, api);
        assert_eq!(own.version, Some(if api == Api::Es { Version(3, 2) } else { Version(3, 3) }), "{tool}");
        assert_eq!(own.extensions.is_some_and(|list| list.len() > 100), !tool.ends_with("-B"), "{tool}");
    }
}

#[test]
fn the_layer_says_once_what_comes_from_the_driver() {
    let run = || glscript().env_file("GLVET_PROFILE", "OpenGL version string: 1.4\r\nGL_MAX_TEXTURE_SIZE = 2048\r\n");
    let finished = run().input("[compat]\n[compat]").succeed();
    finished.assert_says("gives: version 1.4, 1 limit; taken from the driver: the extensions, the other limits");
    assert_eq!(finished.stderr.matches("taken from the driver").count(), 1);
    let language = answers(run(), &["[compat] text(glGetString(GL_SHADING_LANGUAGE_VERSION))"]);
    assert_eq!(language[0].value, "1.00", "the driver's GL_ARB_shading_language_100 brings that");
}

#[test]
fn a_misspelt_extension_is_named_and_the_profile_still_loads() {
    let text = "version = 1\nextensions = [\"GL_EXT_from_the_future\",\n\"GL_ARB_textur_storage\"]\nremove_extensions = [\"GL_nonsense\"]";
    let finished = glvet(&["run", "true"]).env_file("GLVET_PROFILE", text).succeed();
    finished.assert_says(":3: glvet knows no extension GL_ARB_textur_storage; did you mean GL_ARB_texture_storage?");
    finished.assert_says(":4: glvet knows no extension GL_nonsense");
    assert!(!finished.stderr.contains("future"));
}

#[test]
fn an_impossible_number_is_named_and_the_profile_still_loads() {
    let text = "version = 1\ngl_version = \"46.0\"\n[samples]\nGL_RGBA8 = [4, 2.5]";
    let finished = glvet(&["run", "true"]).env_file("GLVET_PROFILE", text).succeed();
    finished.assert_says(":2: there is no version 46.0");
    finished.assert_says(":4: 2.5 is no count of samples");
}

#[test]
fn a_context_that_the_device_could_not_create_is_an_error() {
    let under = |paste| {
        Run::new(compile("examples/gallery/leak.c", "-lEGL -lGL"))
            .preloaded()
            .env_file("GLVET_PROFILE", paste)
            .succeed()
    };
    let old = under("OpenGL version string: 2.1 Mesa");
    let finding = old.findings()[0];
    assert_eq!((&finding["rule"], &finding["severity"]), (&"profile/context".into(), &"error".into()));
    assert_eq!(finding["stack"][0]["function"], "headless_context");
    old.assert_says("asks for a context of OpenGL 3.3 core, but the profile");
    assert_eq!(under("OpenGL core profile version string: 3.3\nOpenGL version string: 3.0").found(), [""; 0]);
}
