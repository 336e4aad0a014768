"""Two mistakes through each of the popular bindings. The argument names one."""

import contextlib
import importlib
import os
import sys

os.environ["PYOPENGL_PLATFORM"] = "egl"


def with_moderngl() -> None:
    context = importlib.import_module("moderngl").create_context(standalone=True, backend="egl")
    context.enable_direct(1)  # moderngl, first
    context.enable_direct(1)  # moderngl, second


def with_pyopengl() -> None:
    context = importlib.import_module("moderngl").create_context(standalone=True, backend="egl")
    gl = importlib.import_module("OpenGL.GL")
    with contextlib.suppress(gl.GLError):
        gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, -1, 1, 0, gl.GL_RGBA, gl.GL_BYTE, None)  # pyopengl, first
    with contextlib.suppress(gl.GLError):
        gl.glTexImage2D(gl.GL_TEXTURE_2D, 0, gl.GL_RGBA, -1, 1, 0, gl.GL_RGBA, gl.GL_BYTE, None)  # pyopengl, second
    context.release()


def with_pyglet() -> None:
    window = importlib.import_module("pyglet.window").Window(visible=False)
    gl = importlib.import_module("pyglet.gl")
    with contextlib.suppress(gl.GLException):
        gl.glEnable(1)  # pyglet, first
    with contextlib.suppress(gl.GLException):
        gl.glEnable(1)  # pyglet, second
    window.close()


globals()["with_" + sys.argv[1]]()
