//! The executables and libraries that are loaded in the process.

use super::dynamic_section::DynamicSection;
use std::ffi::{CStr, CString, c_int, c_void};
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Module {
    /// Empty for the main program.
    pub path: CString,
    /// What the loader added to the file's addresses.
    pub bias: usize,
    /// The place in the loader's order.
    pub position: usize,
    code: Vec<Range<usize>>,
    /// Its variables and constants.
    pub data: Vec<Range<usize>>,
}

impl Module {
    pub fn all() -> Vec<Self> {
        Self::matching(|_| true)
    }

    /// The module whose code holds `address`. A variable's address has none.
    pub fn of_code(address: usize) -> Option<Self> {
        Self::matching(|code| code.contains(&address)).pop()
    }

    pub fn glvet() -> Self {
        Self::of_code(Self::glvet as *const () as usize).expect("glvet is loaded")
    }

    /// How many libraries have been loaded so far.
    pub fn loads() -> u64 {
        Self::counts()[0]
    }

    /// How many have been unloaded.
    pub fn unloads() -> u64 {
        Self::counts()[1]
    }

    fn counts() -> [u64; 2] {
        extern "C" fn read(info: *mut libc::dl_phdr_info, _: usize, counts: *mut c_void) -> c_int {
            // SAFETY: the loader passes a valid `info`, and `counts` is the one given below.
            unsafe { counts.cast::<[u64; 2]>().write([(*info).dlpi_adds, (*info).dlpi_subs]) };
            1
        }
        let mut counts = [0_u64; 2];
        // SAFETY: `counts` outlives the call.
        unsafe { libc::dl_iterate_phdr(Some(read), (&raw mut counts).cast()) };
        counts
    }

    pub fn holds(&self, address: usize) -> bool {
        self.code.iter().any(|code| code.contains(&address))
    }

    pub fn file_name(&self) -> &[u8] {
        self.path.as_bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default()
    }

    /// Each module that defines `name`, in the loader's order, with the address that it gives it.
    pub fn defining(name: &CStr) -> Vec<(Self, usize)> {
        let mut found = Vec::new();
        for_each(&mut |loaded| {
            found.extend(
                loaded.dynamic_section().and_then(|section| section.symbol(name)).map(|at| (loaded.module(), at)),
            );
        });
        found
    }

    /// The address of a function or a variable of its own.
    pub fn symbol(&self, name: &CStr) -> Option<usize> {
        self.ask(|section| section.symbol(name))
    }

    pub fn links(&self, soname: &CStr) -> bool {
        self.ask(|section| section.needed().any(|needed| needed == soname).then_some(())).is_some()
    }

    /// `None` too if it has been unloaded.
    fn ask<T>(&self, question: impl Fn(DynamicSection) -> Option<T>) -> Option<T> {
        let mut answer = None;
        for_each(&mut |loaded| {
            if loaded.bias() == self.bias && loaded.path() == self.path.as_c_str() {
                answer = loaded.dynamic_section().and_then(&question);
            }
        });
        answer
    }

    fn matching(wanted: impl Fn(Range<usize>) -> bool) -> Vec<Self> {
        let mut modules = Vec::new();
        for_each(&mut |loaded| modules.extend(loaded.segments(libc::PF_X).any(&wanted).then(|| loaded.module())));
        modules
    }
}

/// The loader's own record of a module. Only [`for_each`] makes one, and the module stays mapped meanwhile.
struct Loaded<'a> {
    info: &'a libc::dl_phdr_info,
    position: usize,
}

impl Loaded<'_> {
    fn bias(&self) -> usize {
        self.info.dlpi_addr as usize
    }

    fn path(&self) -> &CStr {
        // SAFETY: the loader's name is valid while it iterates.
        unsafe { CStr::from_ptr(self.info.dlpi_name) }
    }

    fn segments(&self, flag: u32) -> impl Iterator<Item = Range<usize>> {
        // SAFETY: so are its headers.
        let headers = unsafe { std::slice::from_raw_parts(self.info.dlpi_phdr, self.info.dlpi_phnum.into()) };
        let wanted = headers.iter().filter(move |header| header.p_type == libc::PT_LOAD && header.p_flags & flag != 0);
        wanted.map(|header| {
            self.bias() + header.p_vaddr as usize..self.bias() + (header.p_vaddr + header.p_memsz) as usize
        })
    }

    fn dynamic_section(&self) -> Option<DynamicSection<'_>> {
        // SAFETY: the loader is iterating.
        unsafe { DynamicSection::of(self.info) }
    }

    fn module(&self) -> Module {
        let (code, data) = (self.segments(libc::PF_X).collect(), self.segments(libc::PF_R).collect());
        Module { path: self.path().into(), bias: self.bias(), position: self.position, code, data }
    }
}

/// Unlike `dladdr`, this does not wait for a thread that is running a library's constructors.
fn for_each(visit: &mut dyn FnMut(Loaded)) {
    type Visitor<'a> = &'a mut dyn FnMut(&libc::dl_phdr_info);
    extern "C" fn trampoline(info: *mut libc::dl_phdr_info, _: usize, visitor: *mut c_void) -> c_int {
        // SAFETY: the loader passes a valid `info`, and `visitor` is the one given below.
        unsafe { (*visitor.cast::<Visitor>())(&*info) };
        0
    }
    let mut position = 0;
    let mut visitor: Visitor = &mut |info| {
        visit(Loaded { info, position });
        position += 1;
    };
    // SAFETY: `visitor` outlives the call, and has the type that `trampoline` expects.
    unsafe { libc::dl_iterate_phdr(Some(trampoline), (&raw mut visitor).cast()) };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_modules_own_tables_agree_with_the_loader() {
        let libc = Module::of_code(libc::getpid as *const () as usize).unwrap();
        for name in [c"getpid", c"fopen", c"qsort", c"no_such_function"] {
            // SAFETY: the name ends with NUL.
            let by_loader = unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) } as usize;
            assert_eq!(libc.symbol(name).unwrap_or(0), by_loader, "{name:?}");
        }
        let program = &Module::all()[0];
        assert!(program.links(c"libc.so.6") && !program.links(c"libGL.so.1"));
        assert_eq!(program.symbol(c"getpid"), None, "it only imports that");
    }
}
