/* Each rule of the course interface, for whichever edition's headers are on the include path. */
#include "suites.h"

int main(void)
{
    list_suite();
    automaton_suite();
    search_suite();
    foreign_suite();
    trace_suite();
    return 0;
}
