/* Correct programs on the EGL of second_vendor.c. They link no GL. */
#include "scenario.h"
#include <EGL/egl.h>
#include <GL/glx.h>
#include <dlfcn.h>

static EGLDisplay display;

static EGLContext open_context(void) {
    display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    EGLContext context = eglCreateContext(display, NULL, NULL, NULL);
    CHECK(eglMakeCurrent(display, NULL, NULL, context));
    return context;
}

#define GL(name) ((__typeof__(name) *)eglGetProcAddress(#name))

/* Mesa's GLX library joins the global scope, with gl* functions that serve only its own contexts. */
static void after_mesas_glx(void) {
    void *library = dlopen("libGL.so.1", RTLD_LAZY | RTLD_LOCAL);
    CHECK(((__typeof__(glXChooseVisual) *)dlsym(library, "glXChooseVisual"))(XOpenDisplay(NULL), 0, (int[]){GLX_RGBA, None}));
    CHECK(dlopen("libGLX_mesa.so.0", RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL));
    open_context();
    CHECK(strcmp((const char *)GL(glGetString)(GL_VERSION), "2.1 second") == 0);
    ((__typeof__(glClear) *)dlsym(library, "glClear"))(GL_COLOR_BUFFER_BIT);
    GL(glPixelStorei)(GL_PACK_ALIGNMENT, 3);
}

static void terminated_by_one_of_two_users(void) {
    EGLContext context = open_context();
    CHECK(eglInitialize(display, NULL, NULL) && eglMakeCurrent(display, NULL, NULL, NULL) && eglTerminate(display));
    CHECK(eglMakeCurrent(display, NULL, NULL, context));
    GL(glPixelStorei)(GL_PACK_ALIGNMENT, 3);
}

static void unknown_command(void) {
    open_context();
    double (*raise_error)(int, int, int, int, int, int, GLenum, double) = (void *)eglGetProcAddress("glRaiseACME");
    CHECK(raise_error(1, 2, 3, 4, 5, 6, GL_NO_ERROR, 0.5) == 21.5);
    GL(glFlush)();
    raise_error(0, 0, 0, 0, 0, 0, GL_INVALID_VALUE, 0);
    GLuint name;
    GL(glGenTextures)(1, &name);
    CHECK(GL(glGetError)() == GL_INVALID_VALUE);
}

int main(int argc, char **argv) {
    SCENARIO(after_mesas_glx)
    SCENARIO(terminated_by_one_of_two_users)
    SCENARIO(unknown_command)
    return NO_SUCH_SCENARIO;
}
