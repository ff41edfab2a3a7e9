"""every_entry.py HEADER OUT: writes the calls for every_entry.c."""

import re
import sys
from pathlib import Path

# A sound argument: the first row whose pattern matches "function type name".
SOUND = {
    r"hold_shape .*kind$": '"line"',
    r"options_get_names .*kind$": '"mesh"',
    r"report_get_names .*kind$": '"metrics"',
    r"kind$": '"reals"',
    r"attributes$": '""',
    r"const double \*soundings": "tagged",
    r"hold_soundings int64_t count": "3",
    r"command$": '"cut"',
    r"inputs$": '"mesh=entry.msh"',
    r"mesh_unpack int64_t length": "packed_mesh_length",
    r"mesh_unpack const char": "packed_mesh",
    r" covol_spacing_batch_fn": "twos",
    r"jigsaw_set\w* .*key$": '"OPTM_ITER"',
    r"set_block .*input$": '"HFUN"',
    r"set_block .*block$": '"VALUE"',
    r"(bathymetry_read|from_bathymetry) const char": '"coral-sea.nc"',
    r"jigsaw const char": '"entry.jig"',
    r"marche const char": '"entry-marche.jig"',
    r"read_partition .*path$": '"entry.part"',
    r"grid_pack const covol_grid": "part",
    r"unpack int64_t length": "packed_length",
    r"unpack const char": "packed",
    r"pack int64_t length": "40000",
    r"scatter .*(weights|user)$": "NULL",
    r"covol_(send|receive)_fn": r"no_\1",
    r"rank_count$": "1",
    r"root$": "0",
    r"diagram_write .*path$": '"entry.json"',
    r"diagram_get_ints .*name$": '"neighbours"',
    r"diagram_\w+ .*name$": '"cell_areas"',
    r"const double \*areas": "quarters",
    r"remap_apply .*elements$": '"cells"',
    r"remap_get_ints .*name$": '"cell_sources"',
    r"remap_\w+ .*name$": '"cell_weights"',
    r"within_box const double": "box_region",
    r"const int32_t \*within": "ones",
    r"paths$": '"entry.asc"',
    r"_land .*path$": '"entry.geojson"',
    r"add_lines .*path$": '"entry-lines.geojson"',
    r"mark_land covol_mesh": "base_mesh",
    r"role$": '"passage"',
    r"add_floodplain const covol_bathymetry": "floodplain",
    r"(_land|clip|several) const double \*region": "box_region",
    r"remap_file .*input$": '"entry.13"',
    r"remap_file .*output$": '"entry.out"',
    r"elements$": '"vertices"',
    r"set_field .*name$": '"friction"',
    r"_read const char": '"entry.msh"',
    r"path$": '"entry.svg"',
    r"options_(set\w*|get_text) .*name$": '"effort"',
    r"mesh_get_ints .*name$": '"triangles"',
    r"mesh_\w+ .*name$": '"points"',
    r"get_size .*name$": '"nCells"',
    r"grid_get_(padded_)?ints .*name$": '"cellsOnEdge"',
    r"grid_\w+ .*name$": '"areaCell"',
    r"get_requirement .*name$": '"pieces"',
    r"name$": '"qd_min"',
    r"metric$": '"qd"',
    r"format$": '"table"',
    r"const char": '"1"',
    r"covol_(\w+) \*\*": r"&new_\1",
    r" covol_spacing_fn": "one",
    r"_fn |user$": "NULL",
    r"covol_(\w+) \*": r"\1",
    r"const double \*region": "sea",
    r"\*[xy]$": "axis",
    r"elevation": "depths",
    r"const double \*(points|lonlats)": "box_points",
    r"const double \*": "lengths",
    r"const int32_t \*triangles": "box_triangles",
    r"\*(segments|constraints)": "ring",
    r"const int32_t \*weights": "ones",
    r"const int32_t \*": "zeros",
    r"double \*": "reals",
    r"int32_t \*": "ints",
    r"int64_t \*": "longs",
    r"char \*": "text",
    r"(text|crs|names) int64_t length": "40000",
    r"int64_t length": "4000",
    r"capacity": "100",
    r" ([xy]|triangle)_count|dimensions": "2",
    r"count$": "4",
    r"padded_ints .*columns": "2",
    r"base|rank|part$": "0",
    r"width|height": "9",
    r"": "1",
}

MAY_BE_NULL = (
    r"(?<!set_weights const )double \*weights|(?<!vertex_tags) const int32_t \*\w*tags"
    r"|(?<!_land )(?<!clip )(?<!_box )const double \*region"
    r"|add_line const double \*level"
    r"|(refine|optimise_within) const covol_(domain|bathymetry)"
    r"|(optimise|optimise_within|generate|for_domain|unoptimised|clean|report_create|report_create_with) const covol_spacing"
)


def sound(description):
    return next(
        found.expand(value)
        for pattern, value in SOUND.items()
        if (found := re.search(pattern, description))
    )


def trials(function, parameters):
    described = [f"{function} {parameter}" for parameter in parameters]
    arguments = [
        sound(f"{function.removeprefix('covol_')} {parameter}")
        for parameter in parameters
    ]

    def call(expected, place=0, value=None):
        changed = [
            *arguments[:place],
            value or arguments[place],
            *arguments[place + 1 :],
        ]
        return f"    TRY({expected}, {function}({', '.join(changed)}));\n"

    yield call("COVOL_OK")
    for place, description in enumerate(described):
        if arguments[place] == "NULL" or (
            arguments[place] == "options" and "const" in description
        ):
            continue
        if re.search(MAY_BE_NULL, description):
            yield "" if "region" in description else call("COVOL_OK", place, "NULL")
        elif "*" in description or "_fn " in description:
            yield call("COVOL_ERROR_ARGUMENT", place, "NULL")
        elif re.search(r"int64_t (\w*count|length|capacity)", description):
            is_room = "length" in description and "unpack" not in function
            short = ["1"] if is_room else []
            for wrong in [
                "-1",
                "INT64_MAX"
                if not re.search("text|crs|names|pack", function)
                else "INT64_MIN",
                *short,
            ]:
                yield call("COVOL_ERROR_ARGUMENT", place, wrong)
        elif description.endswith(("base", "dimensions")):
            yield call("COVOL_ERROR_ARGUMENT", place, "7")


header = " ".join(re.sub(r"//.*|struct ", "", Path(sys.argv[1]).read_text()).split())
functions = re.findall(r"int32_t (covol_\w+)\(([^)]*)\)", header)
assert len(functions) > 50
body = [
    line
    for name, parameters in functions
    for line in trials(name, parameters.split(", "))
]
body += [
    f"    {name}(NULL);\n" for name in re.findall(r"void (covol_\w+_free)", header)
]
Path(sys.argv[2]).write_text("".join(body))
