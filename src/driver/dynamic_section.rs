//! Reading a loaded module's own tables of symbols and dependencies.
//!
//! `dlsym` would wait for any thread that is in `dlopen`, which may be waiting for this one, and would clear `dlerror`.

use libc::{Elf64_Sym, dl_phdr_info};
use std::ffi::{CStr, c_char};

const DT_NULL: usize = 0;
const DT_NEEDED: usize = 1;
const DT_HASH: usize = 4;
const DT_STRTAB: usize = 5;
const DT_SYMTAB: usize = 6;
const DT_GNU_HASH: usize = 0x6FFF_FEF5;

pub struct DynamicSection<'a> {
    bias: usize,
    /// Each is a tag and its value.
    entries: &'a [[usize; 2]],
}

impl<'a> DynamicSection<'a> {
    /// # Safety
    /// `info` must be the loader's own, in a callback of `dl_iterate_phdr`, which keeps the module mapped.
    pub unsafe fn of(info: &'a dl_phdr_info) -> Option<Self> {
        let bias = info.dlpi_addr as usize;
        // SAFETY: the caller's promise.
        let entries: &[[usize; 2]] = unsafe {
            let headers = std::slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into());
            let header = headers.iter().find(|header| header.p_type == libc::PT_DYNAMIC)?;
            let count = header.p_memsz as usize / size_of::<[usize; 2]>();
            std::slice::from_raw_parts((bias + header.p_vaddr as usize) as *const _, count)
        };
        Some(Self { bias, entries: entries.split(|[tag, _]| *tag == DT_NULL).next()? })
    }

    /// The sonames of the libraries that it links.
    pub fn needed(&self) -> impl Iterator<Item = &CStr> {
        self.values(DT_NEEDED).filter_map(|offset| self.string(offset))
    }

    /// The address of a function or a variable that the module itself defines.
    pub fn symbol(&self, name: &CStr) -> Option<usize> {
        const INDIRECT_FUNCTION: u8 = 10;
        let symbols = self.table::<Elf64_Sym>(DT_SYMTAB)?;
        let address_at = |index: u32| {
            // SAFETY: the index comes from the module's hash table.
            let symbol = unsafe { symbols.add(index as usize).read() };
            let is_defined = symbol.st_shndx != 0 && symbol.st_info & 0xF != INDIRECT_FUNCTION;
            (is_defined && self.string(symbol.st_name as usize)? == name).then(|| self.bias + symbol.st_value as usize)
        };
        // SAFETY: each is the table that its tag says.
        unsafe {
            match self.table(DT_GNU_HASH) {
                Some(table) => in_gnu_table(table, name, address_at),
                None => in_sysv_table(self.table(DT_HASH)?, name, address_at),
            }
        }
    }

    fn values(&self, tag: usize) -> impl Iterator<Item = usize> {
        self.entries.iter().filter(move |entry| entry[0] == tag).map(|entry| entry[1])
    }

    /// The loader adds the bias in place, unless the section is read-only.
    fn table<T>(&self, tag: usize) -> Option<*const T> {
        let address = self.values(tag).next()?;
        Some(if address < self.bias { self.bias + address } else { address } as *const T)
    }

    fn string(&self, offset: usize) -> Option<&CStr> {
        // SAFETY: the offset comes from the module's own tables.
        Some(unsafe { CStr::from_ptr(self.table::<c_char>(DT_STRTAB)?.add(offset)) })
    }
}

/// It has four words of header, a Bloom filter, the buckets, and each symbol's hash, whose lowest bit ends a bucket.
///
/// # Safety
/// `table` must be such a table.
unsafe fn in_gnu_table(table: *const u32, name: &CStr, address_at: impl Fn(u32) -> Option<usize>) -> Option<usize> {
    // SAFETY: each position comes from the table's own counts.
    let word = |position: u32| unsafe { table.add(position as usize).read() };
    let hash = name.to_bytes().iter().fold(5381_u32, |hash, &byte| hash.wrapping_mul(33).wrapping_add(byte.into()));
    let (bucket_count, first_symbol, buckets) = (word(0), word(1), 4 + word(2) * (usize::BITS / u32::BITS));
    let mut index =
        Some(word(buckets + hash.checked_rem(bucket_count)?)).filter(|&index| index >= first_symbol.max(1))?;
    loop {
        let own_hash = word(buckets + bucket_count + index - first_symbol);
        let found = if own_hash | 1 == hash | 1 { address_at(index) } else { None };
        if found.is_some() || own_hash & 1 != 0 {
            return found;
        }
        index += 1;
    }
}

/// It has two words of header, the buckets, and for each symbol the next of its bucket.
///
/// # Safety
/// `table` must be such a table.
unsafe fn in_sysv_table(table: *const u32, name: &CStr, address_at: impl Fn(u32) -> Option<usize>) -> Option<usize> {
    // SAFETY: each position comes from the table's own counts.
    let word = |position: u32| unsafe { table.add(position as usize).read() };
    let hash = name.to_bytes().iter().fold(0_u32, |hash, &byte| {
        let sum = (hash << 4).wrapping_add(byte.into());
        (sum ^ (sum >> 24 & 0xF0)) & 0x0FFF_FFFF
    });
    let (bucket_count, buckets) = (word(0), 2);
    let first = word(buckets + hash.checked_rem(bucket_count)?);
    let indices = std::iter::successors(Some(first), |&index| Some(word(buckets + bucket_count + index)));
    indices.take_while(|&index| index != 0).find_map(address_at)
}
