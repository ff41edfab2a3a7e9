//! Every text reader, on files as people really save them.

use std::fs;
use std::path::Path;

use crate::common::{assert_refused, bits, listen, options};
use covol::{Domain, ErrorKind, Mesh, Options, Spacing};

/// What a reader made of a file, as text to compare.
type Reader = fn(&Path) -> covol::Result<String>;

fn mesh(path: &Path) -> covol::Result<String> {
    Mesh::read(path, &Options::default())
        .map(|mesh| format!("{:?} {:?}", bits(&mesh), mesh.reals("depths").ok()))
}

fn outline(path: &Path) -> covol::Result<String> {
    Domain::read(path, &Options::default()).map(|domain| format!("{:?}", domain.segments()))
}

fn spacing(path: &Path) -> covol::Result<String> {
    Spacing::read(path, &Options::default())?.evaluate(&[0.3, 0.6]).map(|length| length.to_string())
}

fn job(path: &Path) -> covol::Result<String> {
    Mesh::run_jigsaw(path, &Options::default())
        .map(|mesh| format!("{:?}", bits(&mesh)))
        .map_err(|failure| failure.error)
}

/// A clean file, the same with a block of no rows, and its reader. TITLE marks free text.
const FILES: [(&str, [&str; 2], Reader); 8] = [
    (
        "# TITLE\nMSHID=3;EUCLIDEAN-MESH\nNDIMS=2\nPOINT=3\n0;0;0\n2.5e2;0;7\n0;3e2;0\nPOWER=3;1\n1e-1\n0\n0\nTRIA3=1\n0;1;2;4\n",
        ["TRIA3", "EDGE2=0\nTRIA3"],
        mesh,
    ),
    (
        "# TITLE\nMSHID=3\nPOINT=3\n0;0;0\n2.5e2;0;0\n0;3e2;0\nEDGE2=3\n0;1;1\n1;2;1\n2;0;2\n",
        ["EDGE2", "TRIA3=0\nEDGE2"],
        outline,
    ),
    (
        "# TITLE\nMSHID=3;EUCLIDEAN-GRID\nCOORD=1;2\n0\n1\nCOORD=2;2\n0\n1\nVALUE=4;1\n1e-1\n2\n3\n4\n",
        ["VALUE", "POINT=0\nVALUE"],
        spacing,
    ),
    (
        "TITLE\n1 3\n1 0 0 1e1\n2 2.5e2 0 5\n3 0 3e2 5\n1 3 1 2 3\n1\n2\n2\n2\n3\n0\n0\n",
        ["1\n2\n2\n2\n", "2\n2\n0\n2\n2\n"],
        mesh,
    ),
    (
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 5 \"TITLE\"\n$EndPhysicalNames\n$Nodes\n3\n1 0 0 0\n2 2.5e2 0 0\n3 0 3e2 0\n$EndNodes\n\
      $Elements\n1\n1 2 2 5 1 1 2 3\n$EndElements\n",
        ["$Elements\n", "$Elements\n0\n$EndElements\n$Elements\n"],
        mesh,
    ),
    (
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Comments\nTITLE\n$EndComments\n$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n2.5e2 0 0\n0 3e2 0\n$EndNodes\n\
      $Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements\n",
        ["1 3 1 3\n", "2 3 1 3\n0 1 0 0\n"],
        mesh,
    ),
    (
        "{\"type\": \"FeatureCollection\", \"title\": \"TITLE\", \"features\": [\n{\"type\": \"Feature\", \"properties\": {\"tag\": 3, \"role\": null},\n\
      \"geometry\": {\"type\": \"LineString\",\n\"coordinates\": [[0, 0], [2.5e1, 0], [0, 3e1], [0, 0]]}}\n]}\n",
        [
            "\n]}",
            ",{\"type\": \"Feature\", \"geometry\": {\"type\": \"MultiPoint\", \"coordinates\": []}}\n]}",
        ],
        outline,
    ),
    (
        "# TITLE\nGEOM_FILE = @1\nMESH_FILE = @2\nHFUN_SCAL = absolute\nHFUN_HMAX = 6e1\nOPTM_DUAL = true\n",
        ["HFUN_SCAL", "INIT_FILE =\nHFUN_SCAL"],
        job,
    ),
];

fn exponents(text: &str) -> String {
    (0..10).fold(text.into(), |text: String, digit| {
        text.replace(&format!("{digit}e"), &format!("{digit}D"))
    })
}

