//! What a binding point holds.

/// A fact that is `None` is unknown. This tells "nothing is bound" from that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding<T> {
    Empty,
    Holds(T),
}

impl<T> Binding<T> {
    #[inline(always)]
    pub fn held(self) -> Option<T> {
        match self {
            Self::Empty => None,
            Self::Holds(object) => Some(object),
        }
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        match self {
            Self::Empty => None,
            Self::Holds(object) => Some(object),
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    #[inline(always)]
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Binding<U> {
        self.held().map(change).into()
    }

    pub fn unbind_if(&mut self, is_it: impl FnOnce(&T) -> bool) {
        if self.get().is_some_and(is_it) {
            *self = Self::Empty;
        }
    }
}

impl<T> From<Option<T>> for Binding<T> {
    #[inline(always)]
    fn from(object: Option<T>) -> Self {
        object.map_or(Self::Empty, Self::Holds)
    }
}
