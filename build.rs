//! Generates an exported function for every command of `gl.xml`, with its C signature.

use glvet_registry::{Command, Registry};
use std::collections::BTreeMap;
use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // -Bsymbolic-functions: the address of our `glClear` must be ours, even if the program has a
    // variable of that name. nodelete: the exit and fork handlers outlive any `dlclose`.
    println!("cargo::rustc-cdylib-link-arg=-Wl,-Bsymbolic-functions,-z,nodelete,-soname,libglvet.so");

    let commands = Registry::read().commands;
    let mut shared = BTreeMap::new();
    let mut code = String::new();
    for command in &commands {
        let signature = signature(command);
        code += &export(command, &signature);
        shared.entry(signature).or_insert_with_key(|signature| functions_of_signature(command, signature));
    }
    code.extend(shared.into_values());
    let addresses: String = commands.iter().map(|command| format!("Export({} as _),\n", command.name)).collect();
    code += &format!("static EXPORTS: [Export; Command::COUNT] = [{addresses}];");

    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    std::fs::write(out.join("exports.rs"), code).expect("OUT_DIR is writable");
}

/// Formats each parameter from its position and Rust type, with a comma after each.
fn parameters(command: &Command, format: impl Fn(usize, &str) -> String) -> String {
    command.parameters.iter().enumerate().map(|(i, p)| format(i, p.c_type.rust()) + ",").collect()
}

fn signature(command: &Command) -> String {
    let types = parameters(command, |_, rust| rust.into()).replace(',', "_");
    format!("{types}to_{}", command.result.rust().replace("()", "void"))
}

/// The commands that programs call most, whose exports have their whole fast path inlined.
const INLINED: &str = "glActiveTexture glBindBuffer glBindBufferRange glBindTexture glBindVertexArray glDeleteTextures \
    glDepthMask glDisable glDrawArrays glDrawElements glEnable glGenTextures glScissor glTexSubImage2D glUniform1f glUniform1i \
    glUniform3fv glUniform4f glUniform4fv glUniformMatrix4fv glUseProgram glVertexAttribPointer glViewport";

/// Any other jumps to the body that it shares with all of its signature. A body for each would be a
/// little faster, but many times the code to build and to keep in the cache.
fn export(command: &Command, signature: &str) -> String {
    let (name, result) = (&command.name, command.result.rust());
    let declared = parameters(command, |i, rust| format!("a{i}: {rust}"));
    let passed = parameters(command, |i, _| format!("a{i}"));
    let body = match INLINED.split(' ').any(|inlined| inlined == name) {
        true => {
            format!("enter_{signature}({passed} Command::{name}, Some(const {{ inlined_handler(Command::{name}) }}))")
        }
        false => format!("shared_{signature}({passed} Command::{name})"),
    };
    format!(
        "#[unsafe(no_mangle)] pub unsafe extern \"C-unwind\" fn {name}({declared}) -> {result} {{ unsafe {{ {body} }} }}\n"
    )
}

fn functions_of_signature(command: &Command, signature: &str) -> String {
    let result = command.result.rust();
    let declared = parameters(command, |i, rust| format!("a{i}: {rust}"));
    let passed = parameters(command, |i, _| format!("a{i}"));
    let types = parameters(command, |_, rust| rust.into());
    let from_words = parameters(command, |i, _| format!("Word::from_word(*words.add({i}))"));
    // Never empty: the array's place on the stack leads to the call site.
    let words = if declared.is_empty() { "0".into() } else { parameters(command, |i, _| format!("a{i}.to_word()")) };
    format!(
        "#[inline(never)] unsafe fn shared_{signature}({declared} command: Command) -> {result} {{
            unsafe {{ enter_{signature}({passed} command, None) }}
        }}
        #[inline(always)] unsafe fn enter_{signature}({declared} command: Command, inlined: Option<Run>) -> {result} {{
            let words = [{words}];
            Word::from_word(unsafe {{ enter(command, &words, forward_{signature}, &HANDLERS, inlined) }})
        }}
        #[inline(always)] unsafe fn forward_{signature}(function: Function, words: *const u64) -> u64 {{
            unsafe {{ function.cast::<unsafe extern \"C-unwind\" fn({types}) -> {result}>()({from_words}) }}.to_word()
        }}\n"
    )
}
