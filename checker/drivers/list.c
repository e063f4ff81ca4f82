/* Commands on one list. Its items are the numbers from 1, in the order in which they are made. */
#include "driver.h"

enum { MOST_ITEMS = 4000 };

static void *list;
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
        fputs(data == NULL ? "NULL" : "unknown", report);
}

/* Prints the items, and whatever about the list disagrees with them. */
static void print_list(void *printed)
{
    struct checker_list header = lists->read_list(printed);
    unsigned length = 0;
    void *last = NULL;
    fputs("[", report);
    for (void *at = header.head; at != NULL; last = at, at = lists->read_node(at).next) {
        if (length++ > 2u * item_count + 1) {
            fputs(" ... without end", report);
            break;
        }
        struct checker_node node = lists->read_node(at);
        fputs(last != NULL ? " " : "", report);
        print_item(node.data);
        fputs(lists->doubly_linked && node.prev != last ? "(prev is wrong)" : "", report);
    }
    fputs("]", report);
    if (header.size != length)
        fprintf(report, " but size is %d", (int)header.size);
    if (last != NULL && header.tail != last)
        fputs(" but tail is not the last node", report);
}

/* A right list, made with none of the student's code, so that each function is judged alone. */
static void *given_list(int length)
{
    struct checker_list header = {NULL, NULL, length};
    void *node = header.head = length > 0 ? calloc(1, lists->node_size) : NULL;
    while (node != NULL) {
        void *next = --length > 0 ? calloc(1, lists->node_size) : NULL;
        lists->write_node(node, (struct checker_node){new_item(), next, header.tail});
        header.tail = node;
        node = next;
    }
    void *made = watch(calloc(1, lists->list_size));
    lists->write_list(made, header);
    return made;
}

static void append_list(int length)
{
    void *other = given_list(length);
    report_status("append_list", lists->append_list(list, other));
    print_list(other);
    fputs(" onto ", report);
}

static void remove_node(int index, bool free_data)
{
    void *node = lists->read_list(list).head;
    while (index-- > 0)
        node = lists->read_node(node).next;
    report_status("remove", lists->remove(list, node, free_data));
}

static void change(command_t command)
{
    if (is(command, "init")) {
        lists->init(list = uninitialised(lists->list_size));
    } else if (is(command, "given")) {
        list = given_list(command.number);
    } else if (is(command, "append")) {
        report_status("append", lists->append(list, new_item()));
    } else if (is(command, "prepend")) {
        report_status("prepend", lists->prepend(list, new_item()));
    } else if (is(command, "append-null")) {
        lists->append(list, NULL);
    } else if (is(command, "remove") || is(command, "remove-free")) {
        remove_node(command.number, is(command, "remove-free"));
    } else if (is(command, "pop")) {
        print_item(lists->pop_first(list));
        fputs(" from ", report);
    } else if (is(command, "append-self")) {
        lists->append_list(list, list);
    } else if (is(command, "append-list")) {
        append_list(command.number);
    }
    print_list(list);
}

void run_list_command(command_t command)
{
    if (is(command, "destroy") || is(command, "destroy-free")) {
        lists->destroy(list, is(command, "destroy-free"));
        fputs("destroyed", report);
    } else if (is(command, "header") && was_freed(list)) {
        fputs("the header was freed", report);
    } else if (is(command, "null")) {
        lists->init(NULL);
        lists->destroy(NULL, false);
        fprintf(report, "%d %d", lists->append(NULL, NULL), lists->prepend(NULL, NULL));
    } else {
        change(command);
    }
    for (int i = 0; i < item_count; i++)
        if (was_freed(items[i]))
            fprintf(report, ", %d freed", i + 1);
    fputs("\n", report);
}
