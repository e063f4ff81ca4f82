/* Shows where the trace goes: each step prints its name and then makes one state.
 * The argument names the file that standard output is reopened on. */
#define _POSIX_C_SOURCE 200809L
#include <unistd.h>

#include "pattern_matching.h"

static void step(const char *name)
{
    pm_t pm;
    printf("%s\n", name);
    if (pm_init(&pm) != 0 || pm_addstring(&pm, (unsigned char *)name, 1) != 0)
        exit(1);
    pm_destroy(&pm);
}

int main(int argc, char **argv)
{
    int original = dup(STDOUT_FILENO);
    step("default");
    if (argc != 2 || freopen(argv[1], "w", stdout) == NULL)
        return 1;
    step("freopen");
    fflush(stdout);
    dup2(original, STDOUT_FILENO);
    step("restored");
    pm_set_trace(NULL);
    step("off");
    pm_set_trace(stdout);
    step("set");
    return 0;
}
