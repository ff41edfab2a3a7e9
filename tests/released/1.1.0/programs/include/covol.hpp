// covol for C++17: owners and exceptions over covol.h, which documents each call in full.
// Indices start at 0, and -1 is none. Licence: MIT OR Apache-2.0.

#ifndef COVOL_HPP
#define COVOL_HPP

#include <covol.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace covol {

/// A failed call. what() is the library's message.
class Error : public std::runtime_error {
public:
    Error(std::int32_t status, const std::string &message) : std::runtime_error(message), status_(status) {}
    /// One of COVOL_ERROR_*.
    std::int32_t status() const noexcept { return status_; }

private:
    std::int32_t status_;
};

inline std::string version() { return covol_version(); }

/// The warnings of this thread's last call, one a line, or "". Calls that only fetch values do not count.
inline std::string last_warnings() { return covol_last_warnings(); }

/// An argument of rows of N values: any contiguous range of T, std::array<T, N> or T[N], a braced
/// list, or a pointer and a number of rows. It owns nothing, so do not keep one.
template <class T, std::size_t N = 1>
class Rows {
    using Row = std::conditional_t<N == 1, T, std::array<T, N>>;
    template <class Range>
    using Item = std::remove_cv_t<std::remove_pointer_t<decltype(std::data(std::declval<const Range &>()))>>;
    template <class U>
    static constexpr bool fits = std::is_same_v<U, T> || std::is_same_v<U, std::array<T, N>> || std::is_same_v<U, T[N]>;

public:
    Rows() = default;
    template <class U, std::enable_if_t<std::is_same_v<U, T>, int> = 0>
    Rows(const U *values, std::size_t count) : values_(values), count_(count) {}
    Rows(const std::initializer_list<Row> &list)
        : values_(reinterpret_cast<const T *>(std::data(list))), count_(list.size()) {}
    template <class Range, std::enable_if_t<fits<Item<Range>>, int> = 0>
    Rows(const Range &range) : values_(reinterpret_cast<const T *>(std::data(range))), count_(std::size(range)) {
        if constexpr (std::is_same_v<Item<Range>, T> && N > 1) {
            if (count_ % N != 0) {
                throw Error(COVOL_ERROR_ARGUMENT,
                            std::to_string(count_) + " values are not rows of " + std::to_string(N));
            }
            count_ /= N;
        }
    }

    const T *data() const noexcept { return count_ == 0 ? nullptr : values_; }
    std::int64_t size() const noexcept { return static_cast<std::int64_t>(count_); }

private:
    const T *values_ = nullptr;
    std::size_t count_ = 0;
};

using Reals = Rows<double>;
using Ints = Rows<std::int32_t>;
using Points = Rows<double, 2>;
using Points3 = Rows<double, 3>;
using Edges = Rows<std::int32_t, 2>;
using Triangles = Rows<std::int32_t, 3>;
using Point = std::array<double, 2>;
/// West, east, south, north.
using Region = std::array<double, 4>;

namespace detail {

/// Where a callback's exception, which cannot cross the library, waits for the call to return.
/// It is null during a direct call of the C API, whose status is all that tells of one.
inline std::exception_ptr *&waiting_place() noexcept {
    thread_local std::exception_ptr *place = nullptr;
    return place;
}

/// Puts a waiting place in force for its own lifetime.
class Scope {
public:
    explicit Scope(std::exception_ptr *place) noexcept : outer_(std::exchange(waiting_place(), place)) {}
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope() { waiting_place() = outer_; }

private:
    std::exception_ptr *outer_;
};

/// Calls the C API, and throws what a callback threw or else the call's error.
template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
    std::exception_ptr thrown;
    const Scope scope(&thrown);
    const std::int32_t status = function(arguments...);
    if (thrown) std::rethrow_exception(thrown);
    if (status != COVOL_OK) throw Error(status, covol_last_error());
}

template <class Result, class Body>
Result guarded(Result failure, Body body) noexcept {
    std::exception_ptr *const place = waiting_place();
    const Scope scope(nullptr);
    try {
        return place && *place ? failure : body();
    } catch (...) {
        if (place) *place = std::current_exception();
        return failure;
    }
}

template <class T>
void release(void *user) noexcept {
    delete static_cast<T *>(user);
}

