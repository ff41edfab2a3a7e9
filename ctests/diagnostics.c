/* Codes and places, the effective spacing, and a callback that reads the mesh of its call. */

#include "check.h"

#include <math.h>

#define SAME(text, expected) CHECK(strcmp((text), (expected)) == 0)

static covol_domain *ring(const double *points) {
    covol_domain *domain = NULL;
    OK(covol_domain_create(NULL, &domain));
    OK(covol_domain_add_ring(domain, 4, points, NULL, 0));
    return domain;
}

static void errors(void) {
    const double bow[] = {0, 0, 4, 2, 4, 0, 0, 2};
    covol_domain *domain = ring(bow);
    SAME(covol_last_code(COVOL_THE_ERROR), "");
    CHECK(covol_domain_check(domain, NULL) == COVOL_ERROR_DOMAIN);
    SAME(covol_last_code(COVOL_THE_ERROR), "outline_crosses");
    SAME(covol_last_message(COVOL_THE_ERROR), covol_last_error());
    const double *position = covol_last_position(COVOL_THE_ERROR);
    CHECK(position && position[0] == 2 && position[1] == 1);
    covol_domain_free(domain);

    FILE *file = fopen("diagnostics.msh", "w");
    CHECK(file && fputs("MSHID=3\nNDIMS=2\nPOINT=1\n0;zero;0\n", file) >= 0 && fclose(file) == 0);
    covol_mesh *mesh = NULL;
    CHECK(covol_mesh_read("diagnostics.msh", NULL, &mesh) == COVOL_ERROR_FORMAT);
    SAME(covol_last_file(COVOL_THE_ERROR), "diagnostics.msh");
    CHECK(covol_last_line(COVOL_THE_ERROR) == 4 && !covol_last_position(COVOL_THE_ERROR));

    covol_set_last_error(COVOL_ERROR_ARGUMENT, "depths", NULL);
    SAME(covol_last_code(COVOL_THE_ERROR), "argument");
    SAME(covol_last_name(COVOL_THE_ERROR), "depths");
}

static void warnings_and_spacing(void) {
    covol_domain *domain = ring(box_points);
    covol_options *options = NULL;
    covol_spacing *effective = NULL;
    covol_mesh *mesh = NULL;
    const double gauge[] = {3, 0.05};
    OK(covol_domain_add_fixed_points(domain, 1, gauge, 0));
    OK(covol_options_create(&options));
    OK(covol_options_set(options, "h_min", "0.5"));
    OK(covol_mesh_generate(domain, NULL, options, &mesh));
    CHECK(covol_last_warning_count() == 1 && covol_last_position(0)[1] == gauge[1]);
    SAME(covol_last_code(0), "point_moved");
    SAME(covol_last_code(1), "");
    SAME(covol_last_message(-2), "");

    OK(covol_spacing_create_for_domain(domain, NULL, options, &effective));
    CHECK(fabs(figure_of(mesh, effective, "hr_mean") - 1) < 0.1);
    covol_mesh_free(mesh);
    covol_spacing_free(effective);
    covol_options_free(options);
    covol_domain_free(domain);
}

struct watch {
    const covol_mesh *mesh;
    int looks;
};

static int32_t look_at_depths(const char *stage, double fraction, void *user) {
    struct watch *watch = user;
    (void)stage, (void)fraction;
    CHECK(rows_of(watch->mesh, "depths") == 0);
    ++watch->looks;
    return 0;
}

static void a_callback_sees_the_mesh_as_it_was(void) {
    const double axis[] = {0, 6}, bed[] = {-5, -5, -5, -5};
    covol_mesh *mesh = box();
    covol_bathymetry *bathymetry = NULL;
    covol_options *options = NULL;
    struct watch watch = {mesh, 0};
    OK(covol_bathymetry_create(2, axis, 2, axis, bed, NULL, &bathymetry));
    OK(covol_options_create(&options));
    OK(covol_options_set_progress(options, look_at_depths, &watch, NULL));
    OK(covol_mesh_sample_depths_with(mesh, bathymetry, options));
    CHECK(watch.looks > 0 && rows_of(mesh, "depths") == 4);
    covol_options_free(options);
    covol_bathymetry_free(bathymetry);
    covol_mesh_free(mesh);
}

int main(void) {
    errors();
    warnings_and_spacing();
    a_callback_sees_the_mesh_as_it_was();
    return 0;
}
