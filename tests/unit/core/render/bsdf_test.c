#include <criterion/criterion.h>
#include <math.h>

#include "render/material/maps.h"

static v3 vector_of(double x, double y, double z) {
    return v3_splat((const float[3]){(float)x, (float)y, (float)z});
}

static material_point white(float metallic, float roughness) {
    return (material_point){.base = vector_of(1, 1, 1),
                            .normal = vector_of(0, 0, 1),
                            .metallic = v_splat(metallic),
                            .roughness = v_splat(roughness),
                            .ior = v_splat(1.5F),
                            .specular = v_splat(1),
                            .specular_color = vector_of(1, 1, 1),
                            .coat_normal = vector_of(0, 0, 1)};
}

static bsdf seen_at(const material_point *m, double NoV) {
    bsdf b;
    bsdf_prepare(&b, m, vector_of(sqrt(1 - NoV * NoV), 0, NoV), BSDF_COAT | BSDF_SHEEN);
    return b;
}

/* By the midpoint rule over half of the hemisphere, which owes nothing to the tables or to importance sampling.
 */
static double reflected(const bsdf *b) {
    enum { RINGS = 96, SECTORS = 256 };
    double sum = 0;
    for (int ring = 0; ring < RINGS; ring++) {
        double polar = (ring + 0.5) * M_PI / 2 / RINGS;
        for (int sector = 0; sector < SECTORS; sector += FR_LANES) {
            v3 l = vector_of(0, 0, cos(polar));
            for (int lane = 0; lane < FR_LANES; lane++) {
                l.x[lane] = (float)(sin(polar) * cos((sector + lane + 0.5) * M_PI / SECTORS));
                l.y[lane] = (float)(sin(polar) * sin((sector + lane + 0.5) * M_PI / SECTORS));
            }
            reflectance r = bsdf_evaluate(b, l);
            for (int lane = 0; lane < FR_LANES; lane++)
                sum += (r.diffuse.x[lane] + r.specular.x[lane]) * sin(polar);
        }
    }
    return sum * M_PI * M_PI / (RINGS * SECTORS);
}

Test(bsdf, a_white_surface_returns_all_of_a_uniform_light) {
    for (int kind = 0; kind < 7; kind++)
        for (int step = 0; step < 9; step++) {
            float roughness = (const float[]){0.35F, 0.66F, 1}[step / 3];
            double NoV = (const double[]){0.25, 0.6, 1}[step % 3];
            material_point m = white(kind < 3 ? 0.5F * (float)kind : 0, roughness);
            m.clearcoat = v_splat(kind == 3 ? 1 : 0);
            m.sheen_color = v3_all(v_splat(kind == 4 ? 1 : 0));
            m.clearcoat_roughness = m.sheen_roughness = m.roughness;
            m.transmission = v_splat(kind == 5 ? 0.7F : 0);
            m.ior = v_splat(kind == 6 ? 2.4F : 1.5F);
            bsdf b = seen_at(&m, NoV);
            double albedos = b.diffuse.x[0] + b.specular.x[0] + b.sheen.x[0] + b.coat[0] + b.transmitted.x[0];
            cr_expect_float_eq(albedos, 1, 1e-5);
            double total = reflected(&b) + b.transmitted.x[0];
            cr_expect_float_eq(total, 1, 0.008, "kind %d, roughness %g, NoV %g: %g", kind, roughness, NoV,
                               total);
        }
}

Test(bsdf, a_smooth_dielectric_reflects_what_its_index_and_specular_factors_say) {
    material_point m = white(0, 0);
    m.ior = v_splat(2);
    m.specular = v_splat(0.5F);
    m.specular_color = vector_of(1, 0.25, 20);
    bsdf b = seen_at(&m, 1);
    cr_expect_float_eq(b.specular.x[0], 0.5 / 9, 1e-4);
    cr_expect_float_eq(b.specular.y[0], 0.125 / 9, 1e-4);
    cr_expect_float_eq(b.specular.z[0], 0.5, 1e-4);
    cr_expect_float_eq(b.diffuse.x[0], 0.5, 1e-4); /* less the greatest channel */
    b = seen_at(&m, 0.3);
    cr_expect_float_eq(b.specular.x[0], 0.5 * (1.0 / 9 + 8.0 / 9 * pow(0.7, 5)), 1e-3);
}

