//! Arrays and strings that a call passes to GL. They are vouched for once, where they are made, and are then safe to read.
#![allow(unsafe_code)]

use std::marker::PhantomData;

/// The length of a [`Text`] that ends with NUL.
pub const NUL_TERMINATED: i32 = -1;

pub trait ClientMemory {
    /// For `count` groups of `group` elements.
    ///
    /// # Safety
    /// Unless `address` is zero, so many valid elements must be readable there for as long as the result is used.
    unsafe fn new(address: usize, count: i32, group: usize) -> Self;
}

/// A null pointer has none, and neither has a negative count.
#[derive(Clone, Copy)]
pub struct Elements<T> {
    address: usize,
    length: usize,
    of: PhantomData<T>,
}

impl<T> ClientMemory for Elements<T> {
    #[inline(always)]
    unsafe fn new(address: usize, count: i32, group: usize) -> Self {
        Self { address, length: count.max(0) as usize * group, of: PhantomData }
    }
}

impl<T: Copy> Elements<T> {
    pub const NULL: Self = Self { address: 0, length: 0, of: PhantomData };

    #[inline(always)]
    pub fn is_null(self) -> bool {
        self.address == 0
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Option<T> {
        // SAFETY: `new` has vouched for the elements within the length.
        (!self.is_null() && index < self.length)
            .then(|| unsafe { (self.address as *const T).add(index).read_unaligned() })
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = T> {
        (0..self.length).map_while(move |index| self.get(index))
    }
}

/// A string with its length, which is negative if it ends with NUL.
#[derive(Clone, Copy)]
pub struct Text {
    address: usize,
    length: i32,
}

impl ClientMemory for Text {
    #[inline(always)]
    unsafe fn new(address: usize, length: i32, _: usize) -> Self {
        Self { address, length }
    }
}

impl Text {
    pub fn is_null(self) -> bool {
        self.address == 0
    }

    /// If the call says it.
    pub fn length(self) -> Option<usize> {
        usize::try_from(self.length).ok()
    }

    /// Up to its first NUL, and no more than `most` bytes.
    pub fn start(self, most: usize) -> Vec<u8> {
        let most = if self.is_null() { 0 } else { self.length().map_or(most, |length| length.min(most)) };
        // SAFETY: `new` has vouched for the bytes up to the length or the NUL, and this stops at the first of those.
        let bytes = (0..most).map(|index| unsafe { (self.address as *const u8).add(index).read() });
        bytes.take_while(|&byte| byte != 0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_read_past_the_count() {
        let numbers = [1_u32, 2, 3, 4, 5];
        // SAFETY: no count is greater than the array.
        let of = |address, count| unsafe { Elements::<u32>::new(address, count, 2) };
        let address = numbers.as_ptr() as usize;
        assert_eq!(of(address, 2).iter().collect::<Vec<_>>(), [1, 2, 3, 4]);
        assert_eq!([of(address, 2).get(4), of(address, -1).get(0), of(0, 2).get(0)], [None; 3]);
    }

    #[test]
    fn a_text_ends_at_its_length_or_its_nul() {
        // SAFETY: no length is greater than the string.
        let of = |length| unsafe { Text::new(c"shadow".as_ptr() as usize, length, 1) };
        assert_eq!([of(NUL_TERMINATED).start(99), of(3).start(99), of(6).start(2)], [&b"shadow"[..], b"sha", b"sh"]);
    }
}
