/* Usage: driver LIBRARY list|automaton plain|garbage|valgrind MILLISECONDS STEPS
 *
 * The run may take MILLISECONDS of processor time, and each of its commands STEPS basic blocks. */
#include "driver.h"

#include <dlfcn.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

FILE *report;
const struct checker_list_bridge *lists;
const struct checker_automaton_bridge *automata;

static char script[1 << 20];

#if ADDRESS_SANITIZER
/* A finding ends the run as a crash does. The heap stays as it is without the sanitizer, and these
 * limits stand in for the one on address space, of which the sanitizer reserves terabytes. */
const char *__asan_default_options(void)
{
    return "abort_on_error=1:symbolize=0:detect_leaks=0:max_malloc_fill_size=0:"
           "allocator_may_return_null=1:max_allocation_size_mb=1024:hard_rss_limit_mb=1024:"
           "verify_asan_link_order=0";
}
#endif

bool is_argument(const void *pointer)
{
    return (size_t)pointer - (size_t)script < sizeof script;
}

void report_status(const char *function, int status)
{
    if (status != 0)
        fprintf(report, "? %s %d\n", function, status);
}

static void set_limit(int resource, rlim_t most)
{
    setrlimit(resource, &(struct rlimit){most, most});
}

static void set_limits(int milliseconds)
{
    set_limit(RLIMIT_CORE, 0);
    set_limit(RLIMIT_FSIZE, 4 << 20);
    if (heap_mode != VALGRIND && !ADDRESS_SANITIZER)
        set_limit(RLIMIT_AS, 1 << 30);
    /* In case the checker is killed, and cannot stop this. */
    alarm(300);
    /* Processor time, so that a busy machine fails nobody. */
    struct timeval time = {milliseconds / 1000, milliseconds % 1000 * 1000};
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = time}, NULL);
}

/* Returns the solution's counter of steps. */
static long *load(const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        fprintf(stderr, "%s\n", dlerror());
        exit(1);
    }
    lists = dlsym(library, "checker_list_bridge");
    automata = dlsym(library, "checker_automaton_bridge");
    struct checker_hooks *hooks = dlsym(library, "checker_hooks");
    *hooks = (struct checker_hooks){hooks->steps_left, out_of_steps,  must_fail, solution_malloc,
                                    solution_realloc,  solution_free, stop};
    return hooks->steps_left;
}

/* Decodes the line in place. */
static command_t parse(char *line)
{
    char *rest = strchr(line, ' ');
    *rest++ = '\0';
    int number = (int)strtol(rest, &rest, 10);
    char *hex = rest + 1;
    size_t length = strlen(hex) / 2;
    for (size_t i = 0; i < length; i++)
        hex[i] = (char)strtol((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    hex[length] = '\0';
    return (command_t){line, number, (unsigned char *)hex, length};
}

static void run(command_t command, bool on_list)
{
    /* A caller that is told of a failure goes no further. */
    if (has_allocation_failed())
        return;
    if (is(command, "fail-allocation"))
        fail_allocation(command.number);
    else if (is(command, "blocks"))
        fprintf(report, "%ld\n", blocks_in_use);
    else
        (on_list ? run_list_command : run_automaton_command)(command);
}

int main(int argc, char **argv)
{
    static char report_buffer[BUFSIZ], trace_buffer[BUFSIZ];
    FILE *commands = fopen("commands", "r");
    report = fopen("report", "w");
    if (argc != 6 || commands == NULL || report == NULL)
        return 1;
    if (fread(script, 1, sizeof script, commands) == sizeof script)
        return 1;
    fclose(commands);
    /* Off the heap, which the solution may wreck before they are flushed. */
    setvbuf(report, report_buffer, _IOFBF, BUFSIZ);
    setvbuf(stdout, trace_buffer, _IOFBF, BUFSIZ);

    heap_mode = *argv[3] == 'v' ? VALGRIND : *argv[3] == 'g' ? GARBAGE : PLAIN;
    set_limits(atoi(argv[4]));
    long *steps_left = load(argv[1]), most_steps = atol(argv[5]);
    catch_stops(lists);

    for (char *line = script, *end; (end = strchr(line, '\n')) != NULL; line = end + 1) {
        *end = '\0';
        *steps_left = most_steps;
        run(parse(line), *argv[2] == 'l');
        fflush(stdout);
        fprintf(report, "= %ld %ld\n", (long)lseek(STDOUT_FILENO, 0, SEEK_CUR),
                most_steps - *steps_left);
        fflush(report);
    }
    finish();
    if (heap_mode == VALGRIND)
        free_watched();
    return 0;
}
