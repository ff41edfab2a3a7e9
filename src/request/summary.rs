//! The few figures that a modeller looks for first.

use std::collections::BTreeMap;
use std::fmt;

use crate::checklist::{longest_step, quiet_verdict};
use crate::grid::{Kind, View};
use crate::topology::NONE;
use crate::{Change, Checklist, Mesh, Options, Result};

type Row = (&'static str, String);

pub(super) struct Summary(Vec<Row>);

/// To four digits, or as a whole number.
fn rounded(value: f64) -> String {
    let decimals =
        if value.fract() == 0.0 { 0 } else { (3.0 - libm::log10(value.abs()).floor()) as usize };
    format!("{value:.decimals$}")
}

impl Mesh {
    /// Its counts and its worst figures, as the program lists them.
    pub fn summary(&self, options: &Options) -> String {
        Summary::of(self, options).to_string()
    }
}

impl Summary {
    pub fn of(mesh: &Mesh, options: &Options) -> Self {
        let worst = mesh.extremes(options);
        Self(vec![
            ("vertices", mesh.vertex_count().to_string()),
            ("triangles", mesh.triangle_count().to_string()),
            ("poorly_staggered", worst.poorly_staggered.to_string()),
            ("qd_min", format!("{:.4}", worst.qd)),
            ("qt_min", format!("{:.4}", worst.qt)),
        ])
    }

    /// What a model gets from the file that a mesh is written to.
    pub fn for_model(
        mesh: &Mesh,
        grid: Option<View>,
        checklist: Option<&Checklist>,
        options: &Options,
    ) -> Result<Vec<Row>> {
        let Options { settings, context } = options;
        let whole_verdict = |(list, model): (&Checklist, _)| {
            quiet_verdict(mesh, grid, model, settings, context)
                .map(|quiet| quiet.max(list.verdict()))
        };
        let verdict = checklist.zip(settings.model).map(whole_verdict).transpose()?;
        let (topology, pace) = (mesh.topology(), &options.context.pace("write"));
        let is_stepped = |site| grid.is_none_or(|grid| grid.layout.cell_of[site] != NONE);
        let edges = pace
            .over(topology.edges())
            .filter(|&edge| topology.ends(edge).into_iter().all(is_stepped));
        let is_measured = mesh.axes().is_known() && mesh.radius() != Some(1.0);
        let length = |length: f64| match is_measured {
            true => rounded(length * mesh.metres()) + " m",
            false => rounded(length),
        };
        let depths = || {
            mesh.attributes
                .depths
                .entries()
                .filter(|&(site, _)| topology.is_used(site) && is_stepped(site))
                .map(|(_, &depth)| depth)
        };
        let least = depths().reduce(f64::min);
        let rows = [
            ("cells", grid.map(|grid| grid.count(Kind::Cell).to_string())),
            ("shortest_edge", edges.map(|edge| mesh.length(edge)).reduce(f64::min).map(length)),
            ("least_depth", least.map(|least| rounded(least) + " m")),
            (
                "at_least_depth",
                least.map(|least| depths().filter(|&depth| depth == least).count().to_string()),
            ),
            ("time_step", longest_step(mesh, grid, pace).map(|step| rounded(step.seconds) + " s")),
            ("verdict", verdict.map(|verdict| verdict.name().into())),
        ];
        Ok(rows.into_iter().filter_map(|(name, value)| Some((name, value?))).collect())
    }

    pub fn and(mut self, rows: Vec<Row>) -> Self {
        self.0.extend(rows);
        self
    }

    /// With an earlier one, as far as that goes.
    pub fn beside(&self, before: &Self) -> String {
        let earlier = before.0.iter().map(|row| row.1.as_str()).chain(std::iter::repeat(""));
        let rows = self
            .0
            .iter()
            .zip(earlier)
            .map(|((name, after), before)| format!("{name:<18}{before:>10}{after:>10}\n"));
        format!("{:<18}{:>10}{:>10}\n", "", "before", "after") + &String::from_iter(rows)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, value)| writeln!(f, "{name:<18}{value:>10}"))
    }
}

pub(super) fn change_counts(changes: &[Change]) -> Vec<Row> {
    let mut counts = BTreeMap::new();
    changes.iter().for_each(|change| *counts.entry(change.kind).or_insert(0) += 1);
    counts.into_iter().map(|(kind, count)| (kind.name(), count.to_string())).collect()
}

pub(super) fn change_list(changes: &[Change]) -> String {
    let row = |change: &Change| {
        format!("{},{},{}\n", change.kind.name(), change.position[0], change.position[1])
    };
    std::iter::once("change,x,y\n".into()).chain(changes.iter().map(row)).collect()
}
