// The C++ header.

#include <algorithm>
#include <cmath>
#include <fstream>

#include "check.hpp"

using namespace covol;

static_assert(!std::is_copy_constructible_v<Mesh> && std::is_nothrow_move_constructible_v<Mesh>);
static_assert(!std::is_copy_assignable_v<Options> && std::is_nothrow_move_assignable_v<Grid>);

static Mesh box() { return Mesh::create({{0, 0}, {6, 0}, {6, 4}, {0, 4}}, {{0, 1, 2}, {0, 2, 3}}); }

static void any_contiguous_range_goes_in() {
    const double table[4][2] = {{0, 0}, {6, 0}, {6, 4}, {0, 4}};
    const std::vector<double> flat{0, 0, 6, 0, 6, 4, 0, 4};
    CHECK(Mesh::triangulate(table).reals("points") == flat);
    CHECK(Mesh::triangulate(flat, {0.5, 0, 0, 0}).reals("weights")[0] == 0.5);
    CHECK(Mesh::triangulate(Points(flat.data(), 3)).triangle_count() == 1);
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "rows of 2", [] { Mesh::triangulate(std::vector<double>(7)); }));
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "weights has 1", [&] { Mesh::triangulate(flat, {1.0}); }));

    const Mesh ball = Mesh::icosahedron(2, 3);
    CHECK(Mesh::create_3d(ball.reals("points"), ball.ints("triangles")).reals("dual_points") ==
          ball.reals("dual_points"));
    CHECK(Mesh::triangulate_3d(ball.reals("points")).edge_count() == 270);
}

static void callbacks_cancel_and_throw() {
    Mesh mesh = box();
    const auto owned = std::make_shared<int>(0);
    {
        Options options;
        options.set("effort", 1).set("mode", "primal").set("boundary_tolerance", 0.2);
        options.set_progress([owned](const char *, double) { ++*owned; });
        mesh.optimise(Spacing::from_callback([owned](double x, double) { return (2 + x) / 8; }), options.copy());
        CHECK(*owned > 2 && owned.use_count() == 2);
    }
    CHECK(owned.use_count() == 1 && near(sum(mesh.reals("cell_areas")), 24));

    const auto before = mesh.reals("points");
    Options stop;
    stop.set_progress([](const std::string &stage, double done) { return stage != "optimise" || done < 0.5; });
    CHECK(refuses(COVOL_ERROR_CANCELLED, "optimise", [&] { mesh.optimise({}, stop); }));
    int caught = 0;
    try {
        mesh.optimise(Spacing::from_callback([](double, double) -> double { throw 7; }));
    } catch (int thrown) {
        caught = thrown;
    }
    CHECK(caught == 7 && mesh.reals("points") == before);

    const Mesh moved = std::move(mesh);
    CHECK(moved && refuses(COVOL_ERROR_ARGUMENT, "NULL", [&] { mesh.check(); }));
    CHECK(refuses(COVOL_ERROR_OPTION, "\"effort\"", [] { Options().set("efort", 1); }));
}

