// A program with old bugs in every kind of function. Each argument names a new one.
#include "headless.h"
#include <functional>
#include <string>
#include <vector>

#define APART __attribute__((noinline))

static std::string wanted;

#ifdef SHIFTED
#line 500
#endif

namespace {
struct Ui {
    APART void init(const char *name, int) { glEnable(GL_FOG), puts(name); }
};
struct Renderer {
    APART void init(const char *name, int) { glEnable(GL_FOG), puts(name); }
};
}

template <class T> struct Texture {
    APART void upload(const T *) { glEnable(GL_LIGHTING), glFlush(); }
};

static APART void glad_debug_impl_glEnable(GLenum capability) {
    glEnable(capability), glGetError();
}

static APART void resize(int width) {
    glViewport(0, 0, width, 1), glFlush();
}

static void inlined() {
    glDisable(GL_FOG);
}

APART void ends_in_the_call() {
    glFlush();
    glDisable(GL_LIGHTING);
}

APART void old_code() {
    [] { glEnable(GL_TEXTURE_2D); }();
    glad_debug_impl_glEnable(GL_ALPHA_TEST);
    resize(-1);
    glLineWidth(-1);
    if (wanted == "same_function") glLineWidth(-2);
    if (wanted == "other_enum") glad_debug_impl_glEnable(GL_NORMALIZE);
    glFlush();
}

APART void new_code() {
    if (wanted == "lambda") [] { glEnable(GL_TEXTURE_2D); }();
    if (wanted == "loader") glad_debug_impl_glEnable(GL_ALPHA_TEST);
    if (wanted == "helper") resize(-1);
    if (wanted == "method") Renderer().init("", 0);
    glFlush();
}

int main(int argc, char **argv) {
    wanted = argc > 1 ? argv[1] : "";
    headless_context(NULL);
    new_code();
    old_code();
    Ui().init("", 0);
    Texture<std::vector<float>>().upload(nullptr);
    inlined();
    ends_in_the_call();
#ifdef SHIFTED
    std::function<void()>([] { glFlush(); })();
#endif
    std::function<void()>([] { glEnable(GL_COLOR_MATERIAL), glFlush(); })();
}