Test(bsdf, a_clear_coat_reflects_by_fresnel_and_dims_what_is_under_it) {
    material_point m = white(1, 0);
    m.clearcoat = v_splat(0.5F);
    bsdf b = seen_at(&m, 0.4);
    double fresnel = 0.5 * (0.04 + 0.96 * pow(0.6, 5));
    cr_expect_float_eq(b.coat[0], fresnel, 1e-3);
    cr_expect_float_eq(b.under_coat[0], 1 - fresnel, 1e-3);
    cr_expect_float_eq(b.specular.x[0], 1 - fresnel, 1e-3);
}

/* That extension has f0 = specular, and a diffuse colour that is scaled by 1 - max(specular). */
Test(bsdf, specular_glossiness_is_a_dielectric_of_infinite_index) {
    fr_appearance material = fr_default_appearance;
    material.color = (fr_color){0.5F, 0.5F, 0.5F, 1};
    material.ior = 0;
    material_point m;
    material_begin(&m, &material);
    m.normal = m.coat_normal = vector_of(0, 0, 1);
    material_apply_map(&m, &material, FR_SLOT_SPECULAR_GLOSSINESS,
                       (const vfloat[4]){v_splat(0.6F), v_splat(0.3F), v_splat(0), v_splat(0.95F)});
    cr_expect_float_eq(m.roughness[0], 0.05, 1e-6);
    bsdf b = seen_at(&m, 1);
    cr_expect_float_eq(b.specular.y[0], 0.3, 1e-3);
    cr_expect_float_eq(b.diffuse.y[0], 0.5 * 0.4, 1e-3);
}

/* KHR_materials_sheen's fit, at an alpha of 1/4. */
static double sheen_fit(double x) {
    return 23.671975 / (1 + 3.545515 * pow(x, 0.18123125)) - 1.58178563 * x - 4.62380063;
}

Test(bsdf, sheen_follows_the_formula_of_its_extension) {
    material_point m = white(0, 1);
    m.base = vector_of(0, 0, 0);
    m.sheen_color = vector_of(0.8, 0, 0);
    m.sheen_roughness = v_splat(0.5F);
    bsdf b = seen_at(&m, 0.6);
    double sine = sin((acos(0.6) + acos(0.28)) / 2);
    double D = (2 + 4) * pow(sine, 4) / (2 * M_PI);
    double V = 1 / ((1 + exp(2 * sheen_fit(0.5) - sheen_fit(0.4)) + exp(sheen_fit(0.28))) * 4 * 0.6 * 0.28);
    cr_expect_float_eq(bsdf_evaluate(&b, vector_of(0.96, 0, 0.28)).diffuse.x[0], 0.8 * D * V * 0.28, 1e-5);
}

Test(bsdf, the_vector_functions_agree_with_the_c_library) {
    for (int i = 1; i < 2000; i++) {
        float x = (float)i * 0.0137F;
        vfloat sine;
        vfloat cosine;
        v_sincos_turns(v_splat(x - 9), &sine, &cosine);
        cr_assert_float_eq(sine[0], sin(2 * M_PI * (x - 9)), 1e-6);
        cr_assert_float_eq(cosine[0], cos(2 * M_PI * (x - 9)), 1e-6);
        cr_assert_float_eq(v_log2(v_splat(x))[0], log2((double)x), 1e-6);
        cr_assert_float_eq(v_exp2(v_splat(x - 9))[0] / exp2((double)(x - 9)), 1, 1e-6);
    }
}
