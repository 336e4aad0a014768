//! Frequent commands that the specification gives no way to fail, or only one that is cheap to rule out.
//! Polling the driver after them would cost more than they do.

use crate::context::Context;
use crate::course::{Effect, tracked};

commands! {
    glScissor | glViewport (_, _, width, height) => tracked(Infallible(i32::min(width, height) >= 0));
    glColorMask | glClearColor | glBlendColor (_, _, _, _) => tracked(Infallible(true));
    glStencilMask | glClearStencil | glClearDepth | glClearDepthf (_) => tracked(Infallible(true));
    glPolygonOffset | glDepthRange | glDepthRangef (_, _) => tracked(Infallible(true));
}

struct Infallible(bool);

impl Effect for Infallible {
    #[inline]
    fn cannot_fail(&self, _: &Context) -> bool {
        self.0
    }
}
