//! Profiles from files, and what is said of them.

use crate::differential::{lines_for, play};
use crate::script::{answers, glscript};
use crate::support::{Driver, ROOT, Run, glvet};
use glvet_core::gl::Version;
use serde_json::{Value, json};

fn values(run: Run, lines: &[&str]) -> Vec<Value> {
    answers(run, lines).into_iter().map(|answer| answer.value).collect()
}

fn under(profile: impl AsRef<[u8]>) -> Run {
    glscript().env_file("GLVET_PROFILE", profile)
}

#[test]
fn version_strings_and_extension_lists_are_the_devices() {
    let lines = |kind| {
        [
            format!("[{kind}] text(glGetString(GL_VERSION))"),
            "text(glGetString(GL_SHADING_LANGUAGE_VERSION))".into(),
            "text(glGetString(GL_EXTENSIONS))".into(),
        ]
    };
    let strings = |kind, profile| -> Vec<String> {
        let answers = answers(glscript().env("GLVET_PROFILE", profile), &lines(kind));
        answers.iter().map(|answer| answer.value.as_str().unwrap().into()).collect()
    };
    let desktop = strings("compat", "gl-3.3-core");
    assert!(desktop[0].starts_with("3.3 (Compatibility Profile) Mesa") && desktop[1] == "3.30", "{desktop:?}");
    assert!(desktop[2].contains("GL_ARB_sync ") && !desktop[2].contains("GL_KHR_debug"));
    let es = strings("es", "es-2.0");
    assert!(es[0].starts_with("OpenGL ES 2.0 Mesa") && es[1..] == ["OpenGL ES GLSL ES 1.00", ""], "{es:?}");
}

#[test]
fn a_finding_shows_the_profiles_limit_beside_the_drivers() {
    let lines = "[core] glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 2048, 1, 0, GL_RED, GL_BYTE, NULL)\nglTextureBarrier()";
    let finished =
        glvet(&["run", "--profile", "gl-3.3-core"]).arg(crate::support::built("glscript")).input(lines).finish();
    finished.assert_says("GL_MAX_TEXTURE_SIZE is 1024 in the profile gl-3.3-core, and 16384 on this driver");
    finished.assert_says("the profile gl-3.3-core lacks it, though this driver (OpenGL 4.5 core) has it");
}

#[test]
fn what_cannot_be_simulated_is_said_once() {
    let lines = "[core] assert get(GL_MAX_SAMPLES) == 4\n[core]";
    let generous = under("version = 1\ngl_version = \"4.6\"\n[limits]\nGL_MAX_SAMPLES = 8").input(lines).succeed();
    generous.assert_says(
        "it has version 4.6, but this context only 4.5; its GL_MAX_SAMPLES is 8, but this driver's only 4",
    );
    assert_eq!((generous.stderr.lines().count(), generous.stdout.contains("failure")), (1, false));

    let other_api = glscript().env("GLVET_PROFILE", "es-3.0").input("[core] get(GL_MAX_TEXTURE_SIZE)").succeed();
    other_api.assert_says("it does not describe OpenGL, so only its limits apply");
    assert!(other_api.stdout.contains("2048"));
}

/// Files that a release could read must open in every later one.
#[test]
fn the_first_profile_format_extends_and_overrides() {
    let run = glscript().env("GLVET_PROFILE", format!("{ROOT}/tests/formats/profile-1.toml"));
    let lines = [
        "[core] get(GL_MAX_ARRAY_TEXTURE_LAYERS)",
        "get(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS)",
        "get(GL_MINOR_VERSION)",
        "out(glGetInternalformativ, GL_RENDERBUFFER, GL_RGBA32F, GL_NUM_SAMPLE_COUNTS, 1)",
    ];
    assert_eq!(values(run, &lines), [512, 80, 0, 2]);
    let shown = glvet(&["profile", "show", "tests/formats/profile-1.toml"]).succeed().stdout;
    assert!(shown.contains("GL_ALIASED_LINE_WIDTH_RANGE = [1, 1.5]"), "{shown}");
    let (common, core) = shown.split_once("[core]").unwrap();
    assert!(common.contains("GL_ARB_viewport_array") && !core.contains("GL_ARB_viewport_array"), "{shown}");
}

