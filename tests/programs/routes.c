/* One bad call, with GL reached by the route that a -D flag selects. */
#define _GNU_SOURCE
#include "scenario.h"
#include <dlfcn.h>

#if defined(EPOXY)
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#elif defined(GLEW)
#include <GL/glew.h>
#else
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#endif

#if defined(GLFW) || defined(GLEW)
#include <GLFW/glfw3.h>
static void open_context(void) {
    CHECK(glfwInit());
    GLFWwindow *window = glfwCreateWindow(64, 64, "", NULL, NULL);
    CHECK(window);
    glfwMakeContextCurrent(window);
#ifdef GLEW
    CHECK(glewInit() == GLEW_OK);
#else
#define LOOK_UP glfwGetProcAddress
#endif
}

#elif defined(SDL)
#include <SDL2/SDL.h>
#define LOOK_UP SDL_GL_GetProcAddress
static void open_context(void) {
    CHECK(SDL_Init(SDL_INIT_VIDEO) == 0);
    CHECK(SDL_GL_CreateContext(SDL_CreateWindow("", 0, 0, 64, 64, SDL_WINDOW_OPENGL)));
}

#elif defined(GLX)
#include <GL/glx.h>
#define LOOK_UP(name) GLX((const GLubyte *)name)
static void open_context(void) {
    Display *display = XOpenDisplay(NULL);
    CHECK(display);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
    CHECK(glXMakeCurrent(display, DefaultRootWindow(display), glXCreateContext(display, visual, NULL, True)));
}

#else
#if defined(DLOPEN)
static void *open_and_find(const char *library, const char *name) {
    void *function = dlsym(dlopen(library, RTLD_LAZY | RTLD_LOCAL), name);
    CHECK(function && !dlerror());
    return function;
}
#define EGL(name) ((__typeof__(&name))open_and_find("libEGL.so.1", #name))
#define LOOK_UP(name) open_and_find("libOpenGL.so.0", name)
#else
#define EGL(name) name
#endif
#ifndef API
#define API EGL_OPENGL_API
#endif
static void open_context(void) {
    void *(*get_display)(EGLenum, void *, const void *) = (void *)EGL(eglGetProcAddress)("eglGetPlatformDisplayEXT");
    EGLDisplay display = get_display(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(EGL(eglInitialize)(display, NULL, NULL) && EGL(eglBindAPI)(API));
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    CHECK(EGL(eglMakeCurrent)(display, NULL, NULL, EGL(eglCreateContext)(display, NULL, NULL, attributes)));
}
#endif

#ifdef LOOK_UP
#define GL(name) ((__typeof__(&name))LOOK_UP(#name))
#else
#define GL(name) name
#endif

#define BY_DEFAULT(name) dlsym(RTLD_DEFAULT, name)
#define BY_NEXT(name) dlsym(RTLD_NEXT, name)

int main(void) {
    open_context();
    GLuint texture;
    GL(glGenTextures)(1, &texture);
    GL(glBindTexture)(GL_TEXTURE_3D, texture);
    GL(glTexStorage3D)(GL_TEXTURE_3D, 4, GL_RGBA8, 4, 4, 4);
    CHECK(GL(glGetError)() == GL_INVALID_OPERATION);
    GL(glTexStorage3D)(GL_TEXTURE_3D, 3, GL_RGBA8, 4, 4, 4);
    CHECK(GL(glGetError)() == GL_NO_ERROR);
    return 0;
}
