"""Errors, warnings, interruption, threads, pickling and memory."""

import gc
import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from pathlib import Path

import covol
import numpy as np
import pytest
import shapely


def test_an_error_has_its_code_and_its_place():
    with pytest.raises(ValueError, match="cross") as caught:
        covol.mesh(outline=[(0, 0), (2, 2), (2, 0), (0, 2)], spacing=1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.position) == ("outline_crosses", (1, 1))
    with pytest.raises(OSError, match="absent.msh") as caught:
        covol.read("absent.msh")
    assert pickle.loads(pickle.dumps(caught.value)).file == "absent.msh"
    Path("bad.msh").write_text("POINT=1\n0;x;0\n")
    with pytest.raises(covol.InputError) as caught:
        covol.read("bad.msh")
    assert caught.value.line == 2


def test_a_warning_comes_once_and_from_the_callers_line(plane):
    with pytest.warns(covol.CovolWarning) as caught:
        plane.write("plane.14")
    assert plane["points"].size
    assert sorted(warning.message.code for warning in caught) == ["missing_values", "unfit_for_model"]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("kind", "words", "call"),
    [
        (TypeError, "hmin; did you mean h_min", lambda _: covol.mesh(sphere=1, hmin=1)),
        (TypeError, "outlines; did you mean outline", lambda _: covol.mesh(outlines="a")),
        (TypeError, "effort; that option does not affect", lambda mesh: mesh.write("a.msh", effort=3)),
        (TypeError, "spacing is of type dict", lambda _: covol.mesh(sphere=1, spacing={})),
        (TypeError, "effort is of type list", lambda mesh: mesh.optimise(effort=[1])),
        (TypeError, "triangles is of type float64", lambda mesh: covol.Mesh(mesh["points"], mesh["triangles"] * 1.0)),
        (TypeError, "points is of type complex", lambda mesh: covol.triangulate(mesh["points"] * 1j)),
        (TypeError, "target is of type Grid", lambda mesh: covol.Remap(mesh, mesh.grid())),
        (ValueError, "effort", lambda mesh: mesh.optimise(effort=2.5)),
        (ValueError, r"points has shape \(4,\)", lambda _: covol.triangulate([1, 2, 3, 4])),
        (ValueError, r"weights has shape \(1,\)", lambda mesh: covol.triangulate(mesh["points"], [1])),
        (ValueError, r"region has shape \(3,\)", lambda _: covol.mesh(bathymetry="a.nc", region=(1, 2, 3))),
        (ValueError, "32 bits", lambda mesh: mesh.with_pinned([2**32])),
        (ValueError, "line break", lambda _: covol.mesh(outline="a\nspacing=1")),
        (ValueError, "NUL", lambda mesh: mesh.write("a.msh\0b")),
        (ValueError, "within", lambda mesh: mesh.cut(np.zeros(0, bool))),
        (ValueError, r"function gave shape \(2,\)", lambda _: covol.mesh(sphere=1, spacing=lambda x, y: [1, 2])),
        (ValueError, "outline holds no geometry", lambda _: covol.mesh(outline=shapely.Polygon())),
        (ValueError, "bare number", lambda mesh: mesh.report("2km")),
        (ValueError, "spacing is inf", lambda mesh: mesh.refine(lambda x, y: np.inf)),
        (ValueError, "<bathymetry>", lambda mesh: mesh.convert(bathymetry=np.eye(3), input_positive="bed=down")),
        (ValueError, "cannot change", lambda _: covol.mesh(outline=covol.Domain("bay.geojson"), crs="EPSG:32631")),
        (KeyError, "points", lambda mesh: mesh["ponts"]),
        (KeyError, "qd", lambda mesh: mesh.report().worst("qdd")),
    ],
)
def test_a_wrong_argument_is_named(plane, kind, words, call):
    with pytest.raises(kind, match=words) as caught:
        call(plane)
    assert isinstance(caught.value, covol.Error)


@pytest.mark.filterwarnings("ignore:cells reach beyond")
def test_any_layout_of_an_array_gives_the_same_mesh():
    points = np.random.default_rng(0).integers(0, 1000, (50, 2))
    unaligned = np.frombuffer(b"0" + points.astype(float).tobytes(), offset=1).reshape(-1, 2)
    layouts = [
        np.asfortranarray(points),
        points.repeat(2, 0)[::2],
        points.astype(">f4"),
        points.astype("u2"),
        points.tolist(),
        unaligned,
        np.ma.masked_array(points),
    ]
    for layout in layouts:
        assert np.array_equal(covol.triangulate(layout)["triangles"], covol.triangulate(points)["triangles"])


