//! The one table of codes. The manual's page of them comes from it.

use super::ErrorKind;

macro_rules! codes {
    (errors { $($error:ident $error_name:literal $kind:ident $cause:literal;)* }
     warnings { $($warning:ident $warning_name:literal $meaning:literal;)* }) => {
        /// What an error or a warning is about. Unlike its message, this is the same in every release.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $cause] $error,)*
            $(#[doc = $meaning] $warning,)*
        }

        impl Code {
            #[cfg(test)]
            pub(crate) const MEANINGS: &[(Self, &str)] =
                &[$((Self::$error, $cause),)* $((Self::$warning, $meaning),)*];

            /// Its name in the other languages and in the program, such as `outline_crosses`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$error => $error_name,)*
                    $(Self::$warning => $warning_name,)*
                }
            }

            pub(crate) fn named(name: &str) -> Option<Self> {
                [$(Self::$error,)* $(Self::$warning,)*].into_iter().find(|code| code.name() == name)
            }

            /// `None` for a warning.
            pub(crate) fn kind(self) -> Option<ErrorKind> {
                match self {
                    $(Self::$error => Some(ErrorKind::$kind),)*
                    _ => None,
                }
            }
        }
    };
}

codes! {
    errors {
        Argument "argument" Argument "An argument is missing, of the wrong length or not understood";
        UnknownName "unknown_name" Argument "No array, size, figure or requirement has that name";
        BeyondBathymetry "beyond_bathymetry" Argument "A region or a mesh reaches beyond the bathymetry";
        Mesh "mesh" Mesh "The points or triangles do not form a usable mesh";
        NoSuchVertex "no_such_vertex" Mesh "An index names no vertex";
        FlatTriangle "flat_triangle" Mesh "A triangle has no area";
        MeshOverlaps "mesh_overlaps" Mesh "The mesh covers some place twice";
        NotManifold "not_manifold" Mesh "Three triangles share an edge";
        Domain "domain" Domain "The domain cannot be meshed as it is given";
        OutlineNotClosed "outline_not_closed" Domain "The outline has a loose end";
        OutlineCrosses "outline_crosses" Domain "The outline crosses itself";
        NoSea "no_sea" Domain "The domain holds no sea";
        AreasUnmet "areas_unmet" Argument "No weights give the cells the areas that were asked for";
        Spacing "spacing" Spacing "The spacing is not positive and finite, or does not suit the region";
        SpacingTooCoarse "spacing_too_coarse" Spacing "The spacing is too coarse for the region";
        BeyondSpacing "beyond_spacing" Spacing "The region reaches beyond the spacing's grid or mesh";
        Option "option" Option "An option's value is not allowed, or does not go with another's";
        UnknownOption "unknown_option" Option "No option has that name";
        Io "io" Io "A file could not be read or written";
        Format "format" Format "A file's content is malformed";
        UnknownVariable "unknown_variable" Format "A file has no variable of that name";
        Unsupported "unsupported" Unsupported "The input is well formed, but of a kind that covol does not handle";
        UnknownSystem "unknown_system" Unsupported "A coordinate system is not known or not understood";
        TooLarge "too_large" TooLarge "The job is larger than a limit allows";
        OutOfMemory "out_of_memory" OutOfMemory "The system would not give the memory that the job may need";
        Cancelled "cancelled" Cancelled "The progress callback asked to stop";
        Internal "internal" Internal "covol has a defect";
    }
    warnings {
        IdleOption "idle_option" "An option, or a key of a JIGSAW job, has no effect";
        CoordinatesAssumed "coordinates_assumed" "An input does not settle its coordinates or their datum, and covol says what it took them for";
        UnitAssumed "unit_assumed" "An input does not settle the unit or the sense of its values";
        MeaningAssumed "meaning_assumed" "A part of an input could mean two things, and covol says which it took";
        MissingValues "missing_values" "Missing elevations, depths or spacings were filled in";
        NotRead "not_read" "A part of a file was not read";
        NotWritten "not_written" "The format cannot hold a part of the mesh";
        FormatChosen "format_chosen" "A file's format is not the one that its name or the model suggests";
        StaleFile "stale_file" "A file, or a part of one, belongs to another mesh";
        GridAveraged "grid_averaged" "A very large grid was read at a lower resolution";
        DoubtfulRegion "doubtful_region" "A region, an outline or land is probably not where it was meant to be";
        OutlineGrazes "outline_grazes" "The outline overlaps itself so little that it was taken to touch";
        NotCleaned "not_cleaned" "The coast was not cleaned as the job needs, or was cleaned again";
        CoastChanged "coast_changed" "The coast of your mesh was changed to make room for a coarser spacing";
        LineDropped "line_dropped" "A constraint or a region, or a stretch of one, is not in the mesh";
        PointDropped "point_dropped" "A fixed point is not in the mesh";
        PointMoved "point_moved" "The nearest vertex stands for a fixed point";
        PassageClosed "passage_closed" "A passage is not open in the mesh or its grid";
        GradientNotLimited "gradient_not_limited" "The spacing may be steeper than `gradient` somewhere";
        SpacingMissed "spacing_missed" "The mesh does not follow the spacing";
        Overlap "overlap" "A mesh on a sphere or a periodic plane covers some place twice";
        ShortEdges "short_edges" "Some edges are under 0.65 times the spacing";
        PoorlyStaggered "poorly_staggered" "Some triangles do not hold their dual vertex";
        NotImproved "not_improved" "The mesh, or its connectivity, is as it was";
        VerticesLeftOut "vertices_left_out" "Some points are in no triangle";
        EdgesFlipped "edges_flipped" "Edges were flipped to keep the mesh regular";
        BoundaryChanged "boundary_changed" "The nodes of a boundary that has forcing have changed";
        DepthsRaised "depths_raised" "Your mesh's depths, or over a quarter of a generated mesh's, were raised to the least depth; or that is less than usual";
        CellsFolded "cells_folded" "Some dual edges or kites are not positive";
        CellsBeyondRim "cells_beyond_rim" "The cells of a mesh reach beyond it, so their signed areas are not those of a clipped diagram";
        NotConverged "not_converged" "The areas or the centroids of a diagram's cells are less exact than usual";
        CellsCutOff "cells_cut_off" "A strait is shut to whole cells, or a piece of the grid is cut off or dropped";
        Renumbered "renumbered" "A grid's cells, edges and vertices have other numbers than those of a file";
        PartInPieces "part_in_pieces" "A part of a partition is not connected";
        UnfitForModel "unfit_for_model" "The mesh breaks a requirement of a model, or its advice";
        MeshesDiffer "meshes_differ" "The two meshes of a remapping cover different places";
        MostlyCoarsened "mostly_coarsened" "A spacing of shapes coarsened most of a mesh, where refining was probably meant";
        RegionTooTight "region_too_tight" "A region leaves too little room to grade from the spacing into the rest of the mesh";
        QualityFell "quality_fell" "Refining left a triangle that is worse than the mesh's worst was";
        CoastMissed "coast_missed" "A refined rim does not reach the true coast somewhere";
        SpacingOverruled "spacing_overruled" "The spacing from depth is finer than the one that was given, over most of the mesh";
        BlockageOpen "blockage_open" "A passage takes a cell that a blockage runs through";
        UnitConverted "unit_converted" "A model got lengths in metres, though the mesh has another unit";
    }
}
