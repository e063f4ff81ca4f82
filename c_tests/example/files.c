#include "files.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int read_stream(FILE *stream, buffer_t *contents)
{
    for (size_t capacity = 1 << 16;; capacity *= 2) {
        unsigned char *grown = realloc(contents->bytes, capacity);
        if (grown == NULL)
            return -1;
        contents->bytes = grown;
        contents->length += fread(grown + contents->length, 1, capacity - contents->length, stream);
        if (contents->length < capacity)
            return ferror(stream) ? -1 : 0;
    }
}

/* Converts between UTF-8 and UTF-16, which at most doubles the length. The caller frees
 * `output->bytes`, after a failure too. */
static int convert(const char *from, const char *to, buffer_t input, buffer_t *output)
{
    size_t room = 2 * input.length + 1;
    *output = (buffer_t){malloc(room), room};
    if (output->bytes == NULL)
        return -1;
    iconv_t converter = iconv_open(to, from);
    if (converter == (iconv_t)-1)
        return -1;
    char *in = (char *)input.bytes, *out = (char *)output->bytes;
    bool failed = iconv(converter, &in, &input.length, &out, &room) == (size_t)-1;
    iconv_close(converter);
    output->length -= room;
    if (failed)
        errno = EILSEQ;
    return failed ? -1 : 0;
}

static bool starts_with(buffer_t text, const char *mark)
{
    return text.length >= strlen(mark) && memcmp(text.bytes, mark, strlen(mark)) == 0;
}

static int decode(buffer_t *text)
{
    bool little_endian = starts_with(*text, "\xFF\xFE");
    if (little_endian || starts_with(*text, "\xFE\xFF")) {
        buffer_t utf16 = *text;
        int status = convert(little_endian ? "UTF-16LE" : "UTF-16BE", "UTF-8", utf16, text);
        free(utf16.bytes);
        if (status != 0)
            return -1;
    }
    if (starts_with(*text, "\xEF\xBB\xBF")) {
        text->length -= 3;
        memmove(text->bytes, text->bytes + 3, text->length);
    }
    return 0;
}

int read_file(const char *path, buffer_t *contents)
{
    FILE *stream = fopen(path, "rb");
    if (stream == NULL)
        return -1;
    *contents = (buffer_t){NULL, 0};
    bool failed = read_stream(stream, contents) != 0 || decode(contents) != 0;
    int cause = errno;
    fclose(stream);
    if (failed)
        free(contents->bytes);
    errno = cause;
    return failed ? -1 : 0;
}

bool is_utf8(buffer_t text)
{
    buffer_t utf16;
    int status = convert("UTF-8", "UTF-16LE", text, &utf16);
    free(utf16.bytes);
    return status == 0;
}