@pytest.mark.filterwarnings("ignore")
def test_nonsense_in_any_argument_is_an_ordinary_exception(plane, lake):
    grid, domain = plane.grid(), covol.Domain(lake)
    owners = [
        covol,
        plane,
        grid,
        domain,
        covol.Spacing(1),
        plane.report(),
        covol.Remap(plane, plane),
        covol.power_diagram([(1, 1)], within=lake),
    ]
    nonsense = [None, -1, 2**70, np.nan, "", b"x", [], [[]], np.empty((0, 2)), np.full((3, 2), np.inf), object(), grid]
    calls = [
        call
        for owner in owners
        for name, call in inspect.getmembers(owner, inspect.isroutine)
        if name[0] != "_" and name != "plot"
    ]
    refused = 0
    for call in calls:
        needed = [
            p.name
            for p in inspect.signature(call).parameters.values()
            if p.default is p.empty and p.kind != p.VAR_KEYWORD
        ]
        for value in nonsense if needed else []:
            try:
                call(**dict.fromkeys(needed, value))
            except covol.Error as error:
                assert error.code != "internal", call
                refused += 1
    assert refused > 500


def test_a_callbacks_exception_comes_back_as_itself(lake):
    thrown = ZeroDivisionError("mine")

    def fail(*_):
        raise thrown

    for keywords in [{"spacing": fail}, {"spacing": 0.2, "progress": fail}]:
        with pytest.raises(ZeroDivisionError) as caught:
            covol.mesh(outline=lake, **keywords)
        assert caught.value is thrown
    inner = covol.Spacing(lambda x, y: 1 + 0 * x)
    assert covol.mesh(outline=lake, spacing=inner.__call__).report()["area"] == pytest.approx(44)


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_call():
    script = """if True:
        import os, signal, threading, covol
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            covol.mesh(sphere=1, spacing=0.003, effort=5)
        except KeyboardInterrupt as stop:
            trace = stop.__traceback__
            while trace.tb_next:
                trace = trace.tb_next
            print(trace.tb_frame.f_code.co_name, covol.icosahedron(1, 1))
    """
    reset = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True, **reset)
    # It was raised in the callback, and so before the call had ended.
    assert done.stdout.startswith("run <covol.Mesh of 12 vertices") and not done.stderr


def test_threads_share_a_mesh_and_get_the_same_bits(plane):
    found = []
    threads = [
        threading.Thread(target=lambda: found.append(plane.optimise(spacing=lambda x, y: 0.3).to_bytes()))
        for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(found) == 4 and len(set(found)) == 1


def test_progress_is_shown_on_request(lake, capsys):
    covol.mesh(outline=lake, spacing=0.2)
    assert capsys.readouterr().err == ""
    covol.mesh(outline=lake, spacing=0.2, progress=True)
    assert "optimise     [###" in capsys.readouterr().err


def test_every_object_pickles_and_says_what_it_is(sea, lake):
    grid, points = sea.grid(), np.array([(1.0, 1), (7, 5)])
    parts, cells = (grid.parts(grid.partition(2), halo=1), covol.power_diagram(points, within=lake).with_areas())
    points[:] = 0
    objects = [
        (sea, "triangles on a sphere", lambda mesh: mesh.to_xarray().dcEdge),
        (grid, "cells", lambda grid: grid["weightsOnEdge"]),
        (parts, "2 grids", lambda parts: parts[1]["indexToCellID"]),
        (parts[0], "cells", lambda part: part["cellsToSend"]),
        (cells, "2 cells", lambda cells: cells["weights"]),
        (covol.Remap(grid, grid, remap="linear"), "unchanged", lambda carry: carry["cell_weights"]),
        (sea.report(), "0 poorly staggered", str),
        (sea.check(), "mpas: met", str),
        (covol.Domain(lake).with_line([(1, 1), (2, 1)]), "with_line", lambda domain: domain.segments()[0]),
        (covol.Spacing(np.hypot), "Spacing", lambda spacing: spacing(3, 4)),
    ]
    for given, words, content in objects:
        assert words in repr(given)
        assert np.array_equal(content(pickle.loads(pickle.dumps(given))), content(given))


def test_a_domain_built_in_a_loop_pickles_and_frees_the_earlier_ones(lake):
    domain = covol.Domain(covol.Domain(lake))
    first = weakref.ref(domain)
    for x in np.linspace(1, 7, sys.getrecursionlimit()):
        domain = domain.with_line([(x, 0.5), (x, 1)], tag=3)
    gc.collect()
    assert first() is None
    for given, back in zip(domain.segments(), pickle.loads(pickle.dumps(domain)).segments()):
        assert np.array_equal(given, back)


def test_objects_free_themselves_and_keep_what_they_need():
    def wanted(x, y):
        return x + y

    function, spacing = weakref.ref(wanted), covol.Spacing(wanted).limited(h_max=2)
    del wanted
    gc.collect()
    assert spacing(0.5, 1) == 1.5
    del spacing
    gc.collect()
    assert function() is None

    def resident_bytes():
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    mesh = covol.icosahedron(1, 60)
    before = resident_bytes()
    for _ in range(200):
        mesh.with_pinned([])
    assert resident_bytes() - before < 20 * len(mesh.to_bytes())


def test_every_option_is_a_typed_and_documented_keyword():
    assert set(covol.Keywords.__annotations__) == {*covol.defaults(), "progress"}
    assert covol.defaults()["effort"] == "2" and "h_min\n    The least spacing" in covol.mesh.__doc__
    assert Path(covol.__file__).with_name("py.typed").exists()
