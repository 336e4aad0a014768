/* For the fake driver: a debug callback that calls GL when the outer call's error is already set. */
#include "headless.h"
#include "scenario.h"

static int messages;

static void on_message(void) {
    messages++;
    glFlush();
}

int main(void) {
    headless_context(NULL);
    glDebugMessageCallback((GLDEBUGPROC)on_message, NULL);
    glHint(0, GL_INVALID_ENUM);
    CHECK(glGetError() == GL_INVALID_ENUM && glGetError() == GL_NO_ERROR && messages == 1);
    return 0;
}
