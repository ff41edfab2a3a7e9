/* Bad arguments get a status and a message, and change nothing. */

#include <math.h>

#include "check.h"

#define BAD_ARGUMENT(call, words) REFUSED(call, COVOL_ERROR_ARGUMENT, words)

static double not_a_number(int32_t dimensions, const double *point, void *user) {
    (void)dimensions, (void)user;
    return point[0] > 5 ? NAN : 1;
}

static int32_t create(const double *points, int64_t count, const int32_t *triangles, int32_t base, covol_mesh **mesh) {
    return covol_mesh_create(4, 2, points, NULL, count, triangles, NULL, 0, NULL, NULL, base, NULL, mesh);
}

static void bad_meshes(void) {
    covol_mesh *mesh = NULL;
    BAD_ARGUMENT(create(NULL, 2, box_triangles, 0, &mesh), "points is NULL");
    BAD_ARGUMENT(create(box_points, 2, NULL, 0, &mesh), "triangles is NULL");
    BAD_ARGUMENT(create(box_points, -1, box_triangles, 0, &mesh), "is -1");
    BAD_ARGUMENT(create(box_points, INT64_MAX, box_triangles, 0, &mesh), "triangles");
    BAD_ARGUMENT(create(box_points, 2, box_triangles, 2, &mesh), "index base is 2");
    BAD_ARGUMENT(create(box_points, 2, box_triangles, 0, NULL), "mesh is NULL");
    REFUSED(create(box_points, 2, box_triangles, 1, &mesh), COVOL_ERROR_MESH, "triangle 1 names vertex 0");
    REFUSED(create((double[]){0, 0, 6, 0, NAN, 4, 0, 4}, 2, box_triangles, 0, &mesh), COVOL_ERROR_MESH, "vertex 2");
    REFUSED(create(box_points, 2, (int32_t[]){0, 1, 2, 0, 1, 3}, 0, &mesh), COVOL_ERROR_MESH, "folded: triangles 0 and 1");
    REFUSED(create(box_points, 3, (int32_t[]){0, 1, 2, 0, 2, 3, 0, 2, 3}, 0, &mesh), COVOL_ERROR_MESH, "manifold");
    BAD_ARGUMENT(covol_mesh_triangulate(4, 2, NULL, NULL, 0, NULL, &mesh), "points is NULL");
    BAD_ARGUMENT(covol_mesh_read(NULL, NULL, &mesh), "path is NULL");
    REFUSED(covol_mesh_read("absent.msh", NULL, &mesh), COVOL_ERROR_IO, "absent.msh");
    BAD_ARGUMENT(covol_mesh_copy(NULL, &mesh), "mesh is NULL");
    CHECK(mesh == NULL);
}

static void bad_calls_on_a_mesh(void) {
    covol_mesh *mesh = box(), *before = box();
    covol_spacing *spacing = NULL;
    double reals[8] = {-7};
    int32_t ints[6] = {-7};
    int64_t size = -7;
    BAD_ARGUMENT(covol_mesh_get_reals(mesh, "points", 7, reals), "holds 7 values, but 8 are needed");
    BAD_ARGUMENT(covol_mesh_get_reals(mesh, "points", 8, NULL), "NULL");
    BAD_ARGUMENT(covol_mesh_get_reals(mesh, NULL, 8, reals), "name is NULL");
    BAD_ARGUMENT(covol_mesh_get_reals(NULL, "points", 8, reals), "mesh is NULL");
    BAD_ARGUMENT(covol_mesh_get_ints(mesh, "triangles", 0, 5, ints), "6 are needed");
    BAD_ARGUMENT(covol_mesh_get_ints(mesh, "triangels", 0, 6, ints), "nearest is \"triangles\"");
    BAD_ARGUMENT(covol_mesh_get_shape(mesh, "points", &size, NULL), "columns is NULL");
    BAD_ARGUMENT(covol_mesh_get_relative_lengths(mesh, NULL, 8, reals), "spacing is NULL");
    CHECK(reals[0] == -7 && ints[0] == -7 && size == -7);

    REFUSED(covol_mesh_set_pinned(mesh, 2, (int32_t[]){1, 4}, 0), COVOL_ERROR_MESH, "vertex 4");
    BAD_ARGUMENT(covol_mesh_set_vertex_tags(mesh, 3, ints), "3 entries for 4 vertices");
    BAD_ARGUMENT(covol_mesh_optimise(NULL, NULL, NULL), "mesh is NULL");
    BAD_ARGUMENT(covol_mesh_write(mesh, NULL, NULL), "path is NULL");
    BAD_ARGUMENT(covol_mesh_check(NULL), "mesh is NULL");
    OK(covol_spacing_create_callback(not_a_number, NULL, NULL, &spacing));
    REFUSED(covol_mesh_optimise(mesh, spacing, NULL), COVOL_ERROR_SPACING, "NaN at (6.0, ");
    covol_spacing_free(spacing);
    CHECK(strstr(covol_last_error(), "NaN"));
    CHECK(same_mesh(mesh, before) && rows_of(mesh, "pinned_vertices") == 0);
    CHECK(strlen(covol_last_error()) == 0);
    covol_mesh_free(before);
    covol_mesh_free(mesh);
}

