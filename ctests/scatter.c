/* covol_scatter on three ranks: each gets its part, or all get one error and none is left waiting. */

#include <covol_mpi.h>

#include "check.h"

enum { RANKS = 3, CELLS = 162, HALO = 2 };

static int32_t cancel(const char *stage, double fraction, void *user) {
    return (void)user, strcmp(stage, "scatter") == 0 && fraction > 0;
}

/* The caller frees the result. */
static char *packed(const covol_grid *part, int64_t *length) {
    OK(covol_grid_pack(part, length, 0, NULL));
    char *bytes = malloc((size_t)*length);
    OK(covol_grid_pack(part, length, *length, bytes));
    return bytes;
}

/* Frees `mine`, which must be the part that this rank would have made for itself. */
static void expect_part(covol_grid *mine, const covol_grid *whole, const int32_t *owners, int rank) {
    covol_grid *own = NULL;
    int64_t n, m;
    OK(covol_grid_create_part(whole, CELLS, owners, rank, HALO, 0, &own));
    char *found = packed(mine, &n), *expected = packed(own, &m);
    CHECK(n == m && memcmp(found, expected, (size_t)n) == 0);
    free(found), free(expected), covol_grid_free(own), covol_grid_free(mine);
}

int main(void) {
    covol_mesh *mesh = NULL;
    covol_grid *whole = NULL, *mine = NULL;
    covol_options *options = NULL;
    int32_t weights[CELLS], owners[CELLS];
    int rank, note = 7;
    const MPI_Comm world = MPI_COMM_WORLD;

    REFUSED(covol_scatter(NULL, 0, NULL, NULL, HALO, 0, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "MPI_Init");
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(world, &rank);
    OK(covol_mesh_create_icosahedron(1, 4, NULL, &mesh));
    OK(covol_grid_create(mesh, 0, NULL, NULL, &whole));
    const covol_grid *on_first = rank == 0 ? whole : NULL, *on_last = rank == 2 ? whole : NULL;

    /* A message of the model's own, with the same tag, stays where it is. */
    if (rank == 0) MPI_Send(&note, 1, MPI_INT, 1, 0, world);
    OK(covol_scatter(on_first, 0, NULL, NULL, HALO, 0, world, NULL, &mine));
    if (rank == 1) note = 0, MPI_Recv(&note, 1, MPI_INT, 0, 0, world, MPI_STATUS_IGNORE);
    CHECK(note == 7);
    OK(covol_grid_get_partition(whole, RANKS, CELLS, owners));
    expect_part(mine, whole, owners, rank);

    for (int cell = 0; cell < CELLS; ++cell) weights[cell] = 1 + cell / 20;
    OK(covol_scatter(on_last, CELLS, rank == 2 ? weights : NULL, NULL, HALO, 2, world, NULL, &mine));
    OK(covol_grid_get_partition_with(whole, RANKS, CELLS, weights, 0, NULL, CELLS, owners));
    expect_part(mine, whole, owners, rank);

    for (int cell = 0; cell < CELLS; ++cell) owners[cell] = cell % RANKS;
    OK(covol_scatter(on_first, CELLS, NULL, owners, HALO, 0, world, NULL, &mine));
    expect_part(mine, whole, owners, rank);

    mine = NULL;
    REFUSED(covol_scatter(NULL, 0, NULL, NULL, HALO, 0, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "rank 0: the root has no");
    CHECK(strcmp(covol_last_name(COVOL_THE_ERROR), "whole") == 0);
    REFUSED(covol_scatter(whole, CELLS - 1, NULL, owners, HALO, 0, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "161");
    REFUSED(covol_scatter(whole, CELLS, weights, owners, HALO, 0, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "both");
    REFUSED(covol_scatter(whole, 0, NULL, NULL, rank == 2 ? 1 : HALO, 0, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "rank 2: halo");
    REFUSED(covol_scatter(whole, 0, NULL, NULL, HALO, 0, world, NULL, rank == 1 ? NULL : &mine), COVOL_ERROR_ARGUMENT, "rank 1");
    REFUSED(covol_scatter(whole, 0, NULL, NULL, HALO, rank, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "same on every rank");
    REFUSED(covol_scatter(whole, 0, NULL, NULL, HALO, RANKS, world, NULL, &mine), COVOL_ERROR_ARGUMENT, "root");
    REFUSED(covol_scatter(whole, 0, NULL, NULL, HALO, 0, MPI_COMM_NULL, NULL, &mine), COVOL_ERROR_ARGUMENT, "comm is null");
    /* The root fails after one rank has had its part. */
    OK(covol_options_create(&options));
    OK(covol_options_set_progress(options, cancel, NULL, NULL));
    REFUSED(covol_scatter(whole, 0, NULL, NULL, HALO, 0, world, options, &mine), COVOL_ERROR_CANCELLED, "rank 0");
    CHECK(mine == NULL);

    covol_options_free(options), covol_grid_free(whole), covol_mesh_free(mesh);
    MPI_Finalize();
    return 0;
}
