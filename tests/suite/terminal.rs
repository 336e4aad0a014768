//! What a person sees.

use crate::support::{Run, compile, library, line_of, scenario};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

const SOURCE: &str = "tests/programs/findings.c";

#[test]
fn a_clean_run_prints_nothing() {
    let finished = scenario("findings.c", "clean").succeed();
    assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), ("clean\n", ""));
}

#[test]
fn a_refusal_has_rule_call_values_site_and_hint() {
    let finished = scenario("findings.c", "two_bugs").succeed();
    finished.assert_says(&format!(
        "glvet: error[texture-storage/too-many-levels]: 9 levels asked for, but 100x100x3 has at most 7\n  \
         call: glTexStorage3D(target=GL_TEXTURE_3D, levels=9, internalformat=GL_RGBA8, width=100, height=100, depth=3)\n  \
         object: texture 1 \"fog\"\n  at: load_volume ({SOURCE}:{})\n    from two_bugs",
        line_of(SOURCE, "glTexStorage3D")
    ));
    finished.assert_says("result: GL_INVALID_OPERATION; the call was not forwarded\n  help: levels can be at most");
    finished.assert_says("(OpenGL 4.6, section 8.19)");
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let program = compile(SOURCE, "-pthread -lEGL -lGL");
    let on_terminal = |no_colour| {
        let command = format!("LD_PRELOAD='{}' '{}' two_bugs", library().display(), program.display());
        let run = Run::new("script").args(["-qec", &command, "/dev/null"]);
        run.env("TERM", "xterm").env("NO_COLOR", no_colour).succeed().stdout
    };
    assert!(on_terminal("").contains("\x1b[1;31merror["));
    assert!(on_terminal("1").contains("glvet: error[") && !on_terminal("1").contains('\x1b'));
}

#[test]
fn a_hostile_label_stays_text() {
    let label = OsStr::from_bytes(b"a\x1b[2J\nglvet: \xff\"");
    let finished = scenario("findings.c", "two_bugs").env("LABEL", label).succeed();
    finished.assert_says(r#"object: texture 1 "a\x1b[2J\nglvet: \xff"""#);
    assert_eq!(finished.findings()[0]["object"], "texture 1 \"a\x1b[2J\nglvet: \\xff\"\"");
}
