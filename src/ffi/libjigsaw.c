/* A stand-in for libjigsaw that meshes with covol. Compile it with your own JIGSAW's headers, of
 * version 0.9.7 or 1.x, which give it the layout of the structs. Licence: MIT OR Apache-2.0. */

#include <covol.h>
#include <lib_jigsaw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Only the later headers make this name an alias. */
#ifdef jigsaw_make_mesh
#define IS_LATER 1
typedef size_t array_size;
#else
#define IS_LATER 0
typedef indx_t array_size;
#endif

/* The program's exit code for a fault that is not the input's. */
enum { FAILED = 255 };

#define ALLOCATE(array, count)                                                                    \
    ((array)._data = (count) > 0 ? calloc((size_t)(count), sizeof *(array)._data) : NULL,         \
     (array)._size = (array)._data ? (array_size)(count) : 0)
#define RELEASE(array) ((array)._size > 0 ? free((array)._data) : (void)0, (array)._data = NULL, (array)._size = 0)

#define ARRAY_CALLS(name, TYPE)                                                                   \
    void jigsaw_free_##name(jigsaw_##TYPE##_array_t *array);                                      \
    void jigsaw_free_##name(jigsaw_##TYPE##_array_t *array) { if (array) RELEASE(*array); }       \
    void jigsaw_alloc_##name(jigsaw_##TYPE##_array_t *array, array_size count) { if (array) ALLOCATE(*array, count); }

ARRAY_CALLS(vert2, VERT2)
ARRAY_CALLS(vert3, VERT3)
ARRAY_CALLS(edge2, EDGE2)
ARRAY_CALLS(tria3, TRIA3)
ARRAY_CALLS(tria4, TRIA4)
ARRAY_CALLS(reals, REALS)
#if IS_LATER
ARRAY_CALLS(quad4, QUAD4)
ARRAY_CALLS(hexa8, HEXA8)
ARRAY_CALLS(wedg6, WEDG6)
ARRAY_CALLS(pyra5, PYRA5)
ARRAY_CALLS(bound, BOUND)
ARRAY_CALLS(index, INDEX)
ARRAY_CALLS(flt32, FLT32)
#endif

void jigsaw_init_msh_t(jigsaw_msh_t *msh) {
    if (!msh) return;
    memset(msh, 0, sizeof *msh);
    msh->_flags = JIGSAW_NULL_FLAG;
}

void jigsaw_free_msh_t(jigsaw_msh_t *msh) {
    if (!msh) return;
    RELEASE(msh->_vert2), RELEASE(msh->_vert3), RELEASE(msh->_power), RELEASE(msh->_edge2), RELEASE(msh->_tria3);
    RELEASE(msh->_tria4), RELEASE(msh->_radii), RELEASE(msh->_xgrid), RELEASE(msh->_ygrid), RELEASE(msh->_zgrid);
    RELEASE(msh->_value);
#if IS_LATER
    RELEASE(msh->_quad4), RELEASE(msh->_hexa8), RELEASE(msh->_wedg6), RELEASE(msh->_pyra5), RELEASE(msh->_bound);
    RELEASE(msh->_seed2), RELEASE(msh->_seed3), RELEASE(msh->_slope);
#endif
    msh->_flags = JIGSAW_NULL_FLAG;
}

/* The settings that have an effect, with their keys in a .jig file and JIGSAW's defaults. */
#define COMMON_NUMBERS(X)                                                                         \
    X(_geom_eta1, "GEOM_ETA1", 45) X(_hfun_hmax, "HFUN_HMAX", 0.02) X(_hfun_hmin, "HFUN_HMIN", 0) \
    X(_mesh_dims, "MESH_DIMS", 2) X(_mesh_iter, "MESH_ITER", INT32_MAX) X(_optm_iter, "OPTM_ITER", 16)
#if IS_LATER
#define NUMBERS(X) COMMON_NUMBERS(X) X(_numthread, "NUMTHREAD", 0)
#else
#define NUMBERS(X) COMMON_NUMBERS(X)
#endif
#define SWITCHES(X)                                                                               \
    X(_geom_feat, "GEOM_FEAT", 0) X(_optm_tria, "OPTM_TRIA", 1) X(_optm_dual, "OPTM_DUAL", 0)     \
    X(_optm_zip_, "OPTM_ZIP_", 1) X(_optm_div_, "OPTM_DIV_", 1)

