/* A library to preload behind glvet. It counts the errors that the driver hands over, and so shows, on any driver,
 * whether an invalid call has reached it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>

typedef unsigned GetError(void);

unsigned long witnessed_errors;

static GetError *find_in_driver(void) {
    /* Asking for a version passes over glvet's dlsym, which would lead back to glvet. */
    void *(*real_dlsym)(void *, const char *) = dlvsym(RTLD_DEFAULT, "dlsym", "GLIBC_2.34");
    GetError *(*look_up)(const char *) = real_dlsym(dlopen("libEGL.so.1", RTLD_LAZY), "eglGetProcAddress");
    if (!look_up) abort();
    return look_up("glGetError");
}

unsigned glGetError(void) {
    static GetError *real;
    if (!real) real = find_in_driver();
    unsigned error = real();
    witnessed_errors += error != 0;
    return error;
}
