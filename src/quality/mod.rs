//! The quality report: named figures, histograms and the worst elements.

mod counts;

mod metric;
mod render;

use crate::arrays;
use crate::context::Context;
use crate::error::{Code, Error, Result, bail, error};
use crate::mesh::Mesh;
use crate::spacing::{FittedSpacing, SHORT_EDGE};
use crate::topology::{Id, VertexId};

use metric::Summary;
pub use metric::{Element, Histogram};
pub(crate) use metric::{METRICS, ranked};

#[derive(Clone, Copy, Debug)]
enum Figure {
    Count(i64),
    Real(f64),
}

/// The quality of a mesh at the time it was asked for. Printing it gives a table.
#[derive(Clone, Debug)]
pub struct Report {
    /// The figures of the mesh as a whole.
    totals: Vec<(&'static str, Figure)>,
    summaries: Vec<Summary>,
    before: Option<Box<Report>>,
}

/// The `hr` figures need a spacing.
pub(crate) fn report(
    mesh: &Mesh,
    spacing: Option<&FittedSpacing>,
    context: &Context,
) -> Result<Report> {
    let pace = &context.pace("report");
    pace.reach(0.0)?;
    mesh.ensure_room_with_threads(arrays::ARRAY_BYTES + Mesh::COPY_BYTES, context)?;
    let valences = pace
        .collect(mesh.vertex_count(), |vertex| mesh.spokes(VertexId::new(vertex)).count() as f64)?;
    let mut totals = counts::totals(mesh, &valences, pace);
    let mut summaries = Vec::new();
    for (done, metric) in METRICS.iter().enumerate() {
        pace.reach((done + 1) as f64 / (METRICS.len() + 1) as f64)?;
        let values = match (metric.name, spacing) {
            ("hr", None) => continue,
            ("hr", Some(spacing)) => {
                let lengths = arrays::relative_lengths(mesh, spacing, pace)?;
                let short = lengths.iter().filter(|&&length| length < SHORT_EDGE).count();
                totals.push(("hr_short", Figure::Count(short as i64)));
                lengths
            }
            ("valence", _) => valences.clone(),
            (name, _) => arrays::paced_reals(mesh, name, pace)?.values,
        };
        summaries.push(metric.summarise(mesh, &values, pace));
    }
    pace.reach(1.0)?;
    Ok(Report { totals, summaries, before: None })
}

impl Report {
    fn named_figures(&self) -> impl Iterator<Item = (String, Figure)> + '_ {
        let totals = self.totals.iter().map(|&(name, figure)| (name.to_owned(), figure));
        totals.chain(self.summaries.iter().flat_map(|summary| {
            let statistics = summary.statistics().into_iter();
            statistics.map(|(suffix, figure)| (format!("{}_{suffix}", summary.metric.name), figure))
        }))
    }

    /// Sets an earlier report beside this one in the table, the JSON and the page.
    pub fn set_before(&mut self, before: &Self) {
        self.before = Some(Box::new(Self { before: None, ..before.clone() }));
    }

    /// The report that [`Report::set_before`] gave it.
    pub fn before(&self) -> Option<&Self> {
        self.before.as_deref()
    }

    /// Every figure, with its name.
    pub fn figures(&self) -> impl Iterator<Item = (String, f64)> + '_ {
        self.named_figures().map(|(name, figure)| (name, figure.value()))
    }

    /// The names of its `"figures"` or of its `"metrics"`.
    pub fn names(&self, kind: &str) -> Result<Vec<String>> {
        match kind {
            "figures" => Ok(self.figures().map(|figure| figure.0).collect()),
            "metrics" => {
                Ok(self.summaries.iter().map(|summary| summary.metric.name.into()).collect())
            }
            _ => Err(Error::unknown(
                Code::UnknownName,
                "kind of names",
                kind,
                ["figures", "metrics"],
            )),
        }
    }

    /// One figure, such as `"qd_min"` or `"poorly_staggered"`.
    pub fn figure(&self, name: &str) -> Result<f64> {
        let figures: Vec<_> = self.figures().collect();
        match figures.iter().find(|figure| figure.0 == name) {
            Some(figure) => Ok(figure.1),
            None => {
                Err(self.unknown("figure", name, figures.iter().map(|figure| figure.0.as_str())))
            }
        }
    }

    /// Up to ten elements at which a metric such as `"qd"` or `"hr"` is worst, worst first.
    pub fn worst(&self, metric: &str) -> Result<&[Element]> {
        let summary = self.summary(metric)?;
        if summary.worst.is_empty() && summary.count > 0 {
            bail!(
                Argument, name: metric,
                "metric \"{metric}\" has no worse or better; ask for \"qd\", \"qt\" or \"hr\""
            );
        }
        Ok(&summary.worst)
    }

    /// The elements that are furthest below a metric's ideal and furthest above it, if both are bad.
    pub(crate) fn ends(&self, metric: &str) -> Option<&[Vec<Element>; 2]> {
        Some(&self.summary(metric).ok()?.ends).filter(|ends| ends.iter().any(|end| !end.is_empty()))
    }

    /// The distribution of a metric.
    pub fn histogram(&self, metric: &str) -> Result<&Histogram> {
        Ok(&self.summary(metric)?.histogram)
    }

    /// Whether a metric has more than one value, here or in the earlier report. Without weights, the
    /// skew and the power have not.
    pub(crate) fn varies(&self, metric: &str) -> bool {
        self.summary(metric).is_ok_and(Summary::varies)
            || self.before().is_some_and(|before| before.varies(metric))
    }

    fn summary(&self, metric: &str) -> Result<&Summary> {
        let names = self.summaries.iter().map(|summary| summary.metric.name);
        let found = self.summaries.iter().find(|summary| summary.metric.name == metric);
        found.ok_or_else(|| self.unknown("metric", metric, names))
    }

    fn unknown<'a>(&self, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
        if name.starts_with("hr")
            && self.summaries.iter().all(|summary| summary.metric.name != "hr")
        {
            return error!(UnknownName, name: name, "{what} \"{name}\" needs a spacing; make the report with one");
        }
        Error::unknown(Code::UnknownName, what, name, known)
    }
}

impl Figure {
    fn value(self) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Real(real) => real,
        }
    }
}
