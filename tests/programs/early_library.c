/* A library whose constructor runs before glvet's, and whose destructor runs after the program's. */
#include "headless.h"

__attribute__((constructor)) static void construct(void) {
    headless_context(NULL);
    glActiveTexture(1);
}

__attribute__((destructor)) static void destruct(void) {
    glFrontFace(0);
}
