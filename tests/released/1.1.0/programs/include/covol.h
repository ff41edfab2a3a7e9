/* covol: orthogonal primal-dual grids for unstructured ocean models.
 * Generated from the Rust source; do not edit. Licence: MIT OR Apache-2.0.
 *
 * A call that returns int32_t returns COVOL_OK or an error status; covol_last_error() then says
 * why, and the call's handle and outputs are as they were. Each pointer must be NULL or valid for
 * the length passed with it. Arrays are the caller's, interleaved, and never kept. Callbacks run
 * on the calling thread. docs/conventions.md and docs/c.md have the rest.
 */

#ifndef COVOL_H
#define COVOL_H

#include <stdint.h>

#define COVOL_VERSION_MAJOR 1
#define COVOL_VERSION_MINOR 1
#define COVOL_VERSION_PATCH 0

// The requirement is met.
#define COVOL_VERDICT_MET 0

// The model will run, but this is against its advice.
#define COVOL_VERDICT_DOUBTFUL 1

// The model would stop, or compute nonsense.
#define COVOL_VERDICT_FAILED 2

// An island too small for the spacing became sea.
#define COVOL_CHANGE_ISLET_DROPPED 1

// A narrow dead end became land.
#define COVOL_CHANGE_INLET_CLOSED 2

// A separate body of water became land.
#define COVOL_CHANGE_POND_DROPPED 3

// The banks of a narrow channel were moved apart.
#define COVOL_CHANGE_STRAIT_WIDENED 4

// The shores of thin land were moved apart.
#define COVOL_CHANGE_SPIT_THICKENED 5

// Coasts that touched at a point were joined by land.
#define COVOL_CHANGE_PINCH_CLOSED 6

// A passage that the caller marked was made wide enough.
#define COVOL_CHANGE_PASSAGE_OPENED 7

// A line without room follows nearby edges.
#define COVOL_CHANGE_LINE_MOVED 8

// A line shares edges with another line or the coast.
#define COVOL_CHANGE_LINES_MERGED 9

// A line or region is too small for the spacing, or lies in water that became land.
#define COVOL_CHANGE_LINE_DROPPED 10

// A fixed point was too near the coast or another, and the nearest vertex stands for it.
#define COVOL_CHANGE_POINT_MOVED 11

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

// The outline is not closed, crosses itself or holds no sea.
#define COVOL_ERROR_DOMAIN 11

// The system would not give the memory that the job may need.
#define COVOL_ERROR_OUT_OF_MEMORY 12

// Elevation in metres, positive up, over a region. It gives a coast and a spacing.
typedef struct covol_bathymetry covol_bathymetry;

// A model's requirements, each with a mesh's figure.
typedef struct covol_checklist covol_checklist;

// A region to be meshed. Its parts may be added in any order, and are checked together when it is
// used. In the calls that add them, `points` is [count][2] and `base` numbers things in messages.
typedef struct covol_domain covol_domain;

// A mesh as a model steps on it: cells, edges and vertices in MPAS's conventions.
typedef struct covol_grid covol_grid;

// A regular triangulation of weighted points, and with it their power diagram.
typedef struct covol_mesh covol_mesh;

// Settings for any call. NULL means the defaults.
typedef struct covol_options covol_options;

// The quality of a mesh at the time it was asked for.
typedef struct covol_report covol_report;

// The wanted edge length at each point, in the unit of the coordinates. On a domain or mesh in
// longitude and latitude, it is a function of those degrees, and its values are metres.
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

// Makes a bathymetry from ascending axes and `elevation`, which is [y_count][x_count]. The axes are
// metres unless the option coordinates is lonlat. Free it with `covol_bathymetry_free`.
int32_t covol_bathymetry_create(int64_t x_count,
                                const double *x,
                                int64_t y_count,
                                const double *y,
                                const double *elevation,
                                const struct covol_options *options,
                                struct covol_bathymetry **bathymetry);

// Reads the part of a NetCDF, GeoTIFF or ESRI ASCII grid that `region` needs: four values, west, east,
// south and north, or NULL for all of it.
int32_t covol_bathymetry_read(const char *path,
                              const double *region,
                              const struct covol_options *options,
                              struct covol_bathymetry **bathymetry);

