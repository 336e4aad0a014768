/* Reads the extensions of a context of no version before it makes the real one, as SDL does. */
#include "../../examples/headless.h"

int main(int count, char **arguments) {
    (void)arguments;
    headless_make_current(eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL));
    glGetString(GL_EXTENSIONS);
    if (count > 1) glActiveTexture(GL_TEXTURE1);
    headless_context(EGL_NO_CONTEXT);
    glFinish();
    return 0;
}
