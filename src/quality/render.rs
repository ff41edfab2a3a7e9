//! A report as a table or as JSON.

use std::fmt;

use serde_json::{Map, Value, json};

use super::metric::{Over, Summary};
use super::{Figure, Report};

/// The metrics whose worst elements the table lists, and how many of each.
const LISTED: [&str; 4] = ["qd", "qt", "dual_ratio", "hr"];
const LISTED_ELEMENTS: usize = 3;

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::Count(count) => count.to_string(),
            Self::Real(real) if real == 0.0 || (1e-3..1e5).contains(&real.abs()) => {
                format!("{real:.5}")
            }
            Self::Real(real) => format!("{real:.4e}"),
        })
    }
}

impl From<Figure> for Value {
    fn from(figure: Figure) -> Self {
        match figure {
            Figure::Count(count) => count.into(),
            Figure::Real(real) => real.into(),
        }
    }
}

impl Summary {
    fn element_kind(&self) -> &'static str {
        match self.metric.over {
            Over::Triangles | Over::Corners => "triangle",
            Over::Edges | Over::InnerEdges => "edge",
            Over::Vertices => "vertex",
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_table(f, 0)
    }
}

impl Report {
    /// The table, with elements numbered from `base`.
    pub(crate) fn write_table(&self, out: &mut impl fmt::Write, base: usize) -> fmt::Result {
        for (name, figure) in &self.totals {
            writeln!(out, "{name:<18}{figure:>13}")?;
        }
        writeln!(out, "\n{:<18}{:>13}{:>13}{:>13}{:>13}", "", "min", "mean", "max", "mad")?;
        for summary in self.summaries.iter().filter(|summary| summary.count > 0) {
            let [min, mean, max, mad] = summary.statistics().map(|(_, figure)| figure);
            writeln!(out, "{:<18}{min:>13}{mean:>13}{max:>13}{mad:>13}", summary.metric.name)?;
        }
        writeln!(out, "\nworst elements")?;
        for summary in self.summaries.iter().filter(|summary| LISTED.contains(&summary.metric.name))
        {
            for element in summary.worst.iter().take(LISTED_ELEMENTS) {
                let position: Vec<String> =
                    element.position.iter().map(|&x| format!("{:?}", x as f32)).collect();
                writeln!(
                    out,
                    "{:<18}{:>13}  {} {} at ({})",
                    summary.metric.name,
                    Figure::Real(element.value),
                    summary.element_kind(),
                    element.index + base,
                    position.join(", ")
                )?;
            }
        }
        Ok(())
    }

    /// One JSON object: every figure by name, then `worst` and `histograms` by metric.
    /// A figure over no elements is `null`.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.json(0))
    }

    pub(crate) fn json(&self, base: usize) -> Value {
        let mut object: Map<_, _> =
            self.named_figures().map(|(name, figure)| (name, figure.into())).collect();
        let (mut worst, mut histograms) = (Map::new(), Map::new());
        for summary in &self.summaries {
            let (name, histogram) = (summary.metric.name, &summary.histogram);
            let elements = summary.worst.iter().map(|element| {
                let (index, kind) = (element.index + base, summary.element_kind());
                json!({ "element": kind, "index": index, "value": element.value, "position": element.position })
            });
            if elements.len() > 0 {
                worst.insert(name.into(), elements.collect());
            }
            let bins =
                json!({ "low": histogram.low, "high": histogram.high, "counts": histogram.counts });
            histograms.insert(name.into(), bins);
        }
        object.insert("worst".into(), worst.into());
        object.insert("histograms".into(), histograms.into());
        object.into()
    }
}
