/* glvet.h, from C. */
#include "headless.h"
#include "scenario.h"
#include <glvet.h>
#include <pthread.h>

static int enable_line;

static void enable(GLenum capability) {
    enable_line = __LINE__, glEnable(capability);
}

static void list(void) {
    glvet_finding finding;
    CHECK(glvet_is_checking() && glvet_finding_count() == 0 && !glvet_get_finding(0, &finding));
    for (int i = 0; i < 2; i++) enable(GL_FOG);
    glViewport(0, 0, -1, 0);
    CHECK(glvet_finding_count() == 2 && glvet_get_finding(0, &finding) && !glvet_get_finding(0, NULL));
    CHECK(!strcmp(finding.rule, "state/fixed-function") && !strcmp(finding.call, "glEnable(cap=GL_FOG)"));
    CHECK(!strcmp(finding.function, "enable") && strstr(finding.file, "api.c") && (int)finding.line == enable_line);
    CHECK(finding.occurrences == 2 && finding.gl_error == GL_INVALID_ENUM && finding.severity == GLVET_SEVERITY_ERROR);

    glvet_clear_findings();
    CHECK(glvet_finding_count() == 0 && glGetError() == GL_INVALID_ENUM);
    enable(GL_LIGHTING);
    CHECK(glvet_get_finding(0, &finding) && finding.occurrences == 1 && strstr(finding.call, "GL_LIGHTING"));
    puts(glvet_version());
}

static void count(const glvet_finding *finding, void *calls) {
    CHECK(!strcmp(finding->command, "glEnable") && glvet_finding_count() > 0);
    ++*(int *)calls;
    glDisable(0);
}

static void callback(void) {
    int calls = 0;
    glvet_set_callback(count, &calls);
    for (int i = 0; i < 3; i++) enable(0);
    glvet_set_callback(NULL, NULL);
    enable(0);
    CHECK(calls == 3);
}

static void *flush(void *unused) {
    glFlush();
    return unused;
}

static void expectations(void) {
    glvet_expect_begin("*");
    glvet_expect_begin("driver/invalid-enum");
    enable(0);
    enable(0);
    glViewport(0, 0, -1, 0);
    CHECK(glvet_expect_end() == 2 && glGetError() == GL_INVALID_ENUM);
    pthread_t other;
    pthread_create(&other, NULL, flush, NULL);
    pthread_join(other, NULL);
    CHECK(glvet_expect_end() == 1);

    glvet_expect_begin("driver/invalid-enmu");
    enable(0);
    CHECK(glvet_expect_end() == 0);
}

static void returns_early(void) {
    glvet_expect_begin("driver/invalid-enum");
    enable(0);
}

static void run_test(void (*test)(void)) {
    glvet_clear_findings();
    test();
}

static void run_suite(void (*test)(void)) {
    run_test(test);
}

static void has_a_bug(void) {
    enable(GL_FOG);
}

static void left_open(void) {
    run_suite(returns_early);
    run_suite(has_a_bug);
    CHECK(glvet_finding_count() == 2);
}

static void open_at_exit(void) {
    returns_early();
}

static void expect_bad_enums(void) {
    glvet_expect_begin("driver/invalid-enum");
}

static void cleared_while_open(void) {
    expect_bad_enums();
    run_test(has_a_bug);
    CHECK(glvet_expect_end() == 1);
}

static void former_names(void) {
    const char *names[] = {"driver/invalid-enum", "driver", "driver/*", "state/fixed-function"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        glvet_expect_begin(names[i]);
        enable(GL_FOG);
        CHECK(glvet_expect_end() == 1 && glGetError() == GL_INVALID_ENUM && glvet_finding_count() == 0);
    }
    glvet_expect_begin("driver/invalid-value");
    enable(GL_FOG);
    CHECK(glvet_expect_end() == 0);
}

int main(int argc, char **argv) {
    CHECK(!glvet_is_checking());
    headless_context(NULL);
    SCENARIO(list)
    SCENARIO(callback)
    SCENARIO(expectations)
    SCENARIO(left_open)
    SCENARIO(open_at_exit)
    SCENARIO(cleared_while_open)
    SCENARIO(former_names)
    return NO_SUCH_SCENARIO;
}
