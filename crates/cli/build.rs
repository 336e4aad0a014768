//! Builds the layer for the command to carry: Cargo installs no libraries, and on stable Rust one
//! package cannot depend on another's cdylib.

use std::env::var_os;
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    let variable = |name| var_os(name).unwrap_or_else(|| panic!("cargo sets {name}"));
    let (out, target) = (PathBuf::from(variable("OUT_DIR")), variable("TARGET"));
    let carried = out.join("libglvet.so");
    println!("cargo::rerun-if-changed=build.rs");
    // Checks and debug builds skip the second build. Such a command uses the library beside it.
    if variable("PROFILE") != "release" {
        return std::fs::write(carried, []).expect("OUT_DIR is writable");
    }

    let root = Path::new(&variable("CARGO_MANIFEST_DIR")).join("../..");
    for input in ["src", "build.rs", "Cargo.toml", "Cargo.lock", "crates/core", "crates/registry"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let mut cargo = Command::new(variable("CARGO"));
    cargo.args(["build", "--release", "--locked", "--package", "glvet-layer", "--target"]).arg(&target);
    // Folders of its own, since the outer build holds the lock on the usual ones.
    let folder = out.join("layer");
    cargo.current_dir(root).env("CARGO_TARGET_DIR", &folder).env("CARGO_BUILD_BUILD_DIR", &folder);
    let status = cargo.env_remove("RUSTC_WORKSPACE_WRAPPER").status().expect("cargo runs");
    assert!(status.success(), "the layer did not build");
    std::fs::copy(folder.join(target).join("release/libglvet.so"), carried).expect("the layer was built");
}
