/* Pins the binary interface of pmatch.h, which must stand alone as C99 and C++11.
 * Prints the library's version. */
#include "pmatch.h"

#include <stdio.h>

#define PIN(condition) ((void)sizeof(char[(condition) ? 1 : -1]))

int main(void)
{
    PIN(sizeof(pmatch_match_t) == sizeof(size_t) + 16 && offsetof(pmatch_match_t, pattern) == 0);
    PIN(offsetof(pmatch_match_t, start) == sizeof(size_t));
    PIN(offsetof(pmatch_match_t, end) == sizeof(size_t) + 8);

    PIN(sizeof(pmatch_options_t) == 5 * sizeof(size_t) && offsetof(pmatch_options_t, flags) == 0);
    PIN(offsetof(pmatch_options_t, ignore_chars) == sizeof(size_t));
    PIN(offsetof(pmatch_options_t, joiners) == 3 * sizeof(size_t));

    PIN(PMATCH_LEFTMOST_LONGEST == 1 && PMATCH_LEFTMOST_FIRST == 2);
    PIN(PMATCH_IGNORE_CASE == 4 && PMATCH_WHOLE_WORDS == 8);
    PIN(PMATCH_NORMALIZE == 16 && PMATCH_IGNORE_ACCENTS == 32);
    PIN(PMATCH_LOOSE_SPACES == 64 && PMATCH_UNSPACED == 128);
    PIN(PMATCH_ENGINE_VECTOR == 0x100 && PMATCH_ENGINE_HASHED == 0x200);
    PIN(PMATCH_ENGINE_DFA == 0x300 && PMATCH_ENGINE_COMPACT == 0x400);
    PIN(PMATCH_ISA_PORTABLE == 0x1000 && PMATCH_ISA_AVX2 == 0x2000 && PMATCH_ISA_AVX512 == 0x3000);
    PIN(PMATCH_ISA_NEON == 0x4000);

    PIN(PMATCH_OK == 0 && PMATCH_ERROR_ARGUMENT == 1 && PMATCH_ERROR_FLAGS == 2);
    PIN(PMATCH_ERROR_EMPTY_PATTERN == 3 && PMATCH_ERROR_INVALID_UTF8 == 4);
    PIN(PMATCH_ERROR_TOO_LARGE == 5 && PMATCH_ERROR_NO_MEMORY == 6
        && PMATCH_ERROR_UNSUPPORTED == 7);
    PIN(PMATCH_ERROR_REPLACEMENT_COUNT == 8 && PMATCH_ERROR_WRITE == 9
        && PMATCH_ERROR_INTERNAL == 10 && PMATCH_ERROR_SET == 11);
    PIN(PMATCH_NO_MATCH == 16 && PMATCH_ERROR_OPTION == 17);
    PIN(PMATCH_ERROR_EXCEPTION == 18 && PMATCH_ERROR_SHORT_PATTERN == 19);

    PIN(PMATCH_CHARS_IGNORE == 1 && PMATCH_CHARS_JOINERS == 2 && PMATCH_CHARS_EQUATE == 3);
    PIN(PMATCH_OPTION_COVER == 101 && PMATCH_OPTION_HOSTS == 102);
    PIN(PMATCH_OPTION_LOOSE_PUNCTUATION == 103);
    PIN(PMATCH_OPTION_EDITS == 104 && PMATCH_OPTION_MISMATCHES == 105);

    return puts(pmatch_version()) < 0;
}
