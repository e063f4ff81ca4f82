/* Usage: driver LIBRARY list|automaton plain|garbage|valgrind MILLISECONDS */
#include "driver.h"

#include <dlfcn.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

FILE *report;
const struct checker_list_bridge *lists;
const struct checker_automaton_bridge *automata;

static char script[1 << 20];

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
    if (heap_mode != VALGRIND)
        set_limit(RLIMIT_AS, 1 << 30);
    /* In case the checker is killed, and cannot stop this. */
    alarm(120);
    /* Processor time, so that a busy machine fails nobody. */
    struct timeval time = {milliseconds / 1000, milliseconds % 1000 * 1000};
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = time}, NULL);
}

static void load(const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        fprintf(stderr, "%s\n", dlerror());
        exit(1);
    }
    lists = dlsym(library, "checker_list_bridge");
    automata = dlsym(library, "checker_automaton_bridge");
    struct checker_hooks *hooks = dlsym(library, "checker_hooks");
    *hooks = (struct checker_hooks){solution_malloc, solution_free, stop};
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

int main(int argc, char **argv)
{
    static char report_buffer[BUFSIZ], trace_buffer[BUFSIZ];
    FILE *commands = fopen("commands", "r");
    report = fopen("report", "w");
    if (argc != 5 || commands == NULL || report == NULL)
        return 1;
    if (fread(script, 1, sizeof script, commands) == sizeof script)
        return 1;
    fclose(commands);
    /* Off the heap, which the solution may wreck before they are flushed. */
    setvbuf(report, report_buffer, _IOFBF, BUFSIZ);
    setvbuf(stdout, trace_buffer, _IOFBF, BUFSIZ);

    heap_mode = *argv[3] == 'v' ? VALGRIND : *argv[3] == 'g' ? GARBAGE : PLAIN;
    set_limits(atoi(argv[4]));
    load(argv[1]);
    catch_stops(lists);

    for (char *line = script, *end; (end = strchr(line, '\n')) != NULL; line = end + 1) {
        *end = '\0';
        (*argv[2] == 'l' ? run_list_command : run_automaton_command)(parse(line));
        fflush(stdout);
        fprintf(report, "= %ld\n", (long)lseek(STDOUT_FILENO, 0, SEEK_CUR));
        fflush(report);
    }
    finish();
    if (heap_mode == VALGRIND)
        free_watched();
    return 0;
}
