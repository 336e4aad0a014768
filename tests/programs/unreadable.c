/* A library to preload behind glvet, for contexts that Mesa lacks. Reading pixels or counting samples ends the
 * process. With PROTECTED set, the context says that it is protected. */
#define _GNU_SOURCE
#include <GLES3/gl32.h>
#include <GLES2/gl2ext.h>
#include <dlfcn.h>
#include <stdlib.h>

void glReadPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, void *pixels) {
    (void)x, (void)y, (void)width, (void)height, (void)format, (void)type, (void)pixels;
    abort();
}

void glBeginQuery(GLenum target, GLuint name) {
    (void)target, (void)name;
    abort();
}

void glGetIntegerv(GLenum name, GLint *values) {
    /* Asking for a version passes over glvet's dlsym, which would lead back to glvet. */
    void *(*real_dlsym)(void *, const char *) = dlvsym(RTLD_DEFAULT, "dlsym", "GLIBC_2.34");
    PFNGLGETINTEGERVPROC (*look_up)(const char *) = real_dlsym(dlopen("libEGL.so.1", RTLD_LAZY), "eglGetProcAddress");
    look_up("glGetIntegerv")(name, values);
    if (name == GL_CONTEXT_FLAGS && getenv("PROTECTED")) *values |= GL_CONTEXT_FLAG_PROTECTED_CONTENT_BIT_EXT;
}
