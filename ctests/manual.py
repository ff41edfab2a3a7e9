"""manual.py PREFIX: the installed manual's links lead somewhere, and its commands run."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import derived_pages

PREFIX = Path(sys.argv[1])
PROJECT = Path(__file__).resolve().parent.parent
INSTALLED = next(PREFIX.rglob("CHANGELOG.md")).parent

# These build or measure covol in its source tree, or need a file that is not shipped.
NOT_RUN = re.compile(
    r"^(cmake|cargo|pip|python|ctests/|benches/|mkdir -p corpus)|etopo5\.cdf"
)


def pages(root):
    return [*root.glob("*.md"), *root.glob("docs/*.md")]


def blocks(page, language):
    written = derived_pages.GENERATED.sub("", page.read_text())
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", written)


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def code_of(line):
    return re.sub(r"\s*(!|//).*", "", line).strip()


class Manual(unittest.TestCase):
    def run_among_the_examples(self, script):
        with tempfile.TemporaryDirectory() as home:
            Path(home, ".local").symlink_to(PREFIX)
            folder = shutil.copytree(INSTALLED / "examples/data", Path(home, "work"))
            for example in (INSTALLED / "examples").glob("*.*"):
                shutil.copy(example, folder)
            path = f"{PREFIX}/bin:{os.environ['PATH']}"
            done = subprocess.run(
                ["bash", "-euxo", "pipefail", "-c", script],
                cwd=folder,
                env=os.environ | {"HOME": home, "PATH": path},
                capture_output=True,
                text=True,
                check=False,
            )
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_links_lead_somewhere(self):
        for page in pages(INSTALLED) + pages(PROJECT):
            prose = re.sub(r"(?ms)^```.*?^```|`[^`]*`", "", page.read_text())
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page, file=file, anchor=anchor):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors(target))

    def test_the_commands_of_each_page_run_in_order(self):
        count = 0
        for page in pages(INSTALLED):
            chosen = [text for text in blocks(page, "sh") if not NOT_RUN.search(text)]
            count += len(chosen)
            with self.subTest(page=page.name):
                self.run_among_the_examples("".join(chosen))
        self.assertGreater(count, 20)

    def test_the_examples_of_the_help_run_in_order(self):
        script = ""
        overview = subprocess.check_output([PREFIX / "bin/covol", "-h"], text=True)
        commands = re.findall(r"(?m)^  (?!help|covol)([a-z]+) ", overview)
        self.assertGreater(len(commands), 8)
        for command in ["", *commands]:
            words = [PREFIX / "bin/covol", *command.split(), "-h"]
            text = subprocess.check_output(words, text=True)
            script += text.split("Examples:\n")[1].split("\n\n")[0] + "\n"
        self.run_among_the_examples(script)

    def test_listings_come_from_programs_that_the_tests_run(self):
        patterns = ["examples/*.*", "examples/*/*.f90", "ctests/*.*"]
        sources = [file for pattern in patterns for file in PROJECT.glob(pattern)]
        known = {
            code_of(line) for file in sources for line in file.read_text().split("\n")
        }
        for page in pages(PROJECT):
            for listing in blocks(page, "(?:fortran|c|cpp|rust)"):
                lines = {code_of(line) for line in listing.splitlines()}
                self.assertEqual(lines - known, set(), page)

    def test_listings_and_lists_of_calls_are_current(self):
        for page, text in derived_pages.pages(PREFIX / "bin/covol"):
            remedy = f"{page} is stale; run ctests/derived_pages.py"
            self.assertTrue(page.read_text() == text, remedy)

    def test_every_call_of_c_is_listed(self):
        names = re.findall(r"covol_\w+\(", (PROJECT / "ctests/symbols.txt").read_text())
        page = (PROJECT / "docs/c.md").read_text()
        self.assertEqual([name for name in names if name not in page], [])


unittest.main(argv=sys.argv[:1])
