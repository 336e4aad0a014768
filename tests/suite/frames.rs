//! What a whole frame comes to.
