//! A program that links glvet is checked, or is told that it is not.

use crate::support::{EGL_TRACER, Folder, Run, built, compile, library};

const VOLUME: &str = "examples/volume.c";
const FOUND: [&str; 1] = ["texture-storage/too-many-levels glTexStorage3D"];
const WARNING: &str = "is loaded before libglvet.so";

/// `make` for the files that the tests have built already.
fn make(goal: &str, prefix: &str) {
    let variables = [format!("PREFIX={prefix}"), format!("BUILT={}", built("").display())];
    Run::new("make").args(["--assume-old=all", goal]).args(variables).succeed();
}

#[test]
fn linking_after_gl_gives_a_warning() {
    let late = compile(VOLUME, "-Wl,--no-as-needed -lEGL -lGL -lglvet");
    let finished = Run::new(&late).succeed();
    finished.assert_says(&format!("glvet: warning: libEGL.so.1 {WARNING}, so its calls are not checked"));
    assert_eq!((finished.stderr.lines().count(), finished.findings().len()), (1, 0));

    for run in [Run::new(late).preloaded(), Run::new(compile(VOLUME, "-Wl,--no-as-needed -lglvet -lEGL -lGL"))] {
        let finished = run.succeed();
        assert_eq!(finished.found(), FOUND);
        assert!(!finished.stderr.contains(WARNING));
    }
}

#[test]
fn a_layer_before_glvet_gives_no_warning() {
    let (folder, tracer) = (Folder::new(), EGL_TRACER);
    let both = format!("{tracer}:{}", library().display());
    for (flags, preload) in [("-lEGL -lGL", both.as_str()), ("-Wl,--no-as-needed -lglvet -lEGL -lGL", tracer)] {
        let run = Run::new(compile(VOLUME, flags)).env("TRACE_FILE", folder.path("trace"));
        let finished = run.env("LD_PRELOAD", preload).succeed();
        assert_eq!(finished.found(), FOUND);
        assert!(!finished.stderr.contains(WARNING), "{}", finished.stderr);
        std::fs::remove_file(folder.path("trace")).expect("the tracer was loaded");
    }
}

#[test]
fn an_installation_links_first_under_cmake_and_pkg_config() {
    let folder = Folder::new();
    let (prefix, build) = (folder.path("prefix"), folder.path("build"));
    make("install", &prefix);
    Run::new("cmake").args(["-S", "tests/programs/cmake", "-B", &build]).env("CMAKE_PREFIX_PATH", &prefix).succeed();
    Run::new("cmake").args(["--build", &build]).succeed();
    let by_hand = format!("cc {VOLUME} -o {build}/by_hand -Wl,--as-needed $(pkg-config --libs glvet) -lEGL -lGL");
    Run::new("sh").args(["-c", &by_hand]).env("PKG_CONFIG_PATH", format!("{prefix}/lib/pkgconfig")).succeed();

    for program in ["glvet_first", "gl_first", "pkg_config_first", "pkg_config_last", "through_a_library", "by_hand"] {
        assert_eq!(Run::new(format!("{build}/{program}")).succeed().found(), FOUND, "{program}");
    }
    assert!(Run::new(format!("{build}/unit_test")).succeed().stdout.contains("ok: glvet is checking"));

    make("uninstall", &prefix);
    assert_eq!(Run::new("find").args([&prefix, "-type", "f"]).succeed().stdout, "");
}