#[test]
fn llvmpipe_under_softpipes_profile_is_like_softpipe() {
    let captured = glvet(&["profile", "capture"]).on(Driver::Softpipe).env("DISPLAY", "").succeed().stdout;
    for (context, version) in [("core", Version(4, 5)), ("es", Version(3, 2))] {
        let mut lines = lines_for(context, version, 10, 10_000);
        // Softpipe's alignments are finer than llvmpipe's, and a profile can only tighten.
        let limits = glvet_core::gl::Limit::ALL.into_iter().filter(|limit| !limit.is_alignment());
        let queries = limits.map(|limit| limit.value()).chain([0x821B, 0x821C]).map(|query| format!("get({query})"));
        let first_query = lines.len();
        lines.extend(queries.map(crate::differential::generator::Line::plain));
        let (real, simulated) = (play(glscript().on(Driver::Softpipe), &lines), play(under(&captured), &lines));
        // Which formats a driver renders to is no limit that a profile holds.
        let is_about_rendering =
            |rules: &[String]| rules.iter().any(|rule| rule.starts_with("framebuffer-incomplete/"));
        let (mut compared, mut has_diverged) = (0, false);
        for (index, (real, simulated)) in real.iter().zip(&simulated).enumerate() {
            let line = &lines[index].text;
            has_diverged &= !line.starts_with("t = ") && index != first_query;
            has_diverged |= is_about_rendering(&real.rules) != is_about_rendering(&simulated.rules);
            if !has_diverged {
                assert_eq!(
                    real.error, simulated.error,
                    "{context} {index}: {line}: {:?} {:?}",
                    real.messages, simulated.messages
                );
                assert!(index < first_query || real.value == simulated.value, "{line}");
                compared += 1;
            }
        }
        assert!(compared > 9000);
    }
}

#[test]
fn glxinfo_output_is_a_profile_however_it_is_pasted() {
    let output = Run::new("glxinfo").arg("-l").on(Driver::Softpipe).with_display().succeed().stdout;
    let pasted = format!("\u{feff}It crashes = for me:\n```\n$ glxinfo -l\n{output}```\nThanks!").replace('\n', "\r\n");
    let utf16: Vec<_> = pasted.encode_utf16().flat_map(u16::to_le_bytes).collect();
    // The core section omits the cube map size, and the ES section has no limits at all.
    let lines = [
        "[core] get(GL_MINOR_VERSION)",
        "get(GL_MAX_CUBE_MAP_TEXTURE_SIZE)",
        "[es] get(GL_MAX_ARRAY_TEXTURE_LAYERS)",
        "get(GL_MINOR_VERSION)",
    ];
    let expected = values(glscript().on(Driver::Softpipe), &lines);
    assert_eq!(expected[2], json!(256));
    for file in [output.as_bytes(), pasted.as_bytes(), &utf16] {
        assert_eq!(values(under(file), &lines), expected);
    }
}

#[test]
fn a_wrong_profile_is_named_and_nothing_runs() {
    for (content, message) in [
        (
            "version = 1\n[limits]\nGL_MAX_SAMPELS = 2",
            ":3: \"GL_MAX_SAMPELS\" is not a limit; did you mean GL_MAX_SAMPLES?",
        ),
        ("version = 1\n[limits]\nGL_MAX_SAMPLES = \"2\"", ":3: expected a number, found string"),
        ("version = 1\n[limits]\nGL_MAX_SAMPLES = -2", ":3: GL_MAX_SAMPLES cannot be -2"),
        ("version = 1\n[limits]\nGL_MAX_VIEWPORT_DIMS = 2", ":3: GL_MAX_VIEWPORT_DIMS takes 2 numbers, not 1"),
        ("version = 1\n\n[limit]", ":3: unknown key \"limit\"; did you mean limits?"),
        ("version = 2", ":1: this glvet reads only `version = 1`"),
        ("version = 1\nextends = \"gl-3.3\"", "did you mean gl-3.3-core?"),
        (
            "version = 1\nextends = \"./glvet_profile\"",
            ":2: cannot extend ./glvet_profile: the profiles extend each other in a circle",
        ),
        ("version = 1\nextends = \"/dev/zero\"", "larger than the limit of 1 MiB"),
        ("version = 1\ndescription = oops", ":2: this is not valid TOML"),
        ("\nhello there", ": no line has a version of OpenGL"),
        ("OpenGL limits:\n    GL_MAX_SAMPLES = many\n", ":2: GL_MAX_SAMPLES is \"many\""),
    ] {
        let finished = glvet(&["run", "echo", "ran"]).env_file("GLVET_PROFILE", content).finish();
        assert_eq!((finished.status.code(), finished.stdout.as_str()), (Some(125), ""), "{content}");
        finished.assert_says(message);
    }
    // Under a bare preload the program goes on, without a profile.
    let finished = glscript().env("GLVET_PROFILE", "es3.0").input("[es] get(GL_MAX_TEXTURE_SIZE)").succeed();
    finished.assert_says("did you mean es-3.0?");
    assert!(finished.stdout.contains("16384"));
}

#[test]
fn profiles_are_listed_and_shown() {
    assert_eq!(glvet(&["profile", "list"]).succeed().stdout.lines().count(), 7);
    assert!(glvet(&["profile", "show", "es-3.1"]).succeed().stdout.contains("\nGL_MAX_TEXTURE_SIZE = 2048\n"));
}
