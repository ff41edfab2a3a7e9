/* Stands for JIGSAW's headers in the tests: those of 1.x if LATER is defined, and else of 0.9.7.
 * The two differ in their sizes, their spacings and their fields. */

#ifndef LIB_JIGSAW_H
#define LIB_JIGSAW_H

#include <stddef.h>
#include <stdint.h>

typedef int32_t indx_t;
typedef double real_t;

enum {
    JIGSAW_UNKNOWN_ERROR = -1, JIGSAW_NO_ERROR = 0, JIGSAW_FILE_NOT_LOCATED = 2, JIGSAW_FILE_NOT_CREATED = 3,
    JIGSAW_INVALID_ARGUMENT = 4, JIGSAW_NULL_FLAG = -100, JIGSAW_EUCLIDEAN_MESH = 100, JIGSAW_EUCLIDEAN_GRID = 101,
    JIGSAW_ELLIPSOID_MESH = 200, JIGSAW_ELLIPSOID_GRID = 201, JIGSAW_HFUN_RELATIVE = 300, JIGSAW_HFUN_ABSOLUTE = 301
};

#ifdef LATER
#define COUNT size_t
#define jigsaw_make_mesh jigsaw
#else
#define COUNT indx_t
#endif

#define ARRAY(name, NAME, item)                                             \
    typedef struct { COUNT _size; item *_data; } jigsaw_##NAME##_array_t;   \
    void jigsaw_alloc_##name(jigsaw_##NAME##_array_t *, COUNT);
#define POINTS(name, NAME, n) ARRAY(name, NAME, struct { real_t _ppos[n]; indx_t _itag; })
#define ELEMENTS(name, NAME, n) ARRAY(name, NAME, struct { indx_t _node[n]; indx_t _itag; })

POINTS(vert2, VERT2, 2) POINTS(vert3, VERT3, 3) ARRAY(reals, REALS, real_t)
ELEMENTS(edge2, EDGE2, 2) ELEMENTS(tria3, TRIA3, 3) ELEMENTS(tria4, TRIA4, 4)
#ifdef LATER
typedef float fp32_t;
ELEMENTS(quad4, QUAD4, 4) ELEMENTS(hexa8, HEXA8, 8) ELEMENTS(wedg6, WEDG6, 6) ELEMENTS(pyra5, PYRA5, 5)
ARRAY(bound, BOUND, struct { indx_t _itag; indx_t _indx; indx_t _kind; }) ARRAY(index, INDEX, indx_t) ARRAY(flt32, FLT32, fp32_t)
#endif

typedef struct {
    indx_t _flags;
    jigsaw_VERT2_array_t _vert2;
    jigsaw_VERT3_array_t _vert3;
    jigsaw_EDGE2_array_t _edge2;
    jigsaw_TRIA3_array_t _tria3;
    jigsaw_TRIA4_array_t _tria4;
    jigsaw_REALS_array_t _power, _radii, _xgrid, _ygrid, _zgrid;
#ifdef LATER
    jigsaw_QUAD4_array_t _quad4;
    jigsaw_HEXA8_array_t _hexa8;
    jigsaw_WEDG6_array_t _wedg6;
    jigsaw_PYRA5_array_t _pyra5;
    jigsaw_BOUND_array_t _bound;
    jigsaw_VERT2_array_t _seed2;
    jigsaw_VERT3_array_t _seed3;
    jigsaw_FLT32_array_t _value, _slope;
#else
    jigsaw_REALS_array_t _value;
#endif
} jigsaw_msh_t;

typedef struct {
    indx_t _verbosity, _geom_feat, _hfun_scal, _mesh_dims, _mesh_iter, _optm_iter, _optm_tria, _optm_dual, _optm_zip_, _optm_div_;
    real_t _geom_eta1, _hfun_hmax, _hfun_hmin, _optm_qlim;
#ifdef LATER
    indx_t _numthread;
#endif
} jigsaw_jig_t;

indx_t jigsaw_make_mesh(jigsaw_jig_t *, jigsaw_msh_t *, jigsaw_msh_t *, jigsaw_msh_t *, jigsaw_msh_t *);
void jigsaw_init_jig_t(jigsaw_jig_t *);
void jigsaw_init_msh_t(jigsaw_msh_t *);
void jigsaw_free_msh_t(jigsaw_msh_t *);
indx_t jigsaw_load_msh_t(char *, jigsaw_msh_t *);
#ifdef LATER
indx_t marche(jigsaw_jig_t *, jigsaw_msh_t *);
#endif

#endif
