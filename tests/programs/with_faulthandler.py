"""A crash in the driver, with faulthandler enabled "first" or "last"."""

import ctypes
import faulthandler
import sys

egl = ctypes.CDLL("libEGL.so.1")
gl = ctypes.CDLL("libGL.so.1")
egl.eglGetPlatformDisplay.restype = ctypes.c_void_p
egl.eglCreateContext.restype = ctypes.c_void_p
SURFACELESS, OPENGL_API, ARRAY_BUFFER, STATIC_DRAW = 0x31DD, 0x30A2, 0x8892, 0x88E4

if sys.argv[1] == "first":
    faulthandler.enable()
display = ctypes.c_void_p(egl.eglGetPlatformDisplay(SURFACELESS, None, None))
assert egl.eglInitialize(display, None, None) and egl.eglBindAPI(OPENGL_API)
context = ctypes.c_void_p(egl.eglCreateContext(display, None, None, None))
assert egl.eglMakeCurrent(display, None, None, context)
faulthandler.enable()
gl.glBindBuffer(ARRAY_BUFFER, 1)
gl.glBufferData(ARRAY_BUFFER, 64, 4096, STATIC_DRAW)  # the upload
