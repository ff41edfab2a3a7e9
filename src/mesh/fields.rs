//! The caller's own values on the vertices or the triangles, which pass to each new mesh.

use super::{Mesh, check_length};
use crate::error::{Result, bail};
use crate::memory;
use crate::topology::{Id, PerVertex, VertexId};

/// The elements that a field has one value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Elements {
    /// The vertices, and with them their cells.
    Vertices,
    /// The triangles.
    Triangles,
}

impl Elements {
    pub(crate) fn named(name: &str) -> Result<Self> {
        match name {
            "vertices" => Ok(Self::Vertices),
            "triangles" => Ok(Self::Triangles),
            _ => {
                bail!(Argument, name: "elements", "elements is \"{name}\"; it must be \"vertices\" or \"triangles\"")
            }
        }
    }

    pub(crate) fn word(self) -> &'static str {
        ["vertices", "triangles"][self as usize]
    }
}

/// The value of an attribute in a file.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Annotation {
    Text(String),
    Int(i32),
    Reals(Vec<f64>),
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Field {
    pub name: String,
    pub elements: Elements,
    /// NaN where one is missing.
    pub values: Vec<f64>,
    /// Whole numbers name classes, and are not interpolated.
    pub is_whole: bool,
    /// For a bed level, what it is multiplied by to give a depth in metres.
    pub depth_factor: Option<f64>,
    pub annotations: Vec<(String, Annotation)>,
}

impl Mesh {
    pub(crate) fn count(&self, elements: Elements) -> usize {
        match elements {
            Elements::Vertices => self.vertex_count(),
            Elements::Triangles => self.triangle_count(),
        }
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Field> {
        self.attributes.fields.iter().find(|field| field.name == name)
    }

    /// The names of the fields that were set, or read from a file. [`Mesh::reals`] gives their values.
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        self.attributes.fields.iter().map(|field| field.name.as_str())
    }

    pub(crate) fn put_field(
        &mut self,
        name: &str,
        elements: Elements,
        values: &[f64],
    ) -> Result<()> {
        check_length("values", values.len(), self.count(elements), elements.word())?;
        memory::ensure(values.len(), size_of::<f64>(), "values")?;
        let annotations = self.field(name).map(|old| old.annotations.clone()).unwrap_or_default();
        let fields = &mut self.attributes.fields;
        fields.retain(|field| field.name != name);
        fields.push(Field {
            name: name.into(),
            elements,
            values: values.to_vec(),
            is_whole: false,
            depth_factor: None,
            annotations,
        });
        Ok(())
    }

    /// Brings the fields that are bed levels into line with new depths.
    pub(crate) fn follow_depths(&mut self) {
        self.follow_depths_at(|_| true);
    }

    /// The same where only some depths are new.
    pub(crate) fn follow_depths_at(&mut self, is_new: impl Fn(VertexId) -> bool) {
        let mut fields = std::mem::take(&mut self.attributes.fields);
        let depths = &self.attributes.depths;
        for field in &mut fields {
            let Some(factor) = field.depth_factor else { continue };
            for (index, level) in field.values.iter_mut().enumerate() {
                let vertices = match field.elements {
                    Elements::Vertices => &[VertexId::new(index)][..],
                    Elements::Triangles => &self.topology().faces.0[index].corners,
                };
                if vertices.iter().any(|&vertex| is_new(vertex)) {
                    let levels = vertices.iter().map(|&vertex| depths[vertex] / factor);
                    *level = levels.sum::<f64>() / vertices.len() as f64;
                }
            }
        }
        self.attributes.fields = fields;
    }

    /// At each vertex, the mean by area of the values on its triangles that are not missing.
    pub(crate) fn vertex_means(&self, values: &[f64]) -> PerVertex<f64> {
        let mut sums = PerVertex::filled([0.0; 2], self.vertex_count());
        for ((index, face), value) in
            self.topology().faces.entries().zip(values).filter(|(_, value)| !value.is_nan())
        {
            let area = self.area(index);
            face.corners.iter().for_each(|&corner| {
                sums[corner] = [sums[corner][0] + area * value, sums[corner][1] + area]
            });
        }
        sums.into_iter().map(|[volume, area]| volume / area).collect()
    }
}
