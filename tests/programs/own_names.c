/* A loader's function pointers under GL's own names, from a library that is closed and opened again. */
#include "scenario.h"
#include <dlfcn.h>

void *(*eglGetProcAddress)(const char *);
void *(*eglGetPlatformDisplay)(unsigned, void *, void *);
void *(*eglCreateContext)(void *, void *, void *, void *);
int (*eglInitialize)(void *, void *, void *), (*eglBindAPI)(unsigned), (*eglTerminate)(void *);
int (*eglMakeCurrent)(void *, void *, void *, void *);
void (*glActiveTexture)(unsigned);
unsigned (*glGetError)(void);

#define LOAD(library, name) CHECK((name = dlsym(library, #name)))

int main(void) {
    for (int i = 0; i < 3; i++) {
        void *egl = dlopen("libEGL.so.1", RTLD_NOW), *gl = dlopen("libGL.so.1", RTLD_NOW);
        LOAD(egl, eglGetProcAddress);
        LOAD(egl, eglGetPlatformDisplay);
        LOAD(egl, eglInitialize);
        LOAD(egl, eglBindAPI);
        LOAD(egl, eglCreateContext);
        LOAD(egl, eglMakeCurrent);
        LOAD(egl, eglTerminate);
        LOAD(gl, glActiveTexture);
        glGetError = eglGetProcAddress("glGetError");
        void *display = eglGetPlatformDisplay(0x31DD, NULL, NULL);
        CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(0x30A2));
        CHECK(eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, NULL, NULL, NULL)));
        glActiveTexture(1);
        CHECK(glGetError() == 0x500);
        CHECK(eglMakeCurrent(display, NULL, NULL, NULL) && eglTerminate(display) && !dlclose(gl) && !dlclose(egl));
    }
    return 0;
}
