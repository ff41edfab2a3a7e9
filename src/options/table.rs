//! The one table of options. The C API, the program's flags and the manual all come from it.

use super::settings::Entry;
use super::value::FromValue;
use super::words::*;

/// The values that an option takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum OptionValues {
    /// One of these words.
    Words(&'static [&'static str]),
    /// A whole number from the first to the second.
    Int(i64, i64),
    /// A number from the first to the second.
    Real(f64, f64),
    /// The same, or `none`.
    RealOrNone(f64, f64),
    /// A positive length, which may end in `m` or `km` to be read as metres.
    Length,
    /// A height or depth in metres, of either sign, which may end in `m` or `km`.
    Level,
    /// The same, or `none`, which is below every other.
    LevelOrNone,
    /// Any text.
    Text,
}

/// The description of one option.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// Its name; the program's flag has hyphens for the underscores.
    pub name: &'static str,
    /// What it accepts.
    pub values: OptionValues,
    /// Its default in the library, as text. A number whose default is `auto` also takes that word.
    pub default: &'static str,
    /// The calls that it affects: `optimise`, `write` and so on.
    pub calls: &'static [&'static str],
    /// What it does.
    pub help: &'static str,
}

macro_rules! options {
    ($($key:ident $name:ident: $type:ty = $values:expr, $default:literal, $calls:expr, $help:literal;)*) => {
        /// An option's row in the table.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Key { $($key),* }

        pub(super) const KEYS: &[Key] = &[$(Key::$key),*];

        pub(super) const TABLE: &[OptionInfo] = &[$(
            OptionInfo { name: stringify!($name), values: $values, default: $default, calls: $calls, help: $help }
        ),*];

        /// The options as typed values. One that may be `auto` is then `None`.
        #[derive(Clone)]
        pub(crate) struct Settings {
            $(pub $name: $type,)*
            pub(super) entries: Vec<Entry>,
        }

        impl Settings {
            /// From one entry for each row of the table.
            pub(super) fn new(entries: Vec<Entry>) -> Self {
                Self {
                    $($name: FromValue::from_value(&entries[Key::$key as usize].value)
                        .expect("a row's values have its type"),)*
                    entries,
                }
            }
        }
    };
}

use OptionValues::{Int, Length, Level, LevelOrNone, Real, RealOrNone, Text, Words};

pub(super) const SWITCH: &[&str] = &["yes", "no"];

const OPTIMISE: &[&str] = &["optimise", "mesh"];
const PLOT: &[&str] = &["plot"];
const MESH: &[&str] = &["mesh"];

