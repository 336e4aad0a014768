/* Calls whose memory is too short if BAD is set, and otherwise just long enough. */
#define _GNU_SOURCE
#include "guarded.h"
#include "scenario.h"
#include <malloc.h>
#include <pthread.h>

static int bad;

static void upload(int side, GLenum format, const void *pixels) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, format, GL_UNSIGNED_BYTE, pixels);
}

static void last_page(void) { upload(16, bad ? GL_RGBA : GL_RGB, guarded(768)); }

static void heap_pixels(void) { upload(16, bad ? GL_RGBA : GL_RGB, calloc(1, 768)); }

static void mapped_pixels(void) { upload(512, bad ? GL_RGBA : GL_RGB, calloc(512 * 512, 3)); }

static void *allocate(void *bytes) { return calloc(1, (size_t)bytes); }

static void other_threads_heap(void) {
    pthread_t thread;
    void *pixels;
    CHECK(pthread_create(&thread, NULL, allocate, (void *)768) == 0 && pthread_join(thread, &pixels) == 0);
    upload(16, bad ? GL_RGBA : GL_RGB, pixels);
}

static void stack_pixels(void) {
    char pixels[768] = {0};
    upload(16, bad ? GL_RGBA : GL_RGB, pixels);
}

static void buffer_data(void) {
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, bad ? 96 : 24, calloc(1, 24), GL_STATIC_DRAW);
}

static void tight_upload(void) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, bad ? 4 : 1);
    upload(101, GL_RGB, calloc(101 * 101, 3));
}

static void tight_read(void) {
    glPixelStorei(GL_PACK_ALIGNMENT, bad ? 4 : 1);
    glReadPixels(0, 0, 101, 101, GL_RGB, GL_UNSIGNED_BYTE, malloc(101 * 101 * 3));
    _Exit(0); /* The heap may be damaged. */
}

static void texture_read(void) {
    upload(16, GL_RGBA, calloc(1, 1024));
    glGetTexImage(GL_TEXTURE_2D, 0, bad ? GL_RGBA : GL_RGB, GL_UNSIGNED_BYTE, guarded(768));
}

static void last_row_unpadded(void) { upload(5, GL_RGB, guarded(4 * 16 + 15 - bad)); }

static void skipped_rows(void) {
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 4 + bad);
    upload(16, GL_RGBA, guarded(20 * 64));
}

static void uniforms(void) {
    const char *source = "#version 330\nuniform vec4 c[8]; out vec4 o; void main() { o = c[0] + c[7]; }";
    GLuint program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &source);
    glProgramUniform4fv(program, glGetUniformLocation(program, "c"), bad ? 8 : 2, calloc(2, 16));
}

static void indices(void) { glDrawElements(GL_TRIANGLES, 3, bad ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT, guarded(6)); }

static void indexed_array(void) {
    const GLubyte order[] = {0, 1, bad ? 9 : 2};
    glVertexPointer(2, GL_FLOAT, 0, calloc(3, 8));
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, order);
}

static void array_indexed_from_buffer(void) {
    const GLubyte order[] = {0, 1, bad ? 9 : 2};
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 1);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof order, order, GL_STATIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, calloc(3, 8));
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, NULL);
}

static void several_draws(void) {
    glVertexPointer(2, GL_FLOAT, 0, calloc(6, 8));
    glMultiDrawArrays(GL_TRIANGLES, (GLint[]){0, 0}, (GLsizei[]){3, bad ? 12 : 6}, 2);
}

static void several_indexed_draws(void) {
    const void *starts[] = {guarded(6), guarded(bad ? 4 : 6)};
    glMultiDrawElements(GL_TRIANGLES, (GLsizei[]){3, 3}, GL_UNSIGNED_SHORT, starts, 2);
}

static void named_texture_read(void) {
    glBindTexture(GL_TEXTURE_2D, 1);
    upload(16, GL_RGBA, calloc(1, 1024));
    glGetTextureImage(1, 0, GL_RGBA, GL_UNSIGNED_BYTE, 1024, malloc(bad ? 768 : 1024));
    _Exit(0); /* The heap may be damaged. */
}

