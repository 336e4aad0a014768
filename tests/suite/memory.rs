//! Memory that is too short, beside the correct program most like it.

use crate::support::{Finished, Run, compile, glvet, scenario};
use std::os::unix::process::ExitStatusExt;

fn thorough(name: &str) -> Run {
    // Its vertices are all zeros.
    scenario("memory.c", name).env("GLVET_LEVEL", "thorough").env("GLVET_DISABLE", "empty-draw")
}

#[track_caller]
fn only_when_bad(name: &str, expected: &str) -> Finished {
    assert_eq!(thorough(name).succeed().found(), [""; 0], "{name}");
    let finished = thorough(name).env("BAD", "1").succeed();
    assert_eq!(finished.found(), [expected], "{name}");
    finished
}

#[test]
fn a_call_that_would_crash_is_withheld() {
    let finished = only_when_bad("last_page", "memory/inaccessible glTexImage2D");
    finished.assert_says("GL will read 1024 bytes at `pixels`, but the process can read only 768");
    finished.assert_says("are the pixels GL_RGB?");
    finished.assert_says("the call was not forwarded, since it would crash");
    only_when_bad("last_row_unpadded", "memory/inaccessible glTexImage2D");
    only_when_bad("skipped_rows", "memory/inaccessible glTexImage2D");
    only_when_bad("texture_read", "memory/inaccessible glGetTexImage");
    only_when_bad("indices", "memory/inaccessible glDrawElements");
}

#[test]
fn a_withheld_crash_fails_the_run_as_the_crash_would_have() {
    let program = compile("tests/programs/memory.c", "-pthread -lEGL -lGL");
    for (name, level) in [("no_index_buffer", "--level=default"), ("last_page", "--level=thorough")] {
        assert_eq!(Run::new(&program).arg(name).env("BAD", "1").finish().status.signal(), Some(libc::SIGSEGV));
        let run = || glvet(&["run", level]).arg(&program).arg(name);
        run().succeed();
        let finished = run().env("BAD", "1").finish();
        assert_eq!(finished.status.code(), Some(1), "{name}");
        assert_eq!(finished.only_finding()["severity"], "error");
    }
}

#[test]
fn a_draw_that_need_not_crash_is_made() {
    let finished = scenario("memory.c", "array_without_buffer").succeed();
    assert_eq!(finished.found(), ["vertex-input/no-buffer glDrawArrays"]);
    assert_eq!(finished.only_finding()["severity"], "warning");
}

#[test]
fn a_protected_page_of_the_heap_is_not_read() {
    for run in [scenario("memory.c", "behind_guard_page"), thorough("behind_guard_page")] {
        assert_eq!(run.succeed().found(), [""; 0]);
    }
}

#[test]
fn the_allocation_is_found_in_every_kind_of_heap() {
    for name in ["heap_pixels", "other_threads_heap", "mapped_pixels"] {
        only_when_bad(name, "memory/short-allocation glTexImage2D").assert_says("are the pixels GL_RGB?");
    }
}

#[test]
fn buffers_uniforms_and_client_arrays_are_measured() {
    only_when_bad("buffer_data", "memory/short-allocation glBufferData");
    only_when_bad("uniforms", "memory/short-allocation glProgramUniform4fv");
    only_when_bad("indexed_array", "memory/short-allocation glDrawElements").assert_says("GL_VERTEX_ARRAY");
}

#[test]
fn so_are_the_other_forms_of_those_calls() {
    only_when_bad("array_indexed_from_buffer", "memory/short-allocation glDrawElements");
    only_when_bad("several_draws", "memory/short-allocation glMultiDrawArrays");
    only_when_bad("several_indexed_draws", "memory/inaccessible glMultiDrawElements");
    only_when_bad("named_texture_read", "memory/short-allocation glGetTextureImage");
    only_when_bad("clear_value", "memory/inaccessible glClearBufferfv");
}

#[test]
fn tight_rows_are_recognised_in_both_directions() {
    only_when_bad("tight_upload", "memory/tight-rows glTexImage2D").assert_says("since GL_UNPACK_ALIGNMENT pads");
    only_when_bad("tight_read", "memory/tight-rows glReadPixels").assert_says("since GL_PACK_ALIGNMENT pads");
}

#[test]
fn what_only_looks_short_is_left_alone() {
    assert_eq!(thorough("innocent").succeed().found(), [""; 0]);
}

#[test]
fn the_default_level_looks_only_at_transfers_from_the_heap() {
    let found = |name, bad| {
        let run = scenario("memory.c", name);
        if bad { run.env("BAD", "1") } else { run }.succeed().found()
    };
    assert_eq!(found("buffer_data", true), ["memory/short-allocation glBufferData"]);
    assert_eq!(found("heap_pixels", true), ["memory/short-allocation glTexImage2D"]);
    assert_eq!(found("tight_upload", true), ["memory/tight-rows glTexImage2D"]);
    for name in ["buffer_data", "heap_pixels", "tight_upload", "innocent"] {
        assert_eq!(found(name, false), [""; 0], "{name}");
    }
    assert_eq!(found("uniforms", true), [""; 0]);
    let enabled = scenario("memory.c", "uniforms").env("BAD", "1").env("GLVET_ENABLE", "memory");
    assert_eq!(enabled.succeed().found(), ["memory/short-allocation glProgramUniform4fv"]);
}

#[test]
fn address_sanitizer_is_asked() {
    let program = compile("tests/programs/memory.c", "-fsanitize=address -pthread -lEGL -lGL");
    let run = || {
        let run = glvet(&["run", "--level=thorough"]).arg(&program).arg("stack_pixels");
        run.env("ASAN_OPTIONS", "detect_leaks=0").under(&["setarch", "-R"])
    };
    assert_eq!(run().succeed().found(), [""; 0]);
    assert_eq!(run().env("BAD", "1").finish().found(), ["memory/poisoned glTexImage2D"]);
}

#[test]
fn a_million_allocations_leave_memory_flat() {
    assert_eq!(thorough("many_allocations").succeed().found(), [""; 0]);
}