static void bad_spacings_and_options(void) {
    const double axis[] = {0, 1};
    covol_spacing *spacing = NULL;
    covol_options *options = NULL;
    double value;
    REFUSED(covol_spacing_create_constant(0, &spacing), COVOL_ERROR_SPACING, "positive");
    REFUSED(covol_spacing_create_grid(2, axis, 2, axis, (double[]){1, -1, 1, 1}, &spacing), COVOL_ERROR_SPACING, "(1.0, 0.0)");
    BAD_ARGUMENT(covol_spacing_create_grid(2, axis, 2, axis, NULL, &spacing), "values is NULL");
    BAD_ARGUMENT(covol_spacing_create_mesh(4, box_points, 2, box_triangles, NULL, 0, &spacing), "values is NULL");
    BAD_ARGUMENT(covol_spacing_create_callback(NULL, NULL, NULL, &spacing), "function is NULL");
    BAD_ARGUMENT(covol_spacing_read(NULL, NULL, &spacing), "path is NULL");
    BAD_ARGUMENT(covol_spacing_evaluate(NULL, 1, axis, &value), "spacing is NULL");
    CHECK(spacing == NULL);

    BAD_ARGUMENT(covol_options_create(NULL), "options is NULL");
    BAD_ARGUMENT(covol_options_set_int(NULL, "effort", 1), "options is NULL");
    BAD_ARGUMENT(covol_options_set_progress(NULL, NULL, NULL, NULL), "options is NULL");
    OK(covol_options_create(&options));
    BAD_ARGUMENT(covol_options_set(options, "mode", NULL), "value is NULL");
    REFUSED(covol_options_set(options, "thread", "2"), COVOL_ERROR_OPTION, "nearest is \"threads\"");
    REFUSED(covol_options_set_real(options, "mode", 1), COVOL_ERROR_OPTION, "coupled or primal or dual");
    covol_options_free(options);
}

static void bad_calls_on_a_report(void) {
    covol_mesh *mesh = box();
    covol_report *report = NULL;
    double value = -7, position[2];
    int32_t index = -7;
    int64_t size = -7, counts[1];
    char text[8] = "kept";
    BAD_ARGUMENT(covol_report_create(NULL, NULL, &report), "mesh is NULL");
    OK(covol_report_create(mesh, NULL, &report));
    BAD_ARGUMENT(covol_report_get_figure(report, "hr_min", &value), "needs a spacing");
    BAD_ARGUMENT(covol_report_get_figure(report, "qd_min", NULL), "value is NULL");
    BAD_ARGUMENT(covol_report_get_worst(report, "qd", 0, 0, &index, &value, 1, position), "2 are needed");
    BAD_ARGUMENT(covol_report_get_worst(report, "qd", 0, 1, &index, &value, 2, position), "rank is 0");
    BAD_ARGUMENT(covol_report_get_histogram(report, "qd", &value, position, &size, 1, counts), "100 are needed");
    BAD_ARGUMENT(covol_report_get_text(report, "table", 0, &size, sizeof text, text), "holds 8");
    CHECK(value == -7 && index == -7 && size == -7 && strcmp(text, "kept") == 0);
    covol_report_free(report);
    covol_mesh_free(mesh);
}

int main(void) {
    bad_meshes();
    bad_calls_on_a_mesh();
    bad_spacings_and_options();
    bad_calls_on_a_report();
    covol_mesh_free(NULL);
    covol_spacing_free(NULL);
    covol_options_free(NULL);
    covol_report_free(NULL);
    return 0;
}
