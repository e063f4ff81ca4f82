/* The tests are written once for both editions, as the reference solution is. */
#include "../checker/reference/dbllist/edition.h"
