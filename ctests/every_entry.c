/* Every function, called properly and then with each pointer NULL and each length wrong in turn.
 * every_entry.py writes the calls from the header. */

#include "check.h"

static double one(int32_t dimensions, const double *point, void *user) { return (void)dimensions, (void)point, (void)user, 2; }

static int32_t twos(int64_t count, const double *points, double *values, void *user) {
    for (int64_t k = 0; k < count; ++k) values[k] = one(2, points, user);
    return 0;
}

/* One rank has no other to talk to. */
static int32_t no_send(int32_t rank, int64_t length, const char *bytes, void *user) { return (void)rank, (void)length, (void)bytes, (void)user, 1; }
static int32_t no_receive(int32_t rank, int64_t length, char *bytes, void *user) { return no_send(rank, length, bytes, user); }

#define TRY(expected, call)                                                                                        \
    do {                                                                                                           \
        static double reals[4000];                                                                                 \
        static int32_t ints[4000];                                                                                 \
        static int64_t longs[4000];                                                                                \
        static char text[40000];                                                                                   \
        covol_options *options = NULL, *new_options = NULL;                                                        \
        covol_mesh *mesh = NULL, *new_mesh = NULL;                                                                 \
        covol_domain *domain = NULL, *new_domain = NULL;                                                           \
        covol_spacing *new_spacing = NULL;                                                                         \
        covol_bathymetry *new_bathymetry = NULL;                                                                   \
        covol_grid *new_grid = NULL;                                                                               \
        covol_report *new_report = NULL;                                                                           \
        covol_checklist *new_checklist = NULL;                                                                     \
        covol_parts *new_parts = NULL;                                                                             \
        covol_diagram *new_diagram = NULL;                                                                         \
        covol_remap *new_remap = NULL;                                                                             \
        covol_jigsaw *new_jigsaw = NULL;                                                                           \
        (void)reals, (void)ints, (void)longs, (void)text;                                                          \
        OK(covol_options_copy(closed, &options));                                                                  \
        OK(covol_mesh_copy(original, &mesh));                                                                      \
        OK(covol_domain_create(NULL, &domain));                                                                    \
        OK(covol_domain_add_ring(domain, 4, box_points, NULL, 0));                                                 \
        CHECK((call) == (expected) && ((expected) == COVOL_OK) == (*covol_last_error() == 0));                     \
        CHECK((expected) == COVOL_OK || !(new_options || new_mesh || new_domain || new_spacing || new_bathymetry   \
                                          || new_grid || new_report || new_checklist || new_parts || new_diagram   \
                                          || new_remap || !same_mesh(mesh, original)));                            \
        covol_options_free(options), covol_options_free(new_options), covol_mesh_free(mesh);                       \
        covol_mesh_free(new_mesh), covol_domain_free(domain), covol_domain_free(new_domain);                       \
        covol_spacing_free(new_spacing), covol_bathymetry_free(new_bathymetry), covol_grid_free(new_grid);         \
        covol_report_free(new_report), covol_checklist_free(new_checklist), covol_parts_free(new_parts);           \
        covol_diagram_free(new_diagram), covol_jigsaw_free(new_jigsaw), covol_remap_free(new_remap);               \
    } while (0)

