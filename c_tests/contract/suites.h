#ifndef SUITES_H
#define SUITES_H

void list_suite(void);
void automaton_suite(void);
void search_suite(void);
void foreign_suite(void);
void trace_suite(void);

#endif
