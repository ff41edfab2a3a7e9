//! Making, improving and measuring a mesh.

use std::path::Path;

use crate::error::{Result, bail};
use crate::mesh::{Remapping, check_layers};
use crate::options::RemapMethod;
use crate::{
    Array, Bathymetry, Checklist, Domain, Elements, Extremes, JigsawError, Job, Mesh, MeshBuilder,
    Options, Report, Spacing,
};
use crate::{arrays, checklist, depths, generate, grid, io, jigsaw, picture, quality};

impl MeshBuilder<'_> {
    /// Checks the arrays, then flips edges until the triangulation is regular.
    ///
    /// With the option `radius`, points of two coordinates are longitudes and latitudes on that sphere.
    /// With `period_x` or `period_y`, the plane repeats.
    pub fn build(self, options: &Options) -> Result<Mesh> {
        let mut mesh = self.assemble(&options.settings, &options.context)?;
        mesh.adopt_system(&options.settings, &options.context)?;
        mesh.warn_of_cells_beyond_rim(&options.context);
        Ok(mesh)
    }
}

impl Mesh {
    /// Reads a JIGSAW, MPAS, UGRID, fort.14, gr3 or Gmsh file, recognised by its content.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        io::read_mesh(path.as_ref(), &options.settings, &options.context)
    }

    /// Cleans a domain, meshes it and optimises the mesh.
    ///
    /// With `boundary=fixed` nothing is cleaned. Without a spacing, edges are a fiftieth of the
    /// domain's extent.
    pub fn generate(domain: &Domain, spacing: Option<&Spacing>, options: &Options) -> Result<Self> {
        Job::new(domain, spacing, options)?.generate()
    }

    /// Everything from one grid of elevation: the coast, the spacing, the optimised mesh and its depths.
    /// `region` is west, east, south, north; without it, the whole grid.
    pub fn generate_from_bathymetry(
        path: impl AsRef<Path>,
        region: Option<[f64; 4]>,
        options: &Options,
    ) -> Result<Self> {
        let bathymetry = Bathymetry::read(path, region, options)?;
        let spacing = Spacing::from_bathymetry(&bathymetry, options)?;
        let mut mesh =
            Self::generate(&Domain::from_bathymetry(&bathymetry)?, Some(&spacing), options)?;
        mesh.sample_depths_with(&bathymetry, options)?;
        Ok(mesh)
    }

    /// The first mesh of a domain as it stands, by frontal Delaunay refinement: neither cleaned,
    /// unless [`Domain::clean`] came before, nor optimised.
    pub fn generate_unoptimised(
        domain: &Domain,
        spacing: Option<&Spacing>,
        options: &Options,
    ) -> Result<Self> {
        Job::new(domain, spacing, options)?.generate_unoptimised()
    }

    /// An icosahedron on a sphere, with each side divided into `parts`: 10·parts² + 2 vertices.
    /// It is the start for a uniform grid with only twelve pentagons.
    pub fn icosahedron(radius: f64, parts: u32, options: &Options) -> Result<Self> {
        generate::icosahedron(radius, parts, &options.settings, &options.context)
    }

    /// Does what the `jigsaw` program does with a `.jig` file: makes the mesh and writes MESH_FILE.
    /// The file's keys outrank `options`, and a warning names those that have no effect.
    pub fn run_jigsaw(
        config: impl AsRef<Path>,
        options: &Options,
    ) -> std::result::Result<Self, JigsawError> {
        jigsaw::run_file(config.as_ref(), &options.settings, &options.context)
    }

    /// Improves the mesh towards `spacing`, or at its present sizes if there is none.
    ///
    /// The result is a regular triangulation. Unless it was asked for at another size, its worst
    /// `qt`, worst `qd` and count of poorly staggered triangles are no worse than before. After an
    /// error the mesh is as it was.
    pub fn optimise(&mut self, spacing: Option<&Spacing>, options: &Options) -> Result<()> {
        *self = self.optimised(spacing, options)?;
        Ok(())
    }

    pub(crate) fn optimised(&self, spacing: Option<&Spacing>, options: &Options) -> Result<Self> {
        generate::improve(self, spacing, &options.settings, &options.context)
    }

    /// Gives each vertex a new weight, and keeps all else. Edges that are then not regular are flipped,
    /// unless the option `flip` forbids it. After an error the mesh is as it was.
    pub fn set_weights(&mut self, weights: &[f64], options: &Options) -> Result<()> {
        *self = self.with_weights(weights, 0, &options.settings, &options.context)?;
        Ok(())
    }

    /// Gives each vertex the mean depth of a bathymetry over the wet part of its cell. A generated
    /// mesh gets the least depth that its options called for.
    pub fn sample_depths(&mut self, bathymetry: &Bathymetry) -> Result<()> {
        self.sample_depths_with(bathymetry, &Options::default())
    }

    /// The same with the options `depth_min` and `model`, and a warning of how many were raised.
    pub fn sample_depths_with(&mut self, bathymetry: &Bathymetry, options: &Options) -> Result<()> {
        self.take_depths(depths::sampled(self, bathymetry, &options.settings, &options.context)?);
        Ok(())
    }

    /// Marks the cells that are not in a `sea` as land, which grids and files of cells then leave out, or with the option
    /// `cull` keep alone. The passages and blockages of the mesh and of the sea count, and so do `sea_ice_latitude` and `pieces`.
    pub fn mark_land(&mut self, sea: &Domain, options: &Options) -> Result<()> {
        *self = generate::with_land(self, sea, &options.settings, &options.context)?;
        Ok(())
    }

    /// Holds the mesh against the requirements of the option `model`.
    pub fn checklist(&self, options: &Options) -> Result<Checklist> {
        checklist::of_mesh(self, &options.settings, &options.context)
    }

    /// Gives the mesh a field, or replaces one. Optimising carries it along, UGRID files of triangles
    /// hold it, and [`Mesh::reals`] gives it back.
    pub fn set_field(&mut self, name: &str, elements: Elements, values: &[f64]) -> Result<()> {
        arrays::set_field(self, name, elements, values)
    }

    /// Values on this mesh's elements, on those of `target`, by the option `remap`.
    pub fn remap(
        &self,
        target: &Self,
        elements: Elements,
        values: &[f64],
        options: &Options,
    ) -> Result<Vec<f64>> {
        let Options { settings, context } = options;
        let method = settings.remap.unwrap_or(RemapMethod::Linear);
        check_layers(values, 1, self.count(elements), elements.word())?;
        let missing = values.iter().position(|value| !value.is_finite());
        if let Some(index) = missing.filter(|_| method == RemapMethod::Conservative) {
            bail!(
                Argument,
                "value number {} of {} is {}, so the field has no integral to keep",
                index + 1,
                values.len(),
                values[index]
            );
        }
        let remapping = Remapping::new(self, target, false, context)?;
        let transfer = remapping.transfer(elements, method, settings.kept_by(method))?;
        let remapped =
            transfer.apply(values, 1, elements.word(), &context.pace_from("remap", 1.0))?;
        remapping.warn_of_overhang()?;
        Ok(remapped)
    }

    /// Rewrites a file of values on this mesh for `target`: ADCIRC's fort.13, one of SCHISM's property
    /// gr3 files, or an MPAS file of fields, such as a restart.
    pub fn remap_file(
        &self,
        target: &Self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
        options: &Options,
    ) -> Result<()> {
        io::remap_file(
            [self, target],
            [input.as_ref(), output.as_ref()],
            &options.settings,
            &options.context,
        )
    }

    /// Measures the mesh. The `hr` figures need a spacing.
    pub fn report(&self, spacing: Option<&Spacing>) -> Result<Report> {
        self.report_with(spacing, &Options::default())
    }

    /// The same with the options' threads and progress callback. The spacing keeps to `h_min`, `h_max`
    /// and `gradient`, as it does in optimising.
    pub fn report_with(&self, spacing: Option<&Spacing>, options: &Options) -> Result<Report> {
        let Options { settings, context } = options;
        let fit = |spacing: &Spacing| spacing.fitted_to_mesh(self, settings, &context.muted());
        quality::report(self, spacing.map(fit).transpose()?.as_ref(), context)
    }

    /// The names of its arrays of `"reals"` or of `"ints"`, or of its `"fields"`.
    pub fn names(&self, kind: &str) -> Result<Vec<String>> {
        arrays::names(self, kind)
    }

    /// The whole mesh, with all that rides on it, as bytes that are the same on every machine.
    pub fn pack(&self, options: &Options) -> Result<Vec<u8>> {
        self.packed(&options.context)
    }

    /// The mesh that [`Mesh::pack`] gave these bytes for. Damaged ones are refused.
    pub fn unpack(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::unpacked(bytes, &options.context)
    }

    /// Three of a report's figures, at a small part of its cost.
    pub fn extremes(&self, options: &Options) -> Extremes {
        self.worst(options.context.threads())
    }

    /// An array of real numbers, such as `"points"`, `"cell_areas"` or `"kite_areas"`.
    /// The manual's page on arrays lists them.
    pub fn reals(&self, name: &str) -> Result<Array<f64>> {
        arrays::reals(self, self.own_array(name)?)
    }

    /// An array of indices or tags, such as `"triangles"` or `"edges"`. "None" is −1.
    pub fn ints(&self, name: &str) -> Result<Array<i32>> {
        self.ints_from(name, 0)
    }

    pub(crate) fn ints_from(&self, name: &str, base: i32) -> Result<Array<i32>> {
        arrays::ints(self, self.own_array(name)?, base)
    }

    /// Refuses the name of a grid's array, unless a field has it.
    fn own_array<'a>(&self, name: &'a str) -> Result<&'a str> {
        if grid::has_array(name) && self.field(name).is_none() {
            bail!(
                Argument, name: name,
                "\"{name}\" is an array of a grid, and this is a mesh; make a grid from the mesh, and ask that for it"
            );
        }
        Ok(name)
    }

    /// The rows and columns of an array. One that the mesh lacks, such as `"depths"`, has no rows.
    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        arrays::shape(self, self.own_array(name)?)
    }

    /// `hr`: each edge's length over the spacing at its midpoint.
    pub fn relative_lengths(&self, spacing: &Spacing) -> Result<Vec<f64>> {
        let Options { settings, context } = &Options::default();
        arrays::relative_lengths(
            self,
            &spacing.fitted_to_mesh(self, settings, context)?,
            &context.pace("arrays"),
        )
    }

    /// Writes the mesh in the format that the option `format`, or else the path's ending, names.
    /// A failure leaves an existing file as it was.
    pub fn write(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        io::write_mesh(
            self,
            path.as_ref(),
            &mut |_, _, _| Ok(()),
            &options.settings,
            &options.context,
        )
    }

    /// Draws the mesh as the path's extension says: `.png`, `.svg`, or `.vtu` for ParaView.
    pub fn plot(&self, path: impl AsRef<Path>, options: &Options) -> Result<()> {
        picture::plot(self, path.as_ref(), &options.settings, &options.context)
    }
}
