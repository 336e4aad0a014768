/* A libGL.so.1 that is built on OpenGL ES, as gl4es is. Its constructor makes a context current to look at the
 * hardware, and it cannot be called before that is over. With -DPROGRAM, a program that uses it. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES2/gl2.h>
#include <stdio.h>
#include <stdlib.h>

static void make_current(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    if (!eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, version))) exit(2);
}

#ifdef PROGRAM
int main(void) {
    make_current();
    puts((const char *)glGetString(GL_VERSION));
    glPixelStorei(GL_PACK_ALIGNMENT, 3);
}
#else
static int is_ready;

__attribute__((constructor)) static void look_at_the_hardware(void) {
    make_current();
    eglMakeCurrent(eglGetCurrentDisplay(), NULL, NULL, NULL);
    is_ready = 1;
}

const GLubyte *glGetString(GLenum name) {
    if (!is_ready) abort();
    return (const GLubyte *)(name == GL_VERSION ? "2.1 stacked" : "");
}

void glPixelStorei(GLenum name, GLint value) {
    (void)name, (void)value;
}
#endif
