/* A test program is a set of scenarios, of which its first argument picks one. */
#ifndef SCENARIO_H
#define SCENARIO_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                 \
    do {                                                                 \
        if (!(condition)) {                                              \
            printf("%s:%d: failed: %s\n", __FILE__, __LINE__, #condition); \
            exit(99);                                                    \
        }                                                                \
    } while (0)

#define SCENARIO(name)                            \
    if (argc > 1 && strcmp(argv[1], #name) == 0) { \
        name();                                   \
        return 0;                                 \
    }

#define NO_SUCH_SCENARIO 98

#endif
