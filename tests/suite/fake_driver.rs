//! What Mesa cannot show: other limits, a lost context, and another order of flag and callback.

use crate::support::{Run, compile, compile_as};
use std::path::PathBuf;

pub fn library() -> PathBuf {
    compile_as("libEGL.so.1", "tests/programs/fake_driver.c", "-shared -fPIC -Wl,-soname,libEGL.so.1")
}

pub fn on_fake(run: Run) -> Run {
    run.env("LD_LIBRARY_PATH", library().parent().unwrap())
}

#[test]
fn a_call_from_the_callback_is_not_blamed_for_the_outer_error() {
    let program = compile("tests/programs/early_flag.c", "-Wl,--as-needed -lglvet -lEGL");
    let finished = on_fake(Run::new(program)).env("FAKE_VERSION", "4.6").succeed();
    assert_eq!(finished.found(), ["argument/bad-enum glHint"]);
}
