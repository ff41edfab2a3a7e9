//! Domains, spacings and bathymetries.

use std::path::Path;

use crate::crs::Axes;
use crate::error::{ErrorKind, Result, bail, warning};
use crate::geometry::{Bounds, Point};
use crate::jigsaw::{self, JigsawError};
use crate::mesh::Mesh;
use crate::spacing::Raster;
use crate::spacing::Space;
use crate::{Bathymetry, Domain, Job, Options, Spacing, generate, io, memory};

impl Domain {
    /// An empty domain. Its coordinates are planar unless the option `coordinates` is `lonlat`,
    /// or `crs` names their system. If that is not understood, checking or meshing it fails.
    pub fn new(options: &Options) -> Self {
        let settings = &options.settings;
        let (axes, plain) =
            (Axes::of_input(None, settings), Axes::plain(settings.is_lonlat() == Some(true)));
        let mut domain = Self::in_axes(axes.clone().ok().flatten().unwrap_or(plain));
        domain.refusal = axes.err();
        domain
    }

    /// Reads an outline: JIGSAW `.msh`, GeoJSON, a shapefile or the rim of a mesh, recognised by its content.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        io::read_outline(path.as_ref(), &options.settings, &options.context)
    }

    /// The sea of a region, less the land polygons of a GeoJSON file or a shapefile. `region` is west,
    /// east, south, north. The coast has the tag 1, and the region's sides the option `open_tag`.
    pub fn read_land(path: impl AsRef<Path>, region: [f64; 4], options: &Options) -> Result<Self> {
        io::read_land(path.as_ref(), region, &options.settings, &options.context)
    }

    /// Takes the land polygons of a file out of the sea. What remains of an outline without tags is open.
    pub fn remove_land(&mut self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        *self = io::without_land(self, path.as_ref(), &options.settings, &options.context)?;
        Ok(())
    }

    /// Adds the features of a GeoJSON file or a shapefile, each by its attribute `role`. A line without one is a constraint.
    pub fn add_lines(&mut self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        let mut domain = self.clone();
        io::add_lines(&mut domain, path.as_ref(), &options.settings, &options.context)?;
        *self = domain;
        Ok(())
    }

    /// Gives back to the sea the land that was taken out of it, as far as that is below the bathymetry's `floodplain`.
    pub fn add_floodplain(&mut self, bathymetry: &Bathymetry, options: &Options) -> Result<()> {
        let Options { settings, context } = options;
        if bathymetry.shore == 0.0 {
            bail!(Argument, name: "floodplain", "the bathymetry has no floodplain; set that option when it is made or read");
        }
        if self.axes().way_to(&bathymetry.axes(), self.bounds()?, "the domain", context)?.is_some()
        {
            bail!(
                Argument,
                "the bathymetry is in {}, and the domain in {}; read it for the domain",
                bathymetry.axes(),
                self.axes()
            );
        }
        if !self.flood(&Self::from_bathymetry(bathymetry)?, settings, context)? {
            context.warn(warning!(IdleOption, name: "floodplain", "floodplain does not move an outline that was drawn, so only dry ground within it is meshed; draw it further inland, or give land and a region"));
        }
        Ok(())
    }

    /// Keeps the sea within a region: west, east, south, north. Where its sides cut the sea, that is open.
    pub fn clip(&mut self, region: [f64; 4], options: &Options) -> Result<()> {
        let window = Bounds::from_region(region, self.is_lonlat())?;
        let (own, [a, b, c, d]) = (Bounds::of_region(self.region()?), region);
        let near = own.grown(own.width(), own.height());
        // Read as two corners it is near the sea, and read as it should be it reaches far from it.
        let doubt = (near.holds(Point::new(a, b))
            && near.holds(Point::new(c, d))
            && !near.holds(Point::new(b, c)))
        .then(|| {
            format!(
                "the region {a},{b},{c},{d} reaches far beyond the sea, which spans {own}; {}",
                Bounds::order_hint(region)
            )
        });
        match (self.cut(window, None, &options.settings, &options.context), doubt) {
            (Err(error), Some(doubt)) if error.kind() == ErrorKind::Domain => {
                bail!(NoSea, at: [a, c], "{doubt}")
            }
            (Ok(()), Some(doubt)) => {
                options.context.warn(warning!(DoubtfulRegion, at: [a, c], "{doubt}"));
                Ok(())
            }
            (outcome, _) => outcome,
        }
    }

    /// Checks that the outline is closed, does not cross itself and holds some sea.
    pub fn check(&self, options: &Options) -> Result<()> {
        self.check_system()?;
        self.warn_of_lost_tags(&options.context)?;
        self.check_outline(&options.settings, &options.context)
    }

    /// Cleans the coast at the scale of a spacing. What was given is kept, so cleaning again,
    /// adding to the domain, or meshing it with another spacing starts from that.
    pub fn clean(&mut self, spacing: Option<&Spacing>, options: &Options) -> Result<()> {
        generate::clean_domain(self, spacing, &options.settings, &options.context)
    }
}

