/* Gives each rank of an MPI communicator its part of a grid. It is compiled with your own MPI, which
 * libcovol does not link. Licence: MIT OR Apache-2.0. */

#ifndef COVOL_MPI_H
#define COVOL_MPI_H

#include <covol.h>
#include <mpi.h>
#include <stddef.h>

static inline int32_t covol_private_mpi_send(int32_t rank, int64_t length, const char *bytes, void *comm) {
    return MPI_Send(bytes, (int)length, MPI_BYTE, rank, 0, *(MPI_Comm *)comm) != MPI_SUCCESS;
}

static inline int32_t covol_private_mpi_receive(int32_t rank, int64_t length, char *bytes, void *comm) {
    return MPI_Recv(bytes, (int)length, MPI_BYTE, rank, 0, *(MPI_Comm *)comm, MPI_STATUS_IGNORE) != MPI_SUCCESS;
}

static inline int32_t covol_private_mpi_refuse(int32_t status, const char *message) {
    covol_set_last_error(status, "comm", message);
    return status;
}

/* Every rank of `comm` calls this, and gets its part with `halo` layers in `mine`, or the same error
 * as the others. The root makes and sends the parts one at a time.
 *
 * `whole`, `count`, `weights` and `owners` are read on the root alone. To share the cells evenly,
 * pass 0, NULL and NULL. Otherwise give the weight or the rank of each of the `count` cells. */
static inline int32_t covol_scatter(const covol_grid *whole, int64_t count, const int32_t *weights,
                                    const int32_t *owners, int32_t halo, int32_t root, MPI_Comm comm,
                                    const covol_options *options, covol_grid **mine) {
    int has_started = 0, has_ended = 0, is_between_groups = 0, rank = 0, rank_count = 0;
    int roots[2], extremes[2];
    int32_t status;
    MPI_Comm own;

    MPI_Initialized(&has_started);
    MPI_Finalized(&has_ended);
    if (!has_started || has_ended) {
        return covol_private_mpi_refuse(COVOL_ERROR_ARGUMENT, "MPI is not running; scatter between MPI_Init and MPI_Finalize");
    }
    if (comm == MPI_COMM_NULL || MPI_Comm_test_inter(comm, &is_between_groups) != MPI_SUCCESS || is_between_groups) {
        return covol_private_mpi_refuse(COVOL_ERROR_ARGUMENT, "comm is null or an intercommunicator; pass one group of ranks");
    }
    /* On a copy, no message can be taken for one of the model's. */
    if (MPI_Comm_dup(comm, &own) != MPI_SUCCESS) return covol_private_mpi_refuse(COVOL_ERROR_IO, "MPI cannot copy comm");
    MPI_Comm_rank(own, &rank);
    MPI_Comm_size(own, &rank_count);
    /* Ranks that name different roots would wait for each other, so they all pass on one that is refused. */
    roots[0] = root < 0 ? -1 : root;
    roots[1] = -roots[0];
    if (MPI_Allreduce(roots, extremes, 2, MPI_INT, MPI_MAX, own) != MPI_SUCCESS || extremes[0] != -extremes[1]) root = -1;
    status = covol_grid_scatter(whole, count, weights, owners, halo, 0, root, rank, rank_count, covol_private_mpi_send,
                                covol_private_mpi_receive, &own, options, mine);
    MPI_Comm_free(&own);
    return status;
}

#endif
