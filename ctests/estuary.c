/* A floodplain with a levee, and a base mesh that is culled. */

#include "check.h"

#include <math.h>

enum { MOST = 4000 };

static void a_levee_stands_on_a_floodplain(void) {
    const double axis[] = {0, 5000}, beach[] = {-5, -5, 5, 5}, region[] = {0, 5000, 0, 5000};
    const double path[] = {500, 3200, 4500, 3200}, height = 6.5;
    static double depths[MOST];
    FILE *file = fopen("c-shore.geojson", "w");
    CHECK(file && fputs("{\"type\": \"Polygon\", \"coordinates\": [[[-900, 2500], [5900, 2500], [5900, 5900], [-900, 5900], [-900, 2500]]]}", file) >= 0);
    CHECK(fclose(file) == 0);
    covol_options *options = NULL;
    covol_bathymetry *bed = NULL;
    covol_domain *sea = NULL;
    covol_spacing *spacing = NULL;
    covol_mesh *mesh = NULL;
    OK(covol_options_create(&options));
    OK(covol_options_set(options, "floodplain", "3"));
    OK(covol_bathymetry_create(2, axis, 2, axis, beach, options, &bed));
    OK(covol_domain_read_land("c-shore.geojson", region, options, &sea));
    OK(covol_domain_add_floodplain(sea, bed, options));
    REFUSED(covol_domain_add_line(sea, "dyke", 2, path, 0, NULL, 0), COVOL_ERROR_ARGUMENT, "dyke");
    OK(covol_domain_add_line(sea, "levee", 2, path, 11, &height, 0));
    OK(covol_spacing_create_constant(250, &spacing));
    OK(covol_mesh_generate(sea, spacing, options, &mesh));
    OK(covol_mesh_sample_depths(mesh, bed));
    OK(covol_mesh_get_reals(mesh, "depths", MOST, depths));
    int on_the_crest = 0, behind = 0;
    for (int vertex = 0; vertex < MOST; vertex++) {
        on_the_crest += depths[vertex] == -height;
        behind += depths[vertex] < -2.5 && depths[vertex] >= -3;
    }
    CHECK(on_the_crest >= 15 && behind >= 15);
    covol_options_free(options), covol_bathymetry_free(bed), covol_domain_free(sea);
    covol_spacing_free(spacing), covol_mesh_free(mesh);
}

static int64_t cells(const covol_mesh *mesh, const char *cull) {
    covol_options *options = NULL;
    covol_grid *grid = NULL;
    int64_t count = 0;
    OK(covol_options_create(&options));
    OK(covol_options_set(options, "cull", cull));
    OK(covol_grid_create(mesh, 0, NULL, options, &grid));
    OK(covol_grid_get_size(grid, "nCells", &count));
    covol_options_free(options), covol_grid_free(grid);
    return count;
}

static void the_ocean_and_the_land_share_a_base(void) {
    const double west[] = {-1, -1, 3, -1, 3, 5, -1, 5};
    covol_domain *whole = NULL, *sea = NULL;
    covol_mesh *mesh = NULL;
    OK(covol_domain_create(NULL, &whole));
    OK(covol_domain_add_ring(whole, 4, box_points, NULL, 0));
    OK(covol_domain_create(NULL, &sea));
    OK(covol_domain_add_ring(sea, 4, west, NULL, 0));
    OK(covol_mesh_generate(whole, NULL, NULL, &mesh));
    OK(covol_mesh_mark_land(mesh, sea, NULL));
    const int64_t ocean = cells(mesh, "land"), land = cells(mesh, "sea");
    CHECK(ocean + land == cells(mesh, "none") && fabs((double)ocean / (double)land - 1) < 0.1);
    covol_domain_free(whole), covol_domain_free(sea), covol_mesh_free(mesh);
}

int main(void) {
    a_levee_stands_on_a_floodplain();
    the_ocean_and_the_land_share_a_base();
    return 0;
}