static void restore_defaults(jigsaw_jig_t *jig) {
#define RESTORE(field, key, usual) jig->field = usual;
    NUMBERS(RESTORE) SWITCHES(RESTORE)
    jig->_hfun_scal = JIGSAW_HFUN_RELATIVE;
    jig->_verbosity = 0;
}

/* The other settings are 0, so that a change to any shows, whatever fields this version has. */
void jigsaw_init_jig_t(jigsaw_jig_t *jig) {
    if (!jig) return;
    memset(jig, 0, sizeof *jig);
    restore_defaults(jig);
}

static int has_idle_settings(const jigsaw_jig_t *jig) {
    jigsaw_jig_t rest, usual;
    memcpy(&rest, jig, sizeof rest);
    restore_defaults(&rest);
    jigsaw_init_jig_t(&usual);
    return memcmp(&rest, &usual, sizeof rest) != 0;
}

static indx_t refuse(int32_t code, const char *message) {
    fprintf(stderr, "covol: %s\n", message);
    return code == FAILED ? JIGSAW_UNKNOWN_ERROR : code;
}

static int32_t without_memory(void) {
    covol_set_last_error(COVOL_ERROR_OUT_OF_MEMORY, "", "there is not enough memory for JIGSAW's arrays");
    return COVOL_ERROR_OUT_OF_MEMORY;
}

static int32_t set_keys(covol_jigsaw *job, const jigsaw_jig_t *jig) {
    int32_t status = COVOL_OK;
#define SET_NUMBER(field, key, usual) if (!status && jig->field != usual) status = covol_jigsaw_set_real(job, key, jig->field);
#define SET_SWITCH(field, key, usual) if (!status && jig->field != usual) status = covol_jigsaw_set(job, key, jig->field ? "TRUE" : "FALSE");
    NUMBERS(SET_NUMBER) SWITCHES(SET_SWITCH)
    if (status || jig->_hfun_scal == JIGSAW_HFUN_RELATIVE) return status;
    return covol_jigsaw_set(job, "HFUN_SCAL", jig->_hfun_scal == JIGSAW_HFUN_ABSOLUTE ? "ABSOLUTE" : "an unknown constant");
}

/* Hands on an array unless it is empty. `value` gives the number in column `k` of the row `item`. */
#define SET_BLOCK(block, array, columns, value)                                                   \
    if (!status && (array)._size > 0) {                                                           \
        const size_t count = (size_t)(array)._size;                                               \
        double *rows = (array)._data ? calloc(count, (columns) * sizeof *rows) : NULL;            \
        for (size_t row = 0; rows && row < count; ++row) {                                        \
            for (size_t k = 0; k < (columns); ++k) rows[row * (columns) + k] = (double)(value);   \
        }                                                                                         \
        status = (array)._data && !rows ? without_memory()                                        \
                                        : covol_jigsaw_set_block(job, input, block, (int64_t)count, columns, rows); \
        free(rows);                                                                               \
    }
#define SET_TAGGED(block, array, field, width)                                                    \
    SET_BLOCK(block, array, width + 1, k < width ? (array)._data[row].field[k] : (array)._data[row]._itag)
#define SET_COLUMN(block, array) SET_BLOCK(block, array, 1, (array)._data[row])