/// Values that the library counts by another argument.
template <class T>
const T *exactly(const char *name, Rows<T> values, std::int64_t count) {
    if (values.size() == count) return values.data();
    throw Error(COVOL_ERROR_ARGUMENT, std::string(name) + " has " + std::to_string(values.size()) +
                                          " entries, but needs " + std::to_string(count));
}

template <class T>
const T *none_or(const char *name, Rows<T> values, std::int64_t count) {
    return values.size() == 0 ? nullptr : exactly(name, values, count);
}

inline std::string lines_of(const std::vector<std::string> &texts) {
    std::string joined;
    for (const auto &text : texts) {
        joined += text + '\n';
    }
    return joined;
}

inline const double *values_of(const std::optional<Region> &region) noexcept {
    return region ? region->data() : nullptr;
}

template <class T>
std::vector<T> sized(std::int64_t count) {
    return std::vector<T>(static_cast<std::size_t>(count));
}

template <class T, class Fill>
std::vector<T> filled(std::int64_t count, Fill fill) {
    auto values = sized<T>(count);
    call(fill, count, values.data());
    return values;
}

template <class Get, class Handle>
std::string text_of(Get get, const Handle *handle, const std::string &format) {
    std::int64_t needed = 0;
    const auto fetch = [&](std::int64_t room, char *out) { return get(handle, format.c_str(), 0, &needed, room, out); };
    call(fetch, 0, nullptr);
    return filled<char>(needed, fetch).data();
}

template <class Derived, class Handle, void (*Free)(Handle *)>
class Owner {
public:
    Owner() = default;
    Owner(Owner &&other) noexcept { *this = std::move(other); }
    Owner &operator=(Owner &&other) noexcept {
        const bool was_given_up = other.is_given_up_;
        handle_.reset(other.release());
        is_given_up_ = was_given_up;
        return *this;
    }
    ~Owner() = default;

    /// Takes over a handle from the C API.
    static Derived adopt(Handle *handle) noexcept {
        Derived owner;
        owner.handle_.reset(handle);
        return owner;
    }
    Handle *get() const noexcept { return handle_.get(); }
    /// The same where null means none or the defaults, which one that was moved from must not.
    Handle *get_optional() const {
        if (is_given_up_) throw Error(COVOL_ERROR_ARGUMENT, "a spacing or options were used after a move or release()");
        return get();
    }
    /// Gives up the handle, which the caller must then free.
    Handle *release() noexcept {
        is_given_up_ = is_given_up_ || handle_;
        return handle_.release();
    }
    explicit operator bool() const noexcept { return handle_ != nullptr; }

protected:
    template <class Function, class... Arguments>
    static Derived make(Function function, Arguments... arguments) {
        Derived owner;
        call([&] {
            Handle *handle = nullptr;
            const std::int32_t status = function(arguments..., &handle);
            owner = adopt(handle);
            return status;
        });
        return owner;
    }

private:
    struct Deleter {
        void operator()(Handle *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<Handle, Deleter> handle_;
    bool is_given_up_ = false;
};

/// Arrays by name, row after row.
template <class Derived, auto Shape, auto GetReals, auto GetInts>
class Arrays {
public:
    /// Rows and columns.
    std::array<std::int64_t, 2> shape(const std::string &name) const {
        std::array<std::int64_t, 2> found{};
        call(Shape, handle(), name.c_str(), &found[0], &found[1]);
        return found;
    }
    std::vector<double> reals(const std::string &name) const {
        return filled<double>(length(name),
                              [&](auto count, auto *out) { return GetReals(handle(), name.c_str(), count, out); });
    }
    std::vector<std::int32_t> ints(const std::string &name, std::int32_t base = 0) const {
        return filled<std::int32_t>(
            length(name), [&](auto count, auto *out) { return GetInts(handle(), name.c_str(), base, count, out); });
    }

private:
    auto handle() const noexcept { return static_cast<const Derived *>(this)->get(); }
    std::int64_t length(const std::string &name) const {
        const auto [rows, columns] = shape(name);
        return rows * columns;
    }
};

} // namespace detail

/// Settings for any call. A new one holds the defaults.
class Options : public detail::Owner<Options, covol_options, covol_options_free> {
public:
    Options copy() const { return make(covol_options_copy, get_optional()); }

