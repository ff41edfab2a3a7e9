// Whole jobs whose inputs and outputs never touch the disk.

#include "check.hpp"

#include <algorithm>
#include <fstream>

namespace {

bool has(const std::vector<std::string> &names, const char *name) {
    return std::count(names.begin(), names.end(), name) == 1;
}

covol::Options with_inputs() {
    covol::Options options;
    options.set("beta", "none")
        .hold_shape("sea", "polygon", {{0, 0}, {6, 0}, {6, 4}, {0, 4}})
        .hold_shape("sea", "hole", {{2, 1}, {4, 1}, {4, 3}, {2, 3}})
        .hold_grid("bed", {0, 6}, {4, 0}, {10, 10, 10, 10}, "unit=ft; positive=down")
        .hold_soundings("survey", {{-1, -1, -7}, {19, -1, -7}, {-1, 19, -7}});
    return options
        .hold("sizes", covol::Spacing::from_batch_callback(
                           [](auto count, auto *, double *values) { std::fill_n(values, count, 0.7); }))
        .copy();
}

} // namespace

int main() {
    covol::Options options = with_inputs();
    const auto mesh = covol::Mesh::run("mesh", {"outline=sea", "bathymetry=bed", "spacing=sizes"}, options);
    CHECK(near(sum(mesh.reals("cell_areas")), 20) && near(mesh.reals("depths")[0], 3.048));
    options.hold("old", mesh);
    CHECK(near(covol::Mesh::run("convert", {"mesh=old", "bathymetry=survey"}, options).reals("depths")[0], 7));
    const auto half = covol::Mesh::run("cut", {"mesh=old"}, options, mesh.within_box({-1, 3, -1, 5}));
    CHECK(half.vertex_count() < mesh.vertex_count());
    CHECK(covol::Mesh::unpack(mesh.pack()).reals("dual_points") == mesh.reals("dual_points"));
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "outline", [&] { covol::Mesh::run("mesh", {"outlin=sea"}, options); }));

    const auto box = covol::Domain::periodic(6, 4);
    options.hold("box", box);
    CHECK(covol::Domain::read("box", options).region() == box.region());
    const auto failing = covol::Spacing::from_batch_callback([](auto...) { return false; });
    CHECK(refuses(COVOL_ERROR_SPACING, "callback failed", [&] { covol::Mesh::generate(box, failing); }));

    std::string file;
    options.set_writer([&](const char *, const char *bytes, std::size_t length) { file.append(bytes, length); });
    mesh.write("unwritten.msh", options);
    CHECK(file.find("TRIA3=") != std::string::npos && !std::ifstream("unwritten.msh"));
    options.set_writer([](auto...) { throw covol::Error(COVOL_ERROR_TOO_LARGE, "it is full"); });
    CHECK(refuses(COVOL_ERROR_TOO_LARGE, "it is full", [&] { mesh.write("unwritten.msh", options); }));

    CHECK(options.text("beta") == "none" && covol::Options().text("effort") == "2");
    CHECK(has(covol::Options::names(), "seed") && !has(covol::Options::names("write"), "seed"));
    CHECK(has(mesh.names("ints"), "triangles") && has(covol::Grid::create(mesh).names("sizes"), "nCells"));
    CHECK(has(covol::Report::create(mesh).names("figures"), "qd_min"));
    CHECK(has(covol::Remap::between_meshes(mesh, half).names("reals"), "cell_weights"));
    CHECK(has(covol::Diagram::create(box, {{1, 1}}).names("reals"), "cell_areas"));
}
