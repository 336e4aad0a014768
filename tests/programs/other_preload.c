/* Another interposer. If RTLD_NEXT started from glvet, this would find itself. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

pid_t getppid(void) {
    pid_t (*next)(void) = dlsym(RTLD_NEXT, "getppid");
    return next == getppid ? 0 : -next();
}
