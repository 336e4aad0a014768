// glvet::Expect, left by a return and by an exception.
#include "headless.h"
#include "scenario.h"
#include <glvet.h>

static void leave(bool by_throwing) {
    glvet::Expect expected("driver/invalid-enum");
    glEnable(GL_FOG);
    if (by_throwing) throw 1;
    CHECK(expected.end() == 1 && expected.end() == 1);
}

int main() {
    headless_context(NULL);
    leave(false);
    try {
        leave(true);
    } catch (int) {
        glEnable(GL_LIGHTING);
    }
}
