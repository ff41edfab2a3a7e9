/* Grids, parts, depths and model files from C. */

#include <math.h>
#include <stdlib.h>

#include "check.h"

static int64_t size_of(const covol_grid *grid, const char *name) {
    int64_t size;
    OK(covol_grid_get_size(grid, name, &size));
    return size;
}

static double owned_area(const covol_grid *grid) {
    double areas[400], sum = 0;
    OK(covol_grid_get_reals(grid, "areaCell", 400, areas));
    for (int64_t cell = 0; cell < size_of(grid, "nCellsSolve"); cell++) sum += areas[cell];
    return sum;
}

static void parts_cover_the_grid(const covol_grid *grid) {
    int32_t owners[400], ends[2400];
    int64_t cells = size_of(grid, "nCells"), rows, columns;
    double area = 0;
    OK(covol_grid_get_partition(grid, 3, 400, owners));
    CHECK(owners[399] == -1);
    for (int32_t rank = 0; rank < 3; rank++) {
        covol_grid *part = NULL;
        OK(covol_grid_create_part(grid, cells, owners, rank, 1, 0, &part));
        CHECK(size_of(part, "nCellsSolve") < size_of(part, "nCells") && size_of(part, "nCells") < cells);
        OK(covol_grid_get_shape(part, "cellsOnEdge", &rows, &columns));
        CHECK(rows == size_of(part, "nEdges") && columns == 2);
        OK(covol_grid_get_ints(part, "cellsOnEdge", 1, 2400, ends));
        CHECK(ends[0] >= 1 && ends[0] <= size_of(part, "nCellsSolve") && ends[2399] == 0);
        REFUSED(covol_grid_write(part, "part.nc", NULL), COVOL_ERROR_ARGUMENT, "whole grid");
        area += owned_area(part);
        covol_grid_free(part);
    }
    CHECK(fabs(area - 24) < 1e-12);
    covol_grid *none = NULL;
    REFUSED(covol_grid_create_part(grid, cells, owners, 3, 1, 0, &none), COVOL_ERROR_ARGUMENT, "owner 3");
    REFUSED(covol_grid_create_part(grid, cells, owners, 0, -1, 0, &none), COVOL_ERROR_ARGUMENT, "halo is -1");
    REFUSED(covol_grid_get_partition(grid, 0, 400, owners), COVOL_ERROR_ARGUMENT, "0 parts");
    CHECK(none == NULL);
}

static void weights_lists_and_wide_rows(const covol_grid *grid) {
    int32_t owners[400], weights[400], wide[4000], plain[4000], offsets[2], load = 0, total = 0;
    double reals[24000];
    int64_t cells = size_of(grid, "nCells"), own = size_of(grid, "maxEdges");
    covol_grid *part = NULL;
    for (int64_t cell = 0; cell < cells; cell++) total += weights[cell] = cell < cells / 2 ? 1 : 5;
    OK(covol_grid_get_partition_with(grid, 2, cells, weights, 0, NULL, 400, owners));
    for (int64_t cell = 0; cell < cells; cell++) load += owners[cell] * weights[cell];
    CHECK(abs(2 * load - total) <= 10);
    weights[3] = -2;
    REFUSED(covol_grid_get_partition_with(grid, 2, cells, weights, 1, NULL, 400, owners), COVOL_ERROR_ARGUMENT, "cell 4");

    OK(covol_grid_create_part(grid, cells, owners, 0, 1, 0, &part));
    OK(covol_grid_get_ints(part, "cellReceiveOffsets", 1, 2, offsets));
    CHECK(offsets[0] == 1 && offsets[1] - 1 == size_of(part, "nCells") - size_of(part, "nCellsSolve"));
    covol_grid_free(part);

    OK(covol_grid_get_ints(grid, "edgesOnCell", 1, 4000, plain));
    OK(covol_grid_get_padded_ints(grid, "edgesOnCell", 1, 10, 4000, wide));
    CHECK(own < 10 && wide[9] == 0 && wide[10] == plain[own]);
    OK(covol_grid_get_padded_reals(grid, "weightsOnEdge", 20, 24000, reals));
    CHECK(reals[0] != 0 && reals[19] == 0);
    REFUSED(covol_grid_get_padded_ints(grid, "edgesOnCell", 1, 3, 4000, wide), COVOL_ERROR_ARGUMENT, "maxEdges");
}

