/* Programs that crash, in the driver and outside it, with and without handlers of their own. */
#define _GNU_SOURCE
#include "guarded.h"
#include "scenario.h"
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static void upload(const void *pixels) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels); // the upload
    puts("uploaded");
}

static void short_upload(void) {
    drawing_context();
    upload(guarded(768)); // its caller
}

static void draw(void) {
    glDrawArrays(GL_TRIANGLES, 0, 3); // the draw
    puts("drawn");
}

static void stale_array(void) {
    drawing_context();
    glEnableClientState(GL_COLOR_ARRAY);
    glColorPointer(3, GL_FLOAT, 0, guarded(0));
    draw(); // what draws
}

static void unlisted_command(void) {
    drawing_context();
    glLoadMatrixd((const double *)guarded(8)); // the matrix
}

static void *idle(void *unused) { return unused; }

/* The C library aborts within the driver's malloc, and holds the heap's lock as it does. */
static void damaged_heap(void) {
    pthread_t thread;
    drawing_context();
    CHECK(pthread_create(&thread, NULL, idle, NULL) == 0 && pthread_join(thread, NULL) == 0);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    CHECK(mallopt(M_MMAP_MAX, 0));
    size_t *volatile top = (size_t *)((char *)sbrk(0) - mallinfo2().keepcost);
    top[1] = (size_t)1 << 60 | 1;
    glBufferData(GL_ARRAY_BUFFER, 16 << 20, NULL, GL_STATIC_DRAW); // the allocation
    puts("allocated");
}

static void own_fault(void) {
    drawing_context();
    *(volatile char *)guarded(0) = 1;
}

static void GLAPIENTRY fail(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                            const GLchar *message, const void *user) {
    (void)source, (void)type, (void)id, (void)severity, (void)length, (void)message, (void)user;
    abort();
}

static void abort_in_callback(void) {
    drawing_context();
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(fail, NULL);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_ERROR, 1, GL_DEBUG_SEVERITY_HIGH, -1, "stop");
}

/* The storage of a buffer goes away under the threads that run the fragment shader. */
static void driver_thread(void) {
    const char *source = "#version 330 compatibility\nuniform samplerBuffer texels;"
                         "void main() { gl_FragColor = texelFetch(texels, 8192); }";
    GLuint buffer;
    drawing_context();
    glUseProgram(glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source));
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_TEXTURE_BUFFER, buffer);
    glBufferStorage(GL_TEXTURE_BUFFER, 1 << 16, NULL, GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, buffer);
    size_t texel = (size_t)glMapBufferRange(GL_TEXTURE_BUFFER, 0, 1 << 16, GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
    texel += 4 * 8192;
    CHECK(mprotect((void *)(texel & ~(size_t)4095), 4096, PROT_NONE) == 0);
    draw();
    glFinish();
}

static void supply_page(int number, siginfo_t *info, void *registers) {
    (void)number, (void)registers;
    mprotect((void *)((size_t)info->si_addr & ~(size_t)4095), 4096, PROT_READ);
}

static void handle_faults(void) {
    struct sigaction old, action = {.sa_sigaction = supply_page, .sa_flags = SA_SIGINFO};
    CHECK(sigaction(SIGSEGV, &action, &old) == 0 && old.sa_handler == SIG_DFL && old.sa_flags == 0);
}

static void recovers_installed_first(void) {
    handle_faults();
    short_upload();
}

static void recovers_installed_last(void) {
    drawing_context();
    handle_faults();
    CHECK(signal(SIGBUS, SIG_DFL) == SIG_DFL && signal(SIGBUS, SIG_IGN) == SIG_DFL);
    CHECK(sysv_signal(SIGILL, SIG_DFL) == SIG_DFL);
    upload(guarded(768));
}

static void pass_on(int number) {
    CHECK(write(STDOUT_FILENO, "handled", 7) == 7);
    signal(number, SIG_DFL);
    raise(number);
}

static void crash_reporter(void) {
    signal(SIGSEGV, pass_on);
    short_upload();
}

static void in_child(void) {
    int status;
    if (fork() == 0) {
        short_upload();
    }
    CHECK(wait(&status) > 0 && WIFSIGNALED(status) && WTERMSIG(status) == SIGSEGV);
    CHECK(wait(&status) < 0 && errno == ECHILD);
}

int main(int argc, char **argv) {
    SCENARIO(short_upload)
    SCENARIO(stale_array)
    SCENARIO(unlisted_command)
    SCENARIO(damaged_heap)
    SCENARIO(own_fault)
    SCENARIO(abort_in_callback)
    SCENARIO(driver_thread)
    SCENARIO(recovers_installed_first)
    SCENARIO(recovers_installed_last)
    SCENARIO(crash_reporter)
    SCENARIO(in_child)
    return NO_SUCH_SCENARIO;
}
