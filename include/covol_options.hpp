// Options, which every call takes.
// Include covol.hpp, not this. Licence: MIT OR Apache-2.0.

#ifndef COVOL_OPTIONS_HPP
#define COVOL_OPTIONS_HPP

#include <covol_base.hpp>

namespace covol {

class Domain;
class Mesh;
class Spacing;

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
            return detail::relay<Progress>(user, stage, fraction);
        };
        detail::call(covol_options_set_progress, prepared(), relay, held.get(), detail::release<Progress>);
        held.release();
        return *this;
    }
    /// `writer(path, bytes, length)` is given every file that a call writes, piece by piece, and the disk is left
    /// alone. It returns nothing, or false to fail the call.
    template <class Writer>
    Options &set_writer(Writer writer) {
        auto held = std::make_unique<Writer>(std::move(writer));
        const covol_write_fn relay = [](const char *path, std::int64_t length, const char *bytes, void *user) {
            return detail::relay<Writer>(user, path, bytes, static_cast<std::size_t>(length));
        };
        detail::call(covol_options_set_writer, prepared(), relay, held.get(), detail::release<Writer>);
        held.release();
        return *this;
    }

    /// An option's value, as a text that set() takes.
    std::string text(const std::string &name) const {
        return detail::text_of(covol_options_get_text, get_optional(), name.c_str());
    }
    /// The options that affect a kind of call, such as "mesh" or "write".
    static std::vector<std::string> names(const std::string &kind = "all") {
        return detail::names_of(covol_options_get_names, kind.c_str());
    }

    /// Keeps a grid under a name, which calls take for the path of a bathymetry or a spacing.
    /// `values[j * x.size() + i]` is at x[i], y[j].
    Options &hold_grid(const std::string &name, Reals x, Reals y, Reals values, const std::string &attributes = "") {
        detail::call(covol_options_hold_grid, prepared(), name.c_str(), x.size(), x.data(), y.size(), y.data(),
                     detail::exactly("values", values, x.size() * y.size()), attributes.c_str());
        return *this;
    }
    Options &hold_soundings(const std::string &name, Points3 soundings, const std::string &attributes = "") {
        detail::call(covol_options_hold_soundings, prepared(), name.c_str(), soundings.size(), soundings.data(),
                     attributes.c_str());
        return *this;
    }
    /// `kind` is "polygon", "hole", "line" or "points".
    Options &hold_shape(const std::string &name, const std::string &kind, Points points,
                        const std::string &attributes = "") {
        detail::call(covol_options_hold_shape, prepared(), name.c_str(), kind.c_str(), points.size(), points.data(),
                     attributes.c_str());
        return *this;
    }
    /// Keeps a copy of a Mesh, a Domain or a Spacing under a name.
    template <class Input>
    Options &hold(const std::string &name, const Input &input) {
        detail::call(holder(input), prepared(), name.c_str(), input.get());
        return *this;
    }

private:
    static auto holder(const Mesh &) { return covol_options_hold_mesh; }
    static auto holder(const Domain &) { return covol_options_hold_domain; }
    static auto holder(const Spacing &) { return covol_options_hold_spacing; }
    covol_options *prepared() {
        if (!*this) *this = make(covol_options_create);
        return get();
    }
};

} // namespace covol

#endif
