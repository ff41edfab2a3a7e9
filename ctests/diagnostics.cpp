// Codes and places, and the effective spacing.

#include "check.hpp"

template <class Call>
static covol::Diagnostic thrown_by(Call call) {
    try {
        call();
    } catch (const covol::Error &error) {
        return error.diagnostic();
    }
    failed("nothing was thrown", __LINE__);
}

int main() {
    covol::Domain bow, basin;
    bow.add_ring({{0, 0}, {4, 2}, {4, 0}, {0, 2}});
    const auto crossing = thrown_by([&] { bow.check(); });
    CHECK(crossing.code == "outline_crosses" && crossing.position == covol::Point{2, 1});
    CHECK(crossing.message == covol::last_error());
    const auto absent = thrown_by([] { covol::Mesh::read("absent.msh"); });
    CHECK(absent.code == "io" && absent.file == "absent.msh" && !absent.position);
    CHECK(thrown_by([&] { basin.add_ring(std::vector<double>(7)); }).code == "argument");

    covol::Options options;
    options.set("h_min", "0.5");
    basin.add_ring({{0, 0}, {6, 0}, {6, 4}, {0, 4}});
    basin.add_fixed_points(std::vector<double>{3, 0.05});
    covol::Mesh::generate(basin, {}, options);
    const auto warnings = covol::list_warnings();
    CHECK(warnings.size() == 1 && warnings[0].code == "point_moved" && warnings[0].position == covol::Point{3, 0.05});
    CHECK(near(covol::Spacing::for_domain(basin, {}, options).evaluate(std::vector<double>{3, 2})[0], 0.5));
}
