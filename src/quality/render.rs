//! A report as a table or as JSON.

use std::fmt;

use serde_json::{Map, Value, json};

use super::metric::{Over, Summary};
use super::{Figure, Report};

/// The metrics whose worst elements the table lists, and how many of each.
const LISTED: [&str; 4] = ["qd", "qt", "dual_ratio", "hr"];
const LISTED_ELEMENTS: usize = 3;
/// The metrics whose histograms the table has.
const TABULATED: [&str; 5] = ["qd", "qt", "angle", "hr", "valence"];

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
    /// The earlier report, if there is one, and this one, each with its heading.
    fn stages(&self) -> Vec<(&'static str, &Self)> {
        self.before().map_or(vec![("", self)], |before| vec![("before", before), ("after", self)])
    }

    /// The totals, the statistics and the worst elements, each as rows under a row of headings.
    /// Elements are numbered from `base`.
    pub(crate) fn tables(&self, base: usize) -> [Vec<Vec<String>>; 3] {
        let stages = self.stages();
        let row = |first: &str, rest: &mut dyn Iterator<Item = String>| {
            std::iter::once(first.to_owned()).chain(rest).collect()
        };
        let mut totals = vec![row("totals", &mut stages.iter().map(|stage| stage.0.into()))];
        for (name, _) in &self.totals {
            let of = |report: &Self| {
                report.totals.iter().find(|total| total.0 == *name).map(|total| total.1.to_string())
            };
            totals.push(row(name, &mut stages.iter().map(|stage| of(stage.1).unwrap_or_default())));
        }

        let mut statistics =
            vec![row("metrics", &mut ["min", "mean", "max", "mad"].into_iter().map(String::from))];
        for name in self.summaries.iter().map(|summary| summary.metric.name) {
            for (stage, summary) in stages
                .iter()
                .filter_map(|(stage, report)| Some((stage, report.summary(name).ok()?)))
            {
                let figures =
                    &mut summary.statistics().into_iter().map(|(_, figure)| figure.to_string());
                statistics.extend(
                    (summary.count > 0).then(|| row(format!("{name} {stage}").trim_end(), figures)),
                );
            }
        }

        let axes = if self.summaries[0].worst[0].lonlat.is_some() {
            ["longitude", "latitude"]
        } else {
            ["x", "y"]
        };
        let mut worst = vec![row(
            "worst elements",
            &mut ["value", "element"].into_iter().chain(axes).map(String::from),
        )];
        for summary in self.summaries.iter().filter(|summary| LISTED.contains(&summary.metric.name))
        {
            for element in summary.worst.iter().take(LISTED_ELEMENTS) {
                let what = [
                    Figure::Real(element.value).to_string(),
                    format!("{} {}", summary.element_kind(), element.index + base),
                ];
                let place = element.lonlat.unwrap_or([element.position[0], element.position[1]]);
                let position = place.map(|x| format!("{:?}", x as f32));
                worst.push(row(summary.metric.name, &mut what.into_iter().chain(position)));
            }
        }
        [totals, statistics, worst]
    }

    /// A metric's histogram in at most ten rows, without the empty ones at either end.
    fn coarse_histogram(&self, metric: &str) -> Option<Vec<Vec<String>>> {
        let stages = self
            .stages()
            .into_iter()
            .filter_map(|(stage, report)| Some((stage, report.histogram(metric).ok()?)));
        let (own, (names, histograms)): (_, (Vec<_>, Vec<_>)) =
            (self.histogram(metric).ok()?, stages.unzip());
        let mut filled = (0..own.counts.len())
            .filter(|&bin| histograms.iter().any(|histogram| histogram.counts[bin] > 0));
        let first = filled.next()?;
        let end = filled.next_back().unwrap_or(first) + 1;
        let step = (end - first).div_ceil(10);
        let headings =
            names.into_iter().map(|stage| if stage.is_empty() { "count" } else { stage });
        let mut rows = vec![std::iter::once(metric).chain(headings).map(String::from).collect()];
        for from in (first..end).step_by(step) {
            let to = (from + step).min(end);
            let counts = histograms
                .iter()
                .map(|histogram| histogram.counts[from..to].iter().sum::<u64>().to_string());
            rows.push(
                std::iter::once(format!("{:.2} to {:.2}", own.edge(from), own.edge(to)))
                    .chain(counts)
                    .collect(),
            );
        }
        Some(rows)
    }

    /// The tables and histograms as text, with elements numbered from `base`.
    pub(crate) fn write_table(&self, out: &mut impl fmt::Write, base: usize) -> fmt::Result {
        let histograms = TABULATED.iter().filter_map(|metric| self.coarse_histogram(metric));
        for (index, rows) in self.tables(base).into_iter().chain(histograms).enumerate() {
            out.write_str(if index == 0 { "" } else { "\n" })?;
            for row in rows {
                let cells: String = row[1..].iter().map(|cell| format!(" {cell:>16}")).collect();
                writeln!(out, "{}", format!("{:<22}{cells}", row[0]).trim_end())?;
            }
        }
        Ok(())
    }

    /// One JSON object: every figure by name, then `worst` and `histograms` by metric, and any
    /// earlier report as `before`.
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
                json!({ "element": kind, "index": index, "value": element.value, "position": element.position, "lonlat": element.lonlat })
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
        object.extend(self.before().map(|before| ("before".into(), before.json(base))));
        object.into()
    }
}
