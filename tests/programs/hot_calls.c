/* A frame of valid calls, with counter.c preloaded. */
#define _GNU_SOURCE
#include "gallery/scene.h"
#include <dlfcn.h>

static GLuint textures[2], depth, buffer, sampler;

static void frame(int parity) {
    static const char pixels[64];
    glActiveTexture(GL_TEXTURE0 + parity);
    glBindTexture(GL_TEXTURE_2D, textures[parity]);
    glBindSampler(parity, parity ? sampler : 0);
    glUniform1i(0, parity);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, sizeof pixels, pixels, GL_STREAM_DRAW);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST + parity);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    /* Depth that is attached, sampled and not written. */
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depth, 0);
    glBindTexture(GL_TEXTURE_2D, depth);
    glDepthMask(GL_FALSE);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* With an argument, the first frames are counted too. */
int main(int argc, char **argv) {
    (void)argv;
    open_scene();
    depth = make_texture("depth");
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_DEPTH_COMPONENT16, 16, 16);
    glGenTextures(2, textures);
    glGenBuffers(1, &buffer);
    glGenSamplers(1, &sampler);
    /* The first thousand uploads are held against the heap. */
    for (int i = -500; i < 100; i++) {
        *(int *)dlsym(RTLD_DEFAULT, "is_counting") = i >= 2 || argc > 1;
        frame(i & 1);
    }
    const char *counters[] = {"allocations", "queries", "polls"};
    for (int i = 0; i < 3; i++) printf("%ld ", *(long *)dlsym(RTLD_DEFAULT, counters[i]));
    return 0;
}
