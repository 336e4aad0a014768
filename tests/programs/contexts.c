/* The life of EGL and GLX contexts. */
#define _GNU_SOURCE
#include "headless.h"
#include "scenario.h"
#include <GL/glx.h>
#include <dlfcn.h>
#include <pthread.h>

static void refuse(void) {
    glRenderbufferStorageMultisample(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1);
}

static void *expect_error_in(void *context) {
    headless_make_current(context);
    CHECK(glGetError() == GL_INVALID_ENUM);
    CHECK(eglReleaseThread());
    return NULL;
}

static void error_moves_with_its_context(void) {
    EGLContext first = headless_context(NULL);
    refuse();
    headless_context(first);
    CHECK(glGetError() == GL_NO_ERROR);
    pthread_t thread;
    pthread_create(&thread, NULL, expect_error_in, first);
    pthread_join(thread, NULL);
    headless_make_current(first);
    CHECK(glGetError() == GL_NO_ERROR);
}

/* Core and ES contexts take turns, and the allocator soon gives one the other's handle. */
static void handles_are_reused(void) {
    EGLDisplay display = headless_display();
    /* The order of the two APIs has no period, which the allocator's reuse of addresses could share. */
    EGLContext seen[1024];
    int reused = 0;
    for (int turn = 0; turn < 1024 && !reused; turn++) {
        int is_es = __builtin_parity(turn);
        eglBindAPI(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
        seen[turn] = eglCreateContext(display, NULL, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE});
        CHECK(eglMakeCurrent(display, NULL, NULL, seen[turn]) && glGetError() == GL_NO_ERROR);
        glTexStorage3D(GL_PROXY_TEXTURE_3D, 1, GL_RGBA8, 1, 1, 1);
        CHECK(glGetError() == (is_es ? GL_INVALID_ENUM : GL_NO_ERROR));
        refuse();
        CHECK(eglMakeCurrent(display, NULL, NULL, NULL) && eglDestroyContext(display, seen[turn]));
        for (int earlier = 0; earlier < turn; earlier++)
            reused |= seen[earlier] == seen[turn] && __builtin_parity(earlier) != is_es;
    }
    CHECK(reused);
}

static void destroyed_while_current(void) {
    EGLContext context = headless_context(NULL);
    CHECK(eglDestroyContext(headless_display(), context));
    CHECK(!eglMakeCurrent(EGL_NO_DISPLAY, NULL, NULL, context));
    refuse();
    CHECK(glGetError() == GL_INVALID_ENUM);
}

static void call_without_context(void) {
    CHECK(glGetString(GL_VERSION) == NULL);
    headless_context(NULL);
    glFlush();
    headless_make_current(NULL);
    glFinish();
}

static void context_made_behind_our_back(void) {
    EGLDisplay display = headless_display();
    void *egl = dlopen("libEGL.so.1", RTLD_LAZY);
    void *(*libc_dlsym)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.2.5");
    PFNEGLCREATECONTEXTPROC create = libc_dlsym(egl, "eglCreateContext");
    PFNEGLMAKECURRENTPROC make_current = libc_dlsym(egl, "eglMakeCurrent");
    CHECK(make_current(display, NULL, NULL, create(display, NULL, NULL, NULL)));
    refuse();
    CHECK(glGetError() == GL_INVALID_ENUM);
    CHECK(eglMakeCurrent(display, NULL, NULL, create(display, NULL, NULL, NULL)));
    refuse();
    CHECK(glGetError() == GL_INVALID_ENUM);
}

static void glx_and_egl_take_turns(void) {
    Display *display = XOpenDisplay(NULL);
    CHECK(display);
    int count;
    GLXFBConfig config = *glXChooseFBConfig(display, 0, (int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, None}, &count);
    GLXPbuffer surface = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 4, GLX_PBUFFER_HEIGHT, 4, None});
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    GLXContext first = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    GLXContext second = create(display, config, first, True, NULL);
    CHECK(glXMakeContextCurrent(display, surface, surface, first));
    refuse();
    CHECK(glXMakeContextCurrent(display, surface, surface, second) && glGetError() == GL_NO_ERROR);
    CHECK(glXMakeContextCurrent(display, None, None, NULL));
    glXDestroyContext(display, second);

    headless_context(NULL);
    CHECK(glGetError() == GL_NO_ERROR);
    refuse();
    headless_make_current(NULL);

    CHECK(glXMakeContextCurrent(display, surface, surface, first));
    CHECK(glGetError() == GL_INVALID_ENUM);
}

/* A probe is destroyed while it is current, and soon a context of the other profile gets its handle. */
static void glx_handle_is_reused_while_current(void) {
    GLXContext last = NULL;
    int was_core = 0, reused = 0;
    for (int turn = 0; turn < 4096 && !reused; turn++) {
        Display *display = XOpenDisplay(NULL);
        int count, is_core = __builtin_parity(turn);
        GLXFBConfig *configs = glXChooseFBConfig(display, 0, (int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, None}, &count);
        GLXPbuffer surface = glXCreatePbuffer(display, *configs, (int[]){GLX_PBUFFER_WIDTH, 4, GLX_PBUFFER_HEIGHT, 4, None});
        PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
        int version[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, is_core ? 3 : 2, GLX_CONTEXT_MINOR_VERSION_ARB, is_core ? 3 : 1, None};
        GLXContext context = create(display, *configs, NULL, True, version);
        CHECK(glXMakeContextCurrent(display, surface, surface, context));
        glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 4, 4, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
        CHECK(glGetError() == (is_core ? GL_INVALID_VALUE : GL_NO_ERROR));
        reused = context == last && was_core && !is_core;
        last = context, was_core = is_core;
        XFree(configs);
        glXDestroyContext(display, context);
        XCloseDisplay(display);
    }
    CHECK(reused);
}

static void error_from_a_call_that_went_around(void) {
    headless_context(NULL);
    void *(*libc_dlsym)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.2.5");
    GLuint names[16];
    glGenTextures(1, names);
    ((__typeof__(glEnable) *)libc_dlsym(dlopen("libGL.so.1", RTLD_LAZY), "glEnable"))(0);
    glGenTextures(16, names);
    CHECK(glGetError() == GL_INVALID_ENUM);
    glBindTexture(GL_TEXTURE_2D, names[15]);
    CHECK(glGetError() == GL_NO_ERROR);
}

static void names_that_went_around_without_errors(void) {
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_NO_ERROR_KHR, 1, EGL_NONE};
    EGLDisplay display = headless_display();
    eglBindAPI(EGL_OPENGL_API);
    CHECK(eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes)));
    void *(*libc_dlsym)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.2.5");
    __typeof__(glGenVertexArrays) *generate = libc_dlsym(dlopen("libGL.so.1", RTLD_LAZY), "glGenVertexArrays");
    for (int i = 0; i < 20; i++) {
        GLuint name;
        generate(1, &name), glBindVertexArray(name);
        CHECK(glIsVertexArray(name));
    }
}

int main(int argc, char **argv) {
    SCENARIO(error_moves_with_its_context)
    SCENARIO(handles_are_reused)
    SCENARIO(destroyed_while_current)
    SCENARIO(call_without_context)
    SCENARIO(context_made_behind_our_back)
    SCENARIO(glx_and_egl_take_turns)
    SCENARIO(glx_handle_is_reused_while_current)
    SCENARIO(error_from_a_call_that_went_around)
    SCENARIO(names_that_went_around_without_errors)
    return NO_SUCH_SCENARIO;
}
