/* The list functions. */
#include "../support/check.h"
#include "suites.h"

static slist_t list_of(char *letters)
{
    slist_t list;
    memset(&list, 0xAB, sizeof list);
    slist_init(&list);
    for (; *letters != '\0'; letters++)
        CHECK(slist_append(&list, letters) == 0);
    return list;
}

static const char *letters_in(const slist_t *list)
{
    static char letters[16];
    char *end = letters;
    check_links(list);
    FOR_EACH(node, list)
        *end++ = node->data != NULL ? *(char *)node->data : '0';
    *end = '\0';
    return letters;
}

static void both_ends_take_data_and_null(void)
{
    slist_t list = list_of("");
    CHECK_TEXT(letters_in(&list), "");
    CHECK(slist_prepend(&list, "b") == 0);
    CHECK_TEXT(letters_in(&list), "b");
    CHECK(slist_append(&list, "c") == 0 && slist_prepend(&list, "a") == 0);
    CHECK(slist_append(&list, NULL) == 0 && slist_prepend(&list, NULL) == 0);
    CHECK_TEXT(letters_in(&list), "0abc0");
    slist_destroy(&list, SLIST_LEAVE_DATA);
}

static void destroy_leaves_an_empty_usable_list(void)
{
    slist_t *list = malloc(sizeof *list);
    *list = list_of("ab");
    slist_destroy(list, SLIST_LEAVE_DATA);
    CHECK_TEXT(letters_in(list), "");
    CHECK(slist_append(list, malloc(8)) == 0 && slist_append(list, NULL) == 0);
    slist_destroy(list, SLIST_FREE_DATA);
    slist_destroy(list, SLIST_FREE_DATA);
    CHECK_TEXT(letters_in(list), "");
    free(list);
}

static void c_code_may_make_and_free_nodes(void)
{
    slist_t list = list_of("a");
    free(list.head);
    list.head = list.tail = calloc(1, sizeof *list.head);
    CHECK(slist_append(&list, "b") == 0);
    CHECK_TEXT(letters_in(&list), "0b");
    slist_destroy(&list, SLIST_LEAVE_DATA);
}

static void a_null_list_is_an_error(void)
{
    slist_init(NULL);
    slist_destroy(NULL, SLIST_FREE_DATA);
    CHECK_ERROR(slist_append(NULL, "a"), -1, EINVAL);
    CHECK_ERROR(slist_prepend(NULL, "a"), -1, EINVAL);
}

#ifdef DBLLIST_H
static void remove_takes_a_node_from_anywhere(void)
{
    slist_t list = list_of("abcd");
    CHECK(dbllist_remove(&list, list.head->next, DBLLIST_LEAVE_DATA) == 0);
    CHECK_TEXT(letters_in(&list), "acd");
    CHECK(dbllist_remove(&list, list.tail, DBLLIST_LEAVE_DATA) == 0);
    CHECK_TEXT(letters_in(&list), "ac");
    CHECK(dbllist_remove(&list, list.head, DBLLIST_LEAVE_DATA) == 0);
    CHECK_ERROR(dbllist_remove(NULL, list.head, DBLLIST_LEAVE_DATA), -1, EINVAL);
    CHECK_ERROR(dbllist_remove(&list, NULL, DBLLIST_LEAVE_DATA), -1, EINVAL);
    CHECK_TEXT(letters_in(&list), "c");
    list.head->data = malloc(8);
    CHECK(dbllist_remove(&list, list.head, DBLLIST_FREE_DATA) == 0);
    CHECK_TEXT(letters_in(&list), "");
}
#else
static void pop_first_empties_the_list_in_order(void)
{
    slist_t list = list_of("ab");
    CHECK(*(char *)slist_pop_first(&list) == 'a');
    CHECK_TEXT(letters_in(&list), "b");
    CHECK(*(char *)slist_pop_first(&list) == 'b');
    CHECK(slist_pop_first(&list) == NULL && slist_pop_first(NULL) == NULL);
    CHECK_TEXT(letters_in(&list), "");
}

static void append_list_shares_data_but_not_nodes(void)
{
    slist_t to = list_of(""), from = list_of("ab"), empty = list_of("");
    CHECK(slist_append_list(&to, &from) == 0 && slist_append_list(&to, &empty) == 0);
    CHECK(to.head != from.head && to.head->data == from.head->data);
    CHECK(slist_append_list(&to, &to) == 0 && slist_append_list(&empty, &empty) == 0);
    CHECK_ERROR(slist_append_list(&to, NULL), -1, EINVAL);
    CHECK_ERROR(slist_append_list(NULL, &from), -1, EINVAL);
    CHECK_TEXT(letters_in(&from), "ab");
    slist_destroy(&from, SLIST_LEAVE_DATA);
    CHECK_TEXT(letters_in(&to), "abab");
    slist_destroy(&to, SLIST_LEAVE_DATA);
}
#endif

void list_suite(void)
{
    RUN(both_ends_take_data_and_null);
    RUN(destroy_leaves_an_empty_usable_list);
    RUN(c_code_may_make_and_free_nodes);
    RUN(a_null_list_is_an_error);
#ifdef DBLLIST_H
    RUN(remove_takes_a_node_from_anywhere);
#else
    RUN(pop_first_empties_the_list_in_order);
    RUN(append_list_shares_data_but_not_nodes);
#endif
}
