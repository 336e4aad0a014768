//! The frames of Python and Java.

use crate::support::{Finished, Run, built, line_of};

/// The system's interpreter is the one that its packages of the bindings are for.
pub fn python(file: &str) -> Run {
    Run::new("/usr/bin/python3").arg(format!("tests/programs/{file}")).preloaded()
}

/// With JOGL, which all of Debian's releases have.
pub fn java() -> Run {
    let jars = "/usr/share/java/jogl2.jar:/usr/share/java/gluegen2-rt.jar";
    // With core profiles on, Debian 12's JOGL fails to make a compatibility context.
    Run::new("java").args(["-cp", jars, "-Djava.library.path=/usr/lib/jni", "-Djogl.disable.openglcore=true"])
}

#[track_caller]
fn assert_is_pinned_on(finished: &Finished, function: &str, source: &str, text: &str) {
    let place = format!("{source}:{})", line_of(source, text));
    let is_it = |line: &str| line.starts_with(&format!("  at: {function} (")) && line.ends_with(&place);
    assert!(finished.stderr.lines().any(is_it), "no finding at {place}:\n{}", finished.stderr);
}

#[test]
fn python_frames_follow_the_native_ones_and_only_they_are_shown() {
    const SOURCE: &str = "tests/programs/by_ctypes.py";
    let finished = python("by_ctypes.py").args(["sky", "ground", "sky"]).succeed();
    assert_eq!((finished.findings().len(), finished.occurrences()), (2, 3));
    assert_is_pinned_on(&finished, "allocate", SOURCE, "gl.glTexStorage3D");
    assert!(!finished.stderr.contains("ffi") && !finished.stderr.contains("_Py"), "{}", finished.stderr);
    let stack = finished.findings()[1]["stack"].as_array().unwrap();
    let (native, script) = stack.split_at(stack.len() - 3);
    assert!(native[0]["module"].as_str().unwrap().contains("libffi"));
    assert_eq!(script.iter().map(|frame| &frame["function"]).collect::<Vec<_>>(), ["allocate", "ground", "<module>"]);
}

#[test]
fn python_gets_no_hint_about_sizeof() {
    let finished = python("by_ctypes.py").arg("count_for_size").succeed();
    assert_eq!(finished.found(), ["vertex-input/past-buffer glDrawArrays"]);
    finished.assert_says("24 is the count of the numbers");
    assert!(!finished.stderr.contains("sizeof"), "{}", finished.stderr);
}

#[test]
fn the_users_line_is_found_past_each_binding() {
    for binding in ["moderngl", "pyopengl", "pyglet"] {
        let finished = python("by_bindings.py").arg(binding).with_display().succeed();
        assert_eq!(finished.findings().len(), 2, "{}", finished.stderr);
        for call in ["first", "second"] {
            let (function, text) = (format!("with_{binding}"), format!("# {binding}, {call}"));
            assert_is_pinned_on(&finished, &function, "tests/programs/by_bindings.py", &text);
        }
    }
}

#[test]
fn python_neither_deadlocks_nor_crashes_on_its_way_out() {
    python("by_ctypes.py").arg("threads").succeed().assert_says("from work (");
    python("by_ctypes.py").arg("holding_the_lock").succeed().assert_says("at: holding_the_lock (");
}

#[test]
fn every_output_has_the_python_line() {
    const SOURCE: &str = "tests/programs/by_ctypes.py";
    let run = |format| Run::new(built("glvet")).args(["run", format, "-", "--", "/usr/bin/python3", SOURCE]).finish();
    let (sarif, line) = (run("--sarif"), line_of(SOURCE, "gl.glTexStorage3D"));
    sarif.assert_says("|     gl.glTexStorage3D(TEXTURE_3D, 4, RGBA8, 4, 4, 4)");
    let log: serde_json::Value = serde_json::from_str(&sarif.stdout).unwrap();
    let location = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], SOURCE);
    assert_eq!(location["region"]["startLine"], line);
    assert!(run("--junit").stdout.contains(&format!("{SOURCE}:{line}")));
}

#[test]
fn java_frames_are_found_in_interpreted_and_compiled_code() {
    const SOURCE: &str = "tests/programs/ByJogl.java";
    let finished = java().arg(SOURCE).preloaded().with_display().succeed();
    assert_eq!((finished.findings().len(), finished.occurrences()), (2, 100_000), "{}", finished.stderr);
    assert_is_pinned_on(&finished, "ByJogl.draw", SOURCE, "// first");
    assert_is_pinned_on(&finished, "ByJogl.draw", SOURCE, "// second");
}