// The same from several grids, whose paths are on one line each. Where they overlap, the finest that has
// a value holds. The coordinates, and without a region the extent, are those of the first.
int32_t covol_bathymetry_read_several(const char *paths,
                                      const double *region,
                                      const struct covol_options *options,
                                      struct covol_bathymetry **bathymetry);

// The same over a domain, and in its coordinates.
int32_t covol_bathymetry_read_for_domain(const char *paths,
                                         const struct covol_domain *domain,
                                         const struct covol_options *options,
                                         struct covol_bathymetry **bathymetry);

// Makes an independent copy.
int32_t covol_bathymetry_copy(const struct covol_bathymetry *bathymetry,
                              struct covol_bathymetry **copy);

// Frees a bathymetry. NULL is harmless.
void covol_bathymetry_free(struct covol_bathymetry *bathymetry);

// Holds a mesh against the requirements of the option model. Free it with `covol_checklist_free`.
int32_t covol_checklist_create(const struct covol_mesh *mesh,
                               const struct covol_options *options,
                               struct covol_checklist **checklist);

// Makes an independent copy.
int32_t covol_checklist_copy(const struct covol_checklist *checklist,
                             struct covol_checklist **copy);

// Frees a checklist. NULL is harmless.
void covol_checklist_free(struct covol_checklist *checklist);

// The worst verdict of all the requirements: one of COVOL_VERDICT_*.
int32_t covol_checklist_get_verdict(const struct covol_checklist *checklist, int32_t *verdict);

// One requirement, such as "pieces"; docs/checking.md lists them. The two values of `position` get
// the worst place, in degrees if the mesh has them, or zeros if the figure has no place.
int32_t covol_checklist_get_requirement(const struct covol_checklist *checklist,
                                        const char *name,
                                        int32_t *verdict,
                                        double *figure,
                                        double *limit,
                                        double *position);

// The longest stable time step for long waves. The two values of `ends` get the mesh's vertices at
// the edge that sets it. A mesh without water gives 0 seconds and base - 1.
int32_t covol_checklist_get_time_step(const struct covol_checklist *checklist,
                                      int32_t base,
                                      double *seconds,
                                      int32_t *ends);

// The checklist in the `format` "table" or "json", with vertices numbered from `base`. `needed` gets
// its length with the final NUL. `buffer` holds `length` characters; pass 0 and NULL to ask first.
int32_t covol_checklist_get_text(const struct covol_checklist *checklist,
                                 const char *format,
                                 int32_t base,
                                 int64_t *needed,
                                 int64_t length,
                                 char *buffer);

// Makes an empty domain, planar unless the option coordinates is lonlat. Free it with `covol_domain_free`.
int32_t covol_domain_create(const struct covol_options *options,
                            struct covol_domain **domain);

// Makes the domain of a box from the origin, which repeats along each axis whose flag is not 0.
// Otherwise it has walls there, the lower with tag 1 and the upper with tag 2.
int32_t covol_domain_create_periodic(double width,
                                     double height,
                                     int32_t repeats_x,
                                     int32_t repeats_y,
                                     struct covol_domain **domain);

// Makes the domain of a whole sphere. It takes constraints and fixed points, in degrees.
// Spacings on it are in the unit of the radius.
int32_t covol_domain_create_sphere(double radius, struct covol_domain **domain);

// Makes the domain that is below sea level. Its coast has the tag 1 and its open boundary the tag 2.
int32_t covol_domain_create_from_bathymetry(const struct covol_bathymetry *bathymetry,
                                            struct covol_domain **domain);

// Reads an outline: JIGSAW .msh, GeoJSON or a shapefile.
int32_t covol_domain_read(const char *path,
                          const struct covol_options *options,
                          struct covol_domain **domain);

// Makes the sea of `region`, less the land polygons of a GeoJSON file or a shapefile. `region` is west, east,
// south and north. The coast has the tag 1, and the region's sides the option open_tag.
int32_t covol_domain_read_land(const char *path,
                               const double *region,
                               const struct covol_options *options,
                               struct covol_domain **domain);

