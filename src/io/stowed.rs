//! Boundary lists as rows of numbers, for the formats that have no place of their own for them.

use crate::error::{Result, bail};
use crate::mesh::{BoundaryKind, BoundaryList, MOST_VALUES};
use crate::topology::{Id, VertexId};

/// The list's number, 1 if it is open, its type, a node, its partner, and a barrier's values.
/// Numbers start at 1, and 0 is none; so a list without nodes has one row.
pub(super) const COLUMNS: usize = 5 + MOST_VALUES;
pub(super) type Row = [f64; COLUMNS];

pub(super) fn rows(lists: &[BoundaryList]) -> Vec<Row> {
    let number = |vertex: Option<&VertexId>| vertex.map_or(0.0, |vertex| f64::from(vertex.0) + 1.0);
    let mut rows = Vec::new();
    for (index, list) in (1u32..).zip(lists) {
        for k in 0..list.nodes.len().max(1) {
            let mut row = [0.0; COLUMNS];
            row[..5].copy_from_slice(&[
                index.into(),
                u8::from(list.kind.is_open()).into(),
                list.kind.number().into(),
                number(list.nodes.get(k)),
                number(list.partners.get(k)),
            ]);
            if k < list.nodes.len() {
                row[5..][..list.kind.value_count()].copy_from_slice(list.values_at(k));
            }
            rows.push(row);
        }
    }
    rows
}

/// `None` if there are no rows. The nodes are not yet known to exist.
pub(super) fn lists(rows: &[Row]) -> Result<Option<Vec<BoundaryList>>> {
    let mut lists = Vec::new();
    for rows in rows.chunk_by(|a, b| a[0] == b[0]) {
        let [_, is_open, number, ..] = rows[0];
        let kind = if is_open == 1.0 {
            BoundaryKind::Open(number as i32)
        } else {
            BoundaryKind::Land(number as i32)
        };
        let mut list = BoundaryList::plain(kind, Vec::new());
        for row in rows.iter().filter(|row| rows.len() > 1 || row[3] != 0.0) {
            let vertex = |number: f64| {
                if number < 1.0
                    || number.fract() != 0.0
                    || !row.iter().all(|value| value.is_finite())
                {
                    bail!(
                        Format,
                        "boundary list {} has the row {row:?}, which names no node or has no value",
                        row[0]
                    );
                }
                Ok(VertexId(number as u32 - 1))
            };
            list.nodes.push(vertex(row[3])?);
            list.partners.extend(kind.is_paired().then(|| vertex(row[4])).transpose()?);
            list.values.extend(&row[5..][..kind.value_count()]);
        }
        lists.push(list);
    }
    Ok((!lists.is_empty()).then_some(lists))
}

/// Fails if a list names a vertex that the mesh lacks.
pub(super) fn check(lists: &[BoundaryList], vertex_count: usize) -> Result<()> {
    for (index, list) in lists.iter().enumerate() {
        if let Some(node) =
            list.nodes.iter().chain(&list.partners).find(|node| node.index() >= vertex_count)
        {
            bail!(
                Format,
                "{} names node {}, but there are {vertex_count}",
                BoundaryList::name(lists, index),
                node.index() + 1
            );
        }
    }
    Ok(())
}
