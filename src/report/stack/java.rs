//! The Java frames of this thread, through the JVM's tool interface. That runs no Java code, and
//! takes nothing from the Java heap, so it cannot wait for a collection that the caller holds up.

use super::hotspot;
use super::script::{MAX_FRAMES, Mark, Reader};
use crate::driver;
use crate::report::origin::at_start;
use glvet_core::record::Frame;
use glvet_core::text;
use std::ffi::{CStr, c_char};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// A `JavaVM *`, `JNIEnv *` or `jvmtiEnv *`: a pointer to a pointer to a table of functions.
#[derive(Clone, Copy)]
struct Interface(usize);

// The places of functions in those tables.
const GET_ENV: usize = 6;
const DELETE_LOCAL_REF: usize = 23;
const DEALLOCATE: usize = 46;
const GET_CLASS_SIGNATURE: usize = 47;
const GET_SOURCE_FILE_NAME: usize = 49;
const GET_METHOD_NAME: usize = 63;
const GET_METHOD_DECLARING_CLASS: usize = 64;
const GET_LINE_NUMBER_TABLE: usize = 69;
const GET_STACK_TRACE: usize = 103;
const ADD_CAPABILITIES: usize = 141;

impl Interface {
    /// `None` if the function fails. One that takes fewer arguments does not see the rest.
    ///
    /// # Safety
    /// `given` must be what the function at that place of the table takes.
    unsafe fn call<const N: usize>(self, function: usize, given: [usize; N]) -> Option<()> {
        type Function = unsafe extern "C" fn(usize, usize, usize, usize, usize, usize) -> i32;
        let [a, b, c, d, e] = std::array::from_fn(|index| given.get(index).copied().unwrap_or(0));
        // SAFETY: the caller passes what the function takes, and all of that goes in integer registers.
        let error = unsafe { (self.0 as *const *const Function).read().add(function).read()(self.0, a, b, c, d, e) };
        (error == 0).then_some(())
    }

    fn environment(self, version: usize) -> Option<Self> {
        let mut environment = 0;
        // SAFETY: `self` is the JVM. On a thread that it does not know, this fails.
        unsafe { self.call(GET_ENV, [out(&mut environment), version]) }.map(|()| Self(environment))
    }

    /// What a function of the tool interface gives through its second argument.
    fn string(self, function: usize, of: usize) -> Option<String> {
        let mut string = 0_usize;
        // SAFETY: further results are not asked for, and the string is ours to free.
        unsafe {
            self.call(function, [of, out(&mut string)])?;
            let text = text::from_bytes(CStr::from_ptr(string as *const c_char).to_bytes());
            self.call(DEALLOCATE, [string]);
            Some(text)
        }
    }
}

fn out<T>(variable: &mut T) -> usize {
    std::ptr::from_mut(variable) as usize
}

fn machine() -> Option<Interface> {
    static MACHINE: OnceLock<Interface> = OnceLock::new();
    MACHINE.get().copied().or_else(|| {
        let (list, mut machine, mut count) = (driver::first_definition(c"JNI_GetCreatedJavaVMs")?, 0, 0);
        // SAFETY: this is its signature, and there is room for one.
        unsafe {
            list.cast::<unsafe extern "C" fn(*mut usize, i32, *mut i32) -> i32>()(&raw mut machine, 1, &raw mut count)
        };
        (count > 0).then(|| *MACHINE.get_or_init(|| Interface(machine)))
    })
}

pub fn is_running() -> bool {
    machine().is_some()
}

pub fn read<T>(reader: Reader<T>) -> Option<T> {
    const JNI_1_2: usize = 0x1_0002;
    const JVMTI_1_0: usize = 0x3001_0000;
    const SOURCE_FILES_AND_LINES: u128 = 1 << 11 | 1 << 12;
    static TOOLS: OnceLock<Option<Interface>> = OnceLock::new();
    let machine = machine()?;
    let native = machine.environment(JNI_1_2)?;
    // SAFETY: that is this thread's environment.
    unsafe { hotspot::has_left_java(native.0) }.then_some(())?;
    let tools = (*TOOLS.get_or_init(|| {
        let (tools, mut wanted) = (machine.environment(JVMTI_1_0)?, SOURCE_FILES_AND_LINES);
        // SAFETY: a set of capabilities is 128 bits.
        unsafe { tools.call(ADD_CAPABILITIES, [out(&mut wanted)]) };
        Some(tools)
    }))?;
    let (mut frames, mut count) = ([[0_i64; 2]; MAX_FRAMES], 0_i32);
    // SAFETY: each `jvmtiFrameInfo` is a method and a position, and a null thread is this one.
    unsafe { tools.call(GET_STACK_TRACE, [0, 0, MAX_FRAMES, out(&mut frames), out(&mut count)]) }?;
    let marks: Vec<_> =
        frames.iter().take(count as usize).map(|&[method, position]| (method as usize, position)).collect();
    Some(reader(&marks, &|mark| describe(tools, native, mark).unwrap_or_default()))
}

fn describe(tools: Interface, native: Interface, (method, position): Mark) -> Option<Frame> {
    let mut class = 0_usize;
    // SAFETY: the method is on this thread's stack.
    unsafe { tools.call(GET_METHOD_DECLARING_CLASS, [method, out(&mut class)]) }?;
    let (signature, file) = (tools.string(GET_CLASS_SIGNATURE, class), tools.string(GET_SOURCE_FILE_NAME, class));
    // SAFETY: the reference is ours, and is not used again.
    unsafe { native.call(DELETE_LOCAL_REF, [class]) };
    // Such as "Lcom/example/Game;". What follows a dot is the address of a class made at run time.
    let class = signature?.get(1..)?.split([';', '.']).next()?.to_owned();
    let package = &class[..class.rfind('/').map_or(0, |slash| slash + 1)];
    Some(Frame {
        function: Some(format!("{}.{}", class.replace('/', "."), tools.string(GET_METHOD_NAME, method)?)),
        file: file.map(|file| source_path(&format!("{package}{file}"))),
        line: line(tools, method, position),
        ..Frame::default()
    })
}

fn line(tools: Interface, method: usize, position: i64) -> Option<u32> {
    #[repr(C)]
    struct Entry {
        start: i64,
        line: u32,
    }
    let (mut count, mut table) = (0_i32, 0_usize);
    // SAFETY: the JVM gives a table of `count` entries, which is ours to free.
    unsafe {
        tools.call(GET_LINE_NUMBER_TABLE, [method, out(&mut count), out(&mut table)])?;
        let entries = (0..count as usize).map(|index| &*(table as *const Entry).add(index));
        let line =
            entries.filter(|entry| entry.start <= position).max_by_key(|entry| entry.start).map(|entry| entry.line);
        tools.call(DEALLOCATE, [table]);
        line
    }
}

/// A class knows only its file's name and package, so the usual roots are tried.
fn source_path(in_package: &str) -> String {
    const ROOTS: [&str; 6] = ["", "src", "src/main/java", "src/test/java", "src/main/kotlin", "src/test/kotlin"];
    // `java Game.java` names the file itself.
    let file_name = Path::new(in_package).file_name();
    let named = std::env::args_os().map(PathBuf::from).filter(|argument| argument.file_name() == file_name);
    let in_roots = ROOTS.iter().map(|root| Path::new(root).join(in_package));
    let mut paths = named.chain(in_roots).map(|path| at_start().directory.join(path));
    paths.find(|path| path.is_file()).map_or(in_package.into(), |path| text::from_path(&path))
}
