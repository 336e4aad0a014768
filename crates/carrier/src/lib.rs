//! Cargo installs no libraries, so the command carries the layer inside itself.
//!
//! On stable Rust a package cannot ask for another's cdylib. It can depend on the same package as a
//! Rust library, though. Cargo then builds both files in one go, side by side, and tells the
//! compiler where the Rust library is.

use proc_macro::TokenStream;
use std::path::PathBuf;

/// The bytes of the cdylib of the dependency with this name. `cargo check` links nothing, and gets none.
#[proc_macro]
pub fn cdylib_of(dependency: TokenStream) -> TokenStream {
    let prefix = format!("{dependency}=");
    let library = compiler_arguments().find_map(|argument| argument.strip_prefix(&prefix).map(PathBuf::from));
    let code = match library.filter(|library| library.extension().is_some_and(|extension| extension == "rlib")) {
        Some(library) => {
            let cdylib = std::path::absolute(library.with_extension("so")).expect("the build folder has a path");
            format!("include_bytes!({cdylib:?})")
        }
        None => "&[]".into(),
    };
    code.parse().expect("it is an expression")
}

/// Where they are very long, Cargo passes them in a file.
fn compiler_arguments() -> impl Iterator<Item = String> {
    let arguments = std::env::args_os().map(|argument| argument.to_string_lossy().into_owned());
    arguments.flat_map(|argument| match argument.strip_prefix('@').map(std::fs::read_to_string) {
        Some(Ok(lines)) => lines.lines().map(String::from).collect(),
        _ => vec![argument],
    })
}
