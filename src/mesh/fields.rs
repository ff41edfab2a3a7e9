//! The caller's own values on the vertices or the triangles, which pass to each new mesh.

use super::{Mesh, check_length};
use crate::error::{Result, bail};
use crate::memory;

/// The elements that a field has one value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Annotation {
    Text(String),
    Int(i32),
    Reals(Vec<f64>),
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    pub elements: Elements,
    /// NaN where one is missing.
    pub values: Vec<f64>,
    /// Whole numbers name classes, and are not interpolated.
    pub is_whole: bool,
    /// For a bed level, what turns it into a depth: 1 or −1.
    pub depth_sign: Option<f64>,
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
            depth_sign: None,
            annotations,
        });
        Ok(())
    }

    /// Brings the fields that are bed levels into line with new depths.
    pub(crate) fn follow_depths(&mut self) {
        let mut fields = std::mem::take(&mut self.attributes.fields);
        let depths = &self.attributes.depths;
        for (field, sign) in
            fields.iter_mut().filter_map(|field| field.depth_sign.map(|sign| (field, sign)))
        {
            field.values = match field.elements {
                Elements::Vertices => depths.iter().map(|depth| sign * depth).collect(),
                Elements::Triangles => self
                    .topology()
                    .faces
                    .iter()
                    .map(|face| face.corners.iter().map(|&v| sign * depths[v]).sum::<f64>() / 3.0)
                    .collect(),
            };
        }
        self.attributes.fields = fields;
    }
}