static void a_checklist_finds_a_dry_cell(const covol_mesh *wet) {
    const double axis[] = {0, 6}, elevation[] = {30, -30, 30, -30};
    covol_bathymetry *beach = NULL;
    covol_options *options = NULL;
    covol_mesh *mesh = NULL;
    covol_checklist *list = NULL;
    int32_t verdict = 0, ends[2];
    double figure = 0, limit = 1, position[2], seconds = 0;
    OK(covol_bathymetry_create(2, axis, 2, axis, elevation, NULL, &beach));
    OK(covol_options_create(&options));
    OK(covol_mesh_copy(wet, &mesh));
    REFUSED(covol_checklist_create(mesh, options, &list), COVOL_ERROR_OPTION, "model");
    OK(covol_options_set(options, "model", "mpas"));

    OK(covol_mesh_sample_depths(mesh, beach));
    OK(covol_checklist_create(mesh, options, &list));
    OK(covol_checklist_get_requirement(list, "dry_points", &verdict, &figure, &limit, position));
    CHECK(verdict == COVOL_VERDICT_FAILED && figure > 5 && limit == 0 && position[0] < 1);
    covol_checklist_free(list);

    OK(covol_mesh_sample_depths_with(mesh, beach, options));
    CHECK(strstr(covol_last_warnings(), "were raised"));
    OK(covol_checklist_create(mesh, options, &list));
    OK(covol_checklist_get_verdict(list, &verdict));
    OK(covol_checklist_get_time_step(list, 0, &seconds, ends));
    CHECK(verdict != COVOL_VERDICT_FAILED && seconds > 0.01 && seconds < 0.1 && ends[0] != ends[1]);

    covol_checklist_free(list);
    covol_mesh_free(mesh);
    covol_options_free(options);
    covol_bathymetry_free(beach);
}

int main(void) {
    covol_mesh *mesh = box(), *back = NULL;
    covol_spacing *spacing = NULL;
    covol_options *closed = NULL;
    covol_grid *grid = NULL, *culled = NULL;
    const double depths[] = {10, 16, 16, 10};
    double region[4];
    OK(covol_mesh_set_depths(mesh, 4, depths));
    OK(covol_spacing_create_constant(0.5, &spacing));
    OK(covol_mesh_optimise(mesh, spacing, NULL));
    OK(covol_mesh_get_region(mesh, region));
    CHECK(region[0] == 0 && region[1] == 6 && region[3] == 4);

    OK(covol_options_create(&closed));
    OK(covol_options_set(closed, "cells", "closed"));
    OK(covol_grid_create(mesh, 0, NULL, closed, &grid));
    double x[400], bottom[400];
    OK(covol_grid_get_reals(grid, "xCell", 400, x));
    OK(covol_grid_get_reals(grid, "bottomDepth", 400, bottom));
    for (int64_t cell = 0; cell < size_of(grid, "nCells"); cell++) CHECK(fabs(bottom[cell] - 10 - x[cell]) < 1e-9);
    REFUSED(covol_grid_get_reals(grid, "areacell", 400, x), COVOL_ERROR_ARGUMENT, "\"areaCell\"");
    parts_cover_the_grid(grid);
    weights_lists_and_wide_rows(grid);

    a_checklist_finds_a_dry_cell(mesh);

    int32_t cull[400] = {1, 1};
    OK(covol_grid_create(mesh, rows_of(mesh, "points"), cull, closed, &culled));
    CHECK(size_of(culled, "nCells") == rows_of(mesh, "points") - 2);

    OK(covol_grid_write(grid, "c_grid.nc", NULL));
    CHECK(strstr(covol_last_warnings(), "mode=primal"));
    OK(covol_mesh_read("c_grid.nc", NULL, &back));
    CHECK(same_mesh(mesh, back));

    covol_grid_free(culled);
    covol_grid_free(grid);
    covol_options_free(closed);
    covol_spacing_free(spacing);
    covol_mesh_free(back);
    covol_mesh_free(mesh);
    return 0;
}
