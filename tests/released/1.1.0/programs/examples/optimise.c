/* Optimises start.msh to the sizes in spacing.msh, writes out.msh, and fetches the cell areas. */

#include <covol.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int32_t status) {
    if (status != COVOL_OK) {
        fprintf(stderr, "%s\n", covol_last_error());
        exit(1);
    }
}

int main(void) {
    covol_mesh *mesh = NULL;
    covol_spacing *spacing = NULL;
    check(covol_mesh_read("start.msh", NULL, &mesh));
    check(covol_spacing_read("spacing.msh", NULL, &spacing));
    check(covol_mesh_optimise(mesh, spacing, NULL));
    check(covol_mesh_write(mesh, "out.msh", NULL));

    int64_t cells, columns;
    check(covol_mesh_get_shape(mesh, "cell_areas", &cells, &columns));
    double *areas = malloc((size_t)cells * sizeof *areas);
    check(covol_mesh_get_reals(mesh, "cell_areas", cells, areas));
    printf("%lld cells; the first has area %g\n", (long long)cells, areas[0]);

    free(areas);
    covol_spacing_free(spacing);
    covol_mesh_free(mesh);
    return 0;
}
