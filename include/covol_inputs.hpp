// What a mesh is made from: Bathymetry, Spacing and Domain.
// Include covol.hpp, not this. Licence: MIT OR Apache-2.0.

#ifndef COVOL_INPUTS_HPP
#define COVOL_INPUTS_HPP

#include <covol_options.hpp>

namespace covol {

/// Elevation in metres, positive up, over a region.
class Bathymetry : public detail::Owner<Bathymetry, covol_bathymetry, covol_bathymetry_free> {
public:
    Bathymetry copy() const { return make(covol_bathymetry_copy, get()); }
    /// `elevation[j * x.size() + i]` is at x[i], y[j].
    static Bathymetry create(Reals x, Reals y, Reals elevation, const Options &options = {}) {
        const double *values = detail::exactly("elevation", elevation, x.size() * y.size());
        return make(covol_bathymetry_create, x.size(), x.data(), y.size(), y.data(), values, options.get_optional());
    }
    static Bathymetry read(const std::string &path, const std::optional<Region> &region = {},
                           const Options &options = {}) {
        return make(covol_bathymetry_read, path.c_str(), detail::values_of(region), options.get_optional());
    }
    /// Where the grids overlap, the finest that has a value holds.
    static Bathymetry read_several(const std::vector<std::string> &paths, const std::optional<Region> &region = {},
                                   const Options &options = {}) {
        return make(covol_bathymetry_read_several, detail::lines_of(paths).c_str(), detail::values_of(region),
                    options.get_optional());
    }
    /// The same over a domain, and in its coordinates.
    static Bathymetry read_for_domain(const std::vector<std::string> &paths, const Domain &domain,
                                      const Options &options = {});
};

/// The wanted edge length at each point. As an argument, a new one means none.
class Spacing : public detail::Owner<Spacing, covol_spacing, covol_spacing_free> {
public:
    Spacing copy() const { return make(covol_spacing_copy, get()); }
    static Spacing constant(double length) { return make(covol_spacing_create_constant, length); }
    /// `values[j * x.size() + i]` is at x[i], y[j].
    static Spacing from_grid(Reals x, Reals y, Reals values) {
        return make(covol_spacing_create_grid, x.size(), x.data(), y.size(), y.data(),
                    detail::exactly("values", values, x.size() * y.size()));
    }
    static Spacing from_mesh(Points points, Triangles triangles, Reals values) {
        return make(covol_spacing_create_mesh, points.size(), points.data(), triangles.size(), triangles.data(),
                    detail::exactly("values", values, points.size()), 0);
    }
    /// From `function(x, y)`. What it throws comes out of the call that uses the spacing.
    template <class Function>
    static Spacing from_callback(Function function) {
        auto held = std::make_unique<Function>(std::move(function));
        const covol_spacing_fn relay = [](std::int32_t, const double *point, void *user) {
            return detail::guarded(std::numeric_limits<double>::quiet_NaN(),
                                   [&]() -> double { return (*static_cast<Function *>(user))(point[0], point[1]); });
        };
        Spacing spacing = make(covol_spacing_create_callback, relay, held.get(), detail::release<Function>);
        held.release();
        return spacing;
    }
    /// From `function(count, points, values)`, where `points` is [count][2]. It returns nothing, or false to fail the
    /// call. A job samples it, and then uses all its threads.
    template <class Function>
    static Spacing from_batch_callback(Function function) {
        auto held = std::make_unique<Function>(std::move(function));
        const covol_spacing_batch_fn relay = [](std::int64_t count, const double *points, double *values, void *user) {
            return detail::relay<Function>(user, static_cast<std::size_t>(count), points, values);
        };
        Spacing spacing = make(covol_spacing_create_batch_callback, relay, held.get(), detail::release<Function>);
        held.release();
        return spacing;
    }
    static Spacing from_bathymetry(const Bathymetry &bathymetry, const Options &options = {}) {
        return make(covol_spacing_create_from_bathymetry, bathymetry.get(), options.get_optional());
    }
    static Spacing read(const std::string &path, const Options &options = {}) {
        return make(covol_spacing_read, path.c_str(), options.get_optional());
    }
    /// The spacing that a mesh of the domain follows, given this `spacing` and these options.
    static Spacing for_domain(const Domain &domain, const Spacing &spacing = {}, const Options &options = {});
    /// Does what JIGSAW's marche does with a .jig file.
    static Spacing run_marche(const std::string &path, const Options &options = {}) {
        return make(covol_spacing_run_marche, path.c_str(), options.get_optional());
    }

