// The little of libjigsaw that the adapter uses, with a mesher that is covol's own first mesh.

#ifndef JIGSAW_STAND_IN_HPP
#define JIGSAW_STAND_IN_HPP

#include <covol_jigsaw.hpp>

#include <cstdlib>

template <class Item>
struct Array {
    std::size_t _size;
    Item *_data;
};

template <int N>
struct Vertex {
    double _ppos[N];
    int _itag;
};

template <int N>
struct Cell {
    int _node[N];
    int _itag;
};

struct Bound {
    int _itag, _indx, _kind;
};

struct jigsaw_msh_t {
    int _flags;
    Array<Vertex<2>> _vert2;
    Array<Vertex<3>> _vert3;
    Array<Cell<2>> _edge2;
    Array<Cell<3>> _tria3;
    Array<Cell<4>> _quad4, _tria4, _hexa8, _wedg6, _pyra5;
    Array<Bound> _bound;
    Array<double> _power, _radii, _xgrid, _ygrid, _zgrid;
    Array<float> _value;
};

struct jigsaw_jig_t {
    int _hfun_scal, _optm_iter;
    double _hfun_hmax, _hfun_hmin;
};

template <class Item>
void allocate(Array<Item> *array, std::size_t count) {
    *array = {count, static_cast<Item *>(std::calloc(count, sizeof(Item)))};
}

inline void jigsaw_alloc_vert2(Array<Vertex<2>> *array, std::size_t count) { allocate(array, count); }
inline void jigsaw_alloc_vert3(Array<Vertex<3>> *array, std::size_t count) { allocate(array, count); }
inline void jigsaw_alloc_edge2(Array<Cell<2>> *array, std::size_t count) { allocate(array, count); }
inline void jigsaw_alloc_tria3(Array<Cell<3>> *array, std::size_t count) { allocate(array, count); }
inline void jigsaw_alloc_reals(Array<double> *array, std::size_t count) { allocate(array, count); }
inline void jigsaw_init_jig_t(jigsaw_jig_t *jig) { *jig = {300, 16, 0.02, 0}; }
inline void jigsaw_init_msh_t(jigsaw_msh_t *msh) { *msh = {}; }

inline void jigsaw_free_msh_t(jigsaw_msh_t *msh) {
    std::free(msh->_vert2._data);
    std::free(msh->_vert3._data);
    std::free(msh->_edge2._data);
    std::free(msh->_tria3._data);
    std::free(msh->_power._data);
    *msh = {};
}

inline int jigsaw(jigsaw_jig_t *jig, jigsaw_msh_t *geom, jigsaw_msh_t *, jigsaw_msh_t *hfun, jigsaw_msh_t *out) {
    covol::to_jigsaw(covol::Mesh::generate_unoptimised(covol::domain_from_jigsaw(*geom),
                                                       covol::spacing_from_jigsaw(*jig, *geom, hfun)),
                     *out);
    return 0;
}

#endif
