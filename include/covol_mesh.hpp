// Mesh, and what it takes and gives.
// Include covol.hpp, not this. Licence: MIT OR Apache-2.0.

#ifndef COVOL_MESH_HPP
#define COVOL_MESH_HPP

#include <covol_inputs.hpp>

namespace covol {

/// Where a point lies in a mesh. Outside it, the indices are -1.
struct Location {
    std::int32_t triangle;
    /// The share of each of the triangle's corners.
    std::array<double, 3> weights;
    /// The vertex whose cell holds the point.
    std::int32_t cell;
};

/// What a mesh may have besides points and triangles.
struct MeshExtras {
    std::vector<double> weights;
    std::vector<std::int32_t> triangle_tags;
    std::vector<std::array<std::int32_t, 2>> constraints;
    std::vector<std::int32_t> constraint_tags;
};

/// Where refining may change a mesh, and what its new vertices follow. Each may be left out.
struct Local {
    /// For each vertex, not 0 if it is in the region.
    std::vector<std::int32_t> within;
    const Domain *coast = nullptr;
    const Bathymetry *bathymetry = nullptr;
};

/// A regular triangulation of weighted points, and with it their power diagram.
class Mesh : public detail::Owner<Mesh, covol_mesh, covol_mesh_free>,
             public detail::Arrays<Mesh, covol_mesh_get_shape, covol_mesh_get_reals, covol_mesh_get_ints,
                                   covol_mesh_get_names> {
public:
    static Mesh create(Points points, Triangles triangles, const MeshExtras &extras = {}, const Options &options = {}) {
        return linked(points, triangles, extras, options);
    }
    /// For points on a sphere about the origin.
    static Mesh create_3d(Points3 points, Triangles triangles, const MeshExtras &extras = {},
                          const Options &options = {}) {
        return linked(points, triangles, extras, options);
    }
    static Mesh triangulate(Points points, Reals weights = {}, const Options &options = {}) {
        return joined(points, weights, options);
    }
    static Mesh triangulate_3d(Points3 points, Reals weights = {}, const Options &options = {}) {
        return joined(points, weights, options);
    }
    static Mesh icosahedron(double radius, std::int32_t parts, const Options &options = {}) {
        return make(covol_mesh_create_icosahedron, radius, parts, options.get_optional());
    }
    static Mesh read(const std::string &path, const Options &options = {}) {
        return make(covol_mesh_read, path.c_str(), options.get_optional());
    }
    static Mesh generate(const Domain &domain, const Spacing &spacing = {}, const Options &options = {}) {
        return make(covol_mesh_generate, domain.get(), spacing.get_optional(), options.get_optional());
    }
    static Mesh generate_unoptimised(const Domain &domain, const Spacing &spacing = {}, const Options &options = {}) {
        return make(covol_mesh_generate_unoptimised, domain.get(), spacing.get_optional(), options.get_optional());
    }
    static Mesh generate_from_bathymetry(const std::string &path, const std::optional<Region> &region = {},
                                         const Options &options = {}) {
        return make(covol_mesh_generate_from_bathymetry, path.c_str(), detail::values_of(region),
                    options.get_optional());
    }
    /// Does what the program's command does. Each input is a flag that is no option, as in "spacing=5km". `within`
    /// may give that input for each vertex.
    static Mesh run(const std::string &command, const std::vector<std::string> &inputs, const Options &options = {},
                    Ints within = {}) {
        return make(covol_mesh_run, command.c_str(), detail::lines_of(inputs).c_str(), within.size(), within.data(),
                    options.get_optional());
    }
    /// The whole mesh as bytes, which are the same on every machine.
    std::vector<char> pack(const Options &options = {}) const {
        return detail::bytes_of(covol_mesh_pack, get(), options.get_optional());
    }
    static Mesh unpack(Rows<char> bytes, const Options &options = {}) {
        return make(covol_mesh_unpack, bytes.size(), bytes.data(), options.get_optional());
    }
    static Mesh run_jigsaw(const std::string &path, const Options &options = {}) {
        return make(covol_mesh_run_jigsaw, path.c_str(), options.get_optional());
    }
    Mesh copy() const { return make(covol_mesh_copy, get()); }

    void set_vertex_tags(Ints tags) { detail::call(covol_mesh_set_vertex_tags, get(), tags.size(), tags.data()); }
    void set_pinned(Ints vertices) { detail::call(covol_mesh_set_pinned, get(), vertices.size(), vertices.data(), 0); }
    void set_depths(Reals depths) { detail::call(covol_mesh_set_depths, get(), depths.size(), depths.data()); }
    void set_weights(Reals weights, const Options &options = {}) {
        detail::call(covol_mesh_set_weights, get(), weights.size(), weights.data(), 0, options.get_optional());
    }
    void sample_depths(const Bathymetry &bathymetry) {
        detail::call(covol_mesh_sample_depths, get(), bathymetry.get());
    }
    void sample_depths(const Bathymetry &bathymetry, const Options &options) {
        detail::call(covol_mesh_sample_depths_with, get(), bathymetry.get(), options.get_optional());
    }
    void mark_land(const Domain &sea, const Options &options = {}) {
        detail::call(covol_mesh_mark_land, get(), sea.get(), options.get_optional());
    }
    /// `elements` is "vertices" or "triangles". reals() gives the field back.
    void set_field(const std::string &name, const std::string &elements, Reals values) {
        detail::call(covol_mesh_set_field, get(), name.c_str(), elements.c_str(), values.size(), values.data());
    }
    /// On a sphere the points are degrees.
    std::vector<Location> locate(Points points) const {
        auto triangles = detail::sized<std::int32_t>(points.size()), cells = triangles;
        auto shares = detail::sized<double>(3 * points.size());
        detail::call(covol_mesh_locate, get(), points.size(), points.data(), 0, triangles.data(), shares.data(),
                     cells.data());
        std::vector<Location> found;
        for (std::size_t k = 0; k < cells.size(); ++k)
            found.push_back({triangles[k], {shares[3 * k], shares[3 * k + 1], shares[3 * k + 2]}, cells[k]});
        return found;
    }
    /// Values on this mesh's "vertices" or "triangles", on those of `target`.
    std::vector<double> remap(const Mesh &target, const std::string &elements, Reals values,
                              const Options &options = {}) const {
        const std::int64_t count = elements == "triangles" ? target.triangle_count() : target.vertex_count();
        return detail::filled<double>(count, [&](auto room, auto *out) {
            return covol_mesh_remap(get(), target.get(), elements.c_str(), values.size(), values.data(),
                                    options.get_optional(), room, out);
        });
    }
    /// Rewrites a fort.13, a property gr3 or an MPAS file of fields for `target`.
    void remap_file(const Mesh &target, const std::string &input, const std::string &output,
                    const Options &options = {}) const {
        detail::call(covol_mesh_remap_file, get(), target.get(), input.c_str(), output.c_str(), options.get_optional());
    }
    void optimise(const Spacing &spacing = {}, const Options &options = {}) {
        detail::call(covol_mesh_optimise, get(), spacing.get_optional(), options.get_optional());
    }

    /// 1 for each vertex in a domain's sea, and else 0.
    std::vector<std::int32_t> within(const Domain &region, const Options &options = {}) const {
        return detail::filled<std::int32_t>(vertex_count(), [&](auto room, auto *out) {
            return covol_mesh_get_within(get(), region.get(), options.get_optional(), room, out);
        });
    }
    std::vector<std::int32_t> within_box(const Region &region, const Options &options = {}) const {
        return detail::filled<std::int32_t>(vertex_count(), [&](auto room, auto *out) {
            return covol_mesh_get_within_box(get(), region.data(), options.get_optional(), room, out);
        });
    }
    /// Makes it finer where the spacing asks for that, and keeps the rest bit for bit.
    void refine(const Spacing &spacing, const Local &local = {}, const Options &options = {}) {
        const Ints mask = local.within;
        detail::call(covol_mesh_refine, get(), spacing.get(), mask.size(), mask.data(), given("coast", local.coast),
                     given("bathymetry", local.bathymetry), options.get_optional());
    }
    void optimise_within(const Spacing &spacing, Ints within, const Bathymetry *bathymetry = nullptr,
                         const Options &options = {}) {
        detail::call(covol_mesh_optimise_within, get(), spacing.get_optional(), within.size(), within.data(),
                     given("bathymetry", bathymetry), options.get_optional());
    }
    /// The triangles that have a corner within a region, with the cut as an open boundary.
    Mesh cut(Ints within, const Options &options = {}) const {
        return make(covol_mesh_cut, get(), within.size(), within.data(), options.get_optional());
    }

    void check() const { detail::call(covol_mesh_check, get()); }
    void write(const std::string &path, const Options &options = {}) const {
        detail::call(covol_mesh_write, get(), path.c_str(), options.get_optional());
    }
    void plot(const std::string &path, const Options &options = {}) const {
        detail::call(covol_mesh_plot, get(), path.c_str(), options.get_optional());
    }

    std::int64_t vertex_count() const { return shape("points")[0]; }
    std::int64_t triangle_count() const { return shape("triangles")[0]; }
    std::int64_t edge_count() const { return shape("edges")[0]; }
    Region region() const {
        Region found{};
        detail::call(covol_mesh_get_region, get(), found.data());
        return found;
    }
    std::vector<double> relative_lengths(const Spacing &spacing) const {
        return detail::filled<double>(edge_count(), [&](auto count, auto *out) {
            return covol_mesh_get_relative_lengths(get(), spacing.get(), count, out);
        });
    }
    /// An EPSG code such as EPSG:32632, PROJ's notation, or nothing if it is not known.
    std::string crs() const { return detail::text_of(covol_mesh_get_crs, get()); }
    std::vector<Point> to_lonlat(Points points) const { return mapped(covol_mesh_to_lonlat, points); }
    std::vector<Point> to_plane(Points lonlats) const { return mapped(covol_mesh_to_plane, lonlats); }

private:
    /// Null means none, so an owner that is empty must not pass for that.
    template <class Source>
    static auto given(const char *name, const Source *source) -> decltype(source->get()) {
        if (source && !*source) detail::refuse(COVOL_ERROR_ARGUMENT, name, std::string(name) + " is empty");
        return source ? source->get() : nullptr;
    }
    template <std::size_t N>
    static Mesh linked(Rows<double, N> points, Triangles triangles, const MeshExtras &extras, const Options &options) {
        const Edges constraints = extras.constraints;
        return make(covol_mesh_create, points.size(), std::int32_t{N}, points.data(),
                    detail::none_or<double>("weights", extras.weights, points.size()), triangles.size(),
                    triangles.data(),
                    detail::none_or<std::int32_t>("triangle_tags", extras.triangle_tags, triangles.size()),
                    constraints.size(), constraints.data(),
                    detail::none_or<std::int32_t>("constraint_tags", extras.constraint_tags, constraints.size()), 0,
                    options.get_optional());
    }
    template <std::size_t N>
    static Mesh joined(Rows<double, N> points, Reals weights, const Options &options) {
        return make(covol_mesh_triangulate, points.size(), std::int32_t{N}, points.data(),
                    detail::none_or("weights", weights, points.size()), 0, options.get_optional());
    }
    template <class Map>
    std::vector<Point> mapped(Map map, Points points) const {
        return detail::filled<Point>(points.size(), [&](auto count, auto *out) {
            return map(get(), count, points.data(), reinterpret_cast<double *>(out));
        });
    }
};

} // namespace covol

#endif
