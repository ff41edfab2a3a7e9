// Shares a lake with an island among 200 buoys, so that each has the same area, and draws their cells.

#include <covol.hpp>

#include <cmath>
#include <iostream>

int main() try {
    covol::Domain lake;
    lake.add_ring({{0, 0}, {8, 0}, {9, 6}, {0, 5}});
    lake.add_ring({{3, 2}, {5, 2}, {4, 4}});
    std::vector<covol::Point> buoys;
    for (int k = 0; k < 200; ++k) buoys.push_back({4 + 4 * std::sin(k * k), 3 + 3 * std::sin(k)});

    const auto nearest = covol::Diagram::create(lake, buoys);
    const auto equal = nearest.with_areas();
    equal.plot("cells.png");
    equal.write("cells.geojson");
    std::cout << nearest.ints("empty_cells").size() << " buoys had no water, and now each has "
              << equal.reals("cell_areas")[0] << '\n';
} catch (const covol::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
