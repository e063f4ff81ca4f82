/* Commands on one list. Its items are the numbers from 1, in the order in which they are made. */
#include "driver.h"

enum { MOST_ITEMS = 1000 };

static slist_t *list;
static void *items[MOST_ITEMS];
static int item_count;

static void *new_item(void)
{
    return items[item_count++] = uninitialised(1);
}

static void print_item(const void *data)
{
    int i = 0;
    while (i < item_count && items[i] != data)
        i++;
    if (i < item_count)
        fprintf(report, "%d", i + 1);
    else
        fputs(data == NULL ? "NULL" : "?", report);
}

/* Prints the items, and whatever about the list disagrees with them. */
static void print_list(const slist_t *printed)
{
    unsigned length = 0;
    slist_node_t *last = NULL;
    fputs("[", report);
    for (slist_node_t *node = printed->head; node != NULL; last = node, node = node->next) {
        if (length++ > 2u * item_count + 1) {
            fputs(" ... without end", report);
            break;
        }
        fputs(last != NULL ? " " : "", report);
        print_item(node->data);
#ifdef DBLLIST_H
        fputs(node->prev != last ? "(prev is wrong)" : "", report);
#endif
    }
    fputs("]", report);
    if (printed->size != length)
        fprintf(report, " but size is %u", printed->size);
    if (last != NULL && printed->tail != last)
        fputs(" but tail is not the last node", report);
}

static slist_t *new_list(void)
{
    slist_t *made = uninitialised(sizeof *made);
    slist_init(made);
    return made;
}

static void print_status(int status)
{
    if (status != 0)
        fprintf(report, "returned %d, ", status);
}

static slist_destroy_t mode_named(const char *name)
{
    return strstr(name, "free") != NULL ? SLIST_FREE_DATA : SLIST_LEAVE_DATA;
}

/* The commands that change the list. */
static void change(const char *name, int number)
{
    if (strcmp(name, "init") == 0) {
        list = new_list();
    } else if (strcmp(name, "append") == 0) {
        print_status(slist_append(list, new_item()));
    } else if (strcmp(name, "prepend") == 0) {
        print_status(slist_prepend(list, new_item()));
    } else if (strcmp(name, "append-null") == 0) {
        print_status(slist_append(list, NULL));
#ifdef DBLLIST_H
    } else if (strcmp(name, "remove") == 0 || strcmp(name, "remove-free") == 0) {
        slist_node_t *node = list->head;
        while (number-- > 0)
            node = node->next;
        print_status(dbllist_remove(list, node, mode_named(name)));
#else
    } else if (strcmp(name, "pop") == 0) {
        print_item(slist_pop_first(list));
        fputs(" from ", report);
    } else if (strcmp(name, "append-self") == 0) {
        print_status(slist_append_list(list, list));
    } else if (strcmp(name, "append-list") == 0) {
        slist_t *other = new_list();
        while (number-- > 0)
            slist_append(other, new_item());
        print_status(slist_append_list(list, other));
        print_list(other);
        fputs(" onto ", report);
        slist_destroy(other, SLIST_LEAVE_DATA);
#endif
    }
    print_list(list);
}

void run_command(const char *name, char *argument)
{
    if (strcmp(name, "destroy") == 0 || strcmp(name, "destroy-free") == 0) {
        slist_destroy(list, mode_named(name));
        fputs("destroyed", report);
    } else if (strcmp(name, "header") == 0) {
        if (was_freed(list))
            fputs("the header was freed", report);
        else
            print_list(list);
    } else if (strcmp(name, "null") == 0) {
        slist_init(NULL);
        slist_destroy(NULL, SLIST_LEAVE_DATA);
        fprintf(report, "%d %d", slist_append(NULL, NULL), slist_prepend(NULL, NULL));
    } else {
        change(name, atoi(argument));
    }
    for (int i = 0; i < item_count; i++)
        if (was_freed(items[i]))
            fprintf(report, ", %d freed", i + 1);
    fputs("\n", report);
}
