/* Preloaded after glvet: counts its allocations, and the calls of its that would make a threaded driver wait. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

long allocations, queries, polls;
int is_counting;

extern void *__libc_malloc(size_t);

void *malloc(size_t size) {
    Dl_info caller;
    if (is_counting && dladdr(__builtin_return_address(0), &caller)) allocations += !!strstr(caller.dli_fname, "libglvet");
    return __libc_malloc(size);
}

#define COUNT(counter, name)                                 \
    long name(long a, long b, long c, long d, long e) {      \
        static long (*next)(long, ...);                      \
        if (!next) next = dlsym(RTLD_NEXT, #name);           \
        counter += is_counting;                              \
        return next(a, b, c, d, e);                          \
    }

COUNT(polls, glGetError)
COUNT(queries, glGetIntegerv)
COUNT(queries, glGetTexParameteriv)
COUNT(queries, glGetTexLevelParameteriv)
COUNT(queries, glGetBufferParameteriv)
COUNT(queries, glGetProgramiv)
COUNT(queries, glGetUniformiv)
COUNT(queries, glGetSamplerParameteriv)
COUNT(queries, glGetFramebufferAttachmentParameteriv)
COUNT(queries, glCheckFramebufferStatus)
COUNT(queries, glIsTexture)
COUNT(queries, glIsEnabled)