#[test]
fn every_form_gives_the_clean_files_result() {
    let folder = tempfile::Builder::new().prefix("côte ouest ").tempdir().unwrap();
    let [path, geom, result] =
        ["baie de Somme é", "geom é.msh", "out é.msh"].map(|name| folder.path().join(name));
    fs::write(&geom, FILES[1].0).unwrap();
    for (clean, [full, with_empty], read) in FILES {
        let complete = |text: &str| {
            text.replace("@1", geom.to_str().unwrap()).replace("@2", result.to_str().unwrap())
        };
        let outcome = |bytes: &[u8]| {
            fs::write(&path, bytes).unwrap();
            read(&path)
                .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes)))
        };
        let expected = outcome(complete(clean).as_bytes());
        let forms = [
            clean.into(),
            format!("\u{FEFF}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.to_lowercase(),
            clean.to_uppercase(),
            clean
                .replace(' ', " \t ")
                .replace(';', " ;\t")
                .replace('=', "\t= ")
                .replace('\n', "  \n\t "),
            format!("\n# first\n{}", clean.replace('\n', "\n\n# 1 2 3 = four\n \n")),
            exponents(clean),
            clean.replace('\n', " ! 2 more, = \"words\n"),
            clean.trim_end().into(),
            clean.replace(full, with_empty),
        ];
        for form in forms.map(|form| complete(&form)) {
            let units = || form.encode_utf16();
            let (head, tail) = form.split_at(form.to_ascii_uppercase().rfind("TITLE").unwrap());
            let latin = [head.as_bytes(), b"C\xF4te \xE9 ", tail.as_bytes()].concat();
            let marked = [0xFEFF].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect();
            for bytes in [
                form.clone().into_bytes(),
                latin,
                marked,
                units().flat_map(u16::to_be_bytes).collect(),
            ] {
                assert_eq!(outcome(&bytes), expected, "{form}");
            }
        }
    }
}

#[test]
fn a_file_of_covols_that_is_cut_short_never_loads() {
    let (folder, defaults) = (tempfile::tempdir().unwrap(), Options::default());
    let mut whole = crate::common::Arrays::squares(2, 2, |_, _| true).build();
    whole.set_depths(&[12.5; 9]).unwrap();
    for name in ["a.msh", "fort.14", "a.nc", "a_net.nc"] {
        let path = folder.path().join(name);
        whole.write(&path, &defaults).unwrap();
        let (bytes, expected) = (fs::read(&path).unwrap(), mesh(&path).unwrap());
        for length in 0..bytes.len() - 1 {
            fs::write(&path, &bytes[..length]).unwrap();
            match mesh(&path) {
                // Only what covol does not need was lost.
                Ok(found) => {
                    assert!(name.ends_with(".nc") && found == expected, "{name} at {length}")
                }
                Err(error) => assert!(
                    error.to_string().contains(name) && error.kind() != ErrorKind::Internal,
                    "{error}"
                ),
            }
        }
    }
}

#[test]
fn absurd_counts_and_nesting_are_refused_at_once() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let deep = format!("{{\"type\": \"Polygon\",\n\"coordinates\": {}", "[".repeat(100_000));
    for (text, read) in [
        ("NDIMS=2\nPOINT=2000000000\n0;0;0\n", mesh as Reader),
        ("title\n2000000000 2000000000\n1 0 0 0\n", mesh),
        ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2000000000\n1 0 0 0\n", mesh),
        (&deep, outline),
    ] {
        fs::write(&file, text).unwrap();
        assert_refused(read(file.path()), ErrorKind::Format, &["line "]);
    }
}

#[test]
fn what_a_2dm_or_fort13_file_holds_in_vain_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let [path, output] = ["in", "out"].map(|name| folder.path().join(name));
    let clean = "MESH2D\nE3T 1 1 2 3 4\nND 1 0 0 -5\nND 2 900 0 -5\nND 3 0 900 -1200\n";
    let read = |text: &str| {
        let mut options = options(&[("coordinates", "plane")]);
        let warnings = listen(&mut options);
        fs::write(&path, text).unwrap();
        Mesh::read(&path, &options).map(|mesh| (mesh, warnings()))
    };
    let (mesh, warnings) = read(clean).unwrap();
    assert_eq!(warnings, "");
    for (from, to, place) in [("-1200", "-1 200", "line 5"), ("3 4", "3 4 7", "line 2")] {
        assert!(read(&clean.replace(from, to)).unwrap().1.contains(place));
    }
    assert_refused(read(&clean.replace(' ', ",")), ErrorKind::Format, &["line 2", "commas"]);

    let mut options = Options::default();
    let warnings = listen(&mut options);
    let name = "mannings_n_at_sea_floor";
    fs::write(&path, format!("bay\n3\n1\n{name}\n1\n1\n0\n{name}\n3\n2 0.25\n2 0.25\n2 0.5\n"))
        .unwrap();
    mesh.remap_file(&mesh, &path, &output, &options).unwrap();
    assert!(warnings().starts_with("line 12: node 2") && warnings().contains("1 row(s)"));
    assert!(fs::read_to_string(&output).unwrap().ends_with("\n2 0.5\n"));
}