// Takes the land polygons of a file out of the sea. What remains of an outline without tags is open.
int32_t covol_domain_remove_land(struct covol_domain *domain,
                                 const char *path,
                                 const struct covol_options *options);

// Keeps the sea within `region`: west, east, south and north. Where its sides cut the sea, that is open.
int32_t covol_domain_clip(struct covol_domain *domain,
                          const double *region,
                          const struct covol_options *options);

// Makes an independent copy.
int32_t covol_domain_copy(const struct covol_domain *domain, struct covol_domain **copy);

// Frees a domain. NULL is harmless.
void covol_domain_free(struct covol_domain *domain);

// Adds a closed ring, in either direction. The sea is what lies inside an odd number of rings.
// `tags` is NULL, or has a tag for the segment after each point.
int32_t covol_domain_add_ring(struct covol_domain *domain,
                              int64_t count,
                              const double *points,
                              const int32_t *tags,
                              int32_t base);

// Adds `segments` of the outline, [segment_count][2], in any order and direction. `tags` may be NULL.
int32_t covol_domain_add_segments(struct covol_domain *domain,
                                  int64_t count,
                                  const double *points,
                                  int64_t segment_count,
                                  const int32_t *segments,
                                  const int32_t *tags,
                                  int32_t base);

// Adds sea that its own `segments` enclose, and gives its triangles `tag`. Unlike rings, basins may
// share sides with each other. The other arguments are as for `covol_domain_add_segments`.
int32_t covol_domain_add_basin(struct covol_domain *domain,
                               int64_t count,
                               const double *points,
                               int64_t segment_count,
                               const int32_t *segments,
                               int32_t tag,
                               const int32_t *tags,
                               int32_t base);

// Adds a line in the sea that edges of the mesh must follow.
int32_t covol_domain_add_constraint(struct covol_domain *domain,
                                    int64_t count,
                                    const double *points,
                                    int32_t tag,
                                    int32_t base);

// Gives a tag to the triangles inside a closed ring. Where regions overlap, the later one wins.
int32_t covol_domain_add_region(struct covol_domain *domain,
                                int64_t count,
                                const double *points,
                                int32_t tag,
                                int32_t base);

// Adds points that become pinned vertices of the mesh.
int32_t covol_domain_add_fixed_points(struct covol_domain *domain,
                                      int64_t count,
                                      const double *points,
                                      int32_t base);

// Marks a path, of one point or more, that cleaning keeps open. It is dug through any land.
int32_t covol_domain_add_passage(struct covol_domain *domain,
                                 int64_t count,
                                 const double *points,
                                 int32_t base);

// Checks that the outline is closed, does not cross itself and holds some sea.
int32_t covol_domain_check(const struct covol_domain *domain, const struct covol_options *options);

// Cleans the coast at the scale of a spacing. What was given is kept, so cleaning again,
// adding to the domain, or meshing it with another spacing starts from that.
int32_t covol_domain_clean(struct covol_domain *domain,
                           const struct covol_spacing *spacing,
                           const struct covol_options *options);

// Writes the outline's extent to the four values of `region`: west, east, south and north.
int32_t covol_domain_get_region(const struct covol_domain *domain, double *region);

// The segments of the outline and the constraints, as cleaned if it is. `ends` is [capacity][2][2]
// and `tags` is [capacity]; pass 0 and NULLs to ask for `count` first.
int32_t covol_domain_get_segments(const struct covol_domain *domain,
                                  int64_t *count,
                                  int64_t capacity,
                                  double *ends,
                                  int32_t *tags);

// What `covol_domain_clean` changed. `positions` is [capacity][2], and `kinds` is [capacity] of
// COVOL_CHANGE_*; pass 0 and NULLs to ask for `count` first.
int32_t covol_domain_get_changes(const struct covol_domain *domain,
                                 int64_t *count,
                                 int64_t capacity,
                                 double *positions,
                                 int32_t *kinds);

