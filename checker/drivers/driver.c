#include "driver.h"

#include <sys/resource.h>
#include <sys/time.h>

FILE *report;
bool under_valgrind;

static struct {
    void *block;
    bool freed;
} watched[4096];
static size_t watched_count;

void *watch(void *block)
{
    if (watched_count == sizeof watched / sizeof *watched)
        abort();
    return watched[watched_count++].block = block;
}

bool was_freed(const void *block)
{
    for (size_t i = 0; i < watched_count; i++)
        if (watched[i].block == block)
            return watched[i].freed;
    return false;
}

void watched_free(void *block)
{
    for (size_t i = 0; i < watched_count; i++) {
        if (watched[i].block != block)
            continue;
        if (watched[i].freed) {
            fputs("a block was freed twice\n", report);
            abort();
        }
        watched[i].freed = true;
        return;
    }
    free(block);
}

void *uninitialised(size_t size)
{
    return watch(memset(malloc(size), 0xAB, size));
}

static void set_limit(int resource, rlim_t most)
{
    setrlimit(resource, &(struct rlimit){most, most});
}

int main(int argc, char **argv)
{
    set_limit(RLIMIT_CORE, 0);
    set_limit(RLIMIT_FSIZE, 4 << 20);
    under_valgrind = getenv("UNDER_VALGRIND") != NULL;
    if (!under_valgrind) {
        set_limit(RLIMIT_AS, 1 << 30);
        /* Processor time, so that a busy machine fails nobody. */
        setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_usec = 500000}, NULL);
    }
    if ((report = fopen("report", "w")) == NULL)
        return 1;
    /* What was written before a crash is part of the evidence. */
    setvbuf(report, NULL, _IONBF, 0);
    setvbuf(stdout, NULL, _IONBF, 0);

    for (int i = 1; i < argc; i++) {
        char *argument = argv[i] + strcspn(argv[i], ":");
        if (*argument == ':')
            *argument++ = '\0';
        run_command(argv[i], argument);
    }
    fputs("end\n", report);
    fclose(report);
    while (under_valgrind && watched_count > 0)
        free(watched[--watched_count].block);
    return 0;
}