    Options &set(const std::string &name, const std::string &value) {
        detail::call(covol_options_set, prepared(), name.c_str(), value.c_str());
        return *this;
    }
    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
    Options &set(const std::string &name, Number value) {
        if constexpr (std::is_integral_v<Number>) {
            detail::call(covol_options_set_int, prepared(), name.c_str(), static_cast<std::int64_t>(value));
        } else {
            detail::call(covol_options_set_real, prepared(), name.c_str(), static_cast<double>(value));
        }
        return *this;
    }

    /// `progress(stage, fraction)` returns nothing, or false to cancel. What it throws comes out of the call.
    template <class Progress>
    Options &set_progress(Progress progress) {
        auto held = std::make_unique<Progress>(std::move(progress));
        const covol_progress_fn relay = [](const char *stage, double fraction, void *user) {
            return detail::guarded<std::int32_t>(1, [&] {
                auto &report = *static_cast<Progress *>(user);
                if constexpr (std::is_void_v<decltype(report(stage, fraction))>) {
                    report(stage, fraction);
                    return 0;
                } else {
                    return report(stage, fraction) ? 0 : 1;
                }
            });
        };
        detail::call(covol_options_set_progress, prepared(), relay, held.get(), detail::release<Progress>);
        held.release();
        return *this;
    }

private:
    covol_options *prepared() {
        if (!*this) *this = make(covol_options_create);
        return get();
    }
};

class Domain;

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
    static Spacing from_bathymetry(const Bathymetry &bathymetry, const Options &options = {}) {
        return make(covol_spacing_create_from_bathymetry, bathymetry.get(), options.get_optional());
    }
    static Spacing read(const std::string &path, const Options &options = {}) {
        return make(covol_spacing_read, path.c_str(), options.get_optional());
    }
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

/// A regular triangulation of weighted points, and with it their power diagram.
class Mesh : public detail::Owner<Mesh, covol_mesh, covol_mesh_free>,
             public detail::Arrays<Mesh, covol_mesh_get_shape, covol_mesh_get_reals, covol_mesh_get_ints> {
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
    static Mesh run_jigsaw(const std::string &path, const Options &options = {}) {
        return make(covol_mesh_run_jigsaw, path.c_str(), options.get_optional());
    }
    Mesh copy() const { return make(covol_mesh_copy, get()); }

    void set_vertex_tags(Ints tags) { detail::call(covol_mesh_set_vertex_tags, get(), tags.size(), tags.data()); }
    void set_pinned(Ints vertices) { detail::call(covol_mesh_set_pinned, get(), vertices.size(), vertices.data(), 0); }
    void set_depths(Reals depths) { detail::call(covol_mesh_set_depths, get(), depths.size(), depths.data()); }
    void sample_depths(const Bathymetry &bathymetry) {
        detail::call(covol_mesh_sample_depths, get(), bathymetry.get());
    }
    void sample_depths(const Bathymetry &bathymetry, const Options &options) {
        detail::call(covol_mesh_sample_depths_with, get(), bathymetry.get(), options.get_optional());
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
    /// Rewrites a fort.13 or a property gr3 file for `target`.
    void remap_file(const Mesh &target, const std::string &input, const std::string &output,
                    const Options &options = {}) const {
        detail::call(covol_mesh_remap_file, get(), target.get(), input.c_str(), output.c_str(), options.get_optional());
    }
    void optimise(const Spacing &spacing = {}, const Options &options = {}) {
        detail::call(covol_mesh_optimise, get(), spacing.get_optional(), options.get_optional());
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
    std::string crs() const {
        std::int64_t needed = 0;
        const auto fetch = [&](std::int64_t room, char *out) { return covol_mesh_get_crs(get(), &needed, room, out); };
        detail::call(fetch, 0, nullptr);
        return detail::filled<char>(needed, fetch).data();
    }
    std::vector<Point> to_lonlat(Points points) const { return mapped(covol_mesh_to_lonlat, points); }
    std::vector<Point> to_plane(Points lonlats) const { return mapped(covol_mesh_to_plane, lonlats); }

private:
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

/// A mesh as a model steps on it: cells, edges and vertices in MPAS's conventions.
class Grid : public detail::Owner<Grid, covol_grid, covol_grid_free>,
             public detail::Arrays<Grid, covol_grid_get_shape, covol_grid_get_reals, covol_grid_get_ints> {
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
    void write(const std::string &path, const Options &options = {}) const {
        detail::call(covol_grid_write, get(), path.c_str(), options.get_optional());
    }

private:
    /// The library names a negative number of columns.
    std::int64_t padded_length(const std::string &name, std::int32_t columns) const {
        return columns < 0 ? 0 : shape(name)[0] * columns;
    }
};

struct Element {
    std::int32_t index;
    double value;
    /// The third is 0 in a plane.
    std::array<double, 3> position;
};

struct Histogram {
    double low, high;
    std::vector<std::int64_t> counts;
};

/// The quality of a mesh at the time it was asked for.
class Report : public detail::Owner<Report, covol_report, covol_report_free> {
public:
    Report copy() const { return make(covol_report_copy, get()); }
    static Report create(const Mesh &mesh, const Spacing &spacing = {}) {
        return make(covol_report_create, mesh.get(), spacing.get_optional());
    }
    static Report create(const Mesh &mesh, const Spacing &spacing, const Options &options) {
        return make(covol_report_create_with, mesh.get(), spacing.get_optional(), options.get_optional());
    }

    void set_before(const Report &before) { detail::call(covol_report_set_before, get(), before.get()); }
    void write(const Mesh &mesh, const std::string &path, const Options &options = {}) const {
        detail::call(covol_report_write, get(), mesh.get(), path.c_str(), options.get_optional());
    }

    double figure(const std::string &name) const {
        double value = 0;
        detail::call(covol_report_get_figure, get(), name.c_str(), &value);
        return value;
    }
    /// The elements at which a metric is worst, the worst first.
    std::vector<Element> worst(const std::string &metric) const {
        std::vector<Element> elements;
        for (std::int32_t rank = 0;; ++rank) {
            Element found{};
            detail::call(covol_report_get_worst, get(), metric.c_str(), rank, 0, &found.index, &found.value, 3,
                         found.position.data());
            if (found.index < 0) return elements;
            elements.push_back(found);
        }
    }
    Histogram histogram(const std::string &metric) const {
        Histogram found{};
        std::int64_t bins = 0;
        const auto fetch = [&](std::int64_t room, std::int64_t *out) {
            return covol_report_get_histogram(get(), metric.c_str(), &found.low, &found.high, &bins, room, out);
        };
        detail::call(fetch, 0, nullptr);
        found.counts = detail::filled<std::int64_t>(bins, fetch);
        return found;
    }
    /// `format` is "table" or "json".
    std::string text(const std::string &format = "table") const {
        return detail::text_of(covol_report_get_text, get(), format);
    }
};

inline Bathymetry Bathymetry::read_for_domain(const std::vector<std::string> &paths, const Domain &domain,
                                              const Options &options) {
    return make(covol_bathymetry_read_for_domain, detail::lines_of(paths).c_str(), domain.get(),
                options.get_optional());
}

struct Requirement {
    /// One of COVOL_VERDICT_*.
    std::int32_t verdict;
    double figure, limit;
    Point position;
};

struct TimeStep {
    double seconds;
    /// The mesh's vertices at the edge that sets it.
    std::array<std::int32_t, 2> ends;
};

/// A model's requirements, each with a mesh's figure.
class Checklist : public detail::Owner<Checklist, covol_checklist, covol_checklist_free> {
public:
    /// For the option `model`.
    static Checklist create(const Mesh &mesh, const Options &options) {
        return make(covol_checklist_create, mesh.get(), options.get_optional());
    }
    Checklist copy() const { return make(covol_checklist_copy, get()); }
    /// The worst of all: one of COVOL_VERDICT_*.
    std::int32_t verdict() const {
        std::int32_t found = 0;
        detail::call(covol_checklist_get_verdict, get(), &found);
        return found;
    }
    Requirement requirement(const std::string &name) const {
        Requirement found{};
        detail::call(covol_checklist_get_requirement, get(), name.c_str(), &found.verdict, &found.figure, &found.limit,
                     found.position.data());
        return found;
    }
    TimeStep time_step() const {
        TimeStep found{};
        detail::call(covol_checklist_get_time_step, get(), 0, &found.seconds, found.ends.data());
        return found;
    }
    /// `format` is "table" or "json".
    std::string text(const std::string &format = "table") const {
        return detail::text_of(covol_checklist_get_text, get(), format);
    }
};

} // namespace covol

#endif
