//! Inputs that the caller gives in memory, each under a name that every reader takes in place of a path.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::features::{self, Feature, Features, Meaning, Shape};
use super::grids::{Axis, Source};
use super::stated::{Declared, Stated};
use crate::context::Context;
use crate::crs::{Axes, System, metres_in};
use crate::domain::Domain;
use crate::error::{Code, Error, Result, bail, error};
use crate::geometry::unwrap_longitudes;
use crate::memory;
use crate::mesh::{Mesh, check_length};
use crate::options::{Settings, statements};
use crate::spacing::Spacing;

#[derive(Clone)]
pub(crate) enum Held {
    Grid(Grid),
    Soundings(Soundings),
    Shapes(Shapes),
    Mesh(Box<Mesh>),
    Domain(Box<Domain>),
    Spacing(Spacing),
}

#[derive(Clone)]
pub(crate) struct Grid {
    axes: [Axis; 2],
    values: Vec<f64>,
    declared: Declared,
    stated: Stated,
}

#[derive(Clone)]
pub(crate) struct Soundings {
    pub(super) rows: Vec<[f64; 3]>,
    pub(super) declared: Declared,
    pub(super) stated: Stated,
}

#[derive(Clone, Default)]
pub(crate) struct Shapes {
    list: Vec<Feature>,
    system: Option<System>,
}

/// What the caller says of an input, as in "crs=EPSG:4326; unit=ft".
struct Attributes<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Attributes<'a> {
    fn parse(text: &'a str, known: &[&'a str]) -> Result<Self> {
        let checked = |(name, value)| match name {
            Some(name) if known.contains(&name) => Ok((name, value)),
            Some(name) => {
                Err(Error::unknown(Code::UnknownName, "attribute", name, known.iter().copied()))
            }
            None => Err(
                error!(Argument, name: "attributes", "the attribute \"{value}\" needs a name, as in crs=EPSG:4326"),
            ),
        };
        statements(text).map(checked).collect::<Result<_>>().map(Self)
    }

    fn get(&self, name: &str) -> Option<&'a str> {
        self.0.get(name).copied()
    }

    fn system(&self) -> Result<Option<System>> {
        self.get("crs").map(System::parse).transpose()
    }

    fn stated(&self, usual_name: &str) -> Result<Stated> {
        let is_down = match self.get("positive") {
            Some(word) if word != "up" && word != "down" => {
                bail!(Argument, name: "positive", "the attribute positive is \"{word}\"; it must be up or down")
            }
            word => word.map(|word| word == "down"),
        };
        let name = self.get("variable").unwrap_or(usual_name);
        Ok(Stated {
            name: name.into(),
            units: Vec::from_iter(self.get("unit").map(String::from)),
            is_down,
            doubt: name.to_lowercase().contains("depth").then_some("it is called a depth"),
            ..Stated::default()
        })
    }
}

