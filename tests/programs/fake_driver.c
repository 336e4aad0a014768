/* A libEGL.so.1 for what Mesa cannot show. It accepts every call, has sample limits that all differ,
 * and takes its version from FAKE_VERSION. glHint(0, error) raises any error. */
#include <GL/glcorearb.h>
#include <stdlib.h>
#include <string.h>

static GLenum error;
static int is_lost;
static GLDEBUGPROC callback;

static const GLubyte *get_string(GLenum name) {
    return (const GLubyte *)(name == GL_VERSION ? getenv("FAKE_VERSION") : "fake");
}

static const GLubyte *get_indexed_string(GLenum name, GLuint index) {
    (void)name, (void)index;
    return (const GLubyte *)"GL_ARB_texture_multisample";
}

static void get_integer(GLenum name, GLint *value) {
    if (is_lost) abort();
    switch (name) {
    case GL_MAX_SAMPLES: *value = 16; break;
    case GL_MAX_COLOR_TEXTURE_SAMPLES: *value = 8; break;
    case GL_MAX_DEPTH_TEXTURE_SAMPLES: *value = 4; break;
    case GL_MAX_INTEGER_SAMPLES: *value = 2; break;
    case GL_MAX_TEXTURE_SIZE: *value = 1024; break;
    case GL_MAX_RENDERBUFFER_SIZE: *value = 512; break;
    case GL_MAX_ARRAY_TEXTURE_LAYERS: *value = 64; break;
    default: *value = 1;
    }
}

static void get_format(GLenum target, GLenum format, GLenum name, GLsizei size, GLint *values) {
    if (atoi(getenv("FAKE_VERSION")) < 4) abort();
    GLint counts[] = {format == GL_RGBA8 ? 32 : target == GL_RENDERBUFFER ? 6 : 3, 2};
    if (name == GL_NUM_SAMPLE_COUNTS) *values = 2;
    else memcpy(values, counts, sizeof *values * (size < 2 ? size : 2));
}

static GLenum get_error(void) {
    GLenum taken = error;
    error = GL_NO_ERROR;
    return taken;
}

/* Unlike Mesa, this sets the flag before it calls back. */
static void hint(GLenum target, GLenum code) {
    (void)target;
    if (!error) error = code;
    is_lost |= code == GL_CONTEXT_LOST;
    if (callback) callback(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, 0, GL_DEBUG_SEVERITY_HIGH, 0, "", NULL);
}

static void set_callback(GLDEBUGPROC function) {
    callback = function;
}

static long nothing(void) {
    return 0;
}

void *eglGetProcAddress(const char *name) {
    const struct { const char *name; void *function; } functions[] = {
        {"glGetString", get_string},  {"glGetStringi", get_indexed_string},  {"glGetIntegerv", get_integer},
        {"glGetError", get_error},    {"glGetInternalformativ", get_format}, {"glHint", hint},
        {"glDebugMessageCallback", set_callback},
    };
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        if (strcmp(name, functions[i].name) == 0) return functions[i].function;
    }
    return nothing;
}

GLenum glGetError(void) {
    return get_error();
}

#define SUCCEEDS(name) long name(void) { return 1; }
SUCCEEDS(eglGetPlatformDisplay)
SUCCEEDS(eglInitialize)
SUCCEEDS(eglBindAPI)
SUCCEEDS(eglCreateContext)
SUCCEEDS(eglMakeCurrent)
SUCCEEDS(eglDestroyContext)
