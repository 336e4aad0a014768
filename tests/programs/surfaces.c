/* Textures that get their image from a window-system surface. */
#include "headless.h"
#include "scenario.h"
#include <GL/glx.h>

static void attach(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void bind_new_texture(void) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}

static void sample(void) {
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, "#version 100\nvoid main() { gl_Position = vec4(2); }");
    attach(program, GL_FRAGMENT_SHADER, "#version 100\nuniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0)); }");
    glLinkProgram(program);
    glUseProgram(program);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK(glGetError() == GL_NO_ERROR);
}

static void pbuffer(int is_bound) {
    EGLDisplay display = headless_display();
    EGLConfig config;
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_BIND_TO_TEXTURE_RGBA, 1, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLint shape[] = {EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D, EGL_NONE};
    CHECK(eglBindAPI(EGL_OPENGL_ES_API) && eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    EGLSurface from = eglCreatePbufferSurface(display, config, shape), to = eglCreatePbufferSurface(display, config, shape);
    EGLContext context = eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE});
    CHECK(eglMakeCurrent(display, to, to, context));
    bind_new_texture();
    CHECK(!is_bound || eglBindTexImage(display, from, EGL_BACK_BUFFER));
    sample();
}

static void bound_pbuffer(void) {
    pbuffer(1);
}

static void forgotten_pbuffer(void) {
    pbuffer(0);
}

static void bound_pixmap(void) {
    Display *display = XOpenDisplay(NULL);
    int count, wanted[] = {GLX_BIND_TO_TEXTURE_RGB_EXT, 1, GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT | GLX_PBUFFER_BIT, GLX_RED_SIZE, 8, None};
    GLXFBConfig config = *glXChooseFBConfig(display, 0, wanted, &count);
    int es[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, None};
    int shape[] = {GLX_TEXTURE_TARGET_EXT, GLX_TEXTURE_2D_EXT, GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT, None};
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    PFNGLXBINDTEXIMAGEEXTPROC bind = (void *)glXGetProcAddress((const GLubyte *)"glXBindTexImageEXT");
    GLXPbuffer to = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 4, GLX_PBUFFER_HEIGHT, 4, None});
    CHECK(glXMakeContextCurrent(display, to, to, create(display, config, NULL, True, es)));
    bind_new_texture();
    bind(display, glXCreatePixmap(display, config, XCreatePixmap(display, DefaultRootWindow(display), 4, 4, 24), shape), GLX_FRONT_EXT, NULL);
    sample();
}

int main(int argc, char **argv) {
    SCENARIO(bound_pbuffer)
    SCENARIO(forgotten_pbuffer)
    SCENARIO(bound_pixmap)
    return NO_SUCH_SCENARIO;
}
