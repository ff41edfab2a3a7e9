//! The options whose values are words, as types.

use super::value::{FromValue, Value};

macro_rules! words {
    ($($name:ident { $($variant:ident $word:literal),* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        pub(crate) enum $name { $($variant),* }

        #[allow(dead_code, reason = "each type uses a part")]
        impl $name {
            pub(super) const OR_AUTO: &[&str] = &["auto", $($word),*];
            pub(super) const OR_NONE: &[&str] = &["none", $($word),*];
            pub(super) const WORDS: &[&str] = &[$($word),*];

            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl FromValue for $name {
            fn from_value(value: &Value) -> Option<Self> {
                match value {
                    $(Value::Word($word) => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    )*};
}

words! {
    Model {
        Mpas "mpas", Adcirc "adcirc", Schism "schism", Dflowfm "dflowfm", Compas "compas", Suntans "suntans",
        MpasAtmosphere "mpas_atmosphere", Omega "omega"
    }
    Mode { Coupled "coupled", Primal "primal", Dual "dual" }
    Method { Energy "energy", Ascent "ascent" }
    Boundary { Slide "slide", Fixed "fixed" }
    FirstMesh { Front "front" }
    RemapMethod { Linear "linear", Nearest "nearest", Conservative "conservative" }
    Keep { Sum "sum", Constant "constant" }
    Cover { Whole "whole", Any "any" }
    Pieces { All "all", Largest "largest" }
    SmallFeatures { Keep "keep", Drop "drop" }
    Coordinates { Plane "plane", Lonlat "lonlat" }
    MeshSurface { Sphere "sphere", Stereographic "stereographic" }
    Format {
        Msh "msh", Mpas "mpas", UgridTriangles "ugrid_triangles", UgridCells "ugrid_cells",
        Fort14 "fort14", Gr3 "gr3", VtkTriangles "vtk_triangles", VtkCells "vtk_cells", Gmsh "gmsh", Sms "2dm",
        Suntans "suntans", Scrip "scrip"
    }
    Cull { Land "land", Sea "sea", None "none" }
    Cells { Whole "whole", Closed "closed" }
    Numbering { Curve "curve", File "file" }
    OutputCoordinates { Cartesian "cartesian", Lonlat "lonlat" }
    Show { Both "both", Primal "primal", Dual "dual" }
    Colour { Power "power", Spacing "spacing", Quality "quality", None "none", Depth "depth" }
}
