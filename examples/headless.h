/* An OpenGL context with no window and no GPU, for the examples and tests. Link with -lEGL -lGL. */
#ifndef HEADLESS_H
#define HEADLESS_H

#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>

static inline EGLDisplay headless_display(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    return display;
}

static inline void headless_make_current(EGLContext context) {
    if (!eglMakeCurrent(headless_display(), EGL_NO_SURFACE, EGL_NO_SURFACE, context)) {
        fputs("cannot make the context current\n", stderr);
        exit(2);
    }
}

/* Makes a core context that shares objects with `share`, which may be EGL_NO_CONTEXT, current. */
static inline EGLContext headless_context(EGLContext share) {
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    EGLContext context = eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, share, attributes);
    if (context == EGL_NO_CONTEXT) {
        fputs("no headless OpenGL 3.3 context; is Mesa's EGL driver installed?\n", stderr);
        exit(2);
    }
    headless_make_current(context);
    return context;
}

#endif
