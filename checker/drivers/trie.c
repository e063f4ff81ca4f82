/* Commands that look at the states. They find them through the structs, so that they need none of
 * the student's functions, and name each by its place in a breadth-first walk. */
#include "driver.h"

enum { MOST_STATES = 20000, MOST_EDGES = 1000, NO_STATE = -1, STRANGE_STATE = -2 };

static struct {
    void *address;
    int parent;
    unsigned char label;
} states[MOST_STATES];
static int state_count;

static int place_of(const void *state)
{
    for (int i = 0; i < state_count; i++)
        if (states[i].address == state)
            return i;
    return state == NULL ? NO_STATE : STRANGE_STATE;
}

static int read_edges(void *state, struct checker_edge edges[MOST_EDGES])
{
    void *transitions = automata->read_state(state).transitions;
    void *at = transitions != NULL ? lists->read_list(transitions).head : NULL;
    int count = 0;
    for (; at != NULL; at = lists->read_node(at).next) {
        if (count == MOST_EDGES)
            stop("left a list of transitions that does not end");
        edges[count++] = automata->read_edge(lists->read_node(at).data);
    }
    return count;
}

/* An edge to a state that is known, such as the textbook's loops at the root, is left out. */
static void find_states(void *root)
{
    struct checker_edge edges[MOST_EDGES];
    states[0].address = root;
    state_count = 1;
    for (int parent = 0; parent < state_count; parent++) {
        int count = read_edges(states[parent].address, edges);
        for (int i = 0; i < count && state_count < MOST_STATES; i++) {
            if (place_of(edges[i].state) != STRANGE_STATE)
                continue;
            states[state_count].address = edges[i].state;
            states[state_count].parent = parent;
            states[state_count++].label = edges[i].label;
        }
    }
}

static void print_states(bool with_links)
{
    for (int i = 0; i < state_count; i++) {
        struct checker_state state = automata->read_state(states[i].address);
        fprintf(report, "%d %d %d %d %d\n", states[i].parent, states[i].label, (int)state.id,
                (int)state.depth, with_links ? place_of(state.fail) : NO_STATE);
    }
}

static void print_gotos(command_t symbols)
{
    for (int i = 0; i < state_count; i++) {
        for (size_t j = 0; j < symbols.length; j++) {
            int found = place_of(automata->goto_get(states[i].address, symbols.bytes[j]));
            fprintf(report, "%d %d %d\n", i, symbols.bytes[j], found);
        }
    }
}

/* Gives a state a new edge, to the last state. */
static void set_edge(void *from, unsigned char symbol)
{
    struct checker_edge edges[MOST_EDGES];
    void *to = states[state_count - 1].address;
    int before = read_edges(from, edges);
    report_status("pm_goto_set", automata->goto_set(from, symbol, to));
    int after = read_edges(from, edges), right = 0;
    for (int i = 0; i < after; i++)
        right += edges[i].label == symbol && edges[i].state == to;
    fprintf(report, "edges gained: %d, with that symbol and target: %d\n", after - before, right);
}

static void walk(void *state, command_t label)
{
    for (size_t i = 0; i < label.length && state != NULL; i++)
        state = automata->goto_get(state, label.bytes[i]);
    fputs(state != NULL ? "a state\n" : "NULL\n", report);
}

void run_trie_command(command_t command, void *root)
{
    find_states(root);
    if (is(command, "states") || is(command, "links"))
        print_states(is(command, "links"));
    else if (is(command, "goto-get"))
        print_gotos(command);
    else if (is(command, "goto-set") && command.number < state_count)
        set_edge(states[command.number].address, command.bytes[0]);
    else if (is(command, "walk"))
        walk(root, command);
    else if (is(command, "cut-links"))
        for (int i = 1; i < state_count; i++)
            automata->write_fail(states[i].address, root);
}
