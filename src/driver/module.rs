//! The executables and libraries that are loaded in the process.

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

    /// Unlike `dladdr`, this does not wait for a thread that is running a library's constructors.
    fn matching(wanted: impl Fn(Range<usize>) -> bool) -> Vec<Self> {
        type Visitor<'a> = &'a mut dyn FnMut(&libc::dl_phdr_info);
        extern "C" fn trampoline(info: *mut libc::dl_phdr_info, _: usize, visitor: *mut c_void) -> c_int {
            // SAFETY: the loader passes a valid `info`, and `visitor` is the one given below.
            unsafe { (*visitor.cast::<Visitor>())(&*info) };
            0
        }
        let (mut modules, mut position) = (Vec::new(), 0);
        let mut visitor: Visitor = &mut |info| {
            // SAFETY: the loader's headers and name are valid while it iterates.
            let (headers, path) = unsafe {
                (std::slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into()), CStr::from_ptr(info.dlpi_name))
            };
            let bias = info.dlpi_addr as usize;
            let segments = |flag| {
                let loaded =
                    headers.iter().filter(move |header| header.p_type == libc::PT_LOAD && header.p_flags & flag != 0);
                loaded.map(|header| bias + header.p_vaddr as usize..bias + (header.p_vaddr + header.p_memsz) as usize)
            };
            if segments(libc::PF_X).any(&wanted) {
                let (code, data) = (segments(libc::PF_X).collect(), segments(libc::PF_R).collect());
                modules.push(Self { path: path.into(), bias, position, code, data });
            }
            position += 1;
        };
        // SAFETY: `visitor` outlives the call, and has the type that `trampoline` expects.
        unsafe { libc::dl_iterate_phdr(Some(trampoline), (&raw mut visitor).cast()) };
        modules
    }
}
