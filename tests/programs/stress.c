/* Threads, forks, long runs, and GL calls at the edges of a process's life. */
#define _GNU_SOURCE
#include "headless.h"
#include "scenario.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 8, ROUNDS = 40 };
static EGLContext root;
static _Atomic(EGLContext) parked;
static atomic_int is_over;

static void refuse(void) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, 3);
}

static GLuint make_texture(void) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, 1, 1);
    return texture;
}

static void destroy(EGLContext context) {
    headless_make_current(NULL);
    CHECK(eglDestroyContext(headless_display(), context));
}

/* Each round leaves a context with an error for another thread to find and destroy. */
static void *churn(void *unused) {
    for (int round = 0; round < ROUNDS; round++) {
        EGLContext own = headless_context(round % 2 ? root : NULL);
        for (int i = 0; i < 50; i++) {
            GLuint texture = make_texture();
            CHECK(glGetError() == GL_NO_ERROR);
            glTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 1, 1, GL_RED, GL_BYTE, "");
            CHECK(glGetError() == GL_INVALID_OPERATION);
            glDeleteTextures(1, &texture);
        }
        refuse();
        headless_make_current(NULL);
        EGLContext other = atomic_exchange(&parked, own);
        if (other) {
            headless_make_current(other);
            CHECK(glGetError() == GL_INVALID_VALUE && glGetError() == GL_NO_ERROR);
            destroy(other);
        }
    }
    return unused;
}

static void eight_threads(void) {
    root = headless_context(NULL);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, churn, NULL);
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    CHECK(glGetError() == GL_NO_ERROR);
    printf("%d\n", THREADS * ROUNDS * 51);
}

/* One context makes the objects and another deletes them, so that each holds on to the other's. */
static void objects_and_contexts(int contexts) {
    for (int i = 0; i < contexts; i++) {
        GLuint textures[1000];
        headless_make_current(root);
        for (int j = 0; j < 1000; j++) textures[j] = make_texture();
        refuse();
        EGLContext other = headless_context(root);
        glDeleteTextures(1000, textures);
        destroy(other);
    }
}

static size_t heap(void) {
    struct mallinfo2 info = mallinfo2();
    return info.uordblks + info.hblkhd;
}

static void heap_growth(void) {
    root = headless_context(NULL);
    objects_and_contexts(20);
    size_t before = heap();
    objects_and_contexts(1000);
    printf("%ld\n", (long)(heap() - before));
}

static atomic_int has_reported;

static void *report_all_the_time(void *unused) {
    void (*clear)(void) = (void (*)(void))dlsym(RTLD_DEFAULT, "glvet_clear_findings");
    headless_context(NULL);
    while (!is_over) refuse(), clear(), has_reported = 1;
    return unused;
}

static void fork_while_reporting(void) {
    pthread_t thread;
    headless_context(NULL);
    headless_make_current(NULL);
    pthread_create(&thread, NULL, report_all_the_time, NULL);
    while (!has_reported) sched_yield();
    for (int i = 0, status; i < 100; i++) {
        if (fork() == 0) {
            glFlush();
            _exit(0);
        }
        CHECK(wait(&status) > 0 && status == 0);
    }
    is_over = 1;
    pthread_join(thread, NULL);
}

static void at_thread_exit(void *unused) {
    (void)unused;
    glDepthFunc(0);
}

static void *leave_a_destructor(void *key) {
    headless_context(NULL);
    pthread_setspecific(*(pthread_key_t *)key, key);
    return NULL;
}

static void at_exit(void) {
    glCullFace(0);
}

static void late_calls(void) {
    headless_context(NULL);
    atexit(at_exit);
    pthread_key_t key;
    pthread_t thread;
    pthread_key_create(&key, at_thread_exit);
    pthread_create(&thread, NULL, leave_a_destructor, &key);
    pthread_join(thread, NULL);
}

static void terminate_and_start_again(void) {
    for (int i = 0; i < 3; i++) {
        headless_context(NULL);
        CHECK(glGetError() == GL_NO_ERROR && make_texture() == 1);
        refuse();
        if (i == 1) headless_make_current(NULL);
        CHECK(eglTerminate(headless_display()) && eglReleaseThread());
    }
}

static void stderr_is_closed(void) {
    headless_context(NULL);
    close(2);
    refuse();
    char path[] = "/tmp/glvet-test-XXXXXX";
    int file = mkostemp(path, O_CLOEXEC);
    unlink(path);
    glEnable(0);
    CHECK(file == 2 && lseek(file, 0, SEEK_END) == 0);
}

static void one_error(void) {
    EGLContext context = headless_context(NULL);
    make_texture();
    refuse();
    CHECK(glGetError() == GL_INVALID_VALUE);
    destroy(context);
    eglTerminate(headless_display());
}

int main(int argc, char **argv) {
    SCENARIO(eight_threads)
    SCENARIO(heap_growth)
    SCENARIO(fork_while_reporting)
    SCENARIO(late_calls)
    SCENARIO(terminate_and_start_again)
    SCENARIO(stderr_is_closed)
    SCENARIO(one_error)
    return NO_SUCH_SCENARIO;
}
