//! Calls of EGL and GLX that fail.
