"""Bad calls, with GL reached through ctypes. The arguments name the functions to run."""

import ctypes
import sys
import threading

egl = ctypes.CDLL("libEGL.so.1")
gl = ctypes.CDLL("libGL.so.1")
egl.eglGetPlatformDisplay.restype = ctypes.c_void_p
egl.eglCreateContext.restype = ctypes.c_void_p
SURFACELESS, OPENGL_API = 0x31DD, 0x30A2
TEXTURE_3D, RGBA8, INVALID_OPERATION = 0x806F, 0x8058, 0x502


def make_context() -> None:
    display = ctypes.c_void_p(egl.eglGetPlatformDisplay(SURFACELESS, None, None))
    assert egl.eglInitialize(display, None, None) and egl.eglBindAPI(OPENGL_API)
    context = ctypes.c_void_p(egl.eglCreateContext(display, None, None, None))
    assert egl.eglMakeCurrent(display, None, None, context)


def allocate() -> None:
    gl.glBindTexture(TEXTURE_3D, 1)
    gl.glTexStorage3D(TEXTURE_3D, 4, RGBA8, 4, 4, 4)
    assert gl.glGetError() == INVALID_OPERATION


def sky() -> None:
    allocate()


def ground() -> None:
    allocate()


def threads() -> None:
    """One thread is still making bad calls when the interpreter shuts down."""
    started = threading.Event()
    # Even without glvet, memory is freed twice if that thread ends during the GL libraries' destructors. So they wait.
    libc = ctypes.CDLL(None)
    libc["__cxa_atexit"](libc.usleep, 200_000, None)

    def work(times: int) -> None:
        make_context()
        for _ in range(times):
            allocate()
            started.set()

    threading.Thread(target=work, args=[10**9], daemon=True).start()
    started.wait()
    others = [threading.Thread(target=work, args=[200]) for _ in range(3)]
    for thread in others:
        thread.start()
    for thread in others:
        thread.join()


def count_for_size() -> None:
    """The size is that of a std::vector only by chance."""
    array_buffer, static_draw, vertex_array, of_floats, points = 0x8892, 0x88E4, 0x8074, 0x1406, 0
    framebuffer, renderbuffer, first_colour = 0x8D40, 0x8D41, 0x8CE0
    gl.glBindRenderbuffer(renderbuffer, 1)
    gl.glRenderbufferStorage(renderbuffer, RGBA8, 1, 1)
    gl.glBindFramebuffer(framebuffer, 1)
    gl.glFramebufferRenderbuffer(framebuffer, first_colour, renderbuffer, 1)
    gl.glViewport(0, 0, 1, 1)
    numbers = (ctypes.c_float * 24)()
    gl.glBindBuffer(array_buffer, 1)
    gl.glBufferData(array_buffer, ctypes.c_long(len(numbers)), numbers, static_draw)
    gl.glEnableClientState(vertex_array)
    gl.glVertexPointer(3, of_floats, 0, None)
    gl.glDrawArrays(points, 0, 8)


def holding_the_lock() -> None:
    ctypes.PyDLL("libGL.so.1").glEnable(0)


make_context()
for name in sys.argv[1:] or ["allocate"]:
    globals()[name]()
