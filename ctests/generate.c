/* Domains, bathymetry and mesh generation. */

#include <math.h>

#include "check.h"

static void a_domain_from_arrays(void) {
    const double islet[] = {3, 2, 3.05, 2, 3, 2.05}, dam[] = {1, 1, 2.5, 1}, buoy[] = {4.5, 3};
    const double corner[] = {-1, 3, 2, 3, 2, 5, -1, 5}, canal[] = {5, 1, 8, 1};
    const int32_t sides[] = {0, 1, 2, 1, 3, 0, 2, 3}, tags[] = {1, 1, 1, 2};
    covol_domain *domain = NULL;
    covol_spacing *spacing = NULL;
    covol_mesh *mesh = NULL;
    OK(covol_domain_create(NULL, &domain));
    OK(covol_spacing_create_constant(0.4, &spacing));
    OK(covol_domain_add_segments(domain, 4, box_points, 3, sides, tags, 0));
    REFUSED(covol_mesh_generate(domain, spacing, NULL, &mesh), COVOL_ERROR_DOMAIN, "not closed");
    REFUSED(covol_domain_add_ring(domain, 3, NULL, NULL, 0), COVOL_ERROR_ARGUMENT, "points is NULL");
    OK(covol_domain_add_segments(domain, 4, box_points, 1, sides + 6, tags + 3, 0));
    OK(covol_domain_add_ring(domain, 3, islet, NULL, 0));
    OK(covol_domain_add_constraint(domain, 2, dam, 7, 0));
    OK(covol_domain_add_region(domain, 4, corner, 5, 0));
    OK(covol_domain_add_fixed_points(domain, 1, buoy, 0));
    OK(covol_domain_add_passage(domain, 2, canal, 0));
    OK(covol_domain_check(domain, NULL));
    OK(covol_domain_clean(domain, spacing, NULL));

    int64_t count;
    double reals[4 * 64];
    int32_t ints[64];
    OK(covol_domain_get_changes(domain, &count, 0, NULL, NULL));
    REFUSED(covol_domain_get_changes(domain, &count, 1, reals, ints), COVOL_ERROR_ARGUMENT, "needed");
    OK(covol_domain_get_changes(domain, &count, 64, reals, ints));
    CHECK(ints[0] == COVOL_CHANGE_ISLET_DROPPED && fabs(reals[0] - 3) < 0.1);
    CHECK(ints[count - 1] == COVOL_CHANGE_PASSAGE_OPENED);
    OK(covol_domain_get_region(domain, reals));
    CHECK(reals[1] == 6 && reals[3] == 4);
    OK(covol_domain_get_segments(domain, &count, 0, NULL, NULL));
    CHECK(count > 8);

    OK(covol_mesh_generate_unoptimised(domain, spacing, NULL, &mesh));
    CHECK(figure_of(mesh, NULL, "skew_max") == 0 && figure_of(mesh, NULL, "area") > 24.4);
    covol_mesh_free(mesh);
    OK(covol_mesh_generate(domain, spacing, NULL, &mesh));
    CHECK(figure_of(mesh, NULL, "poorly_staggered") == 0 && figure_of(mesh, NULL, "euler") == 1);
    REFUSED(covol_mesh_to_lonlat(mesh, 1, buoy, reals), COVOL_ERROR_ARGUMENT, "planar");
    covol_mesh_free(mesh);
    covol_spacing_free(spacing);
    covol_domain_free(domain);
}

static void the_steps_make_what_one_call_does(void) {
    const double region[] = {150, 156, -28, -22};
    covol_options *options = NULL;
    covol_bathymetry *bathymetry = NULL;
    covol_domain *domain = NULL;
    covol_spacing *spacing = NULL;
    covol_mesh *whole = NULL, *stepwise = NULL;
    OK(covol_options_create(&options));
    OK(covol_options_set(options, "h_min", "25km"));
    OK(covol_options_set(options, "surface", "stereographic"));
    OK(covol_mesh_generate_from_bathymetry("coral-sea.nc", region, options, &whole));
    OK(covol_bathymetry_read("coral-sea.nc", region, options, &bathymetry));
    OK(covol_domain_create_from_bathymetry(bathymetry, &domain));
    OK(covol_spacing_create_from_bathymetry(bathymetry, options, &spacing));
    OK(covol_mesh_generate(domain, spacing, options, &stepwise));
    CHECK(same_mesh(whole, stepwise) && figure_of(whole, NULL, "poorly_staggered") == 0);

    double place[] = {155, -23};
    OK(covol_mesh_to_plane(whole, 1, place, place));
    CHECK(fabs(place[0] - 204.8e3) < 100);
    OK(covol_mesh_to_lonlat(whole, 1, place, place));
    CHECK(fabs(place[0] - 155) < 1e-12 && fabs(place[1] + 23) < 1e-12);
    REFUSED(covol_domain_read("coral-sea.nc", NULL, &domain), COVOL_ERROR_FORMAT, "coral-sea.nc");
    covol_mesh_free(whole);
    covol_mesh_free(stepwise);
    covol_spacing_free(spacing);
    covol_domain_free(domain);
    covol_bathymetry_free(bathymetry);
    covol_options_free(options);
}

