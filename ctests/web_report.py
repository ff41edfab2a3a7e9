"""web_report.py COVOL: in Chromium, the report's map draws, pans, zooms and jumps."""

import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from playwright.sync_api import sync_playwright

COVOL = sys.argv[1]
DATA = Path(__file__).resolve().parent.parent / "examples" / "data"
LAND = [232, 228, 218]
GLOBE = "mesh --sphere 6371km --spacing 960km -o @/a.msh --report @/a.html"
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]

# The colours of a square of pixels in the middle of the map.
MIDDLE = """(side) => {
  const map = document.getElementById("map");
  const [left, top] = [map.width, map.height].map((size) => (size - side) >> 1);
  const bytes = map.getContext("2d").getImageData(left, top, side, side).data;
  return Array.from({length: side * side}, (_, k) => [...bytes.slice(4 * k, 4 * k + 3)]);
}"""


class Report(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        playwright = cls.enterClassContext(sync_playwright())
        cls.browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=OFFLINE
        )
        cls.addClassCleanup(cls.browser.close)

    def open(self, command, width=1200):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        words = command.replace("@", folder).split()
        subprocess.run([COVOL, *words], cwd=DATA, check=True, capture_output=True)
        self.page = self.browser.new_page(
            viewport={"width": width, "height": 900}, has_touch=True
        )
        self.addCleanup(self.page.close)
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error))
        address = Path(folder, "a.html").as_uri()
        self.page.on("request", lambda it: it.url == address or self.faults.append(it))
        self.page.goto(address)

    def tearDown(self):
        self.assertEqual(self.faults, [])

    def in_view(self):
        self.page.wait_for_selector("#map:not([aria-busy])")
        return int(self.page.inner_text("#count").split()[0])

    def middle(self, side):
        self.in_view()
        return self.page.evaluate(MIDDLE, side)

    def places(self, title):
        group = self.page.locator("details", has_text=title)
        if group.get_attribute("open") is None:
            group.locator("summary").click()
        return group.locator("button")

    def is_on_a_red_triangle(self):
        red = [r > 190 and g < 60 and b < 70 for r, g, b in self.middle(5)]
        return sum(red) > len(red) / 2

    def centre(self):
        box = self.page.locator("#map").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def degrees_under(self, east=0, down=0):
        # A wheel's events have whole pixels.
        x, y = map(round, self.centre())
        self.page.mouse.move(x + east + 1, y + down)
        self.page.mouse.move(x + east, y + down)
        found = re.findall(r"([\d.e-]+)°(\w)", self.page.inner_text("#pointer"))
        return [float(angle) * (-1 if side in "WS" else 1) for angle, side in found]

    def test_a_jump_gives_degrees_beside_the_map_in_a_narrow_window(self):
        self.open(GLOBE, width=390)
        self.places("Worst qd").first.click()
        said = re.search(
            r"triangle \d+: longitude (.*), latitude (.*)",
            self.page.inner_text("#place"),
        )
        for stated, seen in zip(said.groups(), self.degrees_under(), strict=True):
            self.assertAlmostEqual(float(stated), seen, delta=1)
        for part in ["#map", "#place"]:
            box = self.page.locator(part).bounding_box()
            self.assertTrue(-1 < box["y"] and box["y"] + box["height"] < 901)
        self.assertLessEqual(
            self.page.evaluate("document.documentElement.scrollWidth"), 390
        )
        before = self.in_view()
        self.page.keyboard.press("+")
        self.assertLess(self.in_view(), before / 2)

    def test_the_globe_turns_over_its_pole_and_zooms_about_the_pointer(self):
        self.open(GLOBE)
        path = [self.degrees_under()]
        for _ in range(8):
            self.page.press("#map", "ArrowUp")
            path.append(self.degrees_under())
        latitudes = [place[1] for place in path]
        peak = latitudes.index(max(latitudes))
        self.assertEqual(
            latitudes, sorted(latitudes[:peak]) + sorted(latitudes[peak:], reverse=True)
        )
        self.assertLess(latitudes[-1], 45)
        self.assertAlmostEqual(abs(path[-1][0] - path[0][0]), 180, delta=1)
        held = self.degrees_under(200, -120)
        whole = self.in_view()
        self.page.mouse.wheel(0, -600)
        self.page.wait_for_function(
            f"parseInt(document.getElementById('count').textContent) < {whole / 4}"
        )
        for before, after in zip(held, self.degrees_under(200, -120), strict=True):
            self.assertAlmostEqual(before, after, delta=0.1)

    def test_pinching_zooms(self):
        self.open("report start.msh -o @/a.html")
        (x, y), start = self.centre(), self.in_view()
        touch = self.page.context.new_cdp_session(self.page)
        for kind, reach in [("touchStart", 30), ("touchMove", 70), ("touchMove", 120)]:
            fingers = [
                {"x": x + side * reach, "y": y, "id": side + 1} for side in (-1, 1)
            ]
            touch.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers}
            )
        self.page.wait_for_function(
            f"parseInt(document.getElementById('count').textContent) < {start / 4}"
        )

    def test_both_ends_of_a_metric_are_listed_with_its_meaning(self):
        self.open(GLOBE)
        self.assertEqual(
            {
                text.split()[0]
                for text in self.places("Lowest valence").all_inner_texts()
            },
            {"5"},
        )
        self.assertNotRegex(
            self.page.inner_text("nav").replace("\n", " "), r"\b6 at vertex"
        )
        self.assertGreater(
            float(self.places("Highest angle").first.inner_text().split()[0]), 65
        )
        self.assertRegex(
            self.places("Longest edges").first.inner_text(), r"^1\d{6} m at edge"
        )
        self.assertIn(
            "Ideal: 60.", self.page.inner_text("figure:has-text('angle in degrees')")
        )

    def test_a_failing_mesh_says_so_at_once_and_its_ring_shows_on_red(self):
        self.open("report start.msh --model adcirc -o @/a.html")
        self.assertEqual(
            self.page.inner_text(".verdict.failed"),
            "This mesh fails the checks for adcirc.",
        )
        self.assertLess(self.page.locator(".verdict.failed").bounding_box()["y"], 200)
        self.places("Worst qd").first.click()
        row = self.middle(51)[25 * 51 : 26 * 51]
        self.assertTrue(max(row[25 + 18]) < 60 and min(row[25 + 20]) > 200, row)

    def test_the_map_pans_and_zooms_to_single_cells(self):
        self.open("report start.msh -o @/a.html")
        start, picture = self.in_view(), self.middle(40)
        triangles = self.page.locator("tr", has_text="triangles").first.inner_text()
        self.assertIn(str(start), triangles.split())

        box = self.page.locator("#map").bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + box["width"] / 3, y, steps=3)
        self.page.mouse.up()
        self.assertLess(self.in_view(), 0.9 * start)
        self.page.click("#home")
        self.assertEqual((self.in_view(), self.middle(40)), (start, picture))

        self.page.mouse.move(x - 150, y)
        self.page.mouse.wheel(0, -400)
        self.page.wait_for_function(
            f"parseInt(document.getElementById('count').textContent) < {start / 3}"
        )
        for _ in range(3):
            self.page.press("#map", "+")
        self.assertIn(self.in_view(), range(1, 20))

    def test_it_jumps_to_the_worst_triangle_and_to_a_failed_check(self):
        self.open("report start.msh --model compas -o @/a.html")
        checks = self.places("checks for compas").filter(has_text="poorly_staggered")
        for place in (checks, self.places("Worst qd").first):
            self.page.click("#home")
            self.assertFalse(self.is_on_a_red_triangle())
            place.click()
            self.assertTrue(self.is_on_a_red_triangle())

    def test_on_the_sphere_each_change_leads_to_the_coast(self):
        self.open(
            "mesh --bathymetry coral-sea.nc --h-min 10km --h-max 30km --model mpas --colour depth"
            " -o @/a.nc --report @/a.html"
        )
        self.assertGreater(self.in_view(), 25_000)
        self.assertRegex(
            self.page.inner_text("#legend"),
            r"(?s)depth \(m\).*coast as given.*open boundary",
        )
        self.assertGreater(len({tuple(pixel) for pixel in self.middle(300)}), 20)
        for place in self.places("inlet_closed").all()[:5]:
            place.click()
            self.assertLess(self.in_view(), 1500)
            pixels = self.middle(200)
            self.assertTrue(0 < pixels.count(LAND) < 0.95 * len(pixels))

    def test_a_periodic_box_has_no_seam(self):
        self.open("mesh --box 90,80 --spacing 3 -o @/a.msh --report @/a.html")
        for key in "+", *["ArrowLeft"] * 5, *["ArrowUp"] * 6:
            self.page.press("#map", key)
            self.assertNotIn(LAND, self.middle(120))


unittest.main(argv=sys.argv[:1])
