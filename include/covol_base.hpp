// What the classes of covol.hpp are built from: errors, views of arrays, and the calling of covol.h.
// Include covol.hpp, not this. Licence: MIT OR Apache-2.0.

#ifndef COVOL_BASE_HPP
#define COVOL_BASE_HPP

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

using Point = std::array<double, 2>;

/// An error or a warning. A text that does not apply is "".
struct Diagnostic {
    /// What it is about, such as "outline_crosses". It is the same in every release.
    std::string code;
    std::string message;
    /// The option, argument, array, variable or requirement.
    std::string name;
    std::string file;
    /// The line of that file, or 0.
    std::int64_t line = 0;
    /// On a sphere these are degrees.
    std::optional<Point> position;
};

/// A failed call. what() is the library's message.
class Error : public std::runtime_error {
public:
    Error(std::int32_t status, const Diagnostic &diagnostic)
        : std::runtime_error(diagnostic.message), status_(status),
          diagnostic_(std::make_shared<const Diagnostic>(diagnostic)) {}
    Error(std::int32_t status, const std::string &message) : Error(status, Diagnostic{"", message, "", "", 0, {}}) {}
    /// One of COVOL_ERROR_*.
    std::int32_t status() const noexcept { return status_; }
    /// Its code and place.
    const Diagnostic &diagnostic() const noexcept { return *diagnostic_; }

private:
    std::int32_t status_;
    /// Shared, so that copying an exception cannot throw.
    std::shared_ptr<const Diagnostic> diagnostic_;
};

namespace detail {

inline Diagnostic last(std::int64_t which) {
    Diagnostic found{covol_last_code(which), covol_last_message(which), covol_last_name(which),
                     covol_last_file(which), covol_last_line(which),    {}};
    if (const double *position = covol_last_position(which)) found.position = Point{position[0], position[1]};
    return found;
}

/// Throws a fault that this header finds itself, in the argument `name` if that is not "".
[[noreturn]] inline void refuse(std::int32_t status, const char *name, const std::string &message) {
    covol_set_last_error(status, name, message.c_str());
    throw Error(status, last(COVOL_THE_ERROR));
}

} // namespace detail

inline std::string version() { return covol_version(); }

/// The warnings of this thread's last call, one a line, or "". Calls that only fetch values do not count.
inline std::string last_warnings() { return covol_last_warnings(); }

/// The same warnings, each with its code and place.
inline std::vector<Diagnostic> list_warnings() {
    std::vector<Diagnostic> warnings;
    for (std::int64_t k = 0; k < covol_last_warning_count(); ++k) warnings.push_back(detail::last(k));
    return warnings;
}

/// Why this thread's last call failed, or "". It is for direct calls of the C API, which throw nothing.
inline std::string last_error() { return covol_last_error(); }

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
                detail::refuse(COVOL_ERROR_ARGUMENT, "",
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
    if (status != COVOL_OK) throw Error(status, last(COVOL_THE_ERROR));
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
    refuse(COVOL_ERROR_ARGUMENT, name,
           std::string(name) + " has " + std::to_string(values.size()) + " entries, but needs " +
               std::to_string(count));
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

/// What a call gives that is asked once for the length, and again for the bytes.
template <class Get, class... Arguments>
std::vector<char> bytes_of(Get get, Arguments... arguments) {
    std::int64_t needed = 0;
    const auto fetch = [&](std::int64_t room, char *out) { return get(arguments..., &needed, room, out); };
    call(fetch, 0, nullptr);
    return filled<char>(needed, fetch);
}

template <class Get, class... Arguments>
std::string text_of(Get get, Arguments... arguments) {
    return bytes_of(get, arguments...).data();
}

template <class Get, class... Arguments>
std::vector<std::string> names_of(Get get, Arguments... arguments) {
    const std::string text = text_of(get, arguments...);
    std::vector<std::string> names;
    for (std::size_t start = 0, end = 0; (end = text.find('\n', start)) != std::string::npos; start = end + 1) {
        names.push_back(text.substr(start, end - start));
    }
    return names;
}

/// The status of a callback, which returns nothing, or false to fail the call.
template <class Function, class... Arguments>
std::int32_t relay(void *user, Arguments... arguments) noexcept {
    return guarded<std::int32_t>(1, [&] {
        auto &function = *static_cast<Function *>(user);
        if constexpr (std::is_void_v<decltype(function(arguments...))>) {
            function(arguments...);
            return 0;
        } else {
            return function(arguments...) ? 0 : 1;
        }
    });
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
        if (is_given_up_) refuse(COVOL_ERROR_ARGUMENT, "", "a spacing or options were used after a move or release()");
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
template <class Derived, auto Shape, auto GetReals, auto GetInts, auto GetNames>
class Arrays {
public:
    /// The names of its arrays of "reals" or of "ints", of a mesh's "fields", or of a grid's "sizes".
    std::vector<std::string> names(const std::string &kind) const { return names_of(GetNames, handle(), kind.c_str()); }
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

} // namespace covol

#endif
