//! Every way of reaching GL is caught, and nothing else is disturbed.

use crate::fake_driver;
use crate::support::{Run, compile, compile_as, library, line_of};

const ROUTES: &str = "tests/programs/routes.c";

fn assert_caught(run: Run) {
    let finished = run.succeed();
    assert_eq!(finished.found(), ["texture-storage/too-many-levels glTexStorage3D"]);
    assert_eq!(finished.only_finding()["outcome"], "blocked");
}

macro_rules! routes {
    ($($name:ident: $flags:literal $(, $with_display:ident)?;)*) => {$(
        #[test]
        fn $name() {
            assert_caught(Run::new(compile(ROUTES, $flags)).preloaded()$(.$with_display())?);
        }
    )*};
}

routes! {
    linking_libgl: "-lEGL -lGL";
    linking_libopengl: "-lEGL -lOpenGL";
    linking_libglesv2: "-DAPI=EGL_OPENGL_ES_API -lEGL -lGLESv2";
    egl_get_proc_address: "-DLOOK_UP=eglGetProcAddress -lEGL";
    glx_get_proc_address: "-DGLX=glXGetProcAddress -lGL -lX11", with_display;
    glx_get_proc_address_arb: "-DGLX=glXGetProcAddressARB -lGLX -lX11", with_display;
    dlopen_and_dlsym: "-DDLOPEN";
    dlsym_by_default: "-DLOOK_UP=BY_DEFAULT -Wl,--no-as-needed -lEGL -lGL";
    dlsym_of_next: "-DLOOK_UP=BY_NEXT -Wl,--no-as-needed -lEGL -lGL";
    glfw: "-DGLFW -lglfw", with_display;
    glew: "-DGLEW -lGLEW -lglfw -lGL", with_display;
    sdl: "-DSDL -lSDL2", with_display;
    epoxy: "-DEPOXY -lepoxy";
}

#[test]
fn python_ctypes() {
    assert_caught(Run::new("python3").arg("tests/programs/by_ctypes.py").preloaded());
}

#[test]
fn linking_glvet_needs_no_preload() {
    assert_caught(Run::new(compile(ROUTES, "-Wl,--no-as-needed -lglvet -lEGL -lGL")));
    // Here the linker drops libGL, since glvet has every function that the program needs of it.
    assert_caught(Run::new(compile(ROUTES, "-Wl,--as-needed -lglvet -lEGL -lGL")));
    assert_caught(
        Run::new(compile(ROUTES, "-DGLX=glXGetProcAddress -Wl,--no-as-needed -lglvet -lGL -lX11")).with_display(),
    );
}

#[test]
fn glvet_may_be_both_linked_and_preloaded() {
    assert_caught(Run::new(compile(ROUTES, "-DGLX=glXGetProcAddress -lglvet -lGL -lX11")).with_display().preloaded());
}

#[test]
fn the_example_shows_its_bug() {
    let finished = Run::new(compile("examples/volume.c", "-lEGL -lGL")).preloaded().succeed();
    assert!(finished.stdout.ends_with("1282\n"));
    finished.assert_says(&format!(
        "at: load_volume (examples/volume.c:{})",
        line_of("examples/volume.c", "glTexStorage3D")
    ));
}

fn loader(scenario: &str) -> Run {
    Run::new(compile("tests/programs/loader.c", "")).arg(scenario).preloaded()
}

#[test]
fn a_process_without_gl_loads_nothing_and_prints_nothing() {
    let finished = loader("finds_no_gl").env("GLVET_RULES", "wrong").env("GLVET_SUPPRESS", "missing").succeed();
    assert!(
        finished.stdout.contains("libglvet.so")
            && !finished.stdout.contains("/libGL")
            && !finished.stdout.contains("/libEGL"),
        "{}",
        finished.stdout
    );
    assert_eq!((finished.stderr.as_str(), finished.report.len()), ("", 0));
}

#[test]
fn another_preload_finds_its_next_in_either_order() {
    let other = compile_as("libother.so", "tests/programs/other_preload.c", "-shared -fPIC");
    for order in [[other.clone(), library()], [library(), other]] {
        loader("asks_for_its_parent").env("LD_PRELOAD", std::env::join_paths(order).unwrap()).succeed();
    }
}

#[test]
fn a_private_gl_is_left_alone() {
    loader("uses_a_private_gl").env("PRIVATE_GL", fake_driver::library()).succeed();
}

#[test]
fn new_commands_can_be_looked_up() {
    loader("looks_up_a_new_command").succeed();
}

#[test]
fn with_no_gl_library_it_says_so() {
    let finished = Run::new(compile("tests/programs/no_library.c", "-lglvet")).succeed();
    assert_eq!(finished.found(), ["no-context/no-library glClear"]);
    finished.assert_says("there is no GL library to forward it to");
}
