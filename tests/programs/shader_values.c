/* What goes wrong in shaders over several draws: shader_values core|compat|es SCENARIO bad|good.
 * It prints what it can see of its results. */
#include "drawing.h"

#define VERTEX "layout(location = 0) in vec2 p; out vec2 uv; void main() { uv = p * .5 + .5; gl_Position = vec4(p, 0, 1); }"
#define COLOUR(value) "uniform float u; out vec4 colour; void main() { colour = vec4(vec3(" value "), 1); }"
#define SHOW "in vec2 uv; uniform sampler2D image; out vec4 colour; void main() { colour = texture(image, uv) + texture(image, uv + .1); }"

static void start(void) {
    GLuint array;
    new_context(), target(GL_RGBA8, 0), glViewport(0, 0, SIZE, SIZE);
    glGenVertexArrays(1, &array), glBindVertexArray(array);
    buffer(GL_ARRAY_BUFFER, 24, (float[]){-1, -1, 3, -1, -1, 3});
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL), glEnableVertexAttribArray(0);
}

static GLuint build(const char *vertex, const char *fragment) {
    program = glCreateProgram();
    add(GL_VERTEX_SHADER, vertex), add(GL_FRAGMENT_SHADER, fragment), glLinkProgram(program), glUseProgram(program);
    return program;
}

static void set(float value) { glUniform1f(glGetUniformLocation(program, "u"), value); }

static void print_pixels(void) {
    GLubyte pixels[SIZE * SIZE * 4];
    unsigned sum = 0;
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    for (unsigned i = 0; i < sizeof pixels; i++) sum = sum * 31 + pixels[i];
    printf("pixels %u, error %u\n", sum, glGetError());
}

static GLuint texture(GLenum format) {
    GLuint name;
    glGenTextures(1, &name), glBindTexture(GL_TEXTURE_2D, name), glTexStorage2D(GL_TEXTURE_2D, 1, format, SIZE, SIZE);
    return name;
}

static GLuint scene(void) {
    GLuint name;
    glGenFramebuffers(1, &name), glBindFramebuffer(GL_FRAMEBUFFER, name);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture(GL_RGBA16F), 0);
    return name;
}

/* The fault is in one pixel of one frame. */
static void spread(void) {
    GLuint first = scene(), second = build(VERTEX, SHOW), light = build(VERTEX, COLOUR("sqrt(distance(gl_FragCoord.xy, vec2(3.5, 5.5)) - u)"));
    for (int frame = 0; frame < 20; frame++) {
        glBindFramebuffer(GL_FRAMEBUFFER, first), glUseProgram(light), set(bad && frame == 13 ? .5f : 0);
        glDrawArrays(GL_TRIANGLES, 0, 3); /* makes the NaN */
        glBindFramebuffer(GL_FRAMEBUFFER, 1), glUseProgram(second), glDrawArrays(GL_TRIANGLES, 0, 3);
    }
}