static void clear_value(void) { glClearBufferfv(GL_COLOR, 0, (GLfloat *)guarded(bad ? 12 : 16)); }

/* Hardened allocators and pools of fibres put such a page in front of a block. */
static void behind_guard_page(void) {
    char *block = aligned_alloc(4096, 2 * 4096);
    CHECK(block && mprotect(block, 4096, PROT_NONE) == 0);
    upload(16, GL_RGBA, memset(block + 4096, 0, 4096));
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, 0, block + 32, GL_STATIC_DRAW);
    CHECK(mprotect(block, 4096, PROT_READ | PROT_WRITE) == 0);
}

static void no_index_buffer(void) {
    glVertexPointer(2, GL_FLOAT, 0, calloc(3, 8));
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, bad ? NULL : calloc(3, 1));
}

/* The second array has no buffer, and its value is not used. Mesa draws that. */
static void array_without_buffer(void) {
    const char *vertex = "attribute vec4 tint; uniform bool is_tinted;"
                         "void main() { gl_Position = gl_Vertex; gl_FrontColor = is_tinted ? tint : vec4(1); }";
    GLuint program = glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex);
    GLubyte pixel[4];
    glUseProgram(program);
    glEnableVertexAttribArray(glGetAttribLocation(program, "tint"));
    glVertexPointer(2, GL_FLOAT, 0, (GLfloat[]){-1, -1, 3, -1, -1, 3});
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK(pixel[0] == 255);
}

/* All of these are correct. */
static void innocent(void) {
    /* Within a block, behind data that looks like the header of a small one. */
    size_t *arena = malloc(1 << 16);
    for (int i = 0; i < (1 << 13); i++) {
        arena[i] = 0x21;
    }
    upload(16, GL_RGBA, arena + 512);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, guarded(0));
    /* An array that nothing reads. */
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glTexCoordPointer(2, GL_FLOAT, 0, calloc(1, 8));
    glVertexPointer(2, GL_FLOAT, 0, guarded(48));
    glDrawArrays(GL_TRIANGLES, 3, 3);
    const GLubyte strip[] = {0, 1, 2, 255};
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, strip);
    /* Offsets that could be addresses. */
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 1);
    glBufferData(GL_PIXEL_PACK_BUFFER, 1 << 20, NULL, GL_STREAM_COPY);
    glReadPixels(0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, (void *)(1 << 19));
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1);
    upload(16, GL_RGBA, (void *)(1 << 19));
}

static void many_allocations(void) {
    size_t before = 0;
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, 2048, NULL, GL_STREAM_DRAW);
    for (int i = 0; i < 1000000; i++) {
        char *volatile block = calloc(1, 1 + i % 2000);
        glBufferSubData(GL_ARRAY_BUFFER, 0, 1 + i % 2000, block);
        free(block);
        before = i == 10000 ? mallinfo2().uordblks : before;
    }
    CHECK(mallinfo2().uordblks < before + (1 << 20));
}

int main(int argc, char **argv) {
    bad = getenv("BAD") != NULL;
    drawing_context();
    SCENARIO(last_page)
    SCENARIO(heap_pixels)
    SCENARIO(mapped_pixels)
    SCENARIO(other_threads_heap)
    SCENARIO(stack_pixels)
    SCENARIO(buffer_data)
    SCENARIO(tight_upload)
    SCENARIO(tight_read)
    SCENARIO(texture_read)
    SCENARIO(last_row_unpadded)
    SCENARIO(skipped_rows)
    SCENARIO(uniforms)
    SCENARIO(indices)
    SCENARIO(indexed_array)
    SCENARIO(array_indexed_from_buffer)
    SCENARIO(several_draws)
    SCENARIO(several_indexed_draws)
    SCENARIO(named_texture_read)
    SCENARIO(clear_value)
    SCENARIO(behind_guard_page)
    SCENARIO(no_index_buffer)
    SCENARIO(array_without_buffer)
    SCENARIO(innocent)
    SCENARIO(many_allocations)
    return NO_SUCH_SCENARIO;
}
