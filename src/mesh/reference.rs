//! A mesh's coordinate system, and what its file said of that.

use std::borrow::Cow;

use super::{Annotation, Mesh, Triangulation};
use crate::context::Context;
use crate::crs::{Axes, System, WGS84, metres_in, unit_name};
use crate::error::{Result, bail, warning};
use crate::geometry::{Bounds, EARTH_RADIUS, Point, Sphere, Surface, longitude_near};
use crate::options::{Key, Settings};
use crate::topology::{Face, HalfEdge, Id, PerVertex};

/// Degrees that were read with at most twelve decimals can be found again from their point.
const DECIMALS: f64 = 1e12;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Reference {
    /// The code of the coordinate system.
    pub epsg: Option<i32>,
    /// The system in PROJ's notation, if it has no code.
    pub notation: Option<String>,
    /// The name and attributes of a NetCDF file's description of it.
    pub mapping: Option<(String, Vec<(String, Annotation)>)>,
    /// The unit of planar coordinates.
    pub unit: Option<String>,
    /// Longitudes are written within 180° of this.
    pub longitude_centre: Option<f64>,
    /// The system itself, with any doubt of it, unless it came from a file as a code or a notation.
    #[serde(skip)]
    pub known: Option<System>,
}

impl Reference {
    pub fn of(system: &System) -> Self {
        let metres = Axes::from(system.clone()).metres();
        let unit = (metres != 1.0).then(|| unit_name(metres));
        Self {
            epsg: system.epsg(),
            notation: system.epsg().is_none().then(|| system.notation().into()),
            unit,
            known: Some(system.clone()),
            ..Self::default()
        }
    }

    pub fn system(&self) -> Option<System> {
        let coded = self.known.clone().or_else(|| System::from_epsg(self.epsg?).ok());
        coded.or_else(|| System::parse(self.notation.as_ref()?).ok())
    }

    /// The notation as one word, for a header or a title.
    pub fn packed_notation(&self) -> Option<String> {
        self.notation.as_ref().map(|notation| notation.replace(' ', "|"))
    }

    pub fn unpack_notation(&mut self, word: &str) {
        self.notation = Some(word.trim().replace('|', " "));
    }
}

impl Mesh {
    /// What the places that callers give and get are.
    pub(crate) fn axes(&self) -> Axes {
        let named = self.attributes.reference.system().map(Axes::from);
        named
            .filter(|axes| axes.is_lonlat == self.is_lonlat())
            .unwrap_or(Axes::plain(self.is_lonlat()))
    }

    /// The coordinate system of its points, or on a sphere of their degrees, if that is known: an
    /// EPSG code such as `EPSG:32632`, or PROJ's notation.
    pub fn crs(&self) -> Option<String> {
        match (self.attributes.projection, self.axes()) {
            (Some(projection), _) => Some(System::of_projection(projection).to_string()),
            (_, Axes { system: None, is_lonlat }) => is_lonlat.then(|| format!("EPSG:{WGS84}")),
            (_, axes) => Some(axes.to_string()),
        }
    }

    /// Takes the system of the option `input_crs`, whatever its file named.
    pub(crate) fn take_stated_system(&mut self, settings: &Settings) -> Result<()> {
        let Some(stated) = Axes::stated(settings)? else { return Ok(()) };
        if stated.is_lonlat != self.is_lonlat() {
            bail!(Option, name: "input_crs", "the mesh is in {}, so it cannot be taken to be in {stated}", self.axes());
        }
        let reference = &mut self.attributes.reference;
        *reference = Reference {
            longitude_centre: reference.longitude_centre,
            ..stated.system.as_ref().map(Reference::of).unwrap_or_default()
        };
        Ok(())
    }

    /// The length of the unit of its coordinates. One that is not known is taken for the metre.
    pub(crate) fn metres(&self) -> f64 {
        let (axes, unit) = (self.axes(), self.attributes.reference.unit.as_deref());
        unit.filter(|_| !axes.is_known()).and_then(metres_in).unwrap_or(axes.metres())
    }