// Cleans a domain, meshes it and optimises the mesh. With boundary = fixed nothing is cleaned.
// A NULL `spacing` is a fiftieth of the domain's extent.
int32_t covol_mesh_generate(const struct covol_domain *domain,
                            const struct covol_spacing *spacing,
                            const struct covol_options *options,
                            struct covol_mesh **mesh);

// Makes the first mesh of a domain as it stands: neither cleaned, unless `covol_domain_clean`
// came before, nor optimised.
int32_t covol_mesh_generate_unoptimised(const struct covol_domain *domain,
                                        const struct covol_spacing *spacing,
                                        const struct covol_options *options,
                                        struct covol_mesh **mesh);

// Makes the coast, the spacing and the optimised mesh from one NetCDF grid of elevation.
// `region` is as for `covol_bathymetry_read`.
int32_t covol_mesh_generate_from_bathymetry(const char *path,
                                            const double *region,
                                            const struct covol_options *options,
                                            struct covol_mesh **mesh);

// Makes an icosahedron on a sphere, with each side divided into `parts`: 10 * parts^2 + 2 vertices.
int32_t covol_mesh_create_icosahedron(double radius,
                                      int32_t parts,
                                      const struct covol_options *options,
                                      struct covol_mesh **mesh);

// Does what the jigsaw program does with a .jig file: makes the mesh and writes MESH_FILE. The
// file's keys outrank `options`, and a warning names those that have no effect.
int32_t covol_mesh_run_jigsaw(const char *path,
                              const struct covol_options *options,
                              struct covol_mesh **mesh);

// Makes the grid of a mesh, which may be freed afterwards. `cull` has an entry for each of the
// mesh's `count` vertices, not 0 to leave that cell out; pass 0 and NULL to keep all. The option
// cells says whether those on the rim are left out too. Free it with `covol_grid_free`.
int32_t covol_grid_create(const struct covol_mesh *mesh,
                          int64_t count,
                          const int32_t *cull,
                          const struct covol_options *options,
                          struct covol_grid **grid);

// Shares the cells evenly among `parts` connected parts, and copies each cell's part, from 0, into a buffer
// of `length` values. Spare slots become -1.
int32_t covol_grid_get_partition(const struct covol_grid *grid,
                                 int32_t parts,
                                 int64_t length,
                                 int32_t *owners);

// The same with `weights`, such as numbers of layers, for each of the `count` cells; pass 0 and NULL
// for none. It reports progress, and warns of a part that had to be in several pieces. `base`
// numbers cells in messages.
int32_t covol_grid_get_partition_with(const struct covol_grid *grid,
                                      int32_t parts,
                                      int64_t count,
                                      const int32_t *weights,
                                      int32_t base,
                                      const struct covol_options *options,
                                      int64_t length,
                                      int32_t *owners);

// Makes the grid of the cells whose entry in `owners` is `part`, then `halo` layers of cells round
// them, with their edges and vertices, in its own numbering. `owners` has an entry for each of the
// `count` cells of `whole`, which may be freed afterwards. `base` numbers cells in messages.
int32_t covol_grid_create_part(const struct covol_grid *whole,
                               int64_t count,
                               const int32_t *owners,
                               int32_t part,
                               int32_t halo,
                               int32_t base,
                               struct covol_grid **grid);

// Makes an independent copy.
int32_t covol_grid_copy(const struct covol_grid *grid, struct covol_grid **copy);

// Frees a grid. NULL is harmless.
void covol_grid_free(struct covol_grid *grid);

// A size such as "nCells", "maxEdges", or "nCellsSolve" for the cells that a part owns.
int32_t covol_grid_get_size(const struct covol_grid *grid, const char *name, int64_t *size);

// The size of a named array, such as "cellsOnEdge": it is [rows][columns]. docs/grids.md lists the names.
int32_t covol_grid_get_shape(const struct covol_grid *grid,
                             const char *name,
                             int64_t *rows,
                             int64_t *columns);

// Copies a named array of reals into a buffer of `length` values. Spare slots become 0.
int32_t covol_grid_get_reals(const struct covol_grid *grid,
                             const char *name,
                             int64_t length,
                             double *values);