static int32_t set_input(covol_jigsaw *job, const char *input, const jigsaw_msh_t *msh) {
    int32_t status = COVOL_OK;
    if (!msh) return status;
    int is_unsupported = msh->_tria4._size > 0 || msh->_zgrid._size > 0;
#if IS_LATER
    is_unsupported |= msh->_quad4._size + msh->_hexa8._size + msh->_wedg6._size + msh->_pyra5._size > 0;
    SET_BLOCK("BOUND", msh->_bound, 3, k == 0 ? msh->_bound._data[row]._itag : k == 1 ? msh->_bound._data[row]._indx : msh->_bound._data[row]._kind)
    SET_COLUMN("SLOPE", msh->_slope)
#endif
    if (is_unsupported) {
        covol_set_last_error(COVOL_ERROR_UNSUPPORTED, input, "an input has quadrilaterals, 3-D elements or a 3-D grid; covol meshes surfaces with triangles only");
        return COVOL_ERROR_UNSUPPORTED;
    }
    if (!status && (msh->_flags == JIGSAW_ELLIPSOID_MESH || msh->_flags == JIGSAW_ELLIPSOID_GRID)) {
        status = covol_jigsaw_set_block(job, input, "ELLIPSOID", 0, 0, NULL);
    }
    SET_TAGGED("POINT", msh->_vert3, _ppos, 3)
    SET_TAGGED("POINT", msh->_vert2, _ppos, 2)
    SET_TAGGED("EDGE2", msh->_edge2, _node, 2)
    SET_TAGGED("TRIA3", msh->_tria3, _node, 3)
    SET_COLUMN("POWER", msh->_power)
    SET_COLUMN("RADII", msh->_radii)
    SET_COLUMN("COORD1", msh->_xgrid)
    SET_COLUMN("COORD2", msh->_ygrid)
    SET_COLUMN("VALUE", msh->_value)
    return status;
}

/* An array of the mesh, which the caller frees. It is NULL after a failure, which sets `status`. */
static void *fetch(const covol_mesh *mesh, const char *name, int is_real, int64_t shape[2], int32_t *status) {
    if (*status || (*status = covol_mesh_get_shape(mesh, name, &shape[0], &shape[1]))) return NULL;
    const int64_t length = shape[0] * shape[1];
    void *values = calloc((size_t)length + 1, is_real ? sizeof(double) : sizeof(int32_t));
    *status = !values   ? without_memory()
              : is_real ? covol_mesh_get_reals(mesh, name, length, values)
                        : covol_mesh_get_ints(mesh, name, 0, length, values);
    return values;
}

#define PUT_TAGGED(array, count, field, width, values, tags)                                      \
    if (!status && (ALLOCATE(array, count), (int64_t)(array)._size != (count))) status = without_memory(); \
    for (int64_t row = 0; !status && row < (count); ++row) {                                      \
        for (int k = 0; k < width; ++k) (array)._data[row].field[k] = (values)[width * row + k];  \
        (array)._data[row]._itag = (tags)[row];                                                   \
    }

static int32_t put_mesh(const covol_mesh *mesh, jigsaw_msh_t *out) {
    int32_t status = COVOL_OK;
    int64_t points[2] = {0}, edges[2] = {0}, triangles[2] = {0}, pins[2] = {0}, other[2];
    double *places = fetch(mesh, "points", 1, points, &status), *weights = fetch(mesh, "weights", 1, other, &status);
    int32_t *tags = fetch(mesh, "vertex_tags", 0, other, &status), *pinned = fetch(mesh, "pinned_vertices", 0, pins, &status);
    int32_t *ends = fetch(mesh, "constraints", 0, edges, &status), *edge_tags = fetch(mesh, "constraint_tags", 0, other, &status);
    int32_t *corners = fetch(mesh, "triangles", 0, triangles, &status), *parts = fetch(mesh, "triangle_tags", 0, other, &status);
    for (int64_t k = 0; !status && k < pins[0]; ++k) {
        if (tags[pinned[k]] == 0) tags[pinned[k]] = -1;
    }
    if (points[1] == 3) {
        PUT_TAGGED(out->_vert3, points[0], _ppos, 3, places, tags)
    } else {
        PUT_TAGGED(out->_vert2, points[0], _ppos, 2, places, tags)
    }
    PUT_TAGGED(out->_edge2, edges[0], _node, 2, ends, edge_tags)
    PUT_TAGGED(out->_tria3, triangles[0], _node, 3, corners, parts)
    out->_power._data = weights;
    out->_power._size = weights ? (array_size)points[0] : 0;
    out->_flags = JIGSAW_EUCLIDEAN_MESH;
    free(places), free(tags), free(pinned), free(ends), free(edge_tags), free(corners), free(parts);
    if (status) jigsaw_free_msh_t(out);
    return status;
}

static void print_warnings(const jigsaw_jig_t *jig) {
    for (int64_t k = 0; jig->_verbosity >= 0 && k < covol_last_warning_count(); ++k) {
        fprintf(stderr, "covol: warning: %s\n", covol_last_message(k));
    }
}

