#include "assets/page.h"

/* The index of the first asset whose id is not before `id`. */
static size_t place_of(const api_asset_page *page, const api_asset_id *id) {
    size_t low = 0, high = page->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(page->assets[middle].id.text, id->text) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void api_asset_page_offer(api_asset_page *page, const api_asset_id *id, uint64_t bytes) {
    size_t place = place_of(page, id);
    if (strcmp(id->text, page->after.text) <= 0 ||
        (place < page->count && strcmp(page->assets[place].id.text, id->text) == 0))
        return;
    if (page->count == page->limit)
        page->more = true;
    else
        page->count++;
    if (place == page->limit)
        return;
    memmove(page->assets + place + 1, page->assets + place, (page->count - 1 - place) * sizeof *page->assets);
    page->assets[place] = (api_listed_asset){*id, bytes};
}
