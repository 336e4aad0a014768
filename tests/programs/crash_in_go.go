// Recovers from a fault of its own, and then crashes the driver. The glue that cgo writes has unused names.
package main

/*
#cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter -Wno-unused-variable -I${SRCDIR} -I${SRCDIR}/../../examples
#cgo LDFLAGS: -lEGL -lGL
#include "guarded.h"

static inline void upload(void) {
    drawing_context();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, guarded(768));
}
*/
import "C"

import "fmt"

var nothing *int

func fault() {
	defer func() { fmt.Println("recovered:", recover() != nil) }()
	fmt.Println(*nothing)
}

func main() {
	fault()
	C.upload()
}
