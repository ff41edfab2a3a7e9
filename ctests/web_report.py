"""web_report.py COVOL: in Chromium, the report's map draws, pans, zooms and jumps."""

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

    def open(self, command):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        words = command.replace("@", folder).split()
        subprocess.run([COVOL, *words], cwd=DATA, check=True, capture_output=True)
        self.page = self.browser.new_page(viewport={"width": 1200, "height": 900})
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
        group.locator("summary").click()
        return group.locator("button")

    def is_on_a_red_triangle(self):
        red = [r > 190 and g < 60 and b < 70 for r, g, b in self.middle(5)]
        return sum(red) > len(red) / 2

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
            "mesh --bathymetry coral-sea.nc --h-min 10km --h-max 30km --model mpas"
            " -o @/a.nc --report @/a.html"
        )
        self.assertGreater(self.in_view(), 25_000)
        self.assertIn("edge length", self.page.inner_text("#legend"))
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