options! {
    Model model: Option<Model> = Words(Model::OR_NONE), "none", &["mesh", "optimise", "depths", "grid", "write", "check"],
        "The ocean model that the result is for. It chooses the mode, the cells, the format, the least depth and the \
         companion files, unless you set those, and writing then checks the result for it";
    Mode mode: Mode = Words(Mode::WORDS), "coupled", OPTIMISE,
        "What may change. coupled: positions, weights and connectivity. primal: the same with all \
         weights zero, for a true Voronoi grid. dual: weights and flips only";
    Method method: Method = Words(Method::WORDS), "energy", OPTIMISE,
        "The optimiser. energy: the faster and better. ascent: the published algorithm";
    Boundary boundary: Boundary = Words(Boundary::WORDS), "slide", OPTIMISE,
        "slide: vertices move along the rim and the constraints, whose edges may split and merge. \
         fixed: those vertices and edges come back bit for bit";
    OpenBoundary open_boundary: Boundary = Words(Boundary::WORDS), "slide", &["optimise"],
        "fixed: the nodes of open boundaries, and of those with a given flux, stay as they are while the coast slides, \
         so that their forcing files still fit";
    BoundaryTolerance boundary_tolerance: f64 = Real(0.0, 1.0), "0.25", OPTIMISE,
        "How far the new rim or constraint may pass from a vertex of the old one, in local spacings";
    CornerAngle corner_angle: f64 = Real(0.0, 180.0), "180", OPTIMISE,
        "Keep every vertex at which the rim or a constraint turns by at least this many degrees. \
         Right angles and corners between straight stretches are always kept";
    Split split: bool = Words(SWITCH), "yes", OPTIMISE,
        "Whether the optimiser may add vertices";
    Merge merge: bool = Words(SWITCH), "yes", OPTIMISE,
        "Whether the optimiser may remove vertices";
    Flip flip: bool = Words(SWITCH), "yes", &["optimise", "weights"],
        "Whether edges may be flipped with mode=dual, or for new weights. no: the triangles stay as they are";
    MoveSites move_sites: bool = Words(SWITCH), "no", &["areas"],
        "Whether a diagram's sites also move to the centroids of their cells, as those get their areas";
    HMin h_min: Option<f64> = Length, "auto", OPTIMISE,
        "The least spacing. auto: for spacing from depth, the size of the grid's cells; else none";
    HMax h_max: Option<f64> = Length, "auto", OPTIMISE,
        "The greatest spacing. auto: for spacing from depth, ten times h_min; else none";
    Gradient gradient: Option<f64> = Real(0.0, f64::MAX), "auto", OPTIMISE,
        "The most that the spacing may change in unit distance. auto: for spacing from depth, the coast or shapes, 0.1; else no limit";
    SpacingCover spacing_cover: Cover = Words(Cover::WORDS), "whole", OPTIMISE,
        "How much of the region a spacing's grid or mesh must cover. any: beyond it, the nearest value holds";
    Beta beta: f64 = RealOrNone(0.0, f64::MAX), "200", MESH,
        "Spacing from depth D is beta·√(g·D): the seconds that a long wave takes to cross a cell. none: the depth does not count";
    HLand h_land: Option<f64> = Length, "auto", MESH,
        "With spacing from depth, the spacing on dry land. auto: on a floodplain it grows from the shore by gradient, up to h_max";
    CellsPerSlope cells_per_slope: Option<f64> = Real(1e-3, 1e6), "auto", MESH,
        "Spacing from depth D is at most 2π·D / (this · the bed's slope). auto: the slope does not count";
    TimeStep time_step: Option<f64> = Real(0.0, 1e9), "auto", MESH,
        "With spacing from depth D, no spacing is below this many seconds times √(g·D), whatever else asks for less. auto: no such floor";
    HCoast h_coast: Option<f64> = Length, "auto", MESH,
        "The spacing at the coast, from which it grows by gradient. auto: the distance from the coast does not count";
    CellsAcross cells_across: Option<f64> = Real(0.1, 1e3), "auto", MESH,
        "Every channel gets this many edges across it, as far as h_min allows. auto: the width of channels does not count";
    SpacingVariable spacing_variable: Option<String> = Text, "auto", OPTIMISE,
        "The variable of a NetCDF file that holds a spacing";
    SeaLevel sea_level: f64 = Level, "0", &["mesh", "bathymetry"],
        "The elevation of the water's surface, as of a lake. The coast is drawn there, and depths are measured from it";
    Floodplain floodplain: Option<f64> = Length, "auto", MESH,
        "A coast from bathymetry or land is drawn this far above sea_level, and the land up to it gets negative depths. auto: at sea_level";
    Variable variable: Option<String> = Text, "auto", &["mesh", "bathymetry"],
        "The variable of a NetCDF file that holds the elevation";
    DepthMin depth_min: Option<f64> = LevelOrNone, "auto", &["mesh", "optimise", "depths", "grid", "write"],
        "The least depth, to which shallower and dry vertices are raised. auto: for depths from a bathymetry, the model's own, \
         or else 1 m on a generated mesh; depths that came with a mesh stay as they are";
    Pieces pieces: Option<Pieces> = Words(Pieces::OR_AUTO), "auto", &["mesh", "cut", "grid", "write"],
        "Which separate bodies of water cleaning keeps, besides those with a passage or fixed point. \
         auto: the largest for a coast from bathymetry or land, else all that the spacing can resolve. \
         For a grid of cells, largest drops the cells that are cut off from the rest. A cut keeps the largest, unless this is all";
    SmallFeatures small_features: Option<SmallFeatures> = Words(SmallFeatures::OR_AUTO), "auto", OPTIMISE,
        "What becomes of islands and ponds that are too small for the spacing. keep: they are enlarged. \
         auto: they are dropped when a domain is meshed, and kept when a mesh is coarsened";
    Coordinates coordinates: Option<Coordinates> = Words(Coordinates::OR_AUTO), "auto", &["mesh", "read"],
        "What the numbers of an outline, a bathymetry or a model's mesh file are. lonlat: degrees of longitude and latitude, with \
         lengths in metres. auto: what a file declares, else plane";
    Crs crs: Option<String> = Text, "auto", &["mesh", "read", "bathymetry"],
        "The coordinate system to work in, such as EPSG:32632. Outlines and grids are converted to it, a region is given in it, \
         and an input that names no system is taken to be in it. auto: that of the outline, or else of the grid";
    InputCrs input_crs: Option<String> = Text, "auto", &["mesh", "read", "bathymetry"],
        "The coordinate system that an input is in, whatever it declares: FILE=SYSTEM, or SYSTEM for every input. Semicolons part several";
    InputPositive input_positive: Option<String> = Text, "auto", &["mesh", "read", "bathymetry"],
        "Whether an input holds elevations (up) or depths (down), whatever it declares: FILE=down, or down for every input. Semicolons part several";
    Surface surface: MeshSurface = Words(MeshSurface::WORDS), "sphere", MESH,
        "Where the mesh of a coast in longitude and latitude lies: on the Earth, or in a plane that touches it";
    Radius radius: Option<f64> = Length, "auto", &["create", "diagram", "read", "grid", "write"],
        "The sphere's radius. Arrays of two coordinates then give longitudes and latitudes; a file in degrees that states no radius \
         gets this, not the Earth's, as does a diagram within an outline in degrees; and a mesh on a sphere is scaled to it for a grid or a file";
    PeriodX period_x: Option<f64> = Length, "auto", &["create"],
        "Makes a mesh from arrays on a plane that repeats along x with this period. auto: it does not";
    PeriodY period_y: Option<f64> = Length, "auto", &["create"],
        "The same along y";
    Format format: Option<Format> = Words(Format::OR_AUTO), "auto", &["write", "check"],
        "The format to write. auto: the model's, unless the name's ending is that of another kind of file:  _net.nc is ugrid_triangles, .nc mpas, .14 and .grd fort14, \
         .gr3 and .ll gr3, .2dm 2dm, points.dat suntans, .vtu vtk_triangles, and any other msh";
    Cells cells: Option<Cells> = Words(Cells::OR_AUTO), "auto", &["mesh", "optimise", "cut", "grid", "write", "check"],
        "whole: only cells that do not touch the rim, as MPAS needs; a mesh is then made so that those cover the sea. \
         closed: all, those on the rim closed along it. \
         auto: closed when a mesh is written as ugrid_cells, else whole";
    SeaIceLatitude sea_ice_latitude: Option<f64> = Real(0.0, 90.0), "auto", &["mesh", "grid", "write", "check"],
        "Poleward of this, straits and passages are two cells wide, and cells that would trap sea ice become land. 0: everywhere, as an ice sheet needs. \
         auto: nowhere, but a checklist counts such cells from 43 degrees";
    Cull cull: Option<Cull> = Words(Cull::OR_AUTO), "auto", &["grid", "write"],
        "Which cells are left out of a mesh whose land has been marked. sea gives the land's grid, and none the base grid. auto: land";
    Numbering numbering: Option<Numbering> = Words(Numbering::OR_AUTO), "auto", &["read", "grid", "write"],
        "How a grid is numbered if its mesh was read from an MPAS file. file: as there, with the same normals. \
         curve: along a space-filling curve, like any other. auto: file if covol wrote it, and else curve, with a warning. \
         A change to one place keeps a file's numbers for the rest, and with file those of any mesh's grid";
    Graph graph: Option<String> = Text, "auto", &["write"],
        "The name of the graph beside an MPAS file, or none. auto: graph.info";
    Parts parts: usize = Int(1, 250_000_000), "1", &["write"],
        "With an MPAS file, also write a partition into this many parts, as graph.info.part.N";
    OpenTag open_tag: i32 = Int(-2_000_000_000, 2_000_000_000), "2", &["read", "mesh", "optimise", "cut", "write", "check"], "The tag of the rim edges that are open boundaries in fort.14 and gr3, and that the sides of a region or a cut get";
    OutputCoordinates output_coordinates: OutputCoordinates = Words(OutputCoordinates::WORDS), "cartesian", &["write"],
        "How to write the points of a mesh that has longitude and latitude. UGRID, fort.14 and gr3 always hold a sphere in degrees";
    OutputCrs output_crs: Option<String> = Text, "auto", &["grid", "write"],
        "The coordinate system to write a mesh in, such as EPSG:32632. auto: its own";
    Effort effort: usize = Int(1, 5), "2", OPTIMISE,
        "For method energy, how widely changes of connectivity are tried. Higher is slower and gives more hexagons";
    CentreCells centre_cells: bool = Words(SWITCH), "yes", OPTIMISE,
        "For method energy, whether a last stage centres the cells. It lowers the error of a model that steps on cells, \
         and leaves the triangles slightly less regular";
    FirstMesh first_mesh: Option<FirstMesh> = Words(FirstMesh::OR_AUTO), "auto", MESH,
        "How a sea is first filled. front: by an advancing front. auto: the same, but a sphere or a doubly periodic box \
         without lines gets a lattice with few pentagons and heptagons, if its spacing is smooth";
    AscentRounds ascent_rounds: usize = Int(1, 10_000), "16", OPTIMISE,
        "For method ascent, the number of outer rounds";
    AscentSweeps ascent_sweeps: usize = Int(1, 10_000), "8", OPTIMISE,
        "For method ascent, the number of sweeps over positions and weights in each round";
    AscentBetaFace ascent_beta_face: f64 = Real(0.0, 1.0), "0.5", OPTIMISE,
        "For method ascent, the weight of the defect at the face in the dual metric";
    AscentBetaEdge ascent_beta_edge: f64 = Real(0.0, 1.0), "0.5", OPTIMISE,
        "For method ascent, the weight of the defects at the edges in the dual metric";
    Seed seed: u64 = Int(0, i64::MAX), "0", OPTIMISE,
        "Seed of the random choices. Another seed gives another grid of like quality";
    MaxVertices max_vertices: usize = Int(3, 250_000_000), "50000000", OPTIMISE,
        "Refuse a job whose spacing calls for more vertices than this";
    Threads threads: usize = Int(0, 1024), "1", &["optimise", "mesh", "diagram", "areas", "read", "write"],
        "Threads to use; 0 means all cores. The result does not depend on it";
    Remap remap: Option<RemapMethod> = Words(RemapMethod::OR_AUTO), "auto", &["remap"],
        "How a field goes to another mesh. conservative takes means by area. auto: conservative for a remapping that is made once \
         and for an MPAS file; else linear, but nearest for the flags and classes of a fort.13 or gr3 file";
    Keep keep: Option<Keep> = Words(Keep::OR_AUTO), "auto", &["remap"],
        "What a remapping keeps where it cannot keep both, as where two coasts differ: the sum of the values times their areas, or a constant. \
         auto: the sum if it is conservative, unless the meshes cover very different areas";
    Show show: Show = Words(Show::WORDS), "both", PLOT,
        "Which edges a picture has";
    Colour colour: Colour = Words(Colour::WORDS), "power", PLOT,
        "What colours the cells: relative power, mean edge length, the worst qd at the vertex, or the depth. Unless you set it, a mesh without \
         weights is coloured by spacing";
    Coast coast: Option<String> = Text, "auto", PLOT,
        "An outline to draw over the mesh, or none. auto: in a whole job that meshes an outline, that outline as it was given";
    Window window: Option<String> = Text, "auto", PLOT,
        "What a picture shows: all, worst for the worst triangle, or W,E,S,N. auto: all";
    Width width: usize = Int(500, 10_000), "1600", PLOT,
        "A picture's width in pixels";
    Title title: Option<String> = Text, "auto", PLOT,
        "The title of a picture or page. auto: none in the library, the file's name in the program";
}