static void a_domain_becomes_a_grid_and_a_report() {
    Domain domain;
    domain.add_ring({{0, 0}, {6, 0}, {6, 4}, {0, 4}}, {1, 2, 1, 1});
    domain.add_ring({{3, 3}, {3.01, 3}, {3, 3.01}});
    domain.add_fixed_points({{1, 1}});
    const Spacing spacing = Spacing::from_grid({0, 6}, {0, 4}, {0.4, 0.8, 0.4, 0.8}).minimum(Spacing::constant(0.7));
    CHECK(spacing.evaluate({{0, 0}, {6, 0}}) == std::vector<double>{0.4, 0.7});
    domain.clean(spacing);
    CHECK(domain.changes().size() == 1 && domain.changes()[0].kind == COVOL_CHANGE_ISLET_DROPPED);
    CHECK(domain.segments().size() >= 4 && domain.region() == Region{0, 6, 0, 4});

    const Mesh mesh = Mesh::generate(domain, spacing);
    CHECK(mesh.ints("pinned_vertices").size() == 4 + 1 &&
          mesh.ints("triangles", 1)[0] == mesh.ints("triangles")[0] + 1);
    const Report report = Report::create(mesh, spacing);
    CHECK(report.figure("poorly_staggered") == 0 && report.worst("qd").size() == 10);
    CHECK(report.worst("qd")[0].value == report.figure("qd_min") && report.text("json").front() == '{');
    const auto counts = report.histogram("qt").counts;
    CHECK(std::accumulate(counts.begin(), counts.end(), std::int64_t{0}) == mesh.triangle_count());

    const Grid grid = Grid::create(mesh, {}, Options().set("cells", "closed"));
    CHECK(near(sum(grid.reals("areaCell")), 24) &&
          grid.part(grid.partition(2), 0, 0).size("nCells") == grid.size("nCells") / 2);
    std::vector<std::int32_t> weights(grid.reals("areaCell").size(), 1);
    weights[0] = static_cast<std::int32_t>(weights.size()) / 2;
    const auto owners = grid.partition(2, weights);
    CHECK(grid.part(owners, owners[0], 1).size("nCellsSolve") < grid.size("nCells") / 2);
    CHECK(grid.part(owners, 0, 1).ints("neighbourParts") == std::vector<std::int32_t>{1});
    CHECK(grid.padded_ints("edgesOnCell", 12)[11] == -1 &&
          near(sum(grid.padded_reals("weightsOnEdge", 24)), sum(grid.reals("weightsOnEdge"))));
    CHECK(refuses(COVOL_ERROR_CANCELLED, "report", [&] {
        Report::create(mesh, {}, Options().set_progress([](const char *, double) { return false; }));
    }));
    grid.write("cxx.nc");
    CHECK(last_warnings().find("mode=primal") != std::string::npos);
}

static void bathymetry_gives_a_projected_mesh() {
    Options options;
    options.set("h_min", "150km").set("surface", "stereographic");
    const Mesh mesh = Mesh::generate_from_bathymetry("coral-sea.nc", Region{150, 160, -25, -15}, options);
    CHECK(near(mesh.to_lonlat(mesh.to_plane({{155, -20}}))[0][1], -20) && sum(mesh.reals("depths")) > 0);
}

static void an_exception_stays_with_its_own_call() {
    bool throws = true;
    const Spacing spacing = Spacing::from_callback([&](double, double) { return throws ? throw 7 : 2.0; });
    const double point[2] = {0, 0};
    double value = 0;
    CHECK(covol_spacing_evaluate(spacing.get(), 1, point, &value) == COVOL_ERROR_SPACING);
    throws = false;
    CHECK(Spacing::constant(1) && spacing.copy().evaluate({{0, 0}})[0] == 2);
}

static void what_was_moved_from_is_no_default() {
    Mesh mesh = Mesh::icosahedron(1, 2);
    Spacing spacing = Spacing::constant(1);
    Options options;
    options.set("split", false).set("merge", true);
    const Spacing kept = std::move(spacing);
    const Options settings = std::move(options);
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "move", [&] { mesh.optimise(spacing); }));
    CHECK(refuses(COVOL_ERROR_ARGUMENT, "move", [&] { mesh.optimise(kept, options); }));
    spacing = {};
    mesh.optimise(spacing, settings);
    mesh.optimise(Spacing::constant(0.2), settings);
    CHECK(mesh.vertex_count() == 42 && last_warnings().find("split=no") != std::string::npos);
}

static void a_mesh_for_a_model_passes_its_checklist() {
    Options options;
    options.set("model", "mpas");
    Domain domain;
    domain.add_ring({{0, 0}, {6, 0}, {6, 4}, {0, 4}});
    Mesh mesh = Mesh::generate(domain, Spacing::constant(1), options);
    CHECK(Checklist::create(mesh, options).requirement("missing_depths").verdict == COVOL_VERDICT_DOUBTFUL);
    mesh.sample_depths(Bathymetry::create({0, 6}, {0, 6}, {-1, -200, -1, -200}), options);
    const Checklist list = Checklist::create(mesh, options).copy();
    CHECK(list.verdict() == COVOL_VERDICT_MET && list.time_step().seconds > 0);
    CHECK(list.text("json").find("cut_off_pieces") != std::string::npos);
}