impl Spacing {
    /// Reads values on a grid or a triangle mesh from JIGSAW `.msh`, a grid from NetCDF, GeoTIFF or ESRI
    /// ASCII, or shapes with the attribute `spacing` from GeoJSON or a shapefile.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        io::read_spacing(path.as_ref(), &options.settings, &options.context)
    }

    /// Does what JIGSAW's `marche` does with a `.jig` file: limits the gradient of HFUN_FILE's values
    /// to its SLOPE, and writes them back.
    pub fn run_marche(
        config: impl AsRef<Path>,
        options: &Options,
    ) -> std::result::Result<Self, JigsawError> {
        jigsaw::run_marche(config.as_ref(), &options.context)
    }

    /// h = `beta`·√(g·depth), clamped to `h_min` and `h_max`, with its slope limited to `gradient`.
    /// If `beta` is `none` it asks for no length, and leaves that to any spacing that it is joined to.
    pub fn from_bathymetry(bathymetry: &Bathymetry, options: &Options) -> Result<Self> {
        Self::following_depth(bathymetry, &options.settings, &options.context)
    }

    /// The spacing at which [`Mesh::generate`] would mesh a domain: `given`, or the standard one, with
    /// what `h_coast`, `cells_across`, `h_min`, `h_max` and `gradient` make of it.
    pub fn for_domain(domain: &Domain, given: Option<&Self>, options: &Options) -> Result<Self> {
        Job::new(domain, given, options).map(Job::into_spacing)
    }

    /// The spacing clamped to the options `h_min` and `h_max`, and lowered until its slope is
    /// nowhere above `gradient`. Meshing and optimising do this themselves when those are set.
    /// A callback's gradient is limited only then, as it must be sampled over a region.
    pub fn limited(&self, options: &Options) -> Result<Self> {
        let Options { settings, context } = options;
        self.limited_as(
            if settings.is_lonlat() == Some(true) { Space::Lonlat(1.0) } else { Space::Plane },
            settings,
            context,
        )
    }
}

fn borrowed(paths: &[impl AsRef<Path>]) -> Vec<&Path> {
    paths.iter().map(AsRef::as_ref).collect()
}

impl Bathymetry {
    /// From ascending axes, with `elevation[j * x.len() + i]` at `(x[i], y[j])`. NaN counts as
    /// land. The axes are metres unless the option `coordinates` is `lonlat`.
    pub fn from_grid(x: &[f64], y: &[f64], elevation: &[f64], options: &Options) -> Result<Self> {
        memory::ensure(elevation.len(), size_of::<f64>(), "grid nodes")?;
        let axes = Some(Axes::of_input(None, &options.settings)?.unwrap_or_default());
        Self::new(
            Raster { axes, ..Raster::new(x, y, elevation.to_vec())? },
            None,
            &options.settings,
            &options.context,
        )
    }

    /// Reads the part of a NetCDF, GeoTIFF or ESRI ASCII grid that a region needs: west, east, south,
    /// north. Without a region, all of it.
    pub fn read(
        path: impl AsRef<Path>,
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        Self::read_several(&[path], region, options)
    }

    /// The same from several grids. Where they overlap, the finest that has a value holds. The
    /// coordinates, and without a region the extent, are those of the first.
    pub fn read_several(
        paths: &[impl AsRef<Path>],
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        io::read_bathymetry(&borrowed(paths), region, &options.settings, &options.context)
    }

    /// The same over a domain, and in its coordinates.
    pub fn read_for_domain(
        paths: &[impl AsRef<Path>],
        domain: &Domain,
        options: &Options,
    ) -> Result<Self> {
        let Options { settings, context } = options;
        let whole = settings.floodplain.and_then(|_| domain.without_land());
        let domain = whole.as_ref().unwrap_or(domain);
        io::read_bathymetry_in(
            Some(domain.axes()),
            &borrowed(paths),
            Some(domain.region()?),
            io::Sea::Domain(domain),
            settings,
            context,
        )
    }

    /// The same for a mesh.
    pub fn read_for_mesh(
        paths: &[impl AsRef<Path>],
        mesh: &Mesh,
        options: &Options,
    ) -> Result<Self> {
        let Options { settings, context } = options;
        let paths = borrowed(paths);
        let read = |axes, region| {
            io::read_bathymetry_in(axes, &paths, region, io::Sea::Mesh(mesh), settings, context)
        };
        match read(Some(mesh.axes()), Some(mesh.region())) {
            // The mesh may reach a little beyond the grid, or the grid lie in the mesh's projection.
            Err(cause) if cause.kind() == ErrorKind::Argument => {
                let whole = read(None, None)?;
                context.warn(warning!(DoubtfulRegion, "all of the bathymetry was read, as the part under the mesh could not be: {cause}"
                ));
                Ok(whole)
            }
            outcome => outcome,
        }
    }
}
