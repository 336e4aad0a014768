/* GL calls in surroundings that glvet must leave as they are: a small stack, a busy loader, a pending dlerror. */
#define _GNU_SOURCE
#include "guarded.h"
#include "scenario.h"
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <ucontext.h>

static const char *plugin;
static EGLContext second;

/* The first calls of several commands, one error, and one draw that `thorough` looks into. */
static void work(void) {
    GLuint names[2];
    glGenTextures(1, names);
    glBindTexture(GL_TEXTURE_2D, names[0]);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, calloc(16, 4));
    glDeleteTextures(1, names);
    ((PFNGLGENBUFFERSPROC)eglGetProcAddress("glGenBuffers"))(2, names);
    glBindBuffer(GL_COPY_READ_BUFFER, names[0]);
    glBufferData(GL_COPY_READ_BUFFER, 8, names, GL_STATIC_DRAW);
    glBufferSubData(GL_COPY_READ_BUFFER, 4, 8, names); // the error
    CHECK(glGetError() == GL_INVALID_VALUE);
    glTranslatef(50, 0, 0);
    glDrawArrays(GL_TRIANGLES, 0, 3); // out of view
    glFinish();
    headless_make_current(second);
    glGenTextures(1, names);
}

/* The driver does its own compiling now, on a large stack and with a free loader. */
static void prepare(void) {
    drawing_context();
    second = eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, eglGetCurrentContext(), NULL);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glFinish();
}

static void work_and_exit(void) {
    work();
    exit(0);
}

static void fibre(void) {
    const size_t bytes = 32 << 10, guard = 1 << 20;
    char *stack = mmap(NULL, guard + bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    ucontext_t job;
    prepare();
    CHECK(mprotect(stack + guard, bytes, PROT_READ | PROT_WRITE) == 0 && getcontext(&job) == 0);
    job.uc_stack = (stack_t){.ss_sp = stack + guard, .ss_size = bytes};
    makecontext(&job, work_and_exit, 0);
    setcontext(&job);
}

static void *work_on_thread(void *context) {
    headless_make_current(context);
    work();
    return NULL;
}

static void small_thread(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    prepare();
    EGLContext context = eglGetCurrentContext();
    headless_make_current(EGL_NO_CONTEXT);
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 40 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, work_on_thread, context) == 0 && pthread_join(thread, NULL) == 0);
}

static sem_t asked, answered;

/* The plug-in's constructor calls this, and so holds the loader's lock until the work is done. */
void ask_for_work(void) {
    sem_post(&asked);
    sem_wait(&answered);
}

static void *load_plugin(void *path) { return dlopen(path, RTLD_NOW); }

static void busy_loader(void) {
    pthread_t thread;
    void *loaded;
    prepare();
    CHECK(sem_init(&asked, 0, 0) == 0 && sem_init(&answered, 0, 0) == 0);
    CHECK(pthread_create(&thread, NULL, load_plugin, (void *)plugin) == 0);
    sem_wait(&asked);
    work();
    sem_post(&answered);
    CHECK(pthread_join(thread, &loaded) == 0 && loaded);
}

static void pending_dlerror(void) {
    prepare();
    CHECK(!dlopen("libmissing.so", RTLD_NOW));
    work();
    const char *reason = dlerror();
    CHECK(reason && strstr(reason, "libmissing.so"));
}

int main(int argc, char **argv) {
    plugin = getenv("PLUGIN");
    SCENARIO(fibre)
    SCENARIO(small_thread)
    SCENARIO(busy_loader)
    SCENARIO(pending_dlerror)
    return NO_SUCH_SCENARIO;
}