// Copies a named array of integers into a buffer of `length` values. Indices count from `base`;
// tags, counts and parts ignore it. "None" and spare slots are base - 1.
int32_t covol_grid_get_ints(const struct covol_grid *grid,
                            const char *name,
                            int32_t base,
                            int64_t length,
                            int32_t *values);

// Like `covol_grid_get_reals`, but in rows of `columns` values, for a model whose maxEdges is larger
// than the grid's. The spare columns become 0.
int32_t covol_grid_get_padded_reals(const struct covol_grid *grid,
                                    const char *name,
                                    int32_t columns,
                                    int64_t length,
                                    double *values);

// The same for integers. The spare columns become "none" in an array of indices, and 0 in any other.
int32_t covol_grid_get_padded_ints(const struct covol_grid *grid,
                                   const char *name,
                                   int32_t base,
                                   int32_t columns,
                                   int64_t length,
                                   int32_t *values);

// Writes the cells as MPAS NetCDF with its graph, or as UGRID if the option format is ugrid_cells.
// A failure leaves existing files as they were.
int32_t covol_grid_write(const struct covol_grid *grid,
                         const char *path,
                         const struct covol_options *options);

// The library's version, such as "1.2.3".
const char *covol_version(void);

// Why this thread's last call that returned a status failed, or "" if it succeeded.
// The text lasts until the thread's next such call.
const char *covol_last_error(void);

// The warnings of this thread's last call that returned a status, one a line, or "". Calls that
// only fetch values, such as every `covol_*_get_*`, do not count.
const char *covol_last_warnings(void);

