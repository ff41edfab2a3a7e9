// covol for front-ends of libjigsaw 1.1. After jigsaw(&jig, &geom, NULL, &hfun, &mesh), add
//
//     covol::optimise_jigsaw(jig, geom, &hfun, mesh);
//
// These are templates over JIGSAW's structs, and call its jigsaw_alloc_* and jigsaw_free_msh_t, so
// include and link JIGSAW as you already do. Licence: MIT OR Apache-2.0.

#ifndef COVOL_JIGSAW_HPP
#define COVOL_JIGSAW_HPP

#include <covol.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <new>

namespace covol {
namespace detail {

// The values of JIGSAW's constants.
constexpr int euclidean_mesh = 100, ellipsoid_mesh = 200, ellipsoid_grid = 201, hfun_absolute = 301, edge2_tag = 20;
constexpr double degrees_per_radian = 57.295779513082320877;

template <class T>
struct Same {
    using Type = T;
};

template <class Msh>
bool is_ellipsoid(const Msh &msh) {
    return msh._flags == ellipsoid_mesh || msh._flags == ellipsoid_grid;
}

template <class Array, class Pick>
auto each(const Array &array, Pick pick) {
    std::vector<std::decay_t<decltype(pick(*array._data))>> picked;
    picked.reserve(array._size);
    for (std::size_t k = 0; k < array._size; ++k) picked.push_back(pick(array._data[k]));
    return picked;
}

template <class Array>
std::vector<double> scaled(const Array &array, double factor) {
    return each(array, [&](auto value) { return factor * static_cast<double>(value); });
}

template <class Array>
std::vector<std::int32_t> tags_of(const Array &array) {
    return each(array, [](const auto &item) -> std::int32_t { return item._itag; });
}

/// In degrees on an ellipsoid.
template <class Msh>
std::vector<Point> points_of(const Msh &msh) {
    return each(msh._vert2, [&](const auto &vertex) -> Point {
        if (!is_ellipsoid(msh)) return {vertex._ppos[0], vertex._ppos[1]};
        // Rounding may carry a pole just past 90.
        const double latitude = degrees_per_radian * vertex._ppos[1];
        return {degrees_per_radian * vertex._ppos[0],
                std::abs(latitude) < 90.001 ? std::clamp(latitude, -90.0, 90.0) : latitude};
    });
}

template <class Msh>
auto edges_of(const Msh &msh) {
    return each(msh._edge2, [](const auto &edge) { return std::array<std::int32_t, 2>{edge._node[0], edge._node[1]}; });
}

template <class Msh>
auto triangles_of(const Msh &msh) {
    return each(msh._tria3, [](const auto &face) {
        return std::array<std::int32_t, 3>{face._node[0], face._node[1], face._node[2]};
    });
}

template <class Msh>
double radius_of(const Msh &msh) {
    const auto radii = scaled(msh._radii, 1);
    if (radii.empty() || std::any_of(radii.begin(), radii.end(), [&](double radius) { return radius != radii[0]; })) {
        throw Error(COVOL_ERROR_UNSUPPORTED,
                    "_radii must hold one radius, or three equal ones; covol handles only spheres");
    }
    return radii[0];
}

template <class Msh>
Spacing spacing_of(const Msh &hfun, const std::vector<double> &values) {
    if (hfun._vert3._size + hfun._zgrid._size > 0) {
        throw Error(COVOL_ERROR_UNSUPPORTED,
                    "the spacing has three coordinates; give a planar one, or an ellipsoid grid");
    }
    if (hfun._xgrid._size == 0) return Spacing::from_mesh(points_of(hfun), triangles_of(hfun), values);
    const double unit = is_ellipsoid(hfun) ? degrees_per_radian : 1;
    const auto x = scaled(hfun._xgrid, unit), y = scaled(hfun._ygrid, unit);
    // In JIGSAW y varies fastest. A wrong count is for the library to report.
    auto transposed = values;
    for (std::size_t k = 0; values.size() == x.size() * y.size() && k < values.size(); ++k) {
        transposed[k % y.size() * x.size() + k / y.size()] = values[k];
    }
    return Spacing::from_grid(x, y, transposed);
}

/// Fills an array that JIGSAW has just been asked to allocate: N values and a tag an item.
template <std::size_t N, class Array, class T, class Field>
void put_items(Array &array, const std::vector<T> &values, const std::vector<std::int32_t> &tags, Field field) {
    for (std::size_t k = 0; k < tags.size(); ++k) {
        std::copy_n(&values[N * k], N, field(array._data[k]));
        array._data[k]._itag = tags[k];
    }
}

} // namespace detail

/// A mesh from a JIGSAW result: its points, weights, triangles, edges and tags. A negative tag pins a point.
template <class Msh>
Mesh mesh_from_jigsaw(const Msh &msh, const Options &options = {}) {
    if (msh._quad4._size + msh._tria4._size + msh._hexa8._size + msh._wedg6._size + msh._pyra5._size > 0) {
        throw Error(COVOL_ERROR_UNSUPPORTED,
                    "the mesh has quadrilaterals or 3-D elements; covol handles only triangles");
    }
    const MeshExtras extras{detail::scaled(msh._power, 1), detail::tags_of(msh._tria3), detail::edges_of(msh),
                            detail::tags_of(msh._edge2)};
    const bool is_solid = msh._vert2._size == 0;
    const auto solid = detail::each(
        msh._vert3, [](const auto &v) { return std::array<double, 3>{v._ppos[0], v._ppos[1], v._ppos[2]}; });
    Options settings = options.copy();
    if (detail::is_ellipsoid(msh)) settings.set("radius", detail::radius_of(msh));
    Mesh mesh = is_solid ? Mesh::create_3d(solid, detail::triangles_of(msh), extras, settings)
                         : Mesh::create(detail::points_of(msh), detail::triangles_of(msh), extras, settings);
    const auto tags = is_solid ? detail::tags_of(msh._vert3) : detail::tags_of(msh._vert2);
    std::vector<std::int32_t> pinned;
    for (std::size_t k = 0; k < tags.size(); ++k) {
        if (tags[k] < 0) pinned.push_back(static_cast<std::int32_t>(k));
    }
    mesh.set_vertex_tags(tags);
    mesh.set_pinned(pinned);
    return mesh;
}

/// A domain from a JIGSAW geometry: a planar outline with any parts, or a whole sphere with its constraints.
template <class Msh>
Domain domain_from_jigsaw(const Msh &geom) {
    if (geom._vert3._size > 0)
        throw Error(COVOL_ERROR_UNSUPPORTED, "this is a 3-D geometry; covol meshes planes and spheres only");
    const auto points = detail::points_of(geom);
    const auto edges = detail::edges_of(geom);
    const auto tags = detail::tags_of(geom._edge2);
    const bool is_sphere = detail::is_ellipsoid(geom);
    Domain domain = is_sphere ? Domain::sphere(detail::radius_of(geom)) : Domain::create();
    const auto checked = [](const char *what, std::int32_t index, std::size_t count) {
        if (index >= 0 && static_cast<std::size_t>(index) < count) return static_cast<std::size_t>(index);
        throw Error(COVOL_ERROR_DOMAIN, std::string("the geometry names ") + what + " " + std::to_string(index) +
                                            ", but has " + std::to_string(count));
    };

    std::vector<bool> bounds_sea(edges.size(), !is_sphere && geom._bound._size == 0);
    if (!is_sphere && geom._bound._size == 0) domain.add_segments(points, edges, tags);
    std::map<std::int32_t, std::pair<std::vector<std::array<std::int32_t, 2>>, std::vector<std::int32_t>>> parts;
    for (std::size_t k = 0; k < geom._bound._size && !is_sphere; ++k) {
        const auto &row = geom._bound._data[k];
        const std::size_t edge = checked("edge", row._indx, row._kind == detail::edge2_tag ? edges.size() : 0);
        parts[row._itag].first.push_back(edges[edge]);
        parts[row._itag].second.push_back(tags[edge]);
        bounds_sea[edge] = true;
    }
    for (const auto &[tag, part] : parts) domain.add_basin(points, part.first, tag, part.second);
    for (std::size_t k = 0; k < edges.size(); ++k) {
        if (bounds_sea[k]) continue;
        domain.add_constraint({points[checked("point", edges[k][0], points.size())],
                               points[checked("point", edges[k][1], points.size())]},
                              tags[k]);
    }
    for (std::size_t k = 0; k < points.size(); ++k) {
        if (geom._vert2._data[k]._itag < 0) domain.add_fixed_points(Points(points[k].data(), 1));
    }
    return domain;
}

/// A spacing from JIGSAW's grid or mesh of values, which are taken as lengths.
template <class Msh>
Spacing spacing_from_jigsaw(const Msh &hfun) {
    return detail::spacing_of(hfun, detail::scaled(hfun._value, 1));
}

/// The spacing that jigsaw() works to, with the scaling and limits of `jig`. `hfun` may be null.
template <class Jig, class Msh>
Spacing spacing_from_jigsaw(const Jig &jig, const Msh &geom, const typename detail::Same<Msh>::Type *hfun) {
    if (hfun && detail::is_ellipsoid(*hfun)) return spacing_from_jigsaw(*hfun);
    double size = 0;
    if (detail::is_ellipsoid(geom)) {
        size = 2 * detail::radius_of(geom);
    } else {
        const Region region = domain_from_jigsaw(geom).region();
        size = (region[1] - region[0] + region[3] - region[2]) / 2;
    }
    const double unit = jig._hfun_scal == detail::hfun_absolute ? 1 : size,
                 most = std::min(unit * jig._hfun_hmax, size);
    if (!hfun || hfun->_value._size == 0) return Spacing::constant(most);
    auto values = detail::scaled(hfun->_value, unit);
    for (double &value : values) value = std::max(std::min(value, most), unit * jig._hfun_hmin);
    return detail::spacing_of(*hfun, values);
}

/// Puts a mesh, with its weights, in a struct that JIGSAW has initialised or filled, and frees what
/// that held. Free the result with jigsaw_free_msh_t. After an exception the struct is as it was.
template <class Msh>
void to_jigsaw(const Mesh &mesh, Msh &msh) {
    const auto points = mesh.reals("points"), weights = mesh.reals("weights");
    const auto edges = mesh.ints("constraints"), edge_tags = mesh.ints("constraint_tags");
    const auto triangles = mesh.ints("triangles"), triangle_tags = mesh.ints("triangle_tags");
    auto tags = mesh.ints("vertex_tags");
    for (const std::int32_t vertex : mesh.ints("pinned_vertices")) {
        if (tags.data()[vertex] == 0) tags.data()[vertex] = -1;
    }

    Msh made{};
    made._flags = detail::euclidean_mesh;
    const bool is_solid = points.size() == 3 * tags.size();
    is_solid ? jigsaw_alloc_vert3(&made._vert3, tags.size()) : jigsaw_alloc_vert2(&made._vert2, tags.size());
    jigsaw_alloc_reals(&made._power, weights.size());
    jigsaw_alloc_tria3(&made._tria3, triangle_tags.size());
    if (!edges.empty()) jigsaw_alloc_edge2(&made._edge2, edge_tags.size());
    if (!(made._vert2._data || made._vert3._data) || !made._power._data || !made._tria3._data ||
        !(edges.empty() || made._edge2._data)) {
        jigsaw_free_msh_t(&made);
        throw std::bad_alloc();
    }
    const auto position = [](auto &vertex) { return &vertex._ppos[0]; };
    const auto nodes = [](auto &element) { return &element._node[0]; };
    is_solid ? detail::put_items<3>(made._vert3, points, tags, position)
             : detail::put_items<2>(made._vert2, points, tags, position);
    detail::put_items<2>(made._edge2, edges, edge_tags, nodes);
    detail::put_items<3>(made._tria3, triangles, triangle_tags, nodes);
    std::copy(weights.begin(), weights.end(), made._power._data);
    jigsaw_free_msh_t(&msh);
    msh = made;
}

/// Optimises a JIGSAW result in place, towards `spacing` or at its present sizes. It comes back with
/// weights unless the option mode is primal. Returns the mesh too, for its report or its arrays.
template <class Msh>
Mesh optimise_jigsaw(Msh &msh, const Spacing &spacing = {}, const Options &options = {}) {
    Mesh mesh = mesh_from_jigsaw(msh, options);
    mesh.optimise(spacing, options.copy().set("spacing_cover", "any"));
    to_jigsaw(mesh, msh);
    return mesh;
}

/// The same, towards the spacing that jigsaw() was given. `hfun` may be null.
template <class Jig, class Msh>
Mesh optimise_jigsaw(const Jig &jig, const Msh &geom, const typename detail::Same<Msh>::Type *hfun, Msh &msh,
                     const Options &options = {}) {
    return optimise_jigsaw(msh, spacing_from_jigsaw(jig, geom, hfun), options);
}

} // namespace covol

#endif