static void put(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

int main(void) {
    const double axis[] = {0, 6}, depths[] = {-9, -9, -9, -9}, lengths[] = {2, 2, 2, 2}, sea[] = {155, 157, -18, -16};
    const int32_t zeros[4] = {0}, ones[] = {1, 1, 1, 1}, ring[] = {0, 1, 1, 2, 2, 3, 3, 0};
    put("entry.msh", "PROJECTION=STEREOGRAPHIC;0;0;PLANE\nPOINT=4\n0;0;0\n6;0;0\n6;4;0\n0;4;0\nVALUE=4\n2\n2\n2\n2\n"
                     "EDGE2=4\n0;1;0\n1;2;0\n2;3;0\n3;0;0\nTRIA3=2\n0;1;2;0\n0;2;3;0\n");
    put("entry.jig", "GEOM_FILE=entry.msh\nMESH_FILE=entry.out\nHFUN_HMAX=0.5\n");
    put("entry-marche.jig", "HFUN_FILE=entry-marche.msh\n");
    put("entry-marche.msh", "COORD=1;2\n0\n1\nCOORD=2;2\n0\n1\nVALUE=4;1\n1\n9\n9\n9\nSLOPE=1;1\n0.1\n");
    put("entry.asc", "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 600\n-9 -9\n-9 -9\n");
    put("entry.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[2, 2], [900, 2], [2, 900], [2, 2]]]}");
    put("entry-lines.geojson", "{\"type\": \"Point\", \"coordinates\": [2, 2], \"crs\": {\"type\": \"name\", \"properties\": {\"name\": \"EPSG:32632\"}}}");
    const double box_region[] = {0, 5, 0, 3};
    put("entry.13", "title\n4\n1\nfriction\nm\n1\n0.02\nfriction\n0\n");
    covol_options *closed = NULL;
    covol_mesh *original = NULL;
    covol_spacing *spacing = NULL;
    covol_bathymetry *bathymetry = NULL;
    covol_grid *grid = NULL;
    covol_report *report = NULL;
    covol_checklist *checklist = NULL;
    OK(covol_options_create(&closed));
    OK(covol_options_set(closed, "cells", "closed"));
    OK(covol_options_set(closed, "width", "500"));
    OK(covol_mesh_read("entry.msh", NULL, &original));
    OK(covol_spacing_create_constant(2, &spacing));
    OK(covol_bathymetry_create(2, axis, 2, axis, depths, NULL, &bathymetry));
    OK(covol_grid_create(original, 0, NULL, closed, &grid));
    OK(covol_report_create(original, NULL, &report));
    OK(covol_options_set(closed, "model", "adcirc"));
    OK(covol_checklist_create(original, closed, &checklist));
    static char packed[40000];
    int64_t packed_length = 0;
    covol_parts *parts = NULL;
    covol_grid *part = NULL;
    put("entry.part", "0\n0\n1\n1\n");
    OK(covol_parts_create(grid, 4, zeros, 1, 0, NULL, &parts));
    OK(covol_grid_create_from_parts(parts, 0, NULL, &part));
    OK(covol_grid_pack(part, &packed_length, sizeof packed, packed));
    static char packed_mesh[40000];
    int64_t packed_mesh_length = 0;
    OK(covol_mesh_pack(original, NULL, &packed_mesh_length, sizeof packed_mesh, packed_mesh));
    const double quarters[] = {6, 6, 6, 6};
    covol_domain *basin = NULL;
    covol_diagram *diagram = NULL;
    OK(covol_domain_create(NULL, &basin));
    OK(covol_domain_add_ring(basin, 4, box_points, NULL, 0));
    OK(covol_diagram_create(basin, 4, 2, box_points, NULL, 0, NULL, &diagram));
    const double tagged[] = {0, 0, 0, 6, 0, 0, 6, 4, 0}, sides[] = {0, 1, 0, 1, 2, 0, 2, 0, 0};
    covol_jigsaw *jigsaw = NULL;
    OK(covol_jigsaw_create(&jigsaw));
    OK(covol_jigsaw_set(jigsaw, "HFUN_HMAX", "0.3"));
    OK(covol_jigsaw_set_block(jigsaw, "GEOM", "POINT", 3, 3, tagged));
    OK(covol_jigsaw_set_block(jigsaw, "GEOM", "EDGE2", 3, 3, sides));
    OK(covol_jigsaw_set_block(jigsaw, "HFUN", "COORD1", 2, 1, axis));
    OK(covol_jigsaw_set_block(jigsaw, "HFUN", "COORD2", 2, 1, axis));
    OK(covol_jigsaw_set_block(jigsaw, "HFUN", "VALUE", 4, 1, lengths));
    OK(covol_jigsaw_set_block(jigsaw, "HFUN", "SLOPE", 1, 1, lengths));
    covol_options *flooded = NULL;
    covol_bathymetry *floodplain = NULL;
    OK(covol_options_create(&flooded));
    OK(covol_options_set(flooded, "floodplain", "2"));
    OK(covol_bathymetry_create(2, axis, 2, axis, depths, flooded, &floodplain));
    covol_mesh *base_mesh = NULL;
    OK(covol_mesh_generate(basin, spacing, NULL, &base_mesh));
    covol_remap *remap = NULL;
    OK(covol_remap_create_for_meshes(original, original, NULL, &remap));
#include "every_entry.inc"
    covol_remap_free(remap);
    covol_options_free(flooded), covol_bathymetry_free(floodplain), covol_mesh_free(base_mesh);
    covol_jigsaw_free(jigsaw);
    covol_domain_free(basin), covol_diagram_free(diagram);
    covol_parts_free(parts), covol_grid_free(part);
    covol_options_free(closed), covol_mesh_free(original), covol_spacing_free(spacing);
    covol_bathymetry_free(bathymetry), covol_grid_free(grid), covol_report_free(report), covol_checklist_free(checklist);
    return 0;
}
