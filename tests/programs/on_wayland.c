/* A Wayland client whose window has alpha. The bad form clears it to a colour with an alpha of 0. */
#include "scenario.h"
#include <wayland-client.h>
#include <wayland-egl.h>
#include <EGL/egl.h>
#include <GL/gl.h>

static void found(void *compositor, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t version) {
    (void)version;
    if (!strcmp(interface, "wl_compositor")) *(void **)compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
}

int main(int argc, char **argv) {
    struct wl_compositor *compositor = NULL;
    struct wl_display *server = wl_display_connect(NULL);
    const struct wl_registry_listener listener = {.global = found};
    CHECK(argc == 2 && server);
    wl_registry_add_listener(wl_display_get_registry(server), &listener, &compositor), wl_display_roundtrip(server);
    CHECK(compositor);

    EGLConfig config;
    EGLint count, wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLDisplay display = eglGetDisplay((EGLNativeDisplayType)server);
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    CHECK(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    struct wl_egl_window *window = wl_egl_window_create(wl_compositor_create_surface(compositor), 64, 64);
    EGLSurface surface = eglCreateWindowSurface(display, config, (EGLNativeWindowType)window, NULL);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    /* The surface is on no screen, so a swap would wait for ever. */
    eglSwapInterval(display, 0);

    glClearColor(0, 1, 0, !strcmp(argv[1], "good"));
    for (int frame = 0; frame < 6; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        CHECK(eglSwapBuffers(display, surface));
    }
    return 0;
}