// Makes a mesh from arrays, which are copied. Free it with `covol_mesh_free`.
//
// `points` is [vertex_count][dimensions], `triangles` is [triangle_count][3] in either orientation, and
// `constraints` is [constraint_count][2]. `weights` and the tags may be NULL, for zeros.
// Points of 3 dimensions lie on a sphere about the origin, or have z = 0. With the option
// radius, points of 2 are longitudes and latitudes on that sphere.
// With period_x or period_y, the plane repeats.
// Edges are flipped until the mesh is regular, except constraints and those between two tags.
int32_t covol_mesh_create(int64_t vertex_count,
                          int32_t dimensions,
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

// Makes the regular triangulation of `points`, which is [vertex_count][dimensions]. `weights` may be NULL.
// The array "hidden_vertices" lists the points left out; `base` numbers them in messages.
int32_t covol_mesh_triangulate(int64_t vertex_count,
                               int32_t dimensions,
                               const double *points,
                               const double *weights,
                               int32_t base,
                               const struct covol_options *options,
                               struct covol_mesh **mesh);

// Reads a JIGSAW, MPAS, UGRID, fort.14, gr3 or Gmsh file, recognised by its content.
int32_t covol_mesh_read(const char *path,
                        const struct covol_options *options,
                        struct covol_mesh **mesh);

// Makes an independent copy.
int32_t covol_mesh_copy(const struct covol_mesh *mesh, struct covol_mesh **copy);

// Frees a mesh. NULL is harmless.
void covol_mesh_free(struct covol_mesh *mesh);

// Gives each of the mesh's `count` vertices a tag.
int32_t covol_mesh_set_vertex_tags(struct covol_mesh *mesh, int64_t count, const int32_t *tags);

// Gives each of the mesh's `count` vertices a depth in metres, positive down. Optimising interpolates them.
int32_t covol_mesh_set_depths(struct covol_mesh *mesh,
                              int64_t count,
                              const double *depths);

// Gives each vertex the mean depth of a bathymetry over the wet part of its cell. A generated mesh
// gets the least depth that its options called for, and a warning says how many were raised.
int32_t covol_mesh_sample_depths(struct covol_mesh *mesh,
                                 const struct covol_bathymetry *bathymetry);

// The same with the options depth_min and model.
int32_t covol_mesh_sample_depths_with(struct covol_mesh *mesh,
                                      const struct covol_bathymetry *bathymetry,
                                      const struct covol_options *options);

// Writes the mesh's extent to the four values of `region`: west, east, south and north, in degrees if it has them.
int32_t covol_mesh_get_region(const struct covol_mesh *mesh,
                              double *region);

// Pins these vertices and no others. The optimiser neither moves nor removes them.
int32_t covol_mesh_set_pinned(struct covol_mesh *mesh,
                              int64_t count,
                              const int32_t *vertices,
                              int32_t base);

// Improves the mesh towards `spacing`; NULL keeps its present sizes. Unless it is asked for at
// another size, the worst qt, the worst qd and the count of poorly staggered triangles do not get
// worse. The array "input_vertices" maps the new vertices to the old.
int32_t covol_mesh_optimise(struct covol_mesh *mesh,
                            const struct covol_spacing *spacing,
                            const struct covol_options *options);

// Writes the mesh in the format that the option format, or else the path's ending, names. A failure
// leaves an existing file as it was.
int32_t covol_mesh_write(const struct covol_mesh *mesh,
                         const char *path,
                         const struct covol_options *options);

// Draws the mesh as the extension of `path` says: .png, .svg, or .vtu for ParaView.
int32_t covol_mesh_plot(const struct covol_mesh *mesh,
                        const char *path,
                        const struct covol_options *options);

// Verifies with exact arithmetic that the mesh is a valid regular triangulation.
int32_t covol_mesh_check(const struct covol_mesh *mesh);

// The size of a named array, such as "points", "triangles" or "edges": it is [rows][columns].
// docs/arrays.md lists the names. One that the mesh lacks, such as "depths", has no rows.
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

// Converts `points` of the mesh's plane, which is [count][2], to degrees of longitude and
// latitude. The two arrays may be one. It fails unless the mesh was made with surface=stereographic.
int32_t covol_mesh_to_lonlat(const struct covol_mesh *mesh,
                             int64_t count,
                             const double *points,
                             double *lonlats);

// The reverse of `covol_mesh_to_lonlat`.
int32_t covol_mesh_to_plane(const struct covol_mesh *mesh,
                            int64_t count,
                            const double *lonlats,
                            double *points);

// Gives the mesh's coordinate system as text: an EPSG code such as EPSG:32632, PROJ's notation, or nothing
// if it is not known. `needed` is its length with the final NUL; with a NULL buffer, only that is given.
int32_t covol_mesh_get_crs(const struct covol_mesh *mesh,
                           int64_t *needed,
                           int64_t length,
                           char *buffer);

// Makes a set of options at their defaults. Free it with `covol_options_free`.
int32_t covol_options_create(struct covol_options **options);

// Makes an independent copy, which shares the progress callback. NULL gives the defaults.
int32_t covol_options_copy(const struct covol_options *options, struct covol_options **copy);

// Frees options. NULL is harmless.
void covol_options_free(struct covol_options *options);

// Sets any option from text, such as ("mode", "primal") or ("effort", "3").
int32_t covol_options_set(struct covol_options *options, const char *name, const char *value);

// Sets a numeric option from a whole number, or one that takes yes or no from 1 or 0.
int32_t covol_options_set_int(struct covol_options *options, const char *name, int64_t value);

// Sets a numeric option from a real number.
int32_t covol_options_set_real(struct covol_options *options, const char *name, double value);

// Sets the progress callback; NULL removes it. `user` and `release` may be NULL.
int32_t covol_options_set_progress(struct covol_options *options,
                                   covol_progress_fn progress,
                                   void *user,
                                   covol_release_fn release);

// Gives the mesh a field of `count` values, or replaces one. `elements` is "vertices" or "triangles".
// Optimising carries it along, UGRID files of triangles hold it, and `covol_mesh_get_reals` gives it back.
int32_t covol_mesh_set_field(struct covol_mesh *mesh,
                             const char *name,
                             const char *elements,
                             int64_t count,
                             const double *values);

// Finds `count` points, which on a sphere are longitudes and latitudes in degrees. For each, `triangles`
// gets the triangle that holds it, `shares` three weights for that triangle's corners, and `cells` the
// vertex whose cell holds it. A point outside the mesh gets base - 1 and zeros.
int32_t covol_mesh_locate(const struct covol_mesh *mesh,
                          int64_t count,
                          const double *points,
                          int32_t base,
                          int32_t *triangles,
                          double *shares,
                          int32_t *cells);

// Carries `count` values on the `elements` of `mesh`, "vertices" or "triangles", to those of `target`, by
// the option remap. `remapped` holds `length` values; spare slots become 0.
int32_t covol_mesh_remap(const struct covol_mesh *mesh,
                         const struct covol_mesh *target,
                         const char *elements,
                         int64_t count,
                         const double *values,
                         const struct covol_options *options,
                         int64_t length,
                         double *remapped);

// Rewrites a file of values on the nodes of `mesh` for `target`: ADCIRC's fort.13, or one of SCHISM's
// property gr3 files.
int32_t covol_mesh_remap_file(const struct covol_mesh *mesh,
                              const struct covol_mesh *target,
                              const char *input,
                              const char *output,
                              const struct covol_options *options);

// Measures a mesh. `spacing` may be NULL; the hr figures need it. Free it with `covol_report_free`.
int32_t covol_report_create(const struct covol_mesh *mesh,
                            const struct covol_spacing *spacing,
                            struct covol_report **report);

// The same with the threads and the progress callback of `options`.
int32_t covol_report_create_with(const struct covol_mesh *mesh,
                                 const struct covol_spacing *spacing,
                                 const struct covol_options *options,
                                 struct covol_report **report);

// Makes an independent copy.
int32_t covol_report_copy(const struct covol_report *report, struct covol_report **copy);

// Frees a report. NULL is harmless.
void covol_report_free(struct covol_report *report);

// Sets a copy of an earlier report beside this one in its text and its page.
int32_t covol_report_set_before(struct covol_report *report, const struct covol_report *before);

// Writes the report as the extension of `path` says: .html for one self-contained page with a map
// of `mesh`, .json, or else the table.
int32_t covol_report_write(const struct covol_report *report,
                           const struct covol_mesh *mesh,
                           const char *path,
                           const struct covol_options *options);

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
                                  int64_t triangle_count,
                                  const int32_t *triangles,
                                  const double *values,
                                  int32_t base,
                                  struct covol_spacing **spacing);

