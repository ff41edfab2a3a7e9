// A mesher's front-end: from its own arrays, in degrees, to a mesh for SCHISM and back to arrays.

#include <covol.hpp>

#include <cmath>
#include <iostream>

int main() try {
    // 1. The inputs, each under a name. Nothing is read from the disk.
    const std::vector<covol::Point> land{{3.0, 54.1}, {3.4, 54.1}, {3.5, 54.25}, {3.6, 54.1},
                                         {4.0, 54.1}, {4.0, 54.4}, {3.0, 54.4}};
    const std::vector<double> lon{3, 4}, lat{53.8, 54.4}, feet{300, 300, 10, 10};
    const auto sizes = covol::Spacing::from_batch_callback([](std::size_t count, const double *points, double *metres) {
        for (std::size_t k = 0; k < count; ++k) metres[k] = 300 + 6000 * std::abs(points[2 * k + 1] - 54.25);
    });
    covol::Options options;
    options.hold_shape("land", "polygon", land, "crs=EPSG:4326")
        .hold_grid("bed", lon, lat, feet, "crs=EPSG:4326; unit=ft; positive=down")
        .hold("sizes", sizes);

    // 2. The job, under the names of the program's flags.
    options.set("model", "schism").set("beta", "none").set("threads", 0);
    const auto mesh =
        covol::Mesh::run("mesh", {"land=land", "region=3.1,3.9,53.9,54.3", "bathymetry=bed", "spacing=sizes"}, options);
    for (const auto &warning : covol::list_warnings()) std::cerr << warning.code << ": " << warning.message << '\n';

    // 3. What the model gets.
    const auto checks = covol::Checklist::create(mesh, options);
    const std::vector<double> nodes = mesh.reals("lonlats");
    std::cout << nodes.size() / 2 << " nodes, " << mesh.ints("boundary_types").size()
              << " boundaries, and a time step of " << checks.time_step().seconds << " s\n";
    mesh.write("hgrid.gr3", options);
    return checks.verdict() == COVOL_VERDICT_FAILED;
} catch (const covol::Error &error) {
    std::cerr << error.diagnostic().code << ": " << error.what() << '\n';
    return 1;
}
