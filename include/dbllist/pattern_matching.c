#include "pattern_matching.h" /* For builds that name this file: the code is in the library. */
