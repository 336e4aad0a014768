"""One bad call, with GL reached through ctypes."""

import ctypes

egl = ctypes.CDLL("libEGL.so.1")
gl = ctypes.CDLL("libGL.so.1")
egl.eglGetPlatformDisplay.restype = ctypes.c_void_p
egl.eglCreateContext.restype = ctypes.c_void_p
SURFACELESS, OPENGL_API = 0x31DD, 0x30A2
TEXTURE_3D, RGBA8, INVALID_OPERATION = 0x806F, 0x8058, 0x502

display = ctypes.c_void_p(egl.eglGetPlatformDisplay(SURFACELESS, None, None))
assert egl.eglInitialize(display, None, None) and egl.eglBindAPI(OPENGL_API)
context = ctypes.c_void_p(egl.eglCreateContext(display, None, None, None))
assert egl.eglMakeCurrent(display, None, None, context)
gl.glBindTexture(TEXTURE_3D, 1)
gl.glTexStorage3D(TEXTURE_3D, 4, RGBA8, 4, 4, 4)
assert gl.glGetError() == INVALID_OPERATION