/* What a call returns. `code` is the job's, if it ran. */
static indx_t outcome(int32_t status, int32_t code) {
    if (!status) return JIGSAW_NO_ERROR;
    return refuse(code ? code : status == COVOL_ERROR_OUT_OF_MEMORY ? FAILED : JIGSAW_INVALID_ARGUMENT, covol_last_error());
}

indx_t jigsaw_make_mesh(jigsaw_jig_t *jig, jigsaw_msh_t *geom, jigsaw_msh_t *init, jigsaw_msh_t *hfun, jigsaw_msh_t *out) {
    covol_jigsaw *job = NULL;
    covol_mesh *mesh = NULL;
    int32_t code = 0;
    if (!jig || !out) return refuse(JIGSAW_INVALID_ARGUMENT, "the settings or the place for the mesh are NULL");
    if (jig->_verbosity >= 0 && has_idle_settings(jig)) {
        fputs("covol: warning: a setting of JIGSAW's own algorithms has no effect here\n", stderr);
    }
    int32_t status = covol_jigsaw_create(&job);
    if (!status) status = set_keys(job, jig);
    if (!status) status = set_input(job, "GEOM", geom);
    if (!status) status = set_input(job, "INIT", init);
    if (!status) status = set_input(job, "HFUN", hfun);
    jigsaw_init_msh_t(out);
    if (!status) status = covol_jigsaw_run(job, NULL, &code, &mesh);
    print_warnings(jig);
    if (!status) status = put_mesh(mesh, out);
    const indx_t result = outcome(status, code);
    covol_mesh_free(mesh), covol_jigsaw_free(job);
    return result;
}

#if IS_LATER
/* For a program that was built with the earlier name. */
#undef jigsaw_make_mesh
indx_t jigsaw_make_mesh(jigsaw_jig_t *jig, jigsaw_msh_t *geom, jigsaw_msh_t *init, jigsaw_msh_t *hfun, jigsaw_msh_t *out);
indx_t jigsaw_make_mesh(jigsaw_jig_t *jig, jigsaw_msh_t *geom, jigsaw_msh_t *init, jigsaw_msh_t *hfun, jigsaw_msh_t *out) {
    return jigsaw(jig, geom, init, hfun, out);
}

indx_t marche(jigsaw_jig_t *jig, jigsaw_msh_t *hfun) {
    covol_jigsaw *job = NULL;
    int32_t code = 0;
    if (!jig || !hfun) return refuse(JIGSAW_INVALID_ARGUMENT, "the settings or the spacing are NULL");
    double *values = calloc(hfun->_value._size + 1, sizeof *values);
    int32_t status = values ? covol_jigsaw_create(&job) : without_memory();
    if (!status) status = set_input(job, "HFUN", hfun);
    if (!status) status = covol_jigsaw_run_marche(job, NULL, &code, (int64_t)hfun->_value._size, values);
    print_warnings(jig);
    for (size_t k = 0; !status && k < hfun->_value._size; ++k) hfun->_value._data[k] = (fp32_t)values[k];
    const indx_t result = outcome(status, code);
    free(values), covol_jigsaw_free(job);
    return result;
}

indx_t tripod(jigsaw_jig_t *jig, jigsaw_msh_t *init, jigsaw_msh_t *geom, jigsaw_msh_t *out) {
    (void)jig, (void)init, (void)geom;
    jigsaw_init_msh_t(out);
    return refuse(FAILED, "this stand-in for libjigsaw has no tripod; use covol_mesh_triangulate");
}
#endif

#define WITHOUT_FILES(name, type, code)                                                           \
    indx_t name(char *path, type *object) {                                                       \
        (void)path, (void)object;                                                                 \
        return refuse(code, "this stand-in for libjigsaw has no " #name "; use covol's own calls for files"); \
    }

WITHOUT_FILES(jigsaw_load_msh_t, jigsaw_msh_t, JIGSAW_FILE_NOT_LOCATED)
WITHOUT_FILES(jigsaw_load_jig_t, jigsaw_jig_t, JIGSAW_FILE_NOT_LOCATED)
WITHOUT_FILES(jigsaw_save_msh_t, jigsaw_msh_t, JIGSAW_FILE_NOT_CREATED)
WITHOUT_FILES(jigsaw_save_jig_t, jigsaw_jig_t, JIGSAW_FILE_NOT_CREATED)
