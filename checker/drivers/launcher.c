/* The first process of a sandbox. It runs one command after another there, since a new sandbox for
 * each would cost several times what the command does.
 *
 * A request is these strings, each ended by a NUL: milliseconds, a count, and that many arguments.
 * The answer is a line: the status, negative for a signal, and the microseconds of processor time.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

/* From the first process of a PID namespace, this reaches just the others in that namespace. */
static void kill_the_others(int number)
{
    (void)number;
    kill(-1, SIGKILL);
}

static char *next_string(void)
{
    char *text = NULL;
    if (getdelim(&text, &(size_t){0}, '\0', stdin) < 0)
        _exit(0);
    return text;
}

static long next_number(void)
{
    char *text = next_string();
    long number = atol(text);
    free(text);
    return number;
}

static void redirect(int descriptor, const char *path, int flags)
{
    if (dup2(open(path, flags | O_CLOEXEC, 0600), descriptor) < 0)
        _exit(126);
}

static int run(char **command, long milliseconds)
{
    pid_t child = fork();
    if (child < 0)
        _exit(1);
    if (child == 0) {
        setsid();
        redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
        redirect(STDOUT_FILENO, "stdout", O_WRONLY | O_CREAT);
        redirect(STDERR_FILENO, "stderr", O_WRONLY | O_CREAT);
        execvp(command[0], command);
        perror(command[0]);
        _exit(127);
    }
    struct timeval time = {milliseconds / 1000, milliseconds % 1000 * 1000};
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = time}, NULL);
    int status = 0;
    waitpid(child, &status, 0);
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    /* Nothing may still run while the checker reads the folder. */
    do
        kill_the_others(0);
    while (wait(NULL) > 0 || errno != ECHILD);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

static long long microseconds_used(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    timeradd(&usage.ru_utime, &usage.ru_stime, &usage.ru_utime);
    return usage.ru_utime.tv_sec * 1000000LL + usage.ru_utime.tv_usec;
}

int main(int argc, char **argv)
{
    /* A process that cannot be dumped cannot be traced either, nor its pipes be opened. */
    if (argc != 2 || getpid() != 1 || chdir(argv[1]) != 0 || prctl(PR_SET_DUMPABLE, 0) != 0) {
        fputs("usage: launcher FOLDER, as the first process of a PID namespace\n", stderr);
        return 1;
    }
    struct sigaction on_time = {.sa_handler = kill_the_others, .sa_flags = SA_RESTART};
    sigaction(SIGALRM, &on_time, NULL);
    dprintf(STDOUT_FILENO, "ready\n");
    for (;;) {
        long milliseconds = next_number(), count = next_number();
        char **command = calloc(count + 1, sizeof *command);
        if (command == NULL)
            return 1;
        for (long i = 0; i < count; i++)
            command[i] = next_string();
        long long before = microseconds_used();
        int status = run(command, milliseconds);
        dprintf(STDOUT_FILENO, "%d %lld\n", status, microseconds_used() - before);
        for (long i = 0; i < count; i++)
            free(command[i]);
        free(command);
    }
}
