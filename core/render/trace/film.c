#include "render/trace/film.h"

#include "base/memory.h"

/* Light above this is white in any tone mapping. It stays in its pixel, or a glint would smear. */
#define BRIGHTEST_FILTERED 3.0F

bool fr_film_create(fr_job *job, fr_film *film, int width, int height, bool has_ground) {
    *film = (fr_film){.width = width, .height = height, .signals = has_ground ? FR_SIGNALS : FR_SIGNAL_SHADOW};
    film->pitch = (size_t)(width + 2 * FR_FILM_MARGIN - 1) / FR_FILM_MARGIN * FR_FILM_MARGIN;
    film->planes = (size_t)fr_signal_plane(film->signals);
    film->values =
        fr_alloc_zeroed(job, (size_t)height * film->planes * film->pitch + FR_FILM_MARGIN, sizeof(float));
    return film->values != NULL;
}

static void store_planes(const fr_film *film, int plane, int x, int y, quad value, size_t count) {
    float *at = fr_film_at(film, plane, x, y);
    for (size_t i = 0; i < count; i++)
        at[i * film->pitch] = value[i];
}

static float mean_of(quad color) {
    return (color[0] + color[1] + color[2]) * (1 / 3.0F);
}

/* `share` is one path's. Returns the light that is too bright to be filtered. */
static quad store_signal(const fr_film *film, int signal, int x, int y, quad light, quad albedo, float share) {
    float weight = mean_of(albedo);
    if (!(weight > (signal >= FR_SIGNAL_SHADOW ? 1e-12F : 1e-5F)))
        return (quad){0};
    float peak = quad_greatest3(light);
    quad excess = {0};
    if (signal <= FR_SIGNAL_SPECULAR && peak > BRIGHTEST_FILTERED)
        excess = light * (1 - BRIGHTEST_FILTERED / peak);
    light -= excess;
    float grey = mean_of(light) / weight;
    /* A channel with no albedo takes after the others, so that it does not darken its neighbours. */
    quad ratio = (light + 1e-3F * weight * grey) / (albedo + 1e-3F * weight);
    float noise = share < 1 ? (light[3] - grey * albedo[3]) / weight : grey; /* one path has no halves */
    /* Where the ground is seldom shaded, most pixels find no shadow at all, and so no noise. */
    float unseen = signal >= FR_SIGNAL_SHADOW ? 0.3F * share : 0;
    ratio[3] = noise * noise + unseen * unseen;
    albedo[3] = weight;
    store_planes(film, fr_signal_plane(signal) + FR_RATIO, x, y,
                 quad_min(quad_max(ratio, quad_splat(-1e9F)), quad_splat(1e9F)), 4);
    store_planes(film, fr_signal_plane(signal) + FR_ALBEDO, x, y, albedo, 4);
    return excess;
}

void fr_film_store(const fr_film *film, int x, int y, const fr_pixel_sums *sums, int paths) {
    float share = 1 / (float)paths;
    quad emitted = sums->emitted * share;
    float coverage = emitted[3];
    for (int signal = 0; signal < film->signals; signal++)
        emitted +=
            store_signal(film, signal, x, y, sums->light[signal] * share, sums->albedo[signal] * share, share);
    store_planes(film, FR_PLANE_EMITTED, x, y, emitted, 3);
    store_planes(film, FR_PLANE_UNLIT, x, y, sums->unlit * share, 3);
    store_planes(film, FR_PLANE_COVERAGE, x, y, (quad){coverage, 1}, 2);
    if (sums->unlit[3] > 1e-9F) {
        store_planes(film, FR_PLANE_NORMAL, x, y, sums->normal / sums->unlit[3], 3);
        store_planes(film, FR_PLANE_DEPTH, x, y, sums->depth / sums->unlit[3], 2);
    }
}
