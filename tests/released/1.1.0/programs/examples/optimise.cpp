// Optimises start.msh to the sizes in spacing.msh, writes out.msh, and fetches the cell areas.

#include <covol.hpp>

#include <iostream>

int main() try {
    auto mesh = covol::Mesh::read("start.msh");
    mesh.optimise(covol::Spacing::read("spacing.msh"));
    mesh.write("out.msh");

    const std::vector<double> areas = mesh.reals("cell_areas");
    std::cout << areas.size() << " cells; the first has area " << areas[0] << '\n';
} catch (const covol::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
