/* Programs that raise findings, in the circumstances that reporting has to survive. */
#define _GNU_SOURCE
#include "headless.h"
#include "scenario.h"
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void load_volume(void) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_3D, texture);
    glObjectLabel(GL_TEXTURE, texture, -1, getenv("LABEL") ? getenv("LABEL") : "fog");
    glTexStorage3D(GL_TEXTURE_3D, 9, GL_RGBA8, 100, 100, 3);
    CHECK(glGetError() == GL_INVALID_OPERATION);
}

static void clean(void) {
    glEnable(GL_BLEND);
    puts("clean");
}

static void two_bugs(void) {
    load_volume();
    glEnable(GL_TEXTURE_2D);
    CHECK(glGetError() == GL_INVALID_ENUM);
    puts("went on");
}

static void upload_after_refusal(void) {
    load_volume();
    glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, "grey");
}

static void repeats(void) {
    for (int i = 0; i < 12345; i++) {
        glDisable(0);
        if (i % 1000 == 0) glDisable(GL_DEPTH);
    }
}

static void accepted_by_mesa(void) {
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 1000, GL_RGBA8, 4, 4);
    printf("%u\n", glGetError());
}

static void killed(void) {
    load_volume();
    raise(SIGKILL);
}

static void moves_away(void) {
    CHECK(chdir("/") == 0);
    load_volume();
}

static void *raise_in_own_context(void *unused) {
    headless_context(NULL);
    for (int i = 0; i < 25; i++) load_volume();
    return unused;
}

/* Four processes of four threads. Contexts are made after the fork, which drivers require. */
static void crowd(void) {
    fork();
    fork();
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) pthread_create(&threads[i], NULL, raise_in_own_context, NULL);
    for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
    for (int status; wait(&status) > 0;) CHECK(status == 0);
}

static void file_size_is_limited(void) {
    CHECK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, 1}) == 0);
    two_bugs();
}

static void stderr_is_a_broken_pipe(void) {
    int ends[2];
    CHECK(signal(SIGPIPE, SIG_DFL) != SIG_ERR && pipe(ends) == 0 && close(ends[0]) == 0 && dup2(ends[1], 2) == 2);
    two_bugs();
}

static void strings_at_the_edge(void) {
    char *page = mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), *end = page + 4096;
    memcpy(end - 4, "edge", 4);
    CHECK(mprotect(end, 4096, PROT_NONE) == 0);
    glObjectLabel(GL_TEXTURE, 99, 4, end - 4);
    glObjectLabel(GL_TEXTURE, 99, 2, end - 4);
    glObjectLabel(GL_TEXTURE, 99, -1, end);
    glDeleteBuffers(-1, (GLuint *)end);
}

static void release(GLuint buffer) {
    glDeleteBuffers(1, &buffer);
}

static void uses_a_deleted_name(void) {
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    release(buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
}

int main(int argc, char **argv) {
    SCENARIO(crowd)
    headless_context(NULL);
    SCENARIO(clean)
    SCENARIO(two_bugs)
    SCENARIO(upload_after_refusal)
    SCENARIO(repeats)
    SCENARIO(accepted_by_mesa)
    SCENARIO(killed)
    SCENARIO(moves_away)
    SCENARIO(file_size_is_limited)
    SCENARIO(stderr_is_a_broken_pipe)
    SCENARIO(strings_at_the_edge)
    SCENARIO(uses_a_deleted_name)
    return NO_SUCH_SCENARIO;
}
