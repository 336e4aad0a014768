/* What a program that links no GL sees of the dynamic loader. */
#define _GNU_SOURCE
#include "scenario.h"
#include <dlfcn.h>
#include <link.h>
#include <unistd.h>

static int print_name(struct dl_phdr_info *info, size_t size, void *unused) {
    (void)size, (void)unused;
    return puts(info->dlpi_name) < 0;
}

static void finds_no_gl(void) {
    CHECK(!dlerror());
    const char *names[] = {"glClear", "glXGetProcAddressARB", "eglMakeCurrent"};
    void *handles[] = {RTLD_DEFAULT, RTLD_NEXT, dlopen(NULL, RTLD_LAZY), dlopen("libc.so.6", RTLD_LAZY)};
    for (int name = 0; name < 3; name++) {
        for (int handle = 0; handle < 4; handle++) {
            CHECK(!dlsym(handles[handle], names[name]) && strstr(dlerror(), names[name]));
        }
    }
    dl_iterate_phdr(print_name, NULL);
}

static void asks_for_its_parent(void) {
    CHECK(getppid() < 0);
}

static void uses_a_private_gl(void) {
    void *library = dlopen(getenv("PRIVATE_GL"), RTLD_LAZY);
    CHECK(library);
    Dl_info info;
    CHECK(dladdr(dlsym(library, "glGetError"), &info) && strcmp(info.dli_fname, getenv("PRIVATE_GL")) == 0);
    CHECK(dladdr(dlsym(library, "eglMakeCurrent"), &info) && strcmp(info.dli_fname, getenv("PRIVATE_GL")) == 0);
}

static void looks_up_a_new_command(void) {
    void *(*look_up)(const char *) = dlsym(dlopen("libEGL.so.1", RTLD_LAZY), "eglGetProcAddress");
    Dl_info info;
    CHECK(dladdr(look_up("glClear"), &info) && strstr(info.dli_fname, "libglvet"));
    CHECK(dladdr(look_up("glTexStorageAttribs2DEXT"), &info) && strcmp(info.dli_sname, "glTexStorageAttribs2DEXT") == 0);
    CHECK(look_up("glNoSuchCommand") == look_up("glNoSuchCommand"));
    CHECK(!look_up("eglNoSuchFunction"));
}

int main(int argc, char **argv) {
    SCENARIO(finds_no_gl)
    SCENARIO(asks_for_its_parent)
    SCENARIO(uses_a_private_gl)
    SCENARIO(looks_up_a_new_command)
    return NO_SUCH_SCENARIO;
}
