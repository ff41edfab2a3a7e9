/* A diagram, its areas, and a mesh's new weights, from C. */

#include <math.h>

#include "check.h"

int main(void) {
    const double points[] = {1, 2, 3, 2, 30, 2}, wanted[] = {4, 8, 12}, weights[] = {0.5, 0, 0.5, 0};
    double areas[3], found[4];
    int32_t empty[2];
    covol_domain *domain = NULL;
    covol_diagram *nearest = NULL, *given = NULL;
    OK(covol_domain_create(NULL, &domain));
    OK(covol_domain_add_ring(domain, 4, box_points, NULL, 0));
    OK(covol_diagram_create(domain, 3, 2, points, NULL, 1, NULL, &nearest));
    covol_domain_free(domain);
    OK(covol_diagram_get_reals(nearest, "cell_areas", 3, areas));
    OK(covol_diagram_get_ints(nearest, "empty_cells", 1, 2, empty));
    CHECK(areas[0] == 8 && areas[1] == 16 && areas[2] == 0 && empty[0] == 3 && empty[1] == 0);

    REFUSED(covol_diagram_create_with_areas(nearest, 3, areas, NULL, &given), COVOL_ERROR_ARGUMENT, "point 3 ");
    CHECK(given == NULL && strcmp(covol_last_code(COVOL_THE_ERROR), "areas_unmet") == 0);
    OK(covol_diagram_create_with_areas(nearest, 3, wanted, NULL, &given));
    OK(covol_diagram_get_reals(given, "cell_areas", 3, areas));
    for (int k = 0; k < 3; ++k) CHECK(fabs(areas[k] - wanted[k]) < 1e-8);
    covol_diagram_free(nearest), covol_diagram_free(given);

    covol_mesh *mesh = box();
    OK(covol_mesh_set_weights(mesh, 4, weights, 0, NULL));
    OK(covol_mesh_get_reals(mesh, "weights", 4, found));
    CHECK(memcmp(found, weights, sizeof found) == 0);
    covol_mesh_free(mesh);
    return 0;
}
