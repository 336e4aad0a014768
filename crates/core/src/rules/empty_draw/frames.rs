//! Whole frames that are lost.

rules! {
    "empty-draw" for "gl*Draw*Arrays*", "gl*Draw*Elements*", "glBegin", "glXSwapBuffers", "eglSwapBuffers*";

    WindowUnused { framebuffer: String } => "window-unused", Warning GL_NO_ERROR, "9.2";
        says "the window is swapped with nothing drawn to it: the draws went to {framebuffer}, which is never read";
        why "A framebuffer object stays bound until another is, and a swap shows only the window's own buffer.";
        fix "bind framebuffer 0 for the last pass, or copy to it with glBlitFramebuffer";

    NeverSwapped {} => "never-swapped", Warning GL_NO_ERROR, "2.1";
        says "this draws to the back buffer of a window, but the program never swaps it";
        why "A double-buffered window shows what was drawn only after a swap. glFlush and glFinish do not show it.";
        fix "call glXSwapBuffers or eglSwapBuffers, or your toolkit's function for it, at the end of each frame";
}