static void unchecked_maker(void) {
    scene();
    build(VERTEX, bad ? "#version 400\nuniform double d; out vec4 colour; void main() { colour = vec4(sqrt(d)); }" : COLOUR("1"));
    glUniform1d(glGetUniformLocation(program, "d"), -1);
    for (int i = 0; i < 3; i++) glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindFramebuffer(GL_FRAMEBUFFER, 1), build(VERTEX, SHOW), glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* Draws are by then checked only now and then, so the fault lasts until a look has found it, or for long enough. */
static void late(void) {
    build(VERTEX, COLOUR("sqrt(u)"));
    for (int i = 0; i < 60000; i++) set(bad && i > 2000 ? -1 : 1), glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void immediate(void) {
    build("#version 110\nvoid main() { gl_FrontColor = vec4(1); gl_Position = vec4(normalize(gl_Vertex.xy), 0, 1); }",
          "#version 110\nvoid main() { gl_FragColor = gl_Color; }");
    glEnable(GL_DEPTH_TEST), glPointSize(9);
    glBegin(GL_TRIANGLES), glVertex2f(bad ? 0 : -1, 0), glVertex2f(1, 0), glVertex2f(0, 1), glEnd();
    GLfloat size;
    glGetFloatv(GL_POINT_SIZE, &size), printf("point size %g\n", size);
}

static void pipeline(void) {
    const char *vertex = "#version 410\nout gl_PerVertex { vec4 gl_Position; };" VERTEX, *fragment = "#version 410\n" COLOUR("sqrt(u)");
    GLuint name;
    glGenProgramPipelines(1, &name), glBindProgramPipeline(name);
    glUseProgramStages(name, GL_VERTEX_SHADER_BIT, glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
    glUseProgramStages(name, GL_FRAGMENT_SHADER_BIT, program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment));
    glProgramUniform1f(program, glGetUniformLocation(program, "u"), bad ? -1 : 1), glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void parts(void) {
    program = glCreateProgram();
    add(GL_VERTEX_SHADER, VERTEX), add(GL_FRAGMENT_SHADER, "\nfloat root(float x) { return sqrt(x); }");
    add(GL_FRAGMENT_SHADER, "float root(float x);" COLOUR("root(u)"));
    glLinkProgram(program), glUseProgram(program), set(bad ? -1 : 1), glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void effects(void) {
    GLuint count = 0, query, samples;
    GLfloat texels[SIZE * SIZE] = {0};
    build(VERTEX, "#version 430\nlayout(binding = 0) uniform atomic_uint count; layout(r32f) uniform image2D sums; uniform float u;"
                  "layout(std430) buffer Total { uint total; }; out vec4 colour; void main() { ivec2 at = ivec2(gl_FragCoord);"
                  "atomicCounterIncrement(count); atomicAdd(total, 2u); float sum = imageLoad(sums, at).x;"
                  "imageStore(sums, at, vec4(sum + 1)); colour = vec4(vec3(sqrt(u - sum)), 1); }");
    glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, buffer(GL_ATOMIC_COUNTER_BUFFER, 4, &count));
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer(GL_SHADER_STORAGE_BUFFER, 4, &count));
    glBindImageTexture(0, texture(GL_R32F), 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32F);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIZE, SIZE, GL_RED, GL_FLOAT, texels), glGenQueries(1, &query);
    for (int i = 0; i < 3; i++) {
        if (i == 1) glBeginQuery(GL_SAMPLES_PASSED, query);
        set(i - (bad && i == 2)), glDrawArrays(GL_TRIANGLES, 0, 3), glMemoryBarrier(GL_ALL_BARRIER_BITS);
        if (i == 1) glEndQuery(GL_SAMPLES_PASSED);
    }
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples), glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_FLOAT, texels);
    glGetBufferSubData(GL_ATOMIC_COUNTER_BUFFER, 0, 4, &count), printf("%u samples, %u counted, sum %g\n", samples, count, texels[9]);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 4, &count), printf("total %u\n", count);
}

static void many(void) {
    const char *texts[] = {COLOUR("sqrt(u)"), COLOUR("log(u)"), "\n\n" COLOUR("sqrt(u)")};
    for (int i = 0; i < 3; i++) build(VERTEX, texts[i]), set(-1), glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void from_file(void) {
    char text[1024] = "";
    FILE *file = fopen(getenv("SHADER"), "r");
    CHECK(file && fread(text, 1, sizeof text - 1, file) > 0);
    build(VERTEX, text), glDrawArrays(GL_TRIANGLES, 0, 3);
}

#define IF_PRINTF(line) "\n#ifdef GL_EXT_debug_printf\n" line "\n#endif\n"
#define USE_PRINTF IF_PRINTF("#extension GL_EXT_debug_printf : enable")

/* The bad form prints for each pixel. */
static void printing(void) {
    build(USE_PRINTF "layout(location = 0) in vec2 p; void main() { gl_Position = vec4(p, 0, 1);"
              IF_PRINTF("if (p.x > 0.) debugPrintfEXT(\"corner %.1v2f\\n\", p);") "}",
          USE_PRINTF "uniform float u; out vec4 colour; void main() { highp ivec2 at = ivec2(gl_FragCoord); colour = vec4(u);"
                     "if (u < 0. || at == ivec2(3, 5)) {"
              IF_PRINTF("debugPrintfEXT(\"at %v2d: %g %x %d\", at, u, ~0u, -70000); debugPrintfEXT(\"100%% gone\");") "discard;"
              IF_PRINTF("debugPrintfEXT(\"never\");") "} }");
    set(bad ? -1 : .75f), glClearColor(0, 1, 0, 1), glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < (bad ? 70 : 1); i++) glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void deleted(void) {
    GLuint first = glCreateProgram(), programs = 0;
    build(VERTEX, COLOUR("1")), glDeleteProgram(first), glDrawArrays(GL_TRIANGLES, 0, 3);
    for (GLuint name = 1; name < 10; name++) programs += glIsProgram(name);
    printf("programs: %u\n", programs);
    for (GLuint name = 1; name < 10; name++)
        if (!glIsProgram(name) && !glIsShader(name)) {
            glUseProgram(name);
            CHECK(glGetError() == GL_INVALID_VALUE);
        }
}

static void unguarded(void) { build(VERTEX, "void main() { debugPrintfEXT(1); }"); }

int main(int argc, char **argv) {
    read_arguments(argc, argv), start();
#define RUN(name) if (!strcmp(argv[2], #name)) return name(), print_pixels(), 0
    RUN(spread); RUN(unchecked_maker); RUN(late); RUN(immediate); RUN(pipeline); RUN(parts);
    RUN(effects); RUN(many); RUN(from_file); RUN(printing); RUN(deleted); RUN(unguarded);
    return NO_SUCH_SCENARIO;
}
