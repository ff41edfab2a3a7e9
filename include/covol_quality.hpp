// How good a mesh is: Report and Checklist.
// Include covol.hpp, not this. Licence: MIT OR Apache-2.0.

#ifndef COVOL_QUALITY_HPP
#define COVOL_QUALITY_HPP

#include <covol_mesh.hpp>

namespace covol {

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

    /// The names of its "figures" or its "metrics".
    std::vector<std::string> names(const std::string &kind) const {
        return detail::names_of(covol_report_get_names, get(), kind.c_str());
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
        return detail::text_of(covol_report_get_text, get(), format.c_str(), 0);
    }
};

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
        return detail::text_of(covol_checklist_get_text, get(), format.c_str(), 0);
    }
};

} // namespace covol

#endif