    Spacing minimum(const Spacing &other) const { return make(covol_spacing_create_minimum, get(), other.get()); }
    Spacing limited(const Options &options) const {
        return make(covol_spacing_create_limited, get(), options.get_optional());
    }
    std::vector<double> evaluate(Points points) const {
        return detail::filled<double>(points.size(), [&](auto count, auto *out) {
            return covol_spacing_evaluate(get(), count, points.data(), out);
        });
    }
};

struct Segment {
    Point from, to;
    std::int32_t tag;
};

struct Change {
    /// One of COVOL_CHANGE_*.
    std::int32_t kind;
    Point position;
};

/// A region to be meshed.
class Domain : public detail::Owner<Domain, covol_domain, covol_domain_free> {
public:
    Domain copy() const { return make(covol_domain_copy, get()); }
    static Domain create(const Options &options = {}) { return make(covol_domain_create, options.get_optional()); }
    static Domain sphere(double radius) { return make(covol_domain_create_sphere, radius); }
    static Domain periodic(double width, double height, bool repeats_x = true, bool repeats_y = true) {
        return make(covol_domain_create_periodic, width, height, repeats_x, repeats_y);
    }
    static Domain from_bathymetry(const Bathymetry &bathymetry) {
        return make(covol_domain_create_from_bathymetry, bathymetry.get());
    }
    static Domain read(const std::string &path, const Options &options = {}) {
        return make(covol_domain_read, path.c_str(), options.get_optional());
    }
    /// The sea of a region, less the land polygons of a file.
    static Domain read_land(const std::string &path, const Region &region, const Options &options = {}) {
        return make(covol_domain_read_land, path.c_str(), region.data(), options.get_optional());
    }
    void remove_land(const std::string &path, const Options &options = {}) {
        detail::call(covol_domain_remove_land, get(), path.c_str(), options.get_optional());
    }
    void clip(const Region &region, const Options &options = {}) {
        detail::call(covol_domain_clip, get(), region.data(), options.get_optional());
    }

    void add_ring(Points points, Ints tags = {}) {
        detail::call(covol_domain_add_ring, prepared(), points.size(), points.data(),
                     detail::none_or("tags", tags, points.size()), 0);
    }
    void add_segments(Points points, Edges segments, Ints tags = {}) {
        detail::call(covol_domain_add_segments, prepared(), points.size(), points.data(), segments.size(),
                     segments.data(), detail::none_or("tags", tags, segments.size()), 0);
    }
    void add_basin(Points points, Edges segments, std::int32_t tag, Ints tags = {}) {
        detail::call(covol_domain_add_basin, prepared(), points.size(), points.data(), segments.size(), segments.data(),
                     tag, detail::none_or("tags", tags, segments.size()), 0);
    }
    void add_constraint(Points points, std::int32_t tag) {
        detail::call(covol_domain_add_constraint, prepared(), points.size(), points.data(), tag, 0);
    }
    void add_region(Points ring, std::int32_t tag) {
        detail::call(covol_domain_add_region, prepared(), ring.size(), ring.data(), tag, 0);
    }
    void add_fixed_points(Points points) {
        detail::call(covol_domain_add_fixed_points, prepared(), points.size(), points.data(), 0);
    }
    /// `role` is "constraint", "passage", "blockage" or "levee". `level` is a passage's least depth or a levee's
    /// height.
    void add_line(const std::string &role, Points points, std::int32_t tag = 0, std::optional<double> level = {}) {
        detail::call(covol_domain_add_line, prepared(), role.c_str(), points.size(), points.data(), tag,
                     level ? &*level : nullptr, 0);
    }
    void add_lines(const std::string &path, const Options &options = {}) {
        detail::call(covol_domain_add_lines, get(), path.c_str(), options.get_optional());
    }
    void add_floodplain(const Bathymetry &bathymetry, const Options &options = {}) {
        detail::call(covol_domain_add_floodplain, get(), bathymetry.get(), options.get_optional());
    }
    void add_passage(Points points) {
        detail::call(covol_domain_add_passage, prepared(), points.size(), points.data(), 0);
    }

    void check(const Options &options = {}) const { detail::call(covol_domain_check, get(), options.get_optional()); }
    void clean(const Spacing &spacing = {}, const Options &options = {}) {
        detail::call(covol_domain_clean, get(), spacing.get_optional(), options.get_optional());
    }

    Region region() const {
        Region found{};
        detail::call(covol_domain_get_region, get(), found.data());
        return found;
    }
    std::vector<Segment> segments() const {
        return listed<Segment>(covol_domain_get_segments, 4, [](const double *x, std::int32_t tag) {
            return Segment{{x[0], x[1]}, {x[2], x[3]}, tag};
        });
    }
    std::vector<Change> changes() const {
        return listed<Change>(covol_domain_get_changes, 2,
                              [](const double *x, std::int32_t kind) { return Change{kind, {x[0], x[1]}}; });
    }

private:
    /// A new variable is an empty planar domain.
    covol_domain *prepared() {
        if (!*this) *this = create();
        return get();
    }
    template <class Item, class Get, class Make>
    std::vector<Item> listed(Get fetch, std::int64_t width, Make item) const {
        std::int64_t count = 0;
        detail::call(fetch, get(), &count, 0, nullptr, nullptr);
        auto reals = detail::sized<double>(width * count);
        const auto ints = detail::filled<std::int32_t>(
            count, [&](auto room, auto *out) { return fetch(get(), &count, room, reals.data(), out); });
        std::vector<Item> items;
        for (std::int64_t k = 0; k < count; ++k) items.push_back(item(reals.data() + width * k, ints.data()[k]));
        return items;
    }
};

inline Bathymetry Bathymetry::read_for_domain(const std::vector<std::string> &paths, const Domain &domain,
                                              const Options &options) {
    return make(covol_bathymetry_read_for_domain, detail::lines_of(paths).c_str(), domain.get(),
                options.get_optional());
}

inline Spacing Spacing::for_domain(const Domain &domain, const Spacing &spacing, const Options &options) {
    return make(covol_spacing_create_for_domain, domain.get(), spacing.get_optional(), options.get_optional());
}

} // namespace covol

#endif