// Makes a spacing that calls `function`. `user` and `release` may be NULL; if this call fails,
// `release` is not called.
int32_t covol_spacing_create_callback(covol_spacing_fn function,
                                      void *user,
                                      covol_release_fn release,
                                      struct covol_spacing **spacing);

// Makes the spacing beta * sqrt(g * depth), within the options h_min, h_max and gradient.
int32_t covol_spacing_create_from_bathymetry(const struct covol_bathymetry *bathymetry,
                                             const struct covol_options *options,
                                             struct covol_spacing **spacing);

// Makes the lesser of two spacings at each point. They may be freed afterwards.
int32_t covol_spacing_create_minimum(const struct covol_spacing *one,
                                     const struct covol_spacing *other,
                                     struct covol_spacing **spacing);

// Makes a copy of `source` that keeps to the options h_min, h_max and gradient.
int32_t covol_spacing_create_limited(const struct covol_spacing *source,
                                     const struct covol_options *options,
                                     struct covol_spacing **spacing);

// Does what JIGSAW's marche does with a .jig file: limits the gradient of HFUN_FILE's values to its
// SLOPE, and writes them back.
int32_t covol_spacing_run_marche(const char *path,
                                 const struct covol_options *options,
                                 struct covol_spacing **spacing);

// Reads values on a grid or a triangle mesh from JIGSAW .msh, a grid from NetCDF, GeoTIFF or ESRI ASCII,
// or shapes with the attribute spacing from GeoJSON or a shapefile.
int32_t covol_spacing_read(const char *path,
                           const struct covol_options *options,
                           struct covol_spacing **spacing);

// Makes an independent copy.
int32_t covol_spacing_copy(const struct covol_spacing *spacing, struct covol_spacing **copy);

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
