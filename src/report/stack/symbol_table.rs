//! The functions in a module's ELF symbol table. Unlike the debug information, it has the whole name of a
//! lambda or of a method that is local to its file, and it is there without `-g`.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct SymbolTable {
    path: PathBuf,
    /// Where in the file the names start.
    names: u64,
    /// By address.
    functions: Vec<Symbol>,
}

#[derive(Clone, Copy)]
pub struct Symbol {
    start: u64,
    size: u32,
    name: u32,
}

impl Symbol {
    /// Within the module.
    pub fn code(self) -> Range<u64> {
        self.start..self.start + u64::from(self.size)
    }
}

impl SymbolTable {
    /// `None` for a stripped file.
    pub fn read(path: &Path) -> Option<Self> {
        const SYMTAB: u64 = 2;
        const FUNC: u8 = 2;
        let file = File::open(path).ok()?;
        let header = bytes(&file, 0, 64)?;
        let sections = bytes(&file, field(&header, 40..48), field(&header, 60..62) * 64)?;
        let (sections, _) = sections.as_chunks::<64>();
        let table = sections.iter().find(|section| field(*section, 4..8) == SYMTAB)?;
        let names = field(sections.get(field(table, 40..44) as usize)?, 24..32);
        let symbols = bytes(&file, field(table, 24..32), field(table, 32..40))?;
        let mut functions = Vec::new();
        for symbol in symbols.as_chunks::<24>().0.iter().filter(|symbol| symbol[4] & 0xF == FUNC) {
            let (name, size) = (field(symbol, 0..4) as u32, field(symbol, 16..24) as u32);
            functions.extend((size > 0).then(|| Symbol { start: field(symbol, 8..16), size, name }));
        }
        functions.sort_unstable_by_key(|symbol| symbol.start);
        Some(Self { path: path.into(), names, functions })
    }

    pub fn function_at(&self, offset: u64) -> Option<Symbol> {
        let after = self.functions.partition_point(|symbol| symbol.start <= offset);
        Some(self.functions[after.checked_sub(1)?]).filter(|symbol| symbol.code().contains(&offset))
    }

    /// Demangled.
    pub fn name(&self, symbol: Symbol) -> Option<String> {
        let mut text = vec![0; 4096];
        File::open(&self.path).ok()?.read_at(&mut text, self.names + u64::from(symbol.name)).ok()?;
        let name = std::ffi::CStr::from_bytes_until_nul(&text).ok()?;
        Some(format!("{:#}", backtrace::SymbolName::new(name.to_bytes())))
    }
}

fn bytes(file: &File, start: u64, length: u64) -> Option<Vec<u8>> {
    let is_in_file = start.checked_add(length)? <= file.metadata().ok()?.len();
    let mut bytes = is_in_file.then(|| vec![0; length as usize])?;
    file.read_exact_at(&mut bytes, start).ok()?;
    Some(bytes)
}

fn field(bytes: &[u8], place: Range<usize>) -> u64 {
    bytes[place].iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}
