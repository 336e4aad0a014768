/* A compatibility context that can draw, and memory that ends where a test wants it to. */
#ifndef GUARDED_H
#define GUARDED_H

#include "headless.h"
#include <sys/mman.h>

static const float TRIANGLE[] = {-1, -1, 3, -1, -1, 3};

static inline void drawing_context(void) {
    GLuint framebuffer, renderbuffer;
    headless_make_current(eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL));
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 128, 128);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glViewport(0, 0, 128, 128);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, TRIANGLE);
}

/* `bytes` of zeros, up to 64 KiB, and then pages that cannot be touched. */
static inline char *guarded(size_t bytes) {
    const size_t half = 1 << 16;
    char *pages = mmap(NULL, 2 * half, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(pages + half, half, PROT_NONE);
    return pages + half - bytes;
}

#endif
