/* For builds that name this file: the code is in the library. The course's own headers need the
 * standard ones first, and a main that includes this file expects them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pattern_matching.h"
