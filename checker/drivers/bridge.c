/* The only code that sees a student's headers. Every name of its own starts with checker_. */
#include "bridge.h"

/* The course's headers count on these. */
#include <stdio.h>
#include <stdlib.h>

#ifdef CHECKER_AUTOMATON
#include "pattern_matching.h"
#else
#include "slist.h"
#endif

#ifdef CHECKER_DOUBLY_LINKED
#define CHECKER_LIST(name) dbllist_##name
#define CHECKER_MODE(free_data) ((free_data) ? DBLLIST_FREE_DATA : DBLLIST_LEAVE_DATA)
#else
#define CHECKER_LIST(name) slist_##name
#define CHECKER_MODE(free_data) ((free_data) ? SLIST_FREE_DATA : SLIST_LEAVE_DATA)
#endif

static struct checker_list checker_read_list(void *checker_p)
{
    CHECKER_LIST(t) *checker_l = checker_p;
    return (struct checker_list){checker_l->head, checker_l->tail, checker_l->size};
}

static void checker_write_list(void *checker_p, struct checker_list checker_new)
{
    CHECKER_LIST(t) *checker_l = checker_p;
    checker_l->head = checker_new.head;
    checker_l->tail = checker_new.tail;
    checker_l->size = checker_new.size;
}

static struct checker_node checker_read_node(void *checker_p)
{
    CHECKER_LIST(node_t) *checker_n = checker_p;
#ifdef CHECKER_DOUBLY_LINKED
    return (struct checker_node){checker_n->data, checker_n->next, checker_n->prev};
#else
    return (struct checker_node){checker_n->data, checker_n->next, NULL};
#endif
}

static void checker_write_node(void *checker_p, struct checker_node checker_new)
{
    CHECKER_LIST(node_t) *checker_n = checker_p;
    checker_n->data = checker_new.data;
    checker_n->next = checker_new.next;
#ifdef CHECKER_DOUBLY_LINKED
    checker_n->prev = checker_new.prev;
#endif
}

static void checker_list_init(void *checker_l)
{
    CHECKER_LIST(init)(checker_l);
}

static void checker_list_destroy(void *checker_l, int checker_free_data)
{
    CHECKER_LIST(destroy)(checker_l, CHECKER_MODE(checker_free_data));
}

static int checker_append(void *checker_l, void *checker_data)
{
    return CHECKER_LIST(append)(checker_l, checker_data);
}

static int checker_prepend(void *checker_l, void *checker_data)
{
    return CHECKER_LIST(prepend)(checker_l, checker_data);
}

#ifdef CHECKER_DOUBLY_LINKED
static int checker_remove(void *checker_l, void *checker_n, int checker_free_data)
{
    return dbllist_remove(checker_l, checker_n, CHECKER_MODE(checker_free_data));
}
#define CHECKER_IS_DOUBLY_LINKED 1
#define CHECKER_EDITION_FUNCTIONS NULL, NULL, checker_remove
#else
static void *checker_pop_first(void *checker_l)
{
    return slist_pop_first(checker_l);
}

static int checker_append_list(void *checker_to, void *checker_from)
{
    return slist_append_list(checker_to, checker_from);
}
#define CHECKER_IS_DOUBLY_LINKED 0
#define CHECKER_EDITION_FUNCTIONS checker_pop_first, checker_append_list, NULL
#endif

/* By position, since a field's name may be a student's macro. */
CHECKER_EXPORT const struct checker_list_bridge checker_list_bridge = {
    CHECKER_IS_DOUBLY_LINKED, sizeof(CHECKER_LIST(t)), sizeof(CHECKER_LIST(node_t)),
    checker_read_list,        checker_read_node,       checker_write_list,
    checker_write_node,       checker_list_init,       checker_list_destroy,
    checker_append,           checker_prepend,         CHECKER_EDITION_FUNCTIONS};

#ifdef CHECKER_AUTOMATON
static void **checker_root(void *checker_pm)
{
    return (void **)&((pm_t *)checker_pm)->zerostate;
}

static void checker_write_fail(void *checker_p, void *checker_fail)
{
    ((pm_state_t *)checker_p)->fail = checker_fail;
}

static struct checker_state checker_read_state(void *checker_p)
{
    pm_state_t *checker_s = checker_p;
    return (struct checker_state){checker_s->id, checker_s->depth, checker_s->fail,
                                  checker_s->_transitions};
}

static struct checker_edge checker_read_edge(void *checker_p)
{
    pm_labeled_edge_t *checker_e = checker_p;
    return (struct checker_edge){checker_e->label, checker_e->state};
}

static struct checker_match checker_read_match(void *checker_p)
{
    pm_match_t *checker_m = checker_p;
    return (struct checker_match){(const char *)checker_m->pattern, checker_m->start_pos,
                                  checker_m->end_pos, checker_m->fstate};
}

static int checker_init(void *checker_pm)
{
    return pm_init(checker_pm);
}

static int checker_addstring(void *checker_pm, unsigned char *checker_bytes, size_t checker_n)
{
    return pm_addstring(checker_pm, checker_bytes, checker_n);
}

static int checker_make(void *checker_pm)
{
    return pm_makeFSM(checker_pm);
}

static int checker_goto_set(void *checker_from, unsigned char checker_symbol, void *checker_to)
{
    return pm_goto_set(checker_from, checker_symbol, checker_to);
}

static void *checker_goto_get(void *checker_from, unsigned char checker_symbol)
{
    return pm_goto_get(checker_from, checker_symbol);
}

static void *checker_search(void *checker_from, unsigned char *checker_bytes, size_t checker_n)
{
    return pm_fsm_search(checker_from, checker_bytes, checker_n);
}

static void checker_destroy(void *checker_pm)
{
    pm_destroy(checker_pm);
}

CHECKER_EXPORT const struct checker_automaton_bridge checker_automaton_bridge = {
    sizeof(pm_t),       checker_root,   checker_write_fail, checker_read_state, checker_read_edge,
    checker_read_match, checker_init,   checker_addstring,  checker_make,       checker_goto_set,
    checker_goto_get,   checker_search, checker_destroy};
#endif
