/* The host's floating-point environment changes no result, and is the host's again in callbacks
 * and on return. */

#define _GNU_SOURCE
#include <fenv.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "check.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW, FLUSH_DENORMALS = 0x8040 };

static int is_hostile(void) {
#ifdef __SSE__
    if ((_mm_getcsr() & FLUSH_DENORMALS) != FLUSH_DENORMALS || fegetexcept() != TRAPS) return 0;
#endif
    return fegetround() == FE_UPWARD;
}

static double spacing_at(int32_t dimensions, const double *point, void *hostile) {
    (void)dimensions, (void)point;
    CHECK(is_hostile() == *(int *)hostile);
    return 0.045;
}

static int32_t progress(const char *stage, double fraction, void *hostile) {
    (void)stage, (void)fraction;
    CHECK(is_hostile() == *(int *)hostile);
    return 0;
}

static covol_mesh *optimised(int hostile, int threads) {
    covol_mesh *mesh = box();
    covol_spacing *spacing = NULL;
    covol_options *options = NULL;
    OK(covol_spacing_create_callback(spacing_at, &hostile, NULL, &spacing));
    OK(covol_options_create(&options));
    OK(covol_options_set_int(options, "threads", threads));
    OK(covol_options_set_progress(options, progress, &hostile, NULL));
    OK(covol_mesh_optimise(mesh, spacing, options));
    covol_options_free(options);
    covol_spacing_free(spacing);
    return mesh;
}

int main(void) {
    covol_mesh *calm = optimised(0, 1);
    CHECK(rows_of(calm, "points") > 10000);

    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    feenableexcept(TRAPS);
#ifdef __SSE__
    _mm_setcsr(_mm_getcsr() | FLUSH_DENORMALS);
#endif
    covol_mesh *hostile = optimised(1, 3);
    CHECK(same_mesh(calm, hostile));
    CHECK(is_hostile() && fetestexcept(FE_ALL_EXCEPT) == 0);
    covol_mesh_free(calm);
    covol_mesh_free(hostile);
    return 0;
}
