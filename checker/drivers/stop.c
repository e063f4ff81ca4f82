/* Reports how and where a run was cut short, in lines of these forms:
 *
 *   ! signal N    ! null       the signal, and whether it was for an address near 0
 *   ! out of steps             a command took more steps than it may
 *   ! allocation failed        the allocation that was to fail did; see heap.c
 *   ! cause TEXT               what the driver would not let pass
 *   ! frame HEX                an offset in the solution's library, innermost first
 *
 * Stdio is not safe in a handler, but the run is lost anyway and its last output is evidence. */
#define _GNU_SOURCE
#include "driver.h"

#include <dlfcn.h>
#include <signal.h>
#include <unistd.h>
#include <unwind.h>

enum { MOST_FRAMES = 2000 };

static void *library_base;
static bool finished;

static void *base_of(const void *address)
{
    Dl_info info;
    return dladdr(address, &info) != 0 ? info.dli_fbase : NULL;
}

static _Unwind_Reason_Code report_frame(struct _Unwind_Context *context, void *count)
{
    int interrupted = 0;
    char *address = (char *)_Unwind_GetIPInfo(context, &interrupted);
    /* A return address may already belong to the next line. */
    address -= !interrupted;
    if (base_of(address) == library_base) {
        fprintf(report, "! frame %zx\n", (size_t)(address - (char *)library_base));
        /* On a wrecked stack the next step may be the last. */
        fflush(report);
    }
    return ++*(int *)count < MOST_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

static void report_stack(void)
{
    int count = 0;
    fflush(report);
    _Unwind_Backtrace(report_frame, &count);
}

static void leave(void)
{
    /* The trace may be at its limit, and that is not what went wrong. */
    signal(SIGXFSZ, SIG_IGN);
    fflush(stdout);
    report_stack();
    _exit(1);
}

void stop(const char *cause)
{
    fprintf(report, "\n! cause %s\n", cause);
    leave();
}

void out_of_steps(void)
{
    fputs("\n! out of steps\n", report);
    leave();
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    (void)context;
    fprintf(report, "\n! signal %d\n", number);
    if (number == SIGSEGV && info->si_code == SEGV_MAPERR && (size_t)info->si_addr < 4096)
        fputs("! null\n", report);
    leave();
}

static void on_exit_call(void)
{
    if (!finished) {
        fputs("\n", report);
        report_stack();
    }
}

void finish(void)
{
    finished = true;
    fclose(report);
}

void catch_stops(const void *in_library)
{
    /* An endless recursion leaves no room on the usual stack. */
    static char stack[1 << 18];
    static const int signals[] = {SIGSEGV, SIGBUS,  SIGABRT, SIGFPE,
                                  SIGILL,  SIGTRAP, SIGPROF, SIGXFSZ};
    library_base = base_of(in_library);
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        sigaction(signals[i], &action, NULL);
    atexit(on_exit_call);
}