impl Held {
    pub(super) fn named<'a>(path: &Path, context: &'a Context) -> Option<&'a Self> {
        context.held.get(path)?.downcast_ref()
    }

    pub fn put(self, name: &str, context: &mut Context) {
        Arc::make_mut(&mut context.held).insert(name.into(), Arc::new(self));
    }

    pub(super) fn refusal(&self, path: &Path, wanted: &str) -> Error {
        let kind = match self {
            Self::Grid(_) => "a grid",
            Self::Soundings(_) => "soundings",
            Self::Shapes(_) => "shapes",
            Self::Mesh(_) => "a mesh",
            Self::Domain(_) => "a domain",
            Self::Spacing(_) => "a spacing",
        };
        error!(Argument, file: path, "{} holds {kind}, which cannot serve as {wanted}", path.display())
    }

    pub fn grid(x: &[f64], y: &[f64], values: &[f64], attributes: &str) -> Result<Self> {
        let attributes =
            Attributes::parse(attributes, &["crs", "axis_unit", "unit", "positive", "variable"])?;
        check_length("values", values.len(), x.len().saturating_mul(y.len()), "grid nodes")?;
        memory::ensure(values.len(), size_of::<f64>(), "grid nodes")?;
        let (mut axes, mut nodes) =
            (attributes.system()?.map(Axes::from), [x.to_vec(), y.to_vec()]);
        if axes.as_ref().is_some_and(|axes| axes.is_lonlat) {
            unwrap_longitudes(&mut nodes[0]);
        } else if let Some(unit) = attributes.get("axis_unit") {
            let Some(metres) = metres_in(unit) else {
                bail!(Argument, name: "axis_unit", "the axes are in \"{unit}\"; give a unit of length, or for degrees a crs")
            };
            let factor = metres / axes.get_or_insert_default().metres();
            nodes.iter_mut().flatten().for_each(|node| *node *= factor);
        }
        let [x, y] = nodes;
        Ok(Self::Grid(Grid {
            axes: [Axis::new("x", x)?, Axis::new("y", y)?],
            values: values.to_vec(),
            declared: Declared::of_array(axes),
            stated: attributes.stated("the grid")?,
        }))
    }

    pub fn soundings(rows: &[[f64; 3]], attributes: &str) -> Result<Self> {
        let attributes = Attributes::parse(attributes, &["crs", "unit", "positive", "variable"])?;
        memory::ensure(rows.len(), size_of::<[f64; 3]>(), "soundings")?;
        if let Some([x, y, _]) = rows.iter().find(|[x, y, _]| !(x + y).is_finite()) {
            bail!(Argument, "a sounding is at ({x}, {y}); coordinates must be finite");
        }
        let declared = Declared::of_array(attributes.system()?.map(Axes::from));
        Ok(Self::Soundings(Soundings {
            rows: rows.to_vec(),
            declared,
            stated: attributes.stated("z")?,
        }))
    }

    /// Adds a shape to those that a name holds.
    pub fn add_shape(
        name: &str,
        kind: &str,
        points: &[[f64; 2]],
        attributes: &str,
        context: &mut Context,
    ) -> Result<()> {
        let known = ["crs", "role", "tag", "tags", "spacing", "depth", "height", "feature"];
        let attributes = Attributes::parse(attributes, &known)?;
        memory::ensure(points.len(), memory::growing::<[f64; 2]>(), "points")?;
        let (none, system) = (Shapes::default(), attributes.system()?);
        let earlier = match Self::named(name.as_ref(), context) {
            Some(Self::Shapes(shapes)) => shapes,
            Some(other) => return Err(other.refusal(name.as_ref(), "shapes")),
            None => &none,
        };
        if system.is_some() && !earlier.list.is_empty() && system != earlier.system {
            bail!(Argument, name: "crs", "the shapes of {name} must all have the system of the first");
        }
        let mut ring = points.to_vec();
        ring.extend(points.first().filter(|&first| Some(first) != points.last()));
        let shape = match (kind, earlier.list.last().map(|last| &last.shape)) {
            ("polygon", _) => Shape::Area(vec![(ring, false)]),
            ("hole", Some(Shape::Area(_))) => Shape::Area(vec![(ring, true)]),
            ("line", _) => Shape::Line(points.to_vec()),
            ("points", _) => Shape::Points(points.to_vec()),
            _ => {
                bail!(Argument, name: "kind", "kind is \"{kind}\"; it must be polygon, line or points, or hole after a polygon")
            }
        };
        let number = attributes.get("feature").map_or(Ok(earlier.list.len()), str::parse);
        let number = number.map_err(
            |_| error!(Argument, name: "feature", "the attribute feature must be a whole number"),
        )?;
        let meaning = Meaning::of(|name| attributes.get(name).map(String::from), context)
            .map_err(|error| error.within(format_args!("{name}: feature {number}")))?;

        // The shapes are copied only if other options share them.
        let old = Arc::make_mut(&mut context.held).remove(Path::new(name));
        let mut shapes = match old.and_then(|old| old.downcast().ok()).map(Arc::unwrap_or_clone) {
            Some(Self::Shapes(shapes)) => shapes,
            _ => Shapes { system, ..none },
        };
        match (shape, shapes.list.last_mut().map(|last| &mut last.shape)) {
            (Shape::Area(holes), Some(Shape::Area(rings))) if kind == "hole" => rings.extend(holes),
            (shape, _) => shapes.list.push(Feature { shape, meaning, number }),
        }
        Self::Shapes(shapes).put(name, context);
        Ok(())
    }
}

impl Grid {
    pub(super) fn source(&self) -> Source<'_> {
        let ([x, y], width) = (self.axes.clone(), self.axes[0].nodes.len());
        let block = move |[first, last]: [usize; 2], [top, bottom]: [usize; 2]| {
            Ok((top..=bottom)
                .flat_map(|row| &self.values[row * width..][first..=last])
                .copied()
                .collect())
        };
        let (declared, stated) = (self.declared.clone(), self.stated.clone());
        Source {
            x,
            y,
            declared,
            stated,
            chunk: [1; 2],
            file_bytes: self.values.len() as u64,
            block: Box::new(block),
        }
    }
}

impl Shapes {
    /// Without a system they are planar, as other arrays are, unless the options say otherwise.
    pub(super) fn features(&self, settings: &Settings) -> Result<Features> {
        let axes = Axes::stated(settings)?
            .or(Axes::of_input(self.system.clone().map(Axes::from), settings)?);
        let mut list = self.list.clone();
        if axes.as_ref().is_some_and(|axes| axes.is_lonlat) && !features::are_in_range(&mut list) {
            bail!(
                Argument,
                "its points span {}, which is not longitude and latitude",
                features::extent(&mut list)
            );
        }
        Features::new(list, axes.unwrap_or_default())
    }
}
