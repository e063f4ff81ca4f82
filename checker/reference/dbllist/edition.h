/* Lets code that is written with the slist names compile against either edition. */
#ifndef EDITION_H
#define EDITION_H

#include "slist.h"

#ifdef DBLLIST_H
#define slist_t dbllist_t
#define slist_node_t dbllist_node_t
#define slist_destroy_t dbllist_destroy_t
#define SLIST_LEAVE_DATA DBLLIST_LEAVE_DATA
#define SLIST_FREE_DATA DBLLIST_FREE_DATA
#define slist_head dbllist_head
#define slist_tail dbllist_tail
#define slist_size dbllist_size
#define slist_next dbllist_next
#define slist_data dbllist_data
#define slist_init dbllist_init
#define slist_destroy dbllist_destroy
#define slist_append dbllist_append
#define slist_prepend dbllist_prepend
#endif

#endif
