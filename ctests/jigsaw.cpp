// The JIGSAW adapter, against stand-in structs or, with REAL_JIGSAW, the library itself.

#include <covol_jigsaw.hpp>

#include "check.hpp"

#ifdef REAL_JIGSAW
#include <lib_jigsaw.h>
#else
#include "jigsaw_stand_in.hpp"
#endif

template <class Array>
using Items = std::vector<std::remove_pointer_t<decltype(Array::_data)>>;

struct Job {
    jigsaw_jig_t jig;
    jigsaw_msh_t geom, hfun, mesh;

    Job() {
        jigsaw_init_jig_t(&jig);
        for (auto *msh : {&geom, &hfun, &mesh}) jigsaw_init_msh_t(msh);
    }
    ~Job() { jigsaw_free_msh_t(&mesh); }

    /// Meshes and optimises, and measures what is then in the struct.
    covol::Report run(jigsaw_msh_t *spacing) {
        jig._optm_iter = 0;
        CHECK(jigsaw(&jig, &geom, nullptr, spacing, &mesh) == 0);
        const double before = covol::Report::create(covol::mesh_from_jigsaw(mesh)).figure("qd_min");
        const covol::Mesh result = covol::optimise_jigsaw(jig, geom, spacing, mesh);
        const covol::Mesh back = covol::mesh_from_jigsaw(mesh);
        CHECK(mesh._flags == 100 && back.reals("dual_points") == result.reals("dual_points"));
        auto report = covol::Report::create(back, covol::spacing_from_jigsaw(jig, geom, spacing));
        CHECK(report.figure("poorly_staggered") == 0 && report.figure("qd_min") > before);
        CHECK(report.figure("skew_max") > 0 && std::abs(report.figure("hr_mean") - 1) < 0.08);
        return report;
    }
};

template <class Array>
void lend(Array &array, Items<Array> &items) {
    array._size = items.size();
    array._data = items.data();
}

static void optimise_as_the_manual_does(jigsaw_jig_t &jig, jigsaw_msh_t &geom, jigsaw_msh_t &hfun, jigsaw_msh_t &mesh) {
    jig._optm_iter = 0;
    jigsaw(&jig, &geom, NULL, &hfun, &mesh);
    covol::optimise_jigsaw(jig, geom, &hfun, mesh);
}

static void two_basins_with_a_relative_grid() {
    Job job;
    Items<decltype(job.geom._vert2)> points{{{0, 0}, -1},  {{5, 0}, -1}, {{12, 0}, -1},
                                            {{12, 8}, -1}, {{5, 8}, -1}, {{0, 8}, -5}};
    Items<decltype(job.geom._edge2)> edges{{{0, 1}, 1}, {{1, 4}, 3}, {{4, 5}, 1}, {{5, 0}, 1},
                                           {{1, 2}, 1}, {{2, 3}, 2}, {{3, 4}, 1}};
    Items<decltype(job.geom._bound)> bounds{{7, 0, 20}, {7, 1, 20}, {7, 2, 20}, {7, 3, 20},
                                            {9, 1, 20}, {9, 4, 20}, {9, 5, 20}, {9, 6, 20}};
    std::vector<double> x{0, 12}, y{0, 4, 8};
    std::vector<float> values{0.01f, 0.04f, 0.04f, 0.09f, 0.09f, 0.09f};
    job.geom._flags = 100;
    lend(job.geom._vert2, points);
    lend(job.geom._edge2, edges);
    lend(job.geom._bound, bounds);
    job.hfun._flags = 101;
    lend(job.hfun._xgrid, x);
    lend(job.hfun._ygrid, y);
    lend(job.hfun._value, values);
    job.jig._hfun_hmin = 0.03;
    job.jig._hfun_hmax = 0.1;

    const auto lengths = covol::spacing_from_jigsaw(job.jig, job.geom, &job.hfun).evaluate({{0, 0}, {0, 8}, {12, 0}});
    CHECK(near(lengths[0], 0.3) && near(lengths[1], 10.0 * 0.04f) && near(lengths[2], 10.0 * 0.09f));
    optimise_as_the_manual_does(job.jig, job.geom, job.hfun, job.mesh);
    CHECK(job.mesh._power._size == job.mesh._vert2._size);
    jigsaw_free_msh_t(&job.mesh);
    CHECK(near(job.run(&job.hfun).figure("area"), 96));
    const covol::Mesh mesh = covol::mesh_from_jigsaw(job.mesh);
    const auto areas = mesh.reals("triangle_areas");
    double western = 0;
    for (std::size_t k = 0; k < areas.size(); ++k) western += job.mesh._tria3._data[k]._itag == 7 ? areas[k] : 0;
    CHECK(near(western, 40) && mesh.ints("pinned_vertices").size() == 6);

    const auto *held = job.mesh._vert2._data;
    CHECK(refuses(COVOL_ERROR_TOO_LARGE, "max_vertices",
                  [&] { covol::optimise_jigsaw(job.mesh, covol::Spacing::constant(1e-6)); }));
    CHECK(job.mesh._vert2._data == held);
    bounds[0]._indx = 7;
    CHECK(refuses(COVOL_ERROR_DOMAIN, "edge 7", [&] { covol::domain_from_jigsaw(job.geom); }));
}

static void a_sphere_with_an_ellipsoid_grid() {
    const double pi = std::acos(-1.0);
    Job job;
    std::vector<double> radii(3, 6371), x{-pi, pi}, y{-pi / 2, pi / 2};
    std::vector<float> values{1400, 700, 1400, 700};
    job.geom._flags = 200;
    lend(job.geom._radii, radii);
    job.hfun._flags = 201;
    lend(job.hfun._xgrid, x);
    lend(job.hfun._ygrid, y);
    lend(job.hfun._value, values);
    const double triangles = job.run(&job.hfun).figure("triangles");
    CHECK(triangles == 2.0 * static_cast<double>(job.mesh._vert3._size) - 4);
    CHECK(near(covol::spacing_from_jigsaw(job.jig, job.geom, nullptr).evaluate({{0, 0}})[0], 0.04 * 6371));
    radii[2] = 6357;
    CHECK(refuses(COVOL_ERROR_UNSUPPORTED, "spheres", [&] { covol::domain_from_jigsaw(job.geom); }));
}

/// With an argument, only the plane: under Valgrind, JIGSAW takes minutes over a sphere and leaves it unclosed.
int main(int count, char **) {
    two_basins_with_a_relative_grid();
    if (count == 1) a_sphere_with_an_ellipsoid_grid();
}
