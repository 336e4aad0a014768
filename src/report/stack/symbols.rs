//! From return addresses to functions, files and lines.

use super::glue;
use super::symbol_table::{self, SymbolTable};
use crate::driver::Module;
use crate::report::fork::{ForkSafe, fork_handlers};
use crate::system::cpu::{BRANCH_BYTES, Branch};
use crate::system::stack::with_room;
use glvet_core::record::Frame;
use glvet_core::text;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Arc;

/// The frames of one return address: more than one where calls were inlined.
pub type Frames = Arc<[Frame]>;

/// About what two or three calls take without optimisation.
const THIN_BYTES: usize = 200;

struct Symbols {
    /// How many libraries had been unloaded when this was filled. Another may since have their addresses.
    unloads: u64,
    frames: BTreeMap<usize, Frames>,
    /// By the module's bias.
    tables: BTreeMap<usize, SymbolTable>,
}

/// The lock covers the `backtrace` crate's own too, which a forked child must not inherit.
static SYMBOLS: ForkSafe<Symbols> =
    ForkSafe::new(Symbols { unloads: 0, frames: BTreeMap::new(), tables: BTreeMap::new() });

fork_handlers!(SYMBOLS);

/// `addresses` go outwards from the caller of a GL command.
pub fn describe(addresses: &[usize]) -> Vec<Frames> {
    with_room(|| describe_here(addresses))
}

fn describe_here(addresses: &[usize]) -> Vec<Frames> {
    let (symbols, unloads) = (&mut *SYMBOLS.lock(), Module::unloads());
    if symbols.unloads != unloads {
        *symbols = Symbols { unloads, frames: BTreeMap::new(), tables: BTreeMap::new() };
        backtrace::clear_symbol_cache();
    }
    let (mut described, mut callee) = (Vec::new(), 0);
    for &address in addresses {
        described.extend(symbols.left_by_a_jump(address, std::mem::replace(&mut callee, address)));
        let frames = symbols.frames.get(&address).cloned().unwrap_or_else(|| symbols.resolve(address).into());
        symbols.frames.insert(address, frames.clone());
        let is_main = frames.last().is_some_and(|frame| frame.function.as_deref() == Some("main"));
        described.push(frames);
        if is_main {
            break;
        }
    }
    described
}

impl Symbols {
    fn table(&mut self, module: &Module) -> &SymbolTable {
        self.tables.entry(module.bias).or_insert_with(|| SymbolTable::read(&path(module)).unwrap_or_default())
    }

    fn resolve(&mut self, return_address: usize) -> Vec<Frame> {
        let call = return_address.wrapping_sub(1);
        let Some(module) = Module::of_code(call) else { return vec![Frame::default()] };
        let offset = (call - module.bias) as u64;
        let bare = Frame { module: Some(text::from_path(&path(&module))), offset: Some(offset), ..Frame::default() };
        // Its frames say nothing, and its debug information takes long to unpack.
        if glue::is_c_library(&bare) {
            return vec![bare];
        }
        let mut frames = Vec::new();
        backtrace::resolve(return_address as *mut _, |symbol| {
            frames.push(Frame {
                function: symbol.name().map(|name| format!("{name:#}")),
                file: symbol.filename().map(text::from_path),
                line: symbol.lineno(),
                inlined: true,
                is_thin: true,
                ..bare.clone()
            });
        });
        let table = self.table(&module);
        let symbol = table.function_at(offset);
        let is_thin = symbol.is_some_and(|symbol| symbol.code().count() <= THIN_BYTES);
        let mut outermost = Frame { inlined: false, is_thin, ..frames.pop().unwrap_or(bare) };
        if outermost.function.as_ref().is_some_and(|name| !name.contains("::")) {
            outermost.symbol = symbol.and_then(|symbol| table.name(symbol)).filter(|name| name.contains("::"));
        }
        frames.push(outermost);
        frames
    }

    /// A function that ends in a call is compiled to jump there, and has no frame. It shows where the
    /// instruction before `return_address` calls a function other than the one that `callee` is in.
    fn left_by_a_jump(&mut self, return_address: usize, callee: usize) -> Option<Frames> {
        let module = Module::of_code(return_address.wrapping_sub(1))?;
        let in_module = |address: usize| address.wrapping_sub(module.bias) as u64;
        let called = branch_target(&module, return_address, Branch::Call)?;
        let table = self.table(&module);
        let function =
            table.function_at(in_module(called)).filter(|symbol| symbol.code().start == in_module(called))?;
        let code = function.code();
        if code.contains(&in_module(callee.wrapping_sub(1))) {
            return None;
        }
        let leaves = |end: &usize| {
            branch_target(&module, *end, Branch::Jump).is_some_and(|target| !code.contains(&in_module(target)))
        };
        let jumps: Vec<_> =
            (called + BRANCH_BYTES..=called + (code.end - code.start) as usize).filter(leaves).collect();
        let mut frames = match jumps[..] {
            [only] => self.resolve(only),
            _ => self.resolve(called + 1).pop().map(|frame| Frame { line: None, ..frame }).into_iter().collect(),
        };
        frames.iter_mut().for_each(|frame| frame.inlined = true);
        Some(frames.into())
    }
}

/// Where the branch that ends at `end` leads, if there is one and it stays in the module.
fn branch_target(module: &Module, end: usize, branch: Branch) -> Option<usize> {
    let start = end.checked_sub(BRANCH_BYTES).filter(|&start| module.holds(start) && module.holds(end - 1))?;
    // SAFETY: the module's code is mapped and readable.
    let code = unsafe { (start as *const [u8; BRANCH_BYTES]).read() };
    branch.target(code, end).filter(|&target| module.holds(target))
}

pub fn pointer_at(address: usize) -> Option<String> {
    let module = Module::all().into_iter().find(|module| module.data.iter().any(|data| data.contains(&address)))?;
    symbol_table::pointer_at(&path(&module), (address - module.bias) as u64)
}

pub fn path(module: &Module) -> PathBuf {
    match module.path.as_bytes() {
        [] => std::env::current_exe().unwrap_or_default(),
        path => OsStr::from_bytes(path).into(),
    }
}
