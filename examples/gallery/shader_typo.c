/* A shader has a typo, and nobody reads its log.
 * Finding: shader-failed/compile */
#include "scene.h"

int main(void) {
    open_scene();
    glUseProgram(make_program("#version 330\nout vec4 color;\nvoid main() { colour = vec4(1); }"));
    return 0;
}
