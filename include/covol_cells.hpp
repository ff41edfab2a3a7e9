// The cells that a model computes on: Grid, Parts, Diagram and Remap.
// Include covol.hpp, not this. Licence: MIT OR Apache-2.0.

#ifndef COVOL_CELLS_HPP
#define COVOL_CELLS_HPP

#include <covol_mesh.hpp>

namespace covol {

/// A mesh as a model steps on it: cells, edges and vertices in MPAS's conventions.
class Grid : public detail::Owner<Grid, covol_grid, covol_grid_free>,
             public detail::Arrays<Grid, covol_grid_get_shape, covol_grid_get_reals, covol_grid_get_ints,
                                   covol_grid_get_names> {
public:
    Grid copy() const { return make(covol_grid_copy, get()); }
    /// `cull` is empty, or has an entry for each of the mesh's vertices: not 0 to leave that cell out.
    static Grid create(const Mesh &mesh, Ints cull = {}, const Options &options = {}) {
        return make(covol_grid_create, mesh.get(), cull.size(), cull.data(), options.get_optional());
    }

    std::int64_t size(const std::string &name) const {
        std::int64_t found = 0;
        detail::call(covol_grid_get_size, get(), name.c_str(), &found);
        return found;
    }
    std::vector<std::int32_t> partition(std::int32_t parts) const {
        return detail::filled<std::int32_t>(
            size("nCells"), [&](auto count, auto *out) { return covol_grid_get_partition(get(), parts, count, out); });
    }
    /// `weights` is empty, or has an entry for each cell, such as its number of layers.
    std::vector<std::int32_t> partition(std::int32_t parts, Ints weights, const Options &options = {}) const {
        return detail::filled<std::int32_t>(size("nCells"), [&](auto count, auto *out) {
            return covol_grid_get_partition_with(get(), parts, weights.size(), weights.data(), 0,
                                                 options.get_optional(), count, out);
        });
    }
    /// An array in rows of `columns` values, for a model whose maxEdges is larger than the grid's.
    std::vector<double> padded_reals(const std::string &name, std::int32_t columns) const {
        return detail::filled<double>(padded_length(name, columns), [&](auto count, auto *out) {
            return covol_grid_get_padded_reals(get(), name.c_str(), columns, count, out);
        });
    }
    std::vector<std::int32_t> padded_ints(const std::string &name, std::int32_t columns) const {
        return detail::filled<std::int32_t>(padded_length(name, columns), [&](auto count, auto *out) {
            return covol_grid_get_padded_ints(get(), name.c_str(), 0, columns, count, out);
        });
    }
    Grid part(Ints owners, std::int32_t number, std::int32_t halo) const {
        return make(covol_grid_create_part, get(), owners.size(), owners.data(), number, halo, 0);
    }
    /// The part of each cell, from a file such as graph.info.part.128.
    std::vector<std::int32_t> read_partition(const std::string &path, const Options &options = {}) const {
        return detail::filled<std::int32_t>(size("nCells"), [&](auto count, auto *out) {
            return covol_grid_read_partition(get(), path.c_str(), options.get_optional(), count, out);
        });
    }
    /// The bytes of a part, which are the same on every machine.
    std::vector<char> pack() const { return detail::bytes_of(covol_grid_pack, get()); }
    static Grid unpack(Rows<char> bytes, const Options &options = {}) {
        return make(covol_grid_unpack, bytes.size(), bytes.data(), options.get_optional());
    }
    void write(const std::string &path, const Options &options = {}) const {
        detail::call(covol_grid_write, get(), path.c_str(), options.get_optional());
    }

private:
    friend class Parts;
    /// The library names a negative number of columns.
    std::int64_t padded_length(const std::string &name, std::int32_t columns) const {
        return columns < 0 ? 0 : shape(name)[0] * columns;
    }
};

/// A whole grid with the owners of its cells, from which each part is made in a time that is in
/// proportion to its own size.
class Parts : public detail::Owner<Parts, covol_parts, covol_parts_free> {
public:
    static Parts create(const Grid &whole, Ints owners, std::int32_t halo, const Options &options = {}) {
        return make(covol_parts_create, whole.get(), owners.size(), owners.data(), halo, 0, options.get_optional());
    }
    Parts copy() const { return make(covol_parts_copy, get()); }
    /// One more than the highest owner.
    std::int64_t count() const {
        std::int64_t found = 0;
        detail::call(covol_parts_get_count, get(), &found);
        return found;
    }
    Grid part(std::int32_t number, const Options &options = {}) const {
        return Grid::make(covol_grid_create_from_parts, get(), number, options.get_optional());
    }
};

/// The power diagram of weighted points, clipped to a domain.
class Diagram : public detail::Owner<Diagram, covol_diagram, covol_diagram_free>,
                public detail::Arrays<Diagram, covol_diagram_get_shape, covol_diagram_get_reals, covol_diagram_get_ints,
                                      covol_diagram_get_names> {
public:
    /// If the domain is in degrees, so are the points.
    static Diagram create(const Domain &domain, Points points, Reals weights = {}, const Options &options = {}) {
        return clipped(domain, points, weights, options);
    }
    static Diagram create_3d(const Domain &domain, Points3 points, Reals weights = {}, const Options &options = {}) {
        return clipped(domain, points, weights, options);
    }
    Diagram copy() const { return make(covol_diagram_copy, get()); }
    /// The diagram whose weights give the cells these areas, or equal ones if there are none.
    Diagram with_areas(Reals areas = {}, const Options &options = {}) const {
        return make(covol_diagram_create_with_areas, get(), areas.size(), areas.data(), options.get_optional());
    }
    void write(const std::string &path, const Options &options = {}) const {
        detail::call(covol_diagram_write, get(), path.c_str(), options.get_optional());
    }
    void plot(const std::string &path, const Options &options = {}) const {
        detail::call(covol_diagram_plot, get(), path.c_str(), options.get_optional());
    }

private:
    template <std::size_t N>
    static Diagram clipped(const Domain &domain, Rows<double, N> points, Reals weights, const Options &options) {
        return make(covol_diagram_create, domain.get(), points.size(), std::int32_t{N}, points.data(),
                    detail::none_or("weights", weights, points.size()), 0, options.get_optional());
    }
};

/// Carries values from one mesh to another, or from one grid to another. An element's layers lie together.
class Remap : public detail::Owner<Remap, covol_remap, covol_remap_free>,
              public detail::Arrays<Remap, covol_remap_get_shape, covol_remap_get_reals, covol_remap_get_ints,
                                    covol_remap_get_names> {
public:
    static Remap between_meshes(const Mesh &from, const Mesh &to, const Options &options = {}) {
        return make(covol_remap_create_for_meshes, from.get(), to.get(), options.get_optional());
    }
    static Remap between_grids(const Grid &from, const Grid &to, const Options &options = {}) {
        return make(covol_remap_create_for_grids, from.get(), to.get(), options.get_optional());
    }
    std::vector<double> cells(Reals values, std::int32_t layers = 1, const Options &options = {}) const {
        return apply("cells", values, layers, options);
    }
    /// Only between meshes.
    std::vector<double> triangles(Reals values, std::int32_t layers = 1, const Options &options = {}) const {
        return apply("triangles", values, layers, options);
    }
    /// Normal velocities, only between grids. Their new divergence is the remapped old one.
    std::vector<double> edges(Reals velocities, std::int32_t layers = 1, const Options &options = {}) const {
        return apply("edges", velocities, layers, options);
    }

private:
    std::vector<double> apply(const std::string &elements, Reals values, std::int32_t layers,
                              const Options &options) const {
        // The library refuses a number of layers that the values cannot have.
        const std::int64_t count = layers > 0 && layers <= values.size() ? layers : 1;
        return detail::filled<double>(shape("kept_" + elements)[0] * count, [&](auto room, auto *out) {
            return covol_remap_apply(get(), elements.c_str(), layers, values.size(), values.data(),
                                     options.get_optional(), room, out);
        });
    }
};

} // namespace covol

#endif
