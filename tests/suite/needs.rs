//! `glvet needs`, with each answer checked by a run under the profile that it writes.

use crate::script::{answers, glscript};
use crate::support::{built, compile, glvet, line_of};

/// What it prints, and the profile.
fn needs_of(lines: &[&str]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("needs.toml");
    let page = glvet(&["needs", "-o"]).arg(&file).arg(built("glscript")).input(lines.join("\n")).succeed().stdout;
    (page.split_whitespace().collect::<Vec<_>>().join(" "), std::fs::read_to_string(file).unwrap())
}

fn passes(profile: &str, lines: &[&str]) -> bool {
    let answers = answers(glscript().env_file("GLVET_PROFILE", profile), lines);
    answers.iter().all(|answer| answer.rules.is_empty() && answer.error == "NO_ERROR")
}

#[track_caller]
fn assert_has(page: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(page.contains(part), "{part}:\n{page}"));
}

#[test]
fn the_profile_is_enough_and_nothing_less_is() {
    let lines = [
        "[core] t = tex(GL_TEXTURE_2D); glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGB16F, 100, 3000); f = fbo()",
        "glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, t, 0); glClear(GL_COLOR_BUFFER_BIT)",
        "tex(GL_TEXTURE_2D); glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 4, 4, 0, 16, PIXELS)",
        "glActiveTexture(GL_TEXTURE0 + 9); glLineWidth(2); glBindBufferRange(GL_UNIFORM_BUFFER, 4, buf(GL_UNIFORM_BUFFER, 999), 192, 16)",
        "rb(); glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 20, 30)",
        r##"program(GL_VERTEX_SHADER, "#version 330\nlayout(location = 5) in vec4 p; uniform mat4 m; void main() { gl_Position = m * p; }")"##,
        r##"program(GL_VERTEX_SHADER, "#version 330\nout vec3 n, unused; void main() { n = unused = vec3(1); }", GL_GEOMETRY_SHADER, "#version 330\nlayout(points) in; layout(points, max_vertices = 9) out; in vec3 n[]; out vec2 v; void main() { v = n[0].xy; }")"##,
        r##"p = program(GL_VERTEX_SHADER, "#version 330\nout float s; void main() { gl_Position = vec4(s = 1); }")"##,
        r#"glTransformFeedbackVaryings(p, 2, strings("gl_Position", "s"), GL_INTERLEAVED_ATTRIBS); glLinkProgram(p)"#,
    ];
    let (page, profile) = needs_of(&lines);
    assert_has(
        &page,
        &["needs OpenGL 3.3 core with 2 extensions.", "OpenGL 3.3 core #version 330 at", "GL_RGB16F rendering to"],
    );
    assert_has(
        &page,
        &[
            "GL_ARB_texture_storage (or version 4.2) glTexStorage2D at",
            "OFFSET_ALIGNMENT = at most 64 glBindBufferRange",
        ],
    );
    assert_has(
        &page,
        &["it has 1024, but glTexStorage2D(GL_TEXTURE_2D, GL_RGB16F) at", "es-2.0: would fail, since it has no OpenGL"],
    );
    assert!(passes(&profile, &lines), "{profile}");
    for (enough, less) in [
        ("\"3.3\"", "\"3.2\""),
        ("\"GL_ARB_texture_storage\",", ""),
        ("\"GL_EXT_texture_compression_s3tc\",", ""),
        ("[\"GL_RGB16F\"]", "[]"),
        ("GL_MAX_TEXTURE_SIZE = 3000", "GL_MAX_TEXTURE_SIZE = 2999"),
        ("GL_MAX_RENDERBUFFER_SIZE = 30", "GL_MAX_RENDERBUFFER_SIZE = 29"),
        ("GL_MAX_SAMPLES = 4", "GL_MAX_SAMPLES = 3"),
        ("GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS = 10", "GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS = 9"),
        ("GL_MAX_UNIFORM_BUFFER_BINDINGS = 5", "GL_MAX_UNIFORM_BUFFER_BINDINGS = 4"),
        ("GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT = 64", "GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT = 128"),
        ("GL_ALIASED_LINE_WIDTH_RANGE = [1, 2]", "GL_ALIASED_LINE_WIDTH_RANGE = [1, 1]"),
        ("GL_MAX_VERTEX_OUTPUT_COMPONENTS = 3", "GL_MAX_VERTEX_OUTPUT_COMPONENTS = 2"),
        ("GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS = 18", "GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS = 17"),
        ("INTERLEAVED_COMPONENTS = 5", "INTERLEAVED_COMPONENTS = 4"),
        ("GL_MAX_VERTEX_ATTRIBS = 6", "GL_MAX_VERTEX_ATTRIBS = 5"),
        ("GL_MAX_VERTEX_UNIFORM_COMPONENTS = 16", "GL_MAX_VERTEX_UNIFORM_COMPONENTS = 15"),
    ] {
        assert!(profile.contains(enough) && !passes(&profile.replace(enough, less), &lines), "{enough}:\n{profile}");
    }
}

