/* A fixed set of copies between ranks: each slot of this rank mirrors one item of some rank, itself
   included. It is planned once and then moves data of any item size, by messages between partners only.
   Ranks must start their routes in the same order. */
#ifndef BASE_ROUTE_H
#define BASE_ROUTE_H

#include "base/team.h"

typedef struct route route;

/* Where an item lives. */
typedef struct address {
    int rank;
    local_index index;
} address;

/* Collective. Slot i will mirror the item at origins[i]. The route lives as long as `owner`. */
acefmm_status route_create(team *t, pool *owner, const address *origins, local_index slots, route **created);

/* Makes room for items of up to `item_bytes`. A team_check must follow before the route is next used. */
acefmm_status route_reserve(route *r, size_t item_bytes);

/* Items to slots, in two halves so that work can go between. The arrays must not overlap. */
void route_start(route *r, const void *items, void *slots, size_t item_bytes);
void route_finish(route *r, void *slots, size_t item_bytes);

/* Slots back to their items. route_add sums `width` doubles an item, in an order that is always the same. */
void route_return(route *r, const void *slots, void *items, size_t item_bytes);
void route_add(route *r, const double *slots, double *items, size_t width);

/* Collective, for set-up: items to slots through buffers that are freed again. */
acefmm_status route_fetch(const route *r, const void *items, void *slots, size_t item_bytes);

#endif
