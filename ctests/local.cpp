// Refining, optimising and cutting within a region, and remapping, from C++ and so from C.

#include "check.hpp"

#include <algorithm>

int main() {
    auto sea = covol::Domain::create();
    sea.add_ring({{0, 0}, {6, 0}, {6, 4}, {0, 4}});
    const auto old = covol::Mesh::generate(sea, covol::Spacing::constant(0.25));
    const auto fine = covol::Spacing::constant(0.15);
    const auto within = old.within_box({2, 4, 1, 3});
    CHECK(old.within(sea).size() == within.size());

    auto mesh = old.copy();
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "within has 2", [&] { mesh.refine(fine, {{0, 1}, nullptr, nullptr}); }));
    mesh.refine(fine, {within, &sea, nullptr});
    const auto numbers = mesh.ints("output_triangles");
    CHECK(mesh.triangle_count() > old.triangle_count() && std::count(numbers.begin(), numbers.end(), -1) > 0);
    for (std::size_t k = 0; k < numbers.size(); ++k) CHECK(numbers[k] < 0 || std::size_t(numbers[k]) == k);

    const auto before = covol::Grid::create(old), after = covol::Grid::create(mesh);
    const auto carry = covol::Remap::between_grids(before, after);
    const auto x = before.reals("xCell"), moved = carry.cells(x), weights = carry.reals("cell_weights");
    const auto mass = [](const covol::Grid &grid, const std::vector<double> &values) {
        const auto areas = grid.reals("areaCell");
        return std::inner_product(areas.begin(), areas.end(), values.begin(), 0.0);
    };
    CHECK(near(mass(after, moved), mass(before, x)));
    const auto offsets = carry.ints("cell_offsets"), sources = carry.ints("cell_sources");
    for (std::size_t cell = 0; cell < moved.size(); ++cell) {
        double own = 0;
        for (auto k = std::size_t(offsets[cell]); k < std::size_t(offsets[cell + 1]); ++k)
            own += weights[k] * x[std::size_t(sources[k])];
        CHECK(near(own, moved[cell]));
    }
    const std::vector<double> rest(3 * before.reals("dcEdge").size());
    CHECK(carry.edges(rest, 3) == std::vector<double>(3 * after.reals("dcEdge").size()));
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "between grids", [&] { carry.triangles(x); }));
    const auto areas = old.reals("triangle_areas");
    CHECK(std::int64_t(covol::Remap::between_meshes(old, mesh).triangles(areas).size()) == mesh.triangle_count());

    const auto part = old.cut(within);
    CHECK(part.ints("boundary_types") == std::vector<std::int32_t>{-1});
    mesh = old.copy();
    mesh.optimise_within(fine, within);
    CHECK(mesh.vertex_count() > old.vertex_count());
}
