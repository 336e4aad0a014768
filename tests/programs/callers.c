/* Bad calls that reach GL by way of helpers, loaders, loops and recursion. */
#include "headless.h"
#include "scenario.h"

#define APART __attribute__((noinline))

static APART void allocate(int levels) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, levels, GL_RGBA8, 8, 8);
}

static APART void load_ui(void) {
    allocate(9);
}

static APART void load_terrain(void) {
    allocate(12);
}

static void helper(void) {
    for (int i = 0; i < 3; i++) load_ui(), load_terrain();
}

/* As glad's debug build writes it. */
static APART void glad_debug_impl_glEnable(GLenum capability) {
    glEnable(capability);
    glGetError();
}

static void loader(void) {
    glad_debug_impl_glEnable(GL_FOG); /* first */
    glad_debug_impl_glEnable(GL_FOG); /* second */
}

static void enums(void) {
    for (int i = 0; i < 10; i++) glEnable(i % 2 ? GL_FOG : GL_LIGHTING);
}

static void numbers(void) {
    for (int i = 1; i < 10; i++) glViewport(0, 0, -i, 1);
}

static void countless_enums(void) {
    for (GLenum i = 0; i < 100000; i++) glEnable(0x10000000 + i);
}

static void descend(int depth) {
    glEnable(GL_FOG);
    if (depth > 0) descend(depth - 1);
}

static void recursion(void) {
    descend(2000);
}

static void branch(int depth) {
    glEnable(GL_FOG);
    if (depth == 0) return;
    branch(depth - 1);
    branch(depth - 1);
    branch(depth - 1);
}

static void tree(void) {
    branch(9);
}

/* The frames differ in size from call to call. */
static APART void with_scratch_space(int size) {
    volatile char scratch[size];
    scratch[0] = 0;
    glEnable(GL_FOG + scratch[0]);
}

static void frames_of_any_size(void) {
    for (int size = 1; size < 5000; size += 50) with_scratch_space(size); /* small */
    for (int size = 5000; size > 0; size -= 50) with_scratch_space(size); /* large */
}

static void groups_and_frames(void) {
    EGLDisplay display = headless_display();
    EGLConfig config;
    EGLint count;
    CHECK(eglChooseConfig(display, (EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE}, &config, 1, &count));
    EGLSurface surface = eglCreatePbufferSurface(display, config, NULL);
    CHECK(eglMakeCurrent(display, surface, surface, eglGetCurrentContext()));
    for (int i = 0; i < 2; i++) CHECK(eglSwapBuffers(display, surface));
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "shadows");
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "closed");
    glPopDebugGroup();
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, 5, "trees and more");
    glEnable(GL_FOG);
}

int main(int argc, char **argv) {
    headless_context(NULL);
    SCENARIO(helper)
    SCENARIO(loader)
    SCENARIO(enums)
    SCENARIO(numbers)
    SCENARIO(countless_enums)
    SCENARIO(recursion)
    SCENARIO(tree)
    SCENARIO(frames_of_any_size)
    SCENARIO(groups_and_frames)
    return NO_SUCH_SCENARIO;
}
