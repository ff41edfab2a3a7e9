/* Every entry point, used properly. */

#include <math.h>

#include "check.h"

static double slope(int32_t dimensions, const double *point, void *user) {
    CHECK(dimensions == 2 && *(int *)user == 0);
    return 0.25 + 0.125 * point[0];
}

static void count_release(void *user) { ++*(int *)user; }

static int32_t cancel_midway(const char *stage, double fraction, void *user) {
    /* A callback may call back in. */
    CHECK(rows_of(user, "points") == 4 && strlen(stage) > 0);
    return fraction > 0.4;
}

static int starts_with(const char *path, const char *start) {
    char line[32] = "";
    FILE *file = fopen(path, "r");
    CHECK(file && fgets(line, sizeof line, file));
    fclose(file);
    return strncmp(line, start, strlen(start)) == 0;
}

static void spacings_agree(void) {
    const double x[] = {0, 6}, y[] = {0, 4}, on_grid[] = {0.25, 1, 0.25, 1}, at_corners[] = {0.25, 1, 1, 0.25};
    const double probe[] = {2, 3};
    covol_spacing *spacings[4];
    int releases = 0;
    OK(covol_spacing_create_constant(0.5, &spacings[0]));
    OK(covol_spacing_create_grid(2, x, 2, y, on_grid, &spacings[1]));
    OK(covol_spacing_create_mesh(4, box_points, 2, box_triangles, at_corners, 0, &spacings[2]));
    OK(covol_spacing_create_callback(slope, &releases, count_release, &spacings[3]));
    for (int k = 0; k < 4; k++) {
        double value;
        OK(covol_spacing_evaluate(spacings[k], 1, probe, &value));
        CHECK(fabs(value - 0.5) < 1e-14);
        covol_mesh *mesh = box();
        OK(covol_mesh_optimise(mesh, spacings[k], NULL));
        OK(covol_mesh_check(mesh));
        CHECK(figure_of(mesh, NULL, "poorly_staggered") == 0);
        CHECK(fabs(figure_of(mesh, spacings[k], "hr_mean") - 1) < 0.1);
        covol_mesh_free(mesh);
        covol_spacing_free(spacings[k]);
    }
    CHECK(releases == 1);
}

static void arrays_count_from_the_base(void) {
    const int32_t triangles[] = {1, 2, 3, 1, 4, 3}, regions[] = {7, 8}, edges[] = {1, 2, 2, 4}, tags[] = {5, 6};
    const int32_t pin = 3, vertex_tags[] = {0, 0, 9, 0};
    covol_mesh *mesh = NULL;
    OK(covol_mesh_create(4, 2, box_points, NULL, 2, triangles, regions, 2, edges, tags, 1, NULL, &mesh));
    CHECK(strstr(covol_last_warnings(), "constraint 2 at (6.0, 0.0)"));
    OK(covol_mesh_set_pinned(mesh, 1, &pin, 1));
    OK(covol_mesh_set_vertex_tags(mesh, 4, vertex_tags));
    CHECK(strlen(covol_last_warnings()) == 0);

    int32_t found[7];
    OK(covol_mesh_get_ints(mesh, "triangle_neighbours", 1, 7, found));
    CHECK(memcmp(found, (int32_t[]){0, 0, 2, 1, 0, 0, 0}, sizeof found) == 0);
    OK(covol_mesh_get_ints(mesh, "pinned_vertices", 0, 2, found));
    CHECK(found[0] == 2 && found[1] == -1);
    OK(covol_mesh_get_ints(mesh, "triangle_tags", 1, 2, found));
    CHECK(found[0] == 7 && found[1] == 8);

    covol_mesh *copy = NULL;
    OK(covol_mesh_write(mesh, "api.msh", NULL));
    OK(covol_mesh_read("api.msh", NULL, &copy));
    CHECK(same_mesh(mesh, copy));
    OK(covol_mesh_get_ints(copy, "vertex_tags", 1, 4, found));
    CHECK(found[2] == 9);
    covol_mesh_free(copy);
    covol_mesh_free(mesh);
}

