/* covol: orthogonal primal-dual grids for unstructured ocean models.
 * Generated from the Rust source; do not edit. Licence: MIT OR Apache-2.0.
 *
 * A call that returns int32_t returns COVOL_OK or an error status; covol_last_error() then says
 * why, and the call's handle and outputs are as they were. Each pointer must be NULL or valid for
 * the length passed with it. Arrays are the caller's, interleaved, and never kept. Callbacks run
 * on the calling thread. docs/c.md has the conventions in full.
 */

#ifndef COVOL_H
#define COVOL_H

#include <stdint.h>

#define COVOL_VERSION_MAJOR 0
#define COVOL_VERSION_MINOR 1
#define COVOL_VERSION_PATCH 0

// Success.
#define COVOL_OK 0

// A pointer is NULL, a length is wrong, a buffer is too short, or a name is unknown.
#define COVOL_ERROR_ARGUMENT 1

// The points or triangles do not form a usable mesh.
#define COVOL_ERROR_MESH 2

// The spacing is not positive and finite, or does not fit the mesh.
#define COVOL_ERROR_SPACING 3

// An option is unknown, or its value is not allowed.
#define COVOL_ERROR_OPTION 4

// A file could not be read or written.
#define COVOL_ERROR_IO 5

// A file's content is malformed.
#define COVOL_ERROR_FORMAT 6

// The input is well formed, but of a kind that covol does not handle.
#define COVOL_ERROR_UNSUPPORTED 7

// The job is larger than a limit allows.
#define COVOL_ERROR_TOO_LARGE 8

// The progress callback asked to stop.
#define COVOL_ERROR_CANCELLED 9

// A defect in covol.
#define COVOL_ERROR_INTERNAL 10

// A regular triangulation of weighted points, and with it their power diagram.
typedef struct covol_mesh covol_mesh;

// Settings for any call. NULL means the defaults.
typedef struct covol_options covol_options;

// The quality of a mesh at the time it was asked for.
typedef struct covol_report covol_report;

// The wanted edge length at each point, in the unit of the coordinates.
typedef struct covol_spacing covol_spacing;

// Told the name of a stage and the fraction of it done. Returns 0 to go on, anything else to cancel.
typedef int32_t (*covol_progress_fn)(const char *stage, double fraction, void *user);

// Called once with `user` when covol no longer needs it.
typedef void (*covol_release_fn)(void *user);

// Returns the spacing at `point`, which has `dimensions` coordinates.
typedef double (*covol_spacing_fn)(int32_t dimensions, const double *point, void *user);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "1.2.3".
const char *covol_version(void);

// Why this thread's last call that returned a status failed, or "" if it succeeded.
// The text lasts until the thread's next such call.
const char *covol_last_error(void);

// The warnings of that same call, one a line, or "".
const char *covol_last_warnings(void);

// Makes a mesh from arrays, which are copied. Free it with `covol_mesh_free`.
//
// `points` is [vertex_count][2], `triangles` is [triangle_count][3] in either orientation, and
// `constraints` is [constraint_count][2]. `weights` and the tags may be NULL, for zeros.
// Edges are flipped until the mesh is regular, except constraints and those between two tags.
int32_t covol_mesh_create(int64_t vertex_count,
                          const double *points,
                          const double *weights,
                          int64_t triangle_count,
                          const int32_t *triangles,
                          const int32_t *triangle_tags,
                          int64_t constraint_count,
                          const int32_t *constraints,
                          const int32_t *constraint_tags,
                          int32_t base,
                          const struct covol_options *options,
                          struct covol_mesh **mesh);

// Makes the regular triangulation of `points`, which is [vertex_count][2]. `weights` may be NULL.
// The array "hidden_vertices" lists the points left out; `base` numbers them in messages.
int32_t covol_mesh_triangulate(int64_t vertex_count,
                               const double *points,
                               const double *weights,
                               int32_t base,
                               const struct covol_options *options,
                               struct covol_mesh **mesh);

// Reads a JIGSAW .msh file.
int32_t covol_mesh_read(const char *path,
                        const struct covol_options *options,
                        struct covol_mesh **mesh);

// Makes an independent copy.
int32_t covol_mesh_copy(const struct covol_mesh *mesh, struct covol_mesh **copy);

// Frees a mesh. NULL is harmless.
void covol_mesh_free(struct covol_mesh *mesh);

// Gives each of the mesh's `count` vertices a tag.
int32_t covol_mesh_set_vertex_tags(struct covol_mesh *mesh, int64_t count, const int32_t *tags);

// Pins these vertices and no others. The optimiser neither moves nor removes them.
int32_t covol_mesh_set_pinned(struct covol_mesh *mesh,
                              int64_t count,
                              const int32_t *vertices,
                              int32_t base);

// Improves the mesh towards `spacing`; NULL keeps its present sizes. The worst qt, the worst qd
// and the count of poorly staggered triangles do not get worse. The array "input_vertices" maps
// the new vertices to the old.
int32_t covol_mesh_optimise(struct covol_mesh *mesh,
                            const struct covol_spacing *spacing,
                            const struct covol_options *options);

// Writes a JIGSAW .msh file, with weights. A failure leaves an existing file as it was.
int32_t covol_mesh_write(const struct covol_mesh *mesh,
                         const char *path,
                         const struct covol_options *options);

