/* One page of the list of assets, in the order of their ids. */
#ifndef API_ASSETS_PAGE_H
#define API_ASSETS_PAGE_H

#include "assets/id.h"

typedef struct api_listed_asset {
    api_asset_id id;
    uint64_t bytes;
} api_listed_asset;

typedef struct api_asset_page {
    api_asset_id after;       /* the page starts after this id; empty for the first page */
    size_t limit;             /* at least 1 */
    api_listed_asset *assets; /* room for `limit` */
    size_t count;
    bool more; /* there are assets after the last one */
} api_asset_page;

/* Takes the asset if it belongs on the page, whatever the order of the offers. */
void api_asset_page_offer(api_asset_page *page, const api_asset_id *id, uint64_t bytes);

#endif