static void spacings_combine(void) {
    const double axis[] = {0, 1000}, elevation[] = {-100, -100, -100, -100}, probe[] = {1, 1};
    covol_options *options = NULL;
    covol_bathymetry *bathymetry = NULL;
    covol_spacing *deep = NULL, *flat = NULL, *least = NULL, *limited = NULL;
    double value;
    OK(covol_bathymetry_create(2, axis, 2, axis, elevation, NULL, &bathymetry));
    OK(covol_spacing_create_from_bathymetry(bathymetry, NULL, &deep));
    OK(covol_spacing_create_constant(9000, &flat));
    OK(covol_spacing_create_minimum(flat, deep, &least));
    covol_spacing_free(deep);
    covol_spacing_free(flat);
    OK(covol_spacing_evaluate(least, 1, probe, &value));
    CHECK(fabs(value - 200 * sqrt(980.665)) < 1e-9);
    OK(covol_options_create(&options));
    OK(covol_options_set_real(options, "h_max", 50));
    OK(covol_spacing_create_limited(least, options, &limited));
    OK(covol_spacing_evaluate(limited, 1, probe, &value));
    CHECK(fabs(value - 50) < 1e-12);
    covol_spacing_free(least);
    covol_spacing_free(limited);
    covol_options_free(options);
    covol_bathymetry_free(bathymetry);
}

static void whole_spheres(void) {
    covol_domain *domain = NULL;
    covol_spacing *spacing = NULL;
    covol_mesh *globe = NULL, *icosahedron = NULL;
    int64_t length;
    REFUSED(covol_domain_create_sphere(-1, &domain), COVOL_ERROR_ARGUMENT, "radius");
    OK(covol_domain_create_sphere(1, &domain));
    OK(covol_spacing_create_constant(0.3, &spacing));
    OK(covol_mesh_generate(domain, spacing, NULL, &globe));
    CHECK(fabs(figure_of(globe, NULL, "area") - 4 * acos(-1)) < 1e-12);
    REFUSED(covol_mesh_create_icosahedron(2, -1, NULL, &icosahedron), COVOL_ERROR_ARGUMENT, "parts");
    OK(covol_mesh_create_icosahedron(2, 3, NULL, &icosahedron));
    double *points = reals_of(icosahedron, "points", &length);
    CHECK(length == 3 * 92 && fabs(hypot(hypot(points[3], points[4]), points[5]) - 2) < 1e-14);
    free(points);
    covol_mesh_free(icosahedron);
    covol_mesh_free(globe);
    covol_spacing_free(spacing);
    covol_domain_free(domain);
}

static void a_channel(void) {
    covol_domain *domain = NULL;
    covol_mesh *mesh = NULL;
    double periods[2];
    REFUSED(covol_domain_create_periodic(6, 4, 0, 0, &domain), COVOL_ERROR_ARGUMENT, "neither");
    OK(covol_domain_create_periodic(6, 4, 1, 0, &domain));
    OK(covol_mesh_generate(domain, NULL, NULL, &mesh));
    OK(covol_mesh_get_reals(mesh, "periods", 2, periods));
    CHECK(periods[0] == 6 && periods[1] == 0 && figure_of(mesh, NULL, "euler") == 0);
    covol_mesh_free(mesh);
    covol_domain_free(domain);
}

int main(void) {
    a_channel();
    whole_spheres();
    a_domain_from_arrays();
    the_steps_make_what_one_call_does();
    spacings_combine();
    return 0;
}
