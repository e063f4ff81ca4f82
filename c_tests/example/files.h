/* Reading files as people save them. */
#ifndef EXAMPLE_FILES_H
#define EXAMPLE_FILES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    unsigned char *bytes; /* from malloc */
    size_t length;
} buffer_t;

/* Reads a whole file or pipe, less any byte-order mark. UTF-16 with a mark becomes UTF-8.
 * Returns 0, or -1 with errno set. */
int read_file(const char *path, buffer_t *contents);

bool is_utf8(buffer_t text);

#endif
