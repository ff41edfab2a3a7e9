//! A checklist as a table, as JSON, and as warnings.

use std::fmt;

use serde_json::json;

use super::{Checklist, Requirement, Verdict};
use crate::context::Context;
use crate::error::warning;
use crate::geometry::Point;

impl Verdict {
    /// Its name in tables: `met`, `doubtful` or `failed`.
    pub fn name(self) -> &'static str {
        ["met", "doubtful", "failed"][self as usize]
    }
}

fn number(value: f64) -> String {
    match value.abs() {
        _ if value.fract() == 0.0 => format!("{value}"),
        ..1e-3 => format!("{value:.0e}"),
        _ => format!("{value:.3}"),
    }
}

fn place([x, y]: [f64; 2]) -> String {
    Point::new(x, y).to_string()
}

impl Requirement {
    fn bound(&self) -> String {
        format!("{} {}", if self.is_upper_limit { "<=" } else { ">=" }, number(self.limit))
    }

    fn finding(&self) -> String {
        let at =
            self.position.map_or_else(String::new, |position| format!(", at {}", place(position)));
        format!(
            "{}, {}, is {} and should be {}{at}",
            self.name,
            self.meaning,
            number(self.figure),
            self.bound()
        )
    }
}

impl Checklist {
    /// A sentence for each requirement that is not met, and where it is worst.
    pub(crate) fn findings(&self) -> impl Iterator<Item = (String, Option<[f64; 2]>)> {
        self.requirements.iter().filter(|requirement| requirement.verdict != Verdict::Met).map(
            |requirement| {
                let outcome = if requirement.verdict == Verdict::Failed {
                    "would fail"
                } else {
                    "may do badly"
                };
                let finding = format!("{} {outcome}: {}", self.model.word(), requirement.finding());
                (finding, requirement.position)
            },
        )
    }

    pub(crate) fn warn(&self, context: &Context) {
        self.findings().for_each(|(finding, position)| {
            context.warn(warning!(UnfitForModel, at: position, "{finding}"))
        });
    }

    /// The checklist as one JSON object.
    pub fn to_json(&self) -> String {
        self.json(0)
    }

    pub(crate) fn json(&self, base: usize) -> String {
        let row = |row: &Requirement| {
            json!({
                "name": row.name, "meaning": row.meaning, "figure": row.figure, "limit": row.limit,
                "is_upper_limit": row.is_upper_limit, "verdict": row.verdict.name(), "position": row.position,
            })
        };
        let step = self.time_step.map(|step| json!({
            "seconds": step.seconds, "ends": step.ends.map(|end| end + base), "position": step.position,
            "length": step.length, "depth": step.depth,
        }));
        let rows = Vec::from_iter(self.requirements.iter().map(row));
        format!(
            "{:#}",
            json!({"model": self.model.word(), "verdict": self.verdict().name(), "requirements": rows, "time_step": step})
        )
    }

    pub(crate) fn write_table(&self, out: &mut impl fmt::Write, base: usize) -> fmt::Result {
        writeln!(
            out,
            "{:<23}{:>10}{:>11}  {:<10}worst at",
            "requirement", "figure", "limit", "verdict"
        )?;
        for row in &self.requirements {
            let (figure, at) = (number(row.figure), row.position.map(place).unwrap_or_default());
            let line = format!(
                "{:<23}{figure:>10}{:>11}  {:<10}{at}",
                row.name,
                row.bound(),
                row.verdict.name()
            );
            writeln!(out, "{}", line.trim_end())?;
        }
        match self.time_step {
            None => writeln!(out, "\nThe mesh has no water, so there is no time step.")?,
            Some(step) => writeln!(
                out,
                "\nThe longest stable time step for long waves is {} s. It is set by the edge from vertex {} to {} \
                 at {}, which is {} m long and {} m deep.",
                number(step.seconds),
                step.ends[0] + base,
                step.ends[1] + base,
                place(step.position),
                number(step.length),
                number(step.depth)
            )?,
        }
        self.findings().try_for_each(|(finding, _)| writeln!(out, "{finding}"))
    }
}

impl fmt::Display for Checklist {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_table(f, 0)
    }
}