static void the_report_finds_a_flat_triangle(void) {
    const double points[] = {0, 0, 1, 0, 0.5, 0.2, 1, 0};
    covol_mesh *mesh = NULL;
    covol_spacing *spacing = NULL;
    covol_report *report = NULL;
    OK(covol_mesh_triangulate(4, 2, points, NULL, 0, NULL, &mesh));
    CHECK(rows_of(mesh, "hidden_vertices") == 1);
    OK(covol_spacing_create_constant(2, &spacing));
    OK(covol_report_create(mesh, spacing, &report));

    double hr[3], value, position[2], low, high;
    OK(covol_mesh_get_relative_lengths(mesh, spacing, 3, hr));
    CHECK(fabs(hr[0] + hr[1] + hr[2] - 0.5 - sqrt(0.29)) < 1e-14);
    int32_t index;
    OK(covol_report_get_worst(report, "inside", 1, 1, &index, &value, 2, position));
    CHECK(index == 1 && value < 0 && fabs(position[0] - 0.5) < 1e-14);
    OK(covol_report_get_worst(report, "inside", 1, 0, &index, &value, 2, position));
    CHECK(index == -1);

    int64_t bins, counts[200], needed;
    OK(covol_report_get_histogram(report, "valence", &low, &high, &bins, 200, counts));
    CHECK(high - low == (double)bins && counts[2] == 3);
    OK(covol_report_get_histogram(report, "valence", &low, &low, &bins, 0, NULL));
    CHECK(low == high); /* One place may take two results. */
    OK(covol_report_get_text(report, "json", 0, &needed, 0, NULL));
    char *text = malloc((size_t)needed);
    OK(covol_report_get_text(report, "json", 0, &needed, needed, text));
    CHECK((int64_t)strlen(text) == needed - 1 && strstr(text, "\"poorly_staggered\": 1,"));
    free(text);

    int64_t alone = needed;
    OK(covol_report_set_before(report, report));
    OK(covol_report_get_text(report, "json", 0, &needed, 0, NULL));
    CHECK(needed > 2 * alone);
    OK(covol_report_write(report, mesh, "api.html", NULL));
    OK(covol_mesh_plot(mesh, "api.svg", NULL));
    CHECK(starts_with("api.html", "<!DOCTYPE html>") && starts_with("api.svg", "<svg"));
    covol_report_free(report);
    covol_spacing_free(spacing);
    covol_mesh_free(mesh);
}

static void options_act_and_progress_cancels(void) {
    covol_options *options = NULL;
    covol_spacing *spacing = NULL;
    covol_mesh *mesh = box(), *before = NULL;
    OK(covol_mesh_copy(mesh, &before));
    OK(covol_spacing_create_constant(0.5, &spacing));
    OK(covol_options_create(&options));
    OK(covol_options_set(options, "mode", "primal"));
    OK(covol_options_set_int(options, "effort", 1));
    OK(covol_options_set_real(options, "boundary_tolerance", 0.1));
    OK(covol_options_set_progress(options, cancel_midway, mesh, NULL));
    REFUSED(covol_mesh_optimise(mesh, spacing, options), COVOL_ERROR_CANCELLED, "cancelled");
    CHECK(same_mesh(mesh, before));
    OK(covol_options_set_progress(options, NULL, NULL, NULL));
    OK(covol_mesh_optimise(mesh, spacing, options));
    CHECK(rows_of(mesh, "points") > 100 && figure_of(mesh, NULL, "skew_max") == 0);
    covol_options_free(options);
    covol_spacing_free(spacing);
    covol_mesh_free(before);
    covol_mesh_free(mesh);
}

int main(void) {
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", COVOL_VERSION_MAJOR, COVOL_VERSION_MINOR, COVOL_VERSION_PATCH);
    CHECK(strcmp(covol_version(), version) == 0);
    spacings_agree();
    arrays_count_from_the_base();
    the_report_finds_a_flat_triangle();
    options_act_and_progress_cancels();
    return 0;
}
