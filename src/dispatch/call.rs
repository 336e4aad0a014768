//! A call in flight, with its arguments as 64-bit words so that one piece of code can serve all commands.

use super::last_call::LastCall;
use crate::context::Context;
use crate::driver::Function;
use crate::report::{self, Site};
use glvet_core::gl::enums::GL_WAIT_FAILED;
use glvet_core::gl::{Command, Footprint};

/// Calls a function of one C signature with arguments taken from words.
pub type Forwarder = unsafe fn(Function, *const u64) -> u64;

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub command: Command,
    /// Lives in the export's frame.
    pub words: &'a [u64],
    forwarder: Forwarder,
    /// The driver's function for the command, once it has been found.
    function: Option<Function>,
}

impl<'a> Call<'a> {
    /// # Safety
    /// `words` must be the running export's own array of `command`'s arguments, as the program gave
    /// them, and `forwarder` must have `command`'s signature.
    #[inline]
    pub unsafe fn new(command: Command, words: &'a [u64], forwarder: Forwarder) -> Self {
        Self { command, words, forwarder, function: None }
    }

    /// `function` is the driver's for this command.
    #[inline(always)]
    pub fn to(self, function: Function) -> Self {
        Self { function: Some(function), ..self }
    }

    #[inline(always)]
    pub fn forward(self) -> u64 {
        LastCall::new(self.command, self.words).set();
        // SAFETY: this is the very call that the program made.
        self.function.map_or(0, |function| unsafe { (self.forwarder)(function, self.words.as_ptr()) })
    }

    /// Forwards the call with some arguments changed: each pair is a position and a word.
    ///
    /// # Safety
    /// The changed call must be safe if the program's own is.
    pub unsafe fn forward_with(self, changes: &[(usize, u64)]) -> u64 {
        let mut words = self.words.to_vec();
        changes.iter().for_each(|&(index, word)| words[index] = word);
        LastCall::new(self.command, self.words).set();
        // SAFETY: the caller's promise.
        self.function.map_or(0, |function| unsafe { (self.forwarder)(function, words.as_ptr()) })
    }

    /// A way to make the call again, with a copy of the `bytes` that its last argument points to, if any.
    /// `changes` are as for [`Self::forward_with`].
    ///
    /// # Safety
    /// That must be all the memory that the changed call reads.
    pub unsafe fn kept(self, changes: &[(usize, u64)], bytes: usize) -> Box<dyn Fn()> {
        let Self { forwarder, function, .. } = self;
        let (mut words, mut copy) = (self.words.to_vec(), vec![0_u64; bytes.div_ceil(8)]);
        changes.iter().for_each(|&(index, word)| words[index] = word);
        if let Some(address) = words.last_mut().filter(|address| bytes > 0 && **address != 0) {
            // SAFETY: the driver is about to read these bytes.
            unsafe { std::ptr::copy_nonoverlapping(*address as *const u8, copy.as_mut_ptr().cast(), bytes) };
            *address = copy.as_ptr() as u64;
        }
        Box::new(move || {
            let _alive = &copy;
            // SAFETY: the caller's promise.
            function.map(|function| unsafe { forwarder(function, words.as_ptr()) });
        })
    }

    #[inline]
    pub fn site(self) -> Site {
        // SAFETY: `new` has the same conditions.
        unsafe { Site::of_command(self.command, self.words.as_ptr()) }
    }

    /// For pointing to this call from a later finding.
    #[inline]
    pub fn footprint(self, context: &Context) -> Footprint {
        report::footprint(self.command, &self.site(), context.is_thorough)
    }

    /// What the command returns when it fails.
    pub fn failure(self) -> u64 {
        match self.command.canonical() {
            Command::glClientWaitSync => GL_WAIT_FAILED.into(),
            Command::glGetAttribLocation
            | Command::glGetUniformLocation
            | Command::glGetFragDataLocation
            | Command::glGetFragDataIndex
            | Command::glGetUniformBlockIndex
            | Command::glGetSubroutineIndex
            | Command::glGetSubroutineUniformLocation
            | Command::glGetProgramResourceIndex
            | Command::glGetProgramResourceLocation
            | Command::glGetProgramResourceLocationIndex => u64::MAX,
            _ => 0,
        }
    }

    #[inline(always)]
    pub fn argument<T: Word>(self, index: usize) -> T {
        T::from_word(self.words.get(index).copied().unwrap_or(0))
    }
}

/// A C value that fits in a word. Signed integers keep their sign, and floats their bits.
pub trait Word {
    fn to_word(self) -> u64;
    fn from_word(word: u64) -> Self;
}

macro_rules! words {
    ($($type:ty: |$value:pat_param| $to:expr, |$word:pat_param| $from:expr;)*) => {$(
        impl Word for $type {
            #[inline(always)]
            fn to_word(self) -> u64 {
                let $value = self;
                $to
            }

            #[inline(always)]
            fn from_word($word: u64) -> Self {
                $from
            }
        }
    )*};
    ($($integer:ty),*) => { words! { $($integer: |value| value as u64, |word| word as Self;)* } };
}

words!(u8, i8, u16, i16, u32, i32, u64, i64, usize);
words! {
    f32: |value| value.to_bits().into(), |word| Self::from_bits(word as u32);
    f64: |value| value.to_bits(), |word| Self::from_bits(word);
    (): |()| 0, |_| ();
}
