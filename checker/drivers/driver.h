/* A driver runs the commands on its command line against a student's code. The student's trace has
 * standard output to itself; the driver writes what it sees to a file named "report". */
#ifndef DRIVER_H
#define DRIVER_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../c_tests/edition.h"

extern FILE *report;
/* Only then does a driver free blocks that it merely takes to be the caller's: Valgrind needs that
 * to tell a leak, and survives a wrong guess. */
extern bool under_valgrind;

/* Each driver defines this. `argument` is what follows the colon in "name:argument". */
void run_command(const char *name, char *argument);

/* The student's code is compiled to call this for free, which shows what it takes to be its own. */
void watched_free(void *block);
/* Starts to watch a block. A watched block is only marked by watched_free, and stays readable. */
void *watch(void *block);
bool was_freed(const void *block);

/* A watched block of garbage, as the init functions must expect. */
void *uninitialised(size_t size);

#endif