static void a_field_is_located_and_remapped() {
    Mesh coarse = Mesh::triangulate({{0, 0}, {6, 0}, {6, 4}, {0, 4}});
    coarse.set_field("roughness", "triangles", {2, 2});
    Mesh fine = coarse.copy();
    fine.optimise(Spacing::constant(1));
    Options options;
    options.set("remap", "conservative");
    CHECK(std::abs(coarse.remap(fine, "triangles", {2, 2}, options).at(7) - fine.reals("roughness").at(7)) < 1e-12);
    const auto found = coarse.locate({{5, 0.5}, {7, 0}});
    CHECK(found[0].cell == 1 && found[0].triangle >= 0 && found[1].triangle == -1);
    CHECK(refuses(COVOL_ERROR_IO, "absent.13", [&] { coarse.remap_file(fine, "absent.13", "out.13"); }));
}

static void land_and_several_grids_give_a_mesh_in_a_named_system() {
    std::ofstream("cxx-land.geojson")
        << R"({"type": "Polygon", "coordinates": [[[4000, -900], [9000, -900], [4000, 9000], [4000, -900]]]})";
    std::ofstream("cxx-bed.asc") << "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 9000\n-7 -7\n-7 -7\n";
    covol::Options options;
    options.set("crs", "EPSG:32632");
    auto sea = covol::Domain::read_land("cxx-land.geojson", {0, 5000, 0, 3000}, options);
    sea.clip({1000, 5000, 0, 3000});
    auto mesh = covol::Mesh::generate(sea, covol::Spacing::constant(500));
    mesh.sample_depths(covol::Bathymetry::read_for_domain({"cxx-bed.asc", "cxx-bed.asc"}, sea));
    CHECK(mesh.crs() == "EPSG:32632" && std::abs(mesh.region()[1] - 4000) < 1e-6);
}

static void lines_and_a_floodplain_shape_a_mesh_whose_land_is_marked() {
    std::ofstream("cxx-lines.geojson") << R"({"type": "Feature", "properties": {"role": "passage", "depth": 30},
        "geometry": {"type": "LineString", "coordinates": [[1000, 1000], [2000, 1000]]}})";
    covol::Options options;
    options.set("crs", "EPSG:32632");
    options.set("floodplain", "2");
    auto shore = covol::Domain::read_land("cxx-land.geojson", {0, 5000, 0, 3000}, options);
    auto sea = covol::Domain::read_land("cxx-land.geojson", {0, 5000, 0, 3000}, options);
    const auto bed = covol::Bathymetry::read_for_domain({"cxx-bed.asc"}, sea, options);
    sea.add_floodplain(bed);
    sea.add_lines("cxx-lines.geojson", options);
    sea.add_line("levee", std::vector<double>{3000, 500, 3000, 2500}, 4, 1.5);
    auto mesh = covol::Mesh::generate(sea, covol::Spacing::constant(250));
    mesh.sample_depths(bed);
    const auto depths = mesh.reals("depths");
    const auto [least, most] = std::minmax_element(depths.begin(), depths.end());
    CHECK(*least == -1.5 && *most == 30 && std::abs(mesh.region()[1] - 5000) < 1e-6);
    const auto all = covol::Grid::create(mesh).size("nCells");
    mesh.mark_land(shore);
    CHECK(covol::Grid::create(mesh).size("nCells") < all * 9 / 10);
}

int main() {
    land_and_several_grids_give_a_mesh_in_a_named_system();
    lines_and_a_floodplain_shape_a_mesh_whose_land_is_marked();
    a_field_is_located_and_remapped();
    a_mesh_for_a_model_passes_its_checklist();
    an_exception_stays_with_its_own_call();
    what_was_moved_from_is_no_default();
    any_contiguous_range_goes_in();
    callbacks_cancel_and_throw();
    a_domain_becomes_a_grid_and_a_report();
    bathymetry_gives_a_projected_mesh();
}
