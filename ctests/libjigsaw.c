/* A caller of libjigsaw, on the stand-in. It is built with the headers of both versions. */

#include <lib_jigsaw.h>

#include "check.h"

#ifdef LATER
#define allocate_values jigsaw_alloc_flt32
#else
#define allocate_values jigsaw_alloc_reals
#endif

/* With a last point and a last edge that are left as they were allocated, as one of COMPAS's callers does. */
static void make_box(jigsaw_msh_t *geom) {
    jigsaw_init_msh_t(geom);
    geom->_flags = JIGSAW_EUCLIDEAN_MESH;
    jigsaw_alloc_vert2(&geom->_vert2, 5);
    jigsaw_alloc_edge2(&geom->_edge2, 5);
    for (int k = 0; k < 4; ++k) {
        memcpy(geom->_vert2._data[k]._ppos, box_points + 2 * k, 2 * sizeof(double));
        geom->_edge2._data[k]._node[0] = k, geom->_edge2._data[k]._node[1] = (k + 1) % 4;
        geom->_edge2._data[k]._itag = 10 + k;
    }
}

/* Fine in the west. In a grid, y varies fastest. */
static void make_spacing(jigsaw_msh_t *hfun) {
    jigsaw_init_msh_t(hfun);
    hfun->_flags = JIGSAW_EUCLIDEAN_GRID;
    jigsaw_alloc_reals(&hfun->_xgrid, 2), jigsaw_alloc_reals(&hfun->_ygrid, 2), allocate_values(&hfun->_value, 4);
    hfun->_xgrid._data[1] = 6, hfun->_ygrid._data[1] = 4;
    for (int k = 0; k < 4; ++k) hfun->_value._data[k] = k < 2 ? 0.25f : 1.0f;
}

static void the_mesh_is_that_of_the_same_jig_file(const jigsaw_msh_t *mesh) {
    const char *files[][2] = {
        {"same.jig", "GEOM_FILE=same-geom.msh\nHFUN_FILE=same-hfun.msh\nMESH_FILE=same.msh\nHFUN_SCAL=absolute\nHFUN_HMAX=9\nOPTM_DUAL=true\n"},
        {"same-geom.msh", "POINT=5\n0;0;0\n6;0;0\n6;4;0\n0;4;0\n0;0;0\nEDGE2=5\n0;1;10\n1;2;11\n2;3;12\n3;0;13\n0;0;0\n"},
        {"same-hfun.msh", "COORD=1;2\n0\n6\nCOORD=2;2\n0\n4\nVALUE=4;1\n0.25\n0.25\n1\n1\n"}};
    for (int k = 0; k < 3; ++k) {
        FILE *file = fopen(files[k][0], "w");
        CHECK(file && fputs(files[k][1], file) >= 0 && fclose(file) == 0);
    }
    covol_mesh *expected = NULL;
    int64_t count, length;
    OK(covol_mesh_run_jigsaw("same.jig", NULL, &expected));
    double *points = reals_of(expected, "points", &length), *weights = reals_of(expected, "weights", &count);
    CHECK(count > 50 && count == (int64_t)mesh->_vert2._size && count == (int64_t)mesh->_power._size);
    CHECK(rows_of(expected, "triangles") == (int64_t)mesh->_tria3._size && weights[0] != weights[1]);
    for (int64_t k = 0; k < count; ++k) {
        CHECK(memcmp(mesh->_vert2._data[k]._ppos, points + 2 * k, 2 * sizeof *points) == 0 && mesh->_power._data[k] == weights[k]);
    }
    /* By Euler's count, the edges are the whole rim. */
    CHECK((int64_t)mesh->_edge2._size == 2 * count - 2 - (int64_t)mesh->_tria3._size && mesh->_edge2._data[0]._itag >= 10);
    free(points), free(weights), covol_mesh_free(expected);
}

int main(void) {
    jigsaw_jig_t jig;
    jigsaw_msh_t geom, hfun, mesh;
    jigsaw_init_jig_t(&jig);
    jig._hfun_scal = JIGSAW_HFUN_ABSOLUTE, jig._hfun_hmax = 9, jig._optm_dual = 1, jig._mesh_dims = 3;
    make_box(&geom), make_spacing(&hfun);
    CHECK(jigsaw_make_mesh(&jig, &geom, NULL, &hfun, &mesh) == JIGSAW_NO_ERROR && mesh._flags == JIGSAW_EUCLIDEAN_MESH);
    the_mesh_is_that_of_the_same_jig_file(&mesh);
    jigsaw_free_msh_t(&mesh);

#ifdef LATER
    jigsaw_alloc_flt32(&hfun._slope, 1);
    hfun._slope._data[0] = 0.0625f;
    CHECK(marche(&jig, &hfun) == JIGSAW_NO_ERROR && hfun._value._data[0] == 0.25f && hfun._value._data[3] == 0.625f);
#endif
    geom._edge2._data[1]._node[1] = 99;
    CHECK(jigsaw_make_mesh(&jig, &geom, NULL, NULL, &mesh) == 5 && mesh._vert2._size == 0);
    jigsaw_alloc_tria4(&geom._tria4, 1);
    CHECK(jigsaw_make_mesh(&jig, &geom, NULL, NULL, &mesh) == JIGSAW_INVALID_ARGUMENT);
    CHECK(jigsaw_load_msh_t("same.msh", &mesh) == JIGSAW_FILE_NOT_LOCATED);
    jigsaw_free_msh_t(&geom), jigsaw_free_msh_t(&hfun);

    /* A sphere, with a spacing that is given but empty, and a setting that has no effect. */
    jigsaw_init_jig_t(&jig);
    jig._hfun_hmax = 0.2, jig._optm_qlim = 0.95;
    geom._flags = JIGSAW_ELLIPSOID_MESH;
    jigsaw_alloc_reals(&geom._radii, 1);
    geom._radii._data[0] = 3;
    CHECK(jigsaw_make_mesh(&jig, &geom, NULL, &hfun, &mesh) == JIGSAW_NO_ERROR);
    CHECK(mesh._vert3._size > 50 && mesh._tria3._size == 2 * mesh._vert3._size - 4);
    jigsaw_free_msh_t(&mesh), jigsaw_free_msh_t(&geom);
    puts("finished");
    return 0;
}
