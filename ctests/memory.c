/* Under a cap on the address space, each job succeeds or says that memory is short. None aborts. */

#define _GNU_SOURCE
#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { POINTS = 100000, SIDE = 700 };

static double ring[POINTS][2], axis[SIDE], heights[SIDE][SIDE], buffer[8000000];
static covol_options *options, *threaded;
static covol_mesh *mesh;
static covol_spacing *fine;

static int32_t attempt(int job) {
    covol_mesh *made = NULL;
    covol_domain *domain = NULL;
    covol_spacing *spacing = NULL;
    covol_grid *grid = NULL, *part = NULL;
    covol_report *report = NULL;
    covol_bathymetry *bed = NULL;
    int64_t cells = 0;
    int32_t status = COVOL_OK;
#define THEN(call) (status = status ? status : (call))
    switch (job) {
    case 0: return covol_mesh_generate_from_bathymetry("coral-sea.nc", NULL, options, &made);
    case 1: return covol_mesh_generate_from_bathymetry("coral-sea.nc", NULL, threaded, &made);
    case 2: return covol_mesh_optimise(mesh, NULL, NULL);
    case 3: return covol_mesh_optimise(mesh, fine, NULL);
    case 4: return covol_mesh_triangulate(POINTS, 2, *ring, NULL, 0, NULL, &made);
    case 5: return covol_mesh_read("memory.msh", NULL, &made);
    case 6: return covol_mesh_read("memory.nc", NULL, &made);
    case 7: return covol_mesh_read("memory.14", NULL, &made);
    case 8: return covol_mesh_read("memory_net.nc", NULL, &made);
    case 9: return covol_mesh_write(mesh, "memory_out.nc", NULL);
    case 10: return covol_mesh_write(mesh, "memory_out.vtu", NULL);
    case 11: return covol_mesh_plot(mesh, "memory_out.png", NULL);
    case 12: return covol_report_create(mesh, fine, &report);
    case 13: return covol_mesh_get_reals(mesh, "cell_points", 8000000, buffer);
    case 14: return covol_mesh_copy(mesh, &made);
    case 15:
        THEN(covol_grid_create(mesh, 0, NULL, NULL, &grid));
        THEN(covol_grid_get_size(grid, "nCells", &cells));
        THEN(covol_grid_get_partition(grid, 4, cells, (int32_t *)buffer));
        THEN(covol_grid_create_part(grid, cells, (int32_t *)buffer, 1, 2, 0, &part));
        return THEN(covol_grid_get_reals(grid, "weightsOnEdge", 8000000, buffer));
    case 16:
        THEN(covol_domain_create(NULL, &domain));
        THEN(covol_domain_add_ring(domain, POINTS, *ring, NULL, 0));
        return THEN(covol_mesh_generate(domain, NULL, NULL, &made));
    case 17:
        THEN(covol_bathymetry_create(SIDE, axis, SIDE, axis, *heights, NULL, &bed));
        THEN(covol_domain_create_from_bathymetry(bed, &domain));
        return THEN(covol_spacing_create_from_bathymetry(bed, NULL, &spacing));
    case 18:
        THEN(covol_domain_create_periodic(200, 200, 1, 1, &domain));
        THEN(covol_spacing_create_constant(1, &spacing));
        return THEN(covol_mesh_generate(domain, spacing, NULL, &made));
    default: return -1;
    }
}

static rlim_t bytes_in_use(void) {
    unsigned long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%lu", &pages) == 1 && !fclose(file));
    return pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

static int status_with(int job, rlim_t spare) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        const struct rlimit cap = {bytes_in_use() + spare, RLIM_INFINITY};
        CHECK(!setrlimit(RLIMIT_AS, &cap));
        _exit(attempt(job));
    }
    CHECK(waitpid(child, &status, 0) == child);
    if (!WIFEXITED(status)) fprintf(stderr, "job %d died with %lu bytes to spare\n", job, (unsigned long)spare), exit(1);
    return WEXITSTATUS(status);
}

int main(void) {
    for (int k = 0; k < POINTS; k++) {
        ring[k][0] = cos(2 * M_PI * k / POINTS), ring[k][1] = sin(2 * M_PI * k / POINTS);
    }
    for (int k = 0; k < SIDE * SIDE; k++) {
        axis[k % SIDE] = 1e3 * (k % SIDE), heights[k / SIDE][k % SIDE] = 900 * sin(0.2 * (k % SIDE)) * sin(0.2 * k / SIDE);
    }
    OK(covol_options_create(&options));
    OK(covol_options_set(options, "h_min", "4km"));
    OK(covol_options_copy(options, &threaded));
    OK(covol_options_set(threaded, "threads", "3"));
    OK(covol_spacing_create_constant(1.2e4, &fine));
    /* A child makes the files, so that this process has no freed memory for the jobs to use. */
    if (fork() == 0) {
        OK(covol_mesh_generate_from_bathymetry("coral-sea.nc", NULL, options, &mesh));
        const char *names[] = {"memory.msh", "memory.nc", "memory.14", "memory_net.nc"};
        for (int k = 0; k < 4; k++) OK(covol_mesh_write(mesh, names[k], NULL));
        _exit(0);
    }
    CHECK(wait(NULL) > 0);
    OK(covol_mesh_read("memory.msh", NULL, &mesh));

    for (int job = 0; job <= 18; job++) {
        int status, refusals = 0;
        for (rlim_t spare = 1 << 20; (status = status_with(job, spare)) != COVOL_OK; spare += spare / 8) {
            CHECK(status == COVOL_ERROR_OUT_OF_MEMORY && spare < (rlim_t)1 << 30);
            refusals++;
        }
        CHECK(refusals > 0);
    }
    return 0;
}
