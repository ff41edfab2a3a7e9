/* Assertions for the C tests. */

#ifndef CHECK_H
#define CHECK_H

#include <covol.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                       \
    do {                                                                                       \
        if (!(condition)) {                                                                    \
            fprintf(stderr, "%s:%d: %s\n%s\n", __FILE__, __LINE__, #condition, covol_last_error()); \
            exit(1);                                                                           \
        }                                                                                      \
    } while (0)

#define OK(call) CHECK((call) == COVOL_OK)

/* The call fails with this status, and its message has these words. */
#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(covol_last_error(), (words)))

/* A 6 by 4 box in two triangles. */
static const double box_points[] = {0, 0, 6, 0, 6, 4, 0, 4};
static const int32_t box_triangles[] = {0, 1, 2, 0, 2, 3};

static inline covol_mesh *box(void) {
    covol_mesh *mesh = NULL;
    OK(covol_mesh_create(4, 2, box_points, NULL, 2, box_triangles, NULL, 0, NULL, NULL, 0, NULL, &mesh));
    return mesh;
}

static inline int64_t rows_of(const covol_mesh *mesh, const char *name) {
    int64_t rows, columns;
    OK(covol_mesh_get_shape(mesh, name, &rows, &columns));
    return rows;
}

/* The caller frees the result. */
static inline double *reals_of(const covol_mesh *mesh, const char *name, int64_t *length) {
    int64_t rows, columns;
    OK(covol_mesh_get_shape(mesh, name, &rows, &columns));
    *length = rows * columns;
    double *values = malloc((size_t)*length * sizeof *values);
    OK(covol_mesh_get_reals(mesh, name, *length, values));
    return values;
}

static inline double figure_of(const covol_mesh *mesh, const covol_spacing *spacing, const char *name) {
    covol_report *report = NULL;
    double value;
    OK(covol_report_create(mesh, spacing, &report));
    OK(covol_report_get_figure(report, name, &value));
    covol_report_free(report);
    return value;
}

/* Whether two meshes have the same dual vertices, bit for bit. */
static inline int same_mesh(const covol_mesh *a, const covol_mesh *b) {
    int64_t n, m;
    double *p = reals_of(a, "dual_points", &n), *q = reals_of(b, "dual_points", &m);
    int same = n == m && memcmp(p, q, (size_t)n * sizeof *p) == 0;
    free(p);
    free(q);
    return same;
}

#endif