    /// The mesh with its coordinates in metres, which models take them for.
    pub(crate) fn in_metres(&self, context: &Context) -> Result<Cow<'_, Self>> {
        let (metres, axes) = (self.metres(), self.axes());
        if metres == 1.0 || self.surface() != Surface::Plane {
            return Ok(Cow::Borrowed(self));
        }
        let mut mesh = self.magnified(metres)?;
        let marked = mesh.attributes.marked.iter_mut().flat_map(|line| &mut line.points);
        marked.for_each(|point| *point = Point::default().plus(metres, *point));
        let system = axes.system.map(|system| system.in_unit(1.0)).transpose()?;
        mesh.attributes.reference = system.as_ref().map(Reference::of).unwrap_or_default();
        context.warn(warning!(
            UnitConverted,
            "the mesh's coordinates are in {}, and were converted to metres for the model",
            unit_name(metres)
        ));
        Ok(Cow::Owned(mesh))
    }

    /// Takes the system of the option `crs`, if its file named none.
    pub(crate) fn adopt_system(&mut self, settings: &Settings, context: &Context) -> Result<()> {
        let Some(wanted) = Axes::wanted(settings)?.filter(|wanted| *wanted != self.axes()) else {
            return Ok(());
        };
        match wanted
            .system
            .filter(|_| self.axes().system.is_none() && wanted.is_lonlat == self.is_lonlat())
        {
            Some(system) => {
                self.attributes.reference = Reference {
                    longitude_centre: self.attributes.reference.longitude_centre,
                    ..Reference::of(&system)
                };
            }
            None => settings.warn_of_idle(
                &[Key::Crs],
                &format!("the mesh is in {}; output_crs converts it", self.axes()),
                context,
            ),
        }
        Ok(())
    }

    /// The mesh in other axes. Degrees put it on the sphere.
    pub(crate) fn converted(&self, to: Axes, context: &Context) -> Result<Self> {
        if !self.axes().is_known() || self.periods() != [0.0; 2] {
            bail!(
                Argument, name: "crs",
                "the mesh cannot be written in {to}, as its own system is not known; name that with the option crs"
            );
        }
        self.ensure_room(Self::COPY_BYTES)?;
        let way = self.axes().way_to(&to, Bounds::of_region(self.region()), "the mesh", context)?;
        let (sphere, mut mesh) =
            (Sphere { radius: self.radius().unwrap_or(EARTH_RADIUS) }, self.clone());
        let moved = |place: Point| way.as_ref().map_or(Ok(place), |way| way.checked(place));
        let Triangulation { surface, sites, .. } = mesh.edit();
        *surface = if to.is_lonlat { Surface::Sphere(sphere) } else { Surface::Plane };
        for site in sites.iter_mut() {
            let place = moved(self.place(site.point))?;
            site.point = if to.is_lonlat { sphere.at(place) } else { place };
        }
        // A weight is a squared length.
        let stretch = |edge: HalfEdge| {
            if edge == HalfEdge::NONE { 0.0 } else { mesh.length(edge) / self.length(edge) }
        };
        let stretches = Vec::from_iter(self.topology().anchors.iter().copied().map(stretch));
        mesh.edit()
            .sites
            .iter_mut()
            .zip(stretches)
            .for_each(|(site, stretch)| site.weight *= stretch * stretch);
        let own = &mut mesh.attributes;
        own.changes.iter_mut().try_for_each(|change| {
            moved(Point::new(change.position[0], change.position[1]))
                .map(|place| change.position = place.coordinates())
        })?;
        own.least_spacing = None;
        own.marked
            .iter_mut()
            .flat_map(|line| &mut line.points)
            .try_for_each(|point| moved(*point).map(|place| *point = place))?;
        (own.projection, own.reference) =
            (None, to.system.as_ref().map(Reference::of).unwrap_or_default());

        let is_upright = |face: &Face| {
            mesh.surface()
                .orientation(
                    mesh.point(face.corners[0]),
                    mesh.point(face.corners[1]),
                    mesh.point(face.corners[2]),
                )
                .is_gt()
        };
        if let Some(face) = mesh.topology().faces.iter().find(|face| !is_upright(face)) {
            bail!(
                Argument, at: self.place(self.point(face.corners[0])),
                "the triangle at {} turns over in {to}; choose a system that holds the whole mesh",
                self.place(self.point(face.corners[0]))
            );
        }
        if !mesh.flip_to_regular(context.threads()) {
            bail!(
                Argument,
                "{to} distorts the mesh so much that its weights hide a vertex; choose a conformal system"
            );
        }
        let flipped = mesh
            .topology()
            .faces
            .iter()
            .zip(&self.topology().faces)
            .filter(|(new, old)| new.corners != old.corners)
            .count();
        let [before, after] =
            [self, &mesh].map(|mesh| mesh.worst(context.threads()).poorly_staggered);
        if flipped > 0 {
            mesh.spoil_file_numbering(&format!("edges had to be flipped in {to}"));
        }
        if flipped > 0 || after > before {
            context.warn(warning!(EdgesFlipped, "in {to}, {flipped} triangle(s) were flipped to stay regular, and {after} are poorly staggered where {before} were; a mesh made in that system would be better"));
        }
        Ok(mesh)
    }
    /// Gives points in degrees: in the convention of the mesh's file, or else from 0 to 360 if only
    /// that keeps the mesh from crossing the seam.
    pub(crate) fn in_degrees(&self) -> impl Fn(Point) -> Point + '_ {
        let centre = self
            .attributes
            .reference
            .longitude_centre
            .or_else(|| self.needs_shifted_longitudes().then_some(180.0));
        move |point| {
            let lonlat = self.lonlat(point);
            let lonlat = Point::new(
                centre.map_or(lonlat.x, |centre| longitude_near(lonlat.x, centre)),
                lonlat.y,
            );
            let [x, y] = lonlat.coordinates().map(|angle| (angle * DECIMALS).round() / DECIMALS);
            if self.point_at(Point::new(x, y)) == point { Point::new(x, y) } else { lonlat }
        }
    }

    fn needs_shifted_longitudes(&self) -> bool {
        let longitudes: PerVertex<f64> =
            self.sites().iter().map(|site| self.lonlat(site.point).x).collect();
        let crosses = |centre: f64| {
            self.topology().edges().any(|edge| {
                let [a, b] =
                    self.topology().ends(edge).map(|end| longitude_near(longitudes[end], centre));
                (a - b).abs() > 180.0
            })
        };
        self.attributes.projection.is_none() && crosses(0.0) && !crosses(180.0)
    }
}
