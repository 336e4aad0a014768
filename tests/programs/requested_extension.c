/* ANGLE can start a context with its extensions off, and switch each on when the program asks. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <stdio.h>

#define EGL_EXTENSIONS_ENABLED_ANGLE 0x345F

static GLenum render_to_floats(void) {
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, 4, 4);
    return glGetError();
}

int main(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_EXTENSIONS_ENABLED_ANGLE, EGL_FALSE, EGL_NONE};
    if (!eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, attributes))) return 2;
    glBindRenderbuffer(GL_RENDERBUFFER, 1);
    GLenum before = render_to_floats();
    ((void (*)(const char *))eglGetProcAddress("glRequestExtensionANGLE"))("GL_EXT_color_buffer_float");
    printf("before: %#x, after: %#x\n", before, render_to_floats());
}