// Verifies with exact arithmetic that the mesh is a valid regular triangulation.
int32_t covol_mesh_check(const struct covol_mesh *mesh);

// The size of a named array, such as "points", "triangles" or "edges": it is [rows][columns].
// docs/arrays.md lists the names.
int32_t covol_mesh_get_shape(const struct covol_mesh *mesh,
                             const char *name,
                             int64_t *rows,
                             int64_t *columns);

// Copies a named array of reals into a buffer of `length` values. Spare slots become 0.
int32_t covol_mesh_get_reals(const struct covol_mesh *mesh,
                             const char *name,
                             int64_t length,
                             double *values);

// Copies a named array of integers into a buffer of `length` values. Indices count from `base`;
// tags and counts ignore it. "None" and spare slots are base - 1.
int32_t covol_mesh_get_ints(const struct covol_mesh *mesh,
                            const char *name,
                            int32_t base,
                            int64_t length,
                            int32_t *values);

// Copies hr, each edge's length over the spacing at its midpoint, into a buffer of `length` values.
int32_t covol_mesh_get_relative_lengths(const struct covol_mesh *mesh,
                                        const struct covol_spacing *spacing,
                                        int64_t length,
                                        double *values);

// Makes a set of options at their defaults. Free it with `covol_options_free`.
int32_t covol_options_create(struct covol_options **options);

// Frees options. NULL is harmless.
void covol_options_free(struct covol_options *options);

// Sets any option from text, such as ("mode", "primal") or ("effort", "3").
int32_t covol_options_set(struct covol_options *options, const char *name, const char *value);

// Sets a numeric option from a whole number.
int32_t covol_options_set_int(struct covol_options *options, const char *name, int64_t value);

// Sets a numeric option from a real number.
int32_t covol_options_set_real(struct covol_options *options, const char *name, double value);

// Sets the progress callback; NULL removes it. `user` and `release` may be NULL.
int32_t covol_options_set_progress(struct covol_options *options,
                                   covol_progress_fn progress,
                                   void *user,
                                   covol_release_fn release);

// Measures a mesh. `spacing` may be NULL; the hr figures need it. Free it with `covol_report_free`.
int32_t covol_report_create(const struct covol_mesh *mesh,
                            const struct covol_spacing *spacing,
                            struct covol_report **report);

// Frees a report. NULL is harmless.
void covol_report_free(struct covol_report *report);

// One figure, such as "qd_min" or "poorly_staggered". docs/quality.md lists them.
int32_t covol_report_get_figure(const struct covol_report *report, const char *name, double *value);

// One of the ten elements at which a metric such as "qd" or "hr" is worst; `rank` = `base` is the
// worst of all. `position` holds `length` values and gets the element's coordinates. Past the
// last element, `index` is base - 1 and the rest is 0.
int32_t covol_report_get_worst(const struct covol_report *report,
                               const char *metric,
                               int32_t rank,
                               int32_t base,
                               int32_t *index,
                               double *value,
                               int64_t length,
                               double *position);

// A metric's histogram: `bins` equal bins from `low` to `high`, the end bins taking whatever lies
// beyond. `counts` holds `length` values; pass 0 and NULL to ask for the rest first.
int32_t covol_report_get_histogram(const struct covol_report *report,
                                   const char *metric,
                                   double *low,
                                   double *high,
                                   int64_t *bins,
                                   int64_t length,
                                   int64_t *counts);

// The report in the `format` "table" or "json", with elements numbered from `base`. `needed` gets
// its length with the final NUL. `buffer` holds `length` characters; pass 0 and NULL to ask first.
int32_t covol_report_get_text(const struct covol_report *report,
                              const char *format,
                              int32_t base,
                              int64_t *needed,
                              int64_t length,
                              char *buffer);

// Makes a spacing that is the same everywhere. Free it with `covol_spacing_free`.
int32_t covol_spacing_create_constant(double length, struct covol_spacing **spacing);

// Makes a bilinear spacing from a grid with ascending axes. `values` is [y_count][x_count].
// Outside the grid, the nearest value on its border holds.
int32_t covol_spacing_create_grid(int64_t x_count,
                                  const double *x,
                                  int64_t y_count,
                                  const double *y,
                                  const double *values,
                                  struct covol_spacing **spacing);

// Makes a spacing that is linear in each triangle of a mesh, from one value at each vertex.
// Outside the triangles, the nearest value on their rim holds.
int32_t covol_spacing_create_mesh(int64_t vertex_count,
                                  const double *points,
                                  const double *values,
                                  int64_t triangle_count,
                                  const int32_t *triangles,
                                  int32_t base,
                                  struct covol_spacing **spacing);

// Makes a spacing that calls `function`. `user` and `release` may be NULL; if this call fails,
// `release` is not called.
int32_t covol_spacing_create_callback(covol_spacing_fn function,
                                      void *user,
                                      covol_release_fn release,
                                      struct covol_spacing **spacing);

// Reads a JIGSAW .msh file with values on a grid or on a triangle mesh.
int32_t covol_spacing_read(const char *path,
                           const struct covol_options *options,
                           struct covol_spacing **spacing);

// Frees a spacing. NULL is harmless.
void covol_spacing_free(struct covol_spacing *spacing);

// Writes the spacing at each row of `points`, which is [count][2], to `values`.
int32_t covol_spacing_evaluate(const struct covol_spacing *spacing,
                               int64_t count,
                               const double *points,
                               double *values);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* COVOL_H */
