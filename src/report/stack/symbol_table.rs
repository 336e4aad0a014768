//! The functions in a module's ELF symbol table. Unlike the debug information, it has the whole name of a
//! lambda or of a method that is local to its file, and it is there without `-g`.

use object::elf::STT_FUNC;
use object::read::elf::{SectionHeader, Sym};
use object::read::{NativeFile, ReadCache};
use object::{Object, ObjectSymbol, SymbolKind};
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

/// The name of the variable at this place of a module, if it has the size of a pointer.
pub fn pointer_at(path: &Path, offset: u64) -> Option<String> {
    let cache = ReadCache::new(File::open(path).ok()?);
    let file = NativeFile::parse(&cache).ok()?;
    let mut symbols = file.symbols().chain(file.dynamic_symbols());
    let place = (SymbolKind::Data, offset, size_of::<usize>() as u64);
    let found = symbols.find(|symbol| (symbol.kind(), symbol.address(), symbol.size()) == place)?;
    Some(found.name().ok()?.split('@').next()?.into())
}

impl SymbolTable {
    /// `None` for a stripped file.
    pub fn read(path: &Path) -> Option<Self> {
        let cache = ReadCache::new(File::open(path).ok()?);
        let file = NativeFile::parse(&cache).ok()?;
        let (table, endian) = (file.elf_symbol_table(), file.endian());
        let (names, _) = file.elf_section_table().section(table.string_section()).ok()?.file_range(endian)?;
        let mut functions = Vec::new();
        for symbol in table.iter().filter(|symbol| symbol.st_type() == STT_FUNC) {
            let (start, size) = (symbol.st_value(endian), symbol.st_size(endian) as u32);
            functions.extend((size > 0).then(|| Symbol { start, size, name: symbol.st_name(endian) }));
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
