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
const INLINED: &str = "glBufferSubData glDeleteTextures glDrawArrays glDrawElements glGenTextures glTexStorage2D \
    glTexStorage2DMultisample glUniform1i glVertexAttribPointer";

/// Frequent commands whose calls are mostly certain to succeed. The rest of their way is kept out of the export, which then has
/// few registers to save.
const MOSTLY_CERTAIN: &str = "glActiveTexture glBindBuffer glBindBufferRange glBindTexture glBindVertexArray glDepthMask \
    glDisable glEnable glScissor glTexSubImage2D glUniform1f glUniform3fv glUniform4f glUniform4fv glUniformMatrix4fv \
    glUseProgram glViewport";

/// An export in neither list jumps to a body that it shares with all of its signature. A body for each would be a
/// little faster, but many times the code to build and to keep in the cache.
fn export(command: &Command, signature: &str) -> String {
    let (name, result) = (&command.name, command.result.rust());
    let is_in = |list: &str| list.split(' ').any(|listed| listed == name);
    let declared = parameters(command, |i, rust| format!("a{i}: {rust}"));
    let (words, row) = (words(command), format!("const {{ inlined_row(Command::{name}) }}"));
    let enter = |words| format!("enter(Command::{name}, {words}, forward_{signature}, &HANDLERS, Some({row}.inlined))");
    let body = if is_in(INLINED) {
        format!("let words = {words}; Word::from_word({})", enter("&words"))
    } else if is_in(MOSTLY_CERTAIN) {
        format!(
            "#[inline(never)] fn otherwise(words: &[u64; {}]) -> u64 {{ unsafe {{ {} }} }}
            let (words, row) = ({words}, {row});
            if enter_if_certain(Command::{name}, &words, forward_{signature}, row.handler, row.track_at_once).is_none() {{
                std::hint::cold_path();
                otherwise(&words);
            }}",
            command.parameters.len(),
            enter("words")
        )
    } else {
        format!("shared_{signature}({} Command::{name})", parameters(command, |i, _| format!("a{i}")))
    };
    format!(
        "#[unsafe(no_mangle)] pub unsafe extern \"C-unwind\" fn {name}({declared}) -> {result} {{ unsafe {{ {body} }} }}\n"
    )
}

/// Never empty: the array's place on the stack leads to the call site.
fn words(command: &Command) -> String {
    let words = parameters(command, |i, _| format!("a{i}.to_word()"));
    if words.is_empty() { "[0]".into() } else { format!("[{words}]") }
}

fn functions_of_signature(command: &Command, signature: &str) -> String {
    let result = command.result.rust();
    let declared = parameters(command, |i, rust| format!("a{i}: {rust}"));
    let types = parameters(command, |_, rust| rust.into());
    let from_words = parameters(command, |i, _| format!("Word::from_word(*words.add({i}))"));
    let words = words(command);
    format!(
        "#[inline(never)] unsafe fn shared_{signature}({declared} command: Command) -> {result} {{
            let words = {words};
            Word::from_word(unsafe {{ enter(command, &words, forward_{signature}, &HANDLERS, None) }})
        }}
        #[inline(always)] unsafe fn forward_{signature}(function: Function, words: *const u64) -> u64 {{
            unsafe {{ function.cast::<unsafe extern \"C-unwind\" fn({types}) -> {result}>()({from_words}) }}.to_word()
        }}\n"
    )
}
