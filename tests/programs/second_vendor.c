/* An EGL vendor for libglvnd that is not Mesa. Its contexts outlive eglTerminate, as with
 * EGL_KHR_display_reference, and it has a command that no registry knows. */
#include <GL/gl.h>
#include <glvnd/libeglabi.h>
#include <stdio.h>
#include <string.h>

static GLenum error;
static GLuint next_name = 1;

static long succeed(void) {
    return 1;
}

static long nothing(void) {
    return 0;
}

static EGLint get_egl_error(void) {
    return EGL_SUCCESS;
}

static const char *no_text(void) {
    return "";
}

static const char *get_string(GLenum name) {
    return name == GL_VERSION ? "2.1 second" : "";
}

static GLenum get_error(void) {
    GLenum taken = error;
    error = GL_NO_ERROR;
    return taken;
}

static void clear(void) {
    puts("the second vendor cleared");
}

static void generate(GLsizei count, GLuint *names) {
    while (count-- > 0) *names++ = next_name++;
}

static double raise_error(int a, int b, int c, int d, int e, int f, GLenum on_stack, double in_register) {
    error = on_stack;
    return a + b + c + d + e + f + in_register;
}

static void *look_up(const char *name) {
    const struct { const char *name; void *function; } functions[] = {
        {"glGetString", get_string},    {"glGetError", get_error},   {"glClear", clear},
        {"glGenTextures", generate},    {"glRaiseACME", raise_error}, {"eglGetError", get_egl_error},
        {"eglQueryString", no_text},
    };
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        if (strcmp(name, functions[i].name) == 0) return functions[i].function;
    }
    return name[0] == 'e' ? succeed : nothing;
}

EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports, __EGLvendorInfo *vendor, __EGLapiImports *imports) {
    (void)version, (void)exports, (void)vendor;
    imports->getPlatformDisplay = (void *)succeed;
    imports->getSupportsAPI = (void *)succeed;
    imports->getProcAddress = look_up;
    imports->getDispatchAddress = (void *)nothing;
    imports->setDispatchIndex = (void *)nothing;
    return EGL_TRUE;
}
