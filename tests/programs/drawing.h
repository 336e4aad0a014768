/* What the programs that are run as `program core|compat|es SCENARIO bad|good` draw with. */
#ifndef DRAWING_H
#define DRAWING_H

#include "headless.h"
#include "scenario.h"

enum { SIZE = 16 };
static int is_es, is_core, bad;
static GLuint program;

static inline void read_arguments(int argc, char **argv) {
    CHECK(argc == 4);
    is_es = !strcmp(argv[1], "es"), is_core = !strcmp(argv[1], "core"), bad = !strcmp(argv[3], "bad");
}

static inline void new_context(void) {
    EGLDisplay display = headless_display();
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, is_core ? EGL_CONTEXT_MINOR_VERSION : EGL_NONE, 3, EGL_NONE};
    eglBindAPI(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
    CHECK(eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes)));
}

static inline void add(GLenum stage, const char *text) {
    const char *parts[] = {text[0] == '#' ? "" : is_es ? "#version 300 es\nprecision highp float;\n" : "#version 330\n", text};
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, parts, NULL), glCompileShader(shader), glAttachShader(program, shader), glDeleteShader(shader);
}

static inline GLuint buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint name;
    glGenBuffers(1, &name), glBindBuffer(target, name), glBufferData(target, size, data, GL_STATIC_DRAW);
    return name;
}

static inline void target(GLenum format, int samples) {
    GLuint framebuffer, images[2];
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glGenRenderbuffers(2, images);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, images[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, i ? GL_DEPTH24_STENCIL8 : format, SIZE, SIZE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, images[i]);
    }
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

#endif