#[test]
fn old_and_embedded_programs_need_little_and_failed_calls_nothing() {
    let old = ["[compat] glLoadIdentity(); glActiveTexture(GL_TEXTURE1)"];
    let (page, profile) =
        needs_of(&[old[0], "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 9000, 1, 7, GL_RGBA, GL_FLOAT, NULL)"]);
    assert_has(&page, &["needs OpenGL 1.3.", "gl-3.3-core: would pass, if it has compatibility contexts too"]);
    assert!(passes(&profile, &old) && !profile.contains("9000"), "{page}");

    let embedded =
        ["[es] tex(GL_TEXTURE_2D); glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 8, 8, 0, GL_RGBA, GL_FLOAT, NULL)"];
    let (page, profile) = needs_of(&embedded);
    assert_has(&page, &["needs OpenGL ES 2.0 with 1 extension", "GL_OES_texture_float"]);
    assert!(passes(&profile, &embedded), "{profile}");
}

#[test]
fn each_need_has_its_line_and_given_profiles_get_a_verdict() {
    let source = "examples/gallery/leak.c";
    let run = glvet(&["needs", "--profile", "tests/formats/profile-1.toml"]).arg(compile(source, "-lEGL -lGL"));
    let page = run.succeed().stdout;
    let storage = format!("{source}:{})", line_of(source, "glTexStorage3D"));
    assert!(page.lines().any(|line| line.contains("GL_MAX_TEXTURE_SIZE = 256") && line.ends_with(&storage)), "{page}");
    assert_has(
        &page,
        &[
            "at headless_context (examples/headless.h:",
            "profile-1.toml: would fail\n    it has OpenGL 4.0, without that extension, but glTexStorage3D at",
            "run it again under a profile",
        ],
    );
}

#[test]
fn a_program_without_gl_gets_no_answer() {
    let finished = glvet(&["needs", "true"]).finish();
    assert_eq!((finished.status.code(), finished.stdout.as_str()), (Some(1), ""));
    finished.assert_says("no GL context was seen");
}

#[test]
fn a_query_that_follows_a_look_at_the_version_needs_nothing() {
    let queries = "get(GL_RESET_NOTIFICATION_STRATEGY); get(GL_CONTEXT_RELEASE_BEHAVIOR)";
    let start = "[core] glGetString(GL_VERSION)";
    assert_has(&needs_of(&[start, queries]).0, &["gl-3.3-core: would pass"]);
    assert_has(&needs_of(&["[core]", queries]).0, &["gl-3.3-core: would fail", "GL_KHR_context_flush_control"]);
    let used = "tex(GL_TEXTURE_2D); glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1)";
    assert_has(&needs_of(&[start, used]).0, &["gl-3.3-core: would fail", "GL_ARB_texture_storage"]);

    let listing = "[compat] glGetString(GL_VERSION); get(GL_NUM_EXTENSIONS); glGetStringi(GL_EXTENSIONS, 0)";
    assert_has(&needs_of(&[listing, "glActiveTexture(GL_TEXTURE1)"]).0, &["needs OpenGL 1.3."]);
}

#[test]
fn wide_indices_need_an_extension_on_the_first_opengl_es() {
    let ready = "[es] fbo(); r = rb(); glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA4, 1, 1); \
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, r); glUseProgram(linked(\
        GL_VERTEX_SHADER, \"void main() { gl_Position = vec4(2); }\", GL_FRAGMENT_SHADER, \"void main() {}\"))";
    let short = "glDrawElements(GL_POINTS, 1, GL_UNSIGNED_SHORT, PIXELS)";
    assert!(!needs_of(&[ready, short]).0.contains("index_uint"));
    let lines = [ready, short, "glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, PIXELS)"];
    let (page, profile) = needs_of(&lines);
    assert_has(&page, &["GL_OES_element_index_uint (or version 3.0) glDrawElements(", "es-2.0: would fail"]);
    assert!(passes(&profile, &lines), "{profile}");
}

#[test]
fn a_context_that_is_only_looked_at_is_left_out() {
    let needs = || glvet(&["needs"]).arg(compile("tests/programs/first_look.c", "-lEGL -lGL"));
    let page = needs().succeed().stdout;
    assert!(page.matches("The run needs").count() == 1 && page.contains("gl-3.3-core: would pass\n"), "{page}");
    let page = needs().arg("and-use-it").succeed().stdout;
    assert_has(&page, &["needs OpenGL 1.3.", "gl-3.3-core: would pass, if it has compatibility contexts too"]);
}
