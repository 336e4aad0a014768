# One program with a bug, linked to an installed glvet in each way that must leave it checked.
cmake_minimum_required(VERSION 3.18)
project(linked C CXX)

set(EXAMPLES "${CMAKE_CURRENT_SOURCE_DIR}/../../../examples" CACHE PATH "The folder of volume.c")
add_compile_options(-Wall -Wextra -Werror)
add_link_options(LINKER:--as-needed)

find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
find_package(glvet 0.1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GLVET REQUIRED IMPORTED_TARGET glvet)

add_library(volume OBJECT "${EXAMPLES}/volume.c")
function(add_linked name)
  add_executable(${name} $<TARGET_OBJECTS:volume>)
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

add_linked(glvet_first glvet::glvet OpenGL::OpenGL OpenGL::EGL)
add_linked(gl_first OpenGL::OpenGL OpenGL::EGL glvet::glvet)
add_linked(pkg_config_first PkgConfig::GLVET OpenGL::OpenGL OpenGL::EGL)
add_linked(pkg_config_last OpenGL::OpenGL OpenGL::EGL PkgConfig::GLVET)

add_library(engine STATIC $<TARGET_OBJECTS:volume>)
target_link_libraries(engine PRIVATE OpenGL::OpenGL OpenGL::EGL glvet::glvet)
add_linked(through_a_library engine)

add_executable(unit_test "${EXAMPLES}/unit_test.cpp")
target_link_libraries(unit_test PRIVATE OpenGL::OpenGL OpenGL::EGL glvet::glvet)
