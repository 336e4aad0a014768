//! The programs of examples/gallery, each of which names the findings that it raises, and leaks.

use crate::script::glscript;
use crate::support::{Finished, Folder, ROOT, Run, compile, glvet, line_of};
use serde_json::json;

fn run(name: &str) -> Finished {
    let run = Run::new(compile(&format!("examples/gallery/{name}"), "-lEGL -lGL")).preloaded();
    let run =
        run.env("GLVET_LEVEL", if matches!(name, "nothing_drawn.c" | "black_dots.c") { "thorough" } else { "default" });
    run.env("GLVET_ENABLE", if name == "leak.c" { "leak" } else { "" }).succeed()
}

#[test]
fn each_program_raises_what_it_says() {
    let files = std::fs::read_dir(format!("{ROOT}/examples/gallery")).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = files.filter(|path| path.extension().is_some_and(|extension| extension == "c")).collect();
    assert!(programs.len() >= 5);
    for path in programs {
        let source = std::fs::read_to_string(&path).unwrap();
        let named: Vec<_> =
            source.split("Finding: ").skip(1).filter_map(|rest| rest.split_whitespace().next()).collect();
        let finished = run(path.file_name().unwrap().to_str().unwrap());
        assert_eq!(finished.findings().iter().map(|finding| &finding["rule"]).collect::<Vec<_>>(), named);
    }
}

#[test]
fn the_manuals_walk_leads_from_the_black_window_to_the_fix() {
    let read = |path| std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap();
    let (folder, manual) = (Folder::new(), read("docs/black-window.md"));
    let run = |name: &str, source: &str, level| {
        let program = compile(&folder.write(name, source), "-lEGL -lGL");
        glvet(&["run", "--level", level, "--fail-on", "bug", "--"]).arg(program).finish()
    };
    let broken = read("examples/black_window.c");
    let transposed = broken.replace("vec3(1, 0.5, 0)", "vec3(1, 0.5, 0);");
    for (finished, rule) in [
        (run("broken.c", &broken, "default"), "shader-failed/compile"),
        (run("transposed.c", &transposed, "thorough"), "transform/transposed"),
    ] {
        assert_eq!((finished.status.code(), finished.stdout.as_str()), (Some(1), "pixel: 0 0 0\n"));
        assert_eq!(finished.only_finding()["rule"], rule);
        assert!(manual.contains(finished.only_finding()["help"].as_str().unwrap()), "{}", finished.stderr);
    }
    let fixed = run("fixed.c", &transposed.replace("GL_FALSE, &projection", "GL_TRUE, &projection"), "thorough");
    assert_eq!((fixed.status.code(), fixed.stdout.as_str()), (Some(0), "pixel: 255 128 0\n"));
}

#[test]
fn a_black_texture_is_named_with_its_uniform() {
    let finished = run("black_texture.c");
    assert_eq!(finished.stdout, "pixel: 0 0 0, glGetError: 0\n");
    assert_eq!(finished.only_finding()["severity"], "warning");
    finished.assert_says("object: texture 2 \"bricks\"");
    finished.assert_says("note: the uniform albedo of program 1 samples it on unit 0");
}

#[test]
fn an_incomplete_framebuffer_lists_its_images_and_the_refused_call() {
    let (finished, source) = (run("missing_depth.c"), "examples/gallery/missing_depth.c");
    finished
        .assert_says("GL_COLOR_ATTACHMENT0: texture 1 \"screen\", GL_TEXTURE_2D level 0, 16x16 GL_RGBA8, 0 samples");
    finished.assert_says(&format!(
        "texture 2 failed: glTexStorage2D at main ({source}:{})",
        line_of(source, "glTexStorage2D")
    ));
}

#[test]
fn a_status_check_only_warns() {
    let lines = "[core] fbo(); glCheckFramebufferStatus(GL_FRAMEBUFFER)\nglClear(GL_COLOR_BUFFER_BIT)";
    let finished = glscript().input(lines).succeed();
    let severities: Vec<_> = finished.findings().iter().map(|f| json!([f["severity"], f["gl_error"]])).collect();
    assert_eq!(severities, [json!(["warning", null]), json!(["error", "GL_INVALID_FRAMEBUFFER_OPERATION"])]);
}

#[test]
fn a_leak_is_summed_at_the_line_that_made_it() {
    let (finished, each) = (run("leak.c"), (256 * 256 + 128 * 128) * 3 * 4);
    let finding = finished.only_finding();
    assert_eq!(finding["rule"], "leak/undeleted");
    assert_eq!(finding["leak"], json!({ "objects": 4, "bytes": 4 * each, "peak_bytes": 5 * each }));
    assert_eq!(finding["stack"][0]["line"], line_of("examples/gallery/leak.c", "glGenTextures"));
}

#[test]
fn leaks_are_opt_in_and_wait_for_the_last_sharing_context() {
    let lines = "[core] rb(); glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RG16F, 2, 2); fbo(); \
        glBindVertexArray(out(glGenVertexArrays, 1)); buf(GL_ELEMENT_ARRAY_BUFFER, 100); t = tex(GL_TEXTURE_2D); \
        share(); glDeleteTextures(1, [t])\n[core]";
    assert_eq!(glscript().input(lines).succeed().findings().len(), 0);
    let finished = glscript().env("GLVET_ENABLE", "leak").input(lines).succeed();
    let leaks: Vec<_> = finished.findings().iter().map(|f| json!([f["command"], f["leak"]["bytes"]])).collect();
    assert_eq!(
        leaks,
        [json!(["glGenBuffers", 100]), json!(["glGenRenderbuffers", 64]), json!(["glGenFramebuffers", 0])]
    );
    assert!(finished.stdout.lines().nth(1).unwrap().contains("leak/undeleted"), "they come when the group ends");
}
