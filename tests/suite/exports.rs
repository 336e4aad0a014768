//! The library's symbols, and its header.

use crate::support::{ROOT, assert_is_current, library, succeed};
use glvet_core::gl::Command as GlCommand;
use std::collections::BTreeSet;
use std::process::Command;

#[test]
fn exports_the_registry_and_little_else() {
    let listing = succeed(Command::new("nm").args(["-D", "--defined-only", "--format=just-symbols"]).arg(library()));
    let mut symbols: BTreeSet<_> = listing.lines().collect();
    let missing: Vec<_> = GlCommand::all().map(GlCommand::name).filter(|name| !symbols.remove(name)).collect();
    assert_eq!(missing, [""; 0]);
    symbols.retain(|name| !["glX", "egl", "OSMesa", "glvet_"].iter().any(|prefix| name.starts_with(prefix)));
    assert_eq!(
        symbols,
        ["dlsym", "abort", "sigaction", "signal", "bsd_signal", "sysv_signal", "__sysv_signal", "sigset"].into()
    );
}

#[test]
fn links_no_gl() {
    let headers = succeed(Command::new("objdump").arg("-p").arg(library()));
    let needed: Vec<_> = headers.lines().filter(|line| line.contains("NEEDED")).collect();
    assert!(!needed.is_empty() && !needed.iter().any(|line| line.contains("GL")), "{needed:?}");
}

#[test]
fn the_header_is_what_cbindgen_makes() {
    let config = cbindgen::Config::from_file(format!("{ROOT}/cbindgen.toml")).unwrap();
    let bindings = cbindgen::Builder::new().with_config(config).with_src(format!("{ROOT}/src/entry/api.rs"));
    let mut header = Vec::new();
    bindings.generate().unwrap().write(&mut header);
    assert_is_current("include/glvet.h", &String::from_utf8(header).unwrap());
}
