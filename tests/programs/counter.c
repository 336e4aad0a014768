/* Preloaded after glvet: counts its allocations, and the calls of its that would make a threaded driver wait. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

long allocations, queries, polls;
int is_counting;

extern void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);

static void count_allocation(void *return_address) {
    Dl_info caller;
    if (is_counting && dladdr(return_address, &caller)) allocations += !!strstr(caller.dli_fname, "libglvet");
}

void *malloc(size_t size) {
    count_allocation(__builtin_return_address(0));
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    count_allocation(__builtin_return_address(0));
    return __libc_calloc(count, size);
}

void *realloc(void *old, size_t size) {
    count_allocation(__builtin_return_address(0));
    return __libc_realloc(old, size);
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
COUNT(queries, glIsBuffer)
COUNT(queries, glGetIntegeri_v)
COUNT(queries, glGetInteger64i_v)
COUNT(queries, glGetVertexAttribiv)
COUNT(queries, glGetTextureParameteriv)
COUNT(queries, glGetBufferParameteri64v)
COUNT(queries, glGetNamedBufferParameteri64v)
COUNT(queries, glGetRenderbufferParameteriv)
COUNT(queries, glGetInternalformativ)
