/* Calls of EGL and GLX that fail: window_failures SCENARIO bad|good. It prints what the program can see of them. */
#include "headless.h"
#include "scenario.h"
#include <GL/glx.h>
#include <pthread.h>
#include <sys/prctl.h>

static int bad;
static EGLDisplay display;
static EGLConfig config;
static EGLSurface surface;
static EGLContext context;

static void print(int succeeded) {
    printf("%d %#x\n", succeeded, eglGetError());
}

static int choose(const EGLint *wanted) {
    EGLint count = 0;
    print(eglChooseConfig(display, wanted, &config, 1, &count));
    return count;
}

static void set_up(void) {
    display = headless_display();
    CHECK(choose((EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE}));
    surface = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_NONE});
    context = eglCreateContext(display, config, NULL, NULL);
}

static void enter(void) {
    print(eglMakeCurrent(display, surface, surface, context));
}

static void leave(void) {
    eglMakeCurrent(display, NULL, NULL, NULL);
}

static void uninitialised(void) {
    display = bad ? eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL) : headless_display();
    choose((EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE});
}

/* The good one only releases a context afterwards, as many do. */
static void terminated(void) {
    set_up();
    eglTerminate(display); /* the end of the display */
    bad ? enter() : leave();
}

/* The good one makes another, which may get the same handle. */
static void destroyed_surface(void) {
    set_up();
    eglDestroySurface(display, surface); /* the end of the surface */
    if (!bad) set_up();
    enter();
}

static void destroyed_context(void) {
    set_up(), eglDestroyContext(display, context);
    if (!bad) set_up();
    enter();
}

static void *load(void *barrier) {
    prctl(PR_SET_NAME, "loader"), eglBindAPI(EGL_OPENGL_API), enter();
    if (!bad) leave();
    pthread_barrier_wait(barrier), pthread_barrier_wait(barrier);
    return NULL;
}

static void busy_context(void) {
    pthread_t thread;
    pthread_barrier_t barrier;
    set_up(), pthread_barrier_init(&barrier, NULL, 2), pthread_create(&thread, NULL, load, &barrier);
    pthread_barrier_wait(&barrier), enter(), pthread_barrier_wait(&barrier), pthread_join(thread, NULL);
}

static void one_surface(void) {
    set_up(), print(eglMakeCurrent(display, bad ? surface : NULL, NULL, context));
}

static void swap_after_release(void) {
    set_up(), enter();
    if (bad) leave();
    print(eglSwapBuffers(display, surface));
}

/* The good one then asks for less. */
static void too_deep(void) {
    display = headless_display();
    CHECK(!choose((EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_STENCIL_SIZE, 16, EGL_NONE}));
    if (!bad) set_up();
}

static void no_windows(void) {
    display = headless_display();
    choose((EGLint[]){EGL_RED_SIZE, 8, bad ? EGL_NONE : EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE});
}

static void too_new(void) {
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 9, EGL_NONE};
    print(!!eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, NULL, version));
    if (!bad) set_up();
}

static void negative_size(void) {
    display = headless_display(), choose((EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE});
    print(!!eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, bad ? -1 : 1, EGL_NONE}));
}

static void stereo_visual(void) {
    printf("%d\n", !!glXChooseVisual(XOpenDisplay(NULL), 0, (int[]){GLX_RGBA, GLX_RED_SIZE, 8, bad ? GLX_STEREO : None, None}));
}

static void many_samples(void) {
    int count = 0;
    glXChooseFBConfig(XOpenDisplay(NULL), 0, (int[]){GLX_RED_SIZE, 8, GLX_SAMPLES, bad ? 64 : 0, None}, &count);
    printf("%d\n", count > 0);
}

/* Xlib's handler ends the process. */
static void fatal_context(void) {
    Display *x = XOpenDisplay(NULL);
    int count, version[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, bad ? 5 : 3, None};
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    printf("%d\n", !!create(x, *glXChooseFBConfig(x, 0, (int[]){None}, &count), NULL, True, version));
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    bad = !strcmp(argv[2], "bad");
    SCENARIO(uninitialised) SCENARIO(terminated) SCENARIO(destroyed_surface) SCENARIO(destroyed_context) SCENARIO(busy_context)
    SCENARIO(one_surface) SCENARIO(swap_after_release) SCENARIO(too_deep) SCENARIO(no_windows) SCENARIO(too_new)
    SCENARIO(negative_size) SCENARIO(stereo_visual) SCENARIO(many_samples) SCENARIO(fatal_context)
    return NO_SUCH_SCENARIO;
}
