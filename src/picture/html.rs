//! The report as one web page that needs no other file.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::colour::{BLUE, GREY};
use super::{escaped, map, overlays, places, png, viewer};
use crate::checklist::Verdict;
use crate::context::Context;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::quality::{Histogram, Report};

const CHARTED: [&str; 8] =
    ["qd", "qt", "angle", "hr", "dual_ratio", "skew", "relative_power", "valence"];

pub(crate) fn page(
    report: &Report,
    mesh: &Mesh,
    settings: &Settings,
    context: &Context,
) -> Result<String> {
    let (pace, style) = (&context.pace("picture"), include_str!("page.css"));
    let title = escaped(settings.title.as_deref().unwrap_or("Grid quality"));
    let mut plain = settings.clone();
    plain.title = None;
    let overlays = overlays::of(mesh, settings, pace)?;
    let image =
        BASE64_STANDARD.encode(png::encode(&map::draw(mesh, &overlays, &plain, pace)?, pace)?);
    let image = format!(r#"<img alt="Map of the grid" src="data:image/png;base64,{image}">"#);
    let places = places::all(report, mesh, settings, context)?;
    let (viewer, is_whole) = viewer::section(mesh, &places, &overlays, settings, pace)?;
    let still = match is_whole {
        true => format!("<noscript>{image}</noscript>"),
        false => format!(
            "{image}<p>The mesh is too large for a page, so the map below has only the cells round the listed places.</p>"
        ),
    };

    let verdicts = verdicts(report, &places)?;
    let key = match report.before() {
        Some(_) => format!(
            r#"<span style="color:{GREY}">■</span> before, <span style="color:{BLUE}">■</span> after. "#
        ),
        None => String::new(),
    };
    let charts: String = CHARTED.iter().filter_map(|metric| chart(report, metric)).collect();
    let tables: String = report.tables(0).iter().map(|rows| table(rows)).collect();
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width\"><title>{title}</title><style>{style}</style></head>\n\
         <body><h1>{title}</h1>\n{verdicts}{still}\n{viewer}<h2>Distributions</h2><p>{key}Counts are on a logarithmic scale.</p>\n\
         <div class=\"charts\">{charts}</div>\n<h2>Figures</h2>\n{tables}</body></html>\n"
    ))
}

/// What the reader must know first.
fn verdicts(report: &Report, groups: &[places::Group]) -> Result<String> {
    let flawed = report.figure("poorly_staggered")?;
    let own = match flawed > 0.0 {
        true => (Verdict::Doubtful, format!("{flawed} triangle(s) do not hold their dual vertex.")),
        false => (Verdict::Met, "Every triangle holds its dual vertex.".into()),
    };
    let all =
        groups.iter().filter_map(|group| Some((group.verdict?, group.note.clone()))).chain([own]);
    Ok(all
        .map(|(verdict, text)| {
            format!(
                "<p class=\"verdict {}\" role=\"status\">{}</p>\n",
                verdict.name(),
                escaped(&text)
            )
        })
        .collect())
}

fn table(rows: &[Vec<String>]) -> String {
    let row = |(index, cells): (usize, &Vec<String>)| {
        let tag = if index == 0 { "th" } else { "td" };
        let meaning = places::meaning(cells[0].split(' ').next().unwrap_or_default());
        let cells = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)));
        format!(
            "<tr>{}<td class=\"note\">{}</td></tr>\n",
            String::from_iter(cells),
            escaped(&meaning)
        )
    };
    format!(
        "<div class=\"table\"><table>{}</table></div>\n",
        rows.iter().enumerate().map(row).collect::<String>()
    )
}

fn chart(report: &Report, metric: &str) -> Option<String> {
    let after = report.histogram(metric).ok().filter(|_| report.varies(metric))?;
    let before = report.before().and_then(|before| before.histogram(metric).ok());
    let series: Vec<(&Histogram, _)> =
        before.map(|before| (before, GREY)).into_iter().chain([(after, BLUE)]).collect();
    let mut filled = (0..after.counts.len())
        .filter(|&bin| series.iter().any(|(histogram, _)| histogram.counts[bin] > 0));
    let first = filled.next()?;
    let bins = first..filled.next_back().unwrap_or(first) + 1;
    let most = series.iter().flat_map(|(histogram, _)| &histogram.counts).copied().max()?;

    let (step, rise) = (240.0 / bins.len() as f64, 100.0 / libm::log1p(most as f64));
    let mut svg = String::new();
    for (histogram, colour) in series {
        let bar =
            |&count: &u64| format!("V{:.1}h{step:.3}", 115.0 - rise * libm::log1p(count as f64));
        let bars: String = histogram.counts[bins.clone()].iter().map(bar).collect();
        svg += &format!(r#"<path d="M5 115{bars}V115Z" fill="{colour}" fill-opacity="0.55"/>"#);
    }
    let meaning = escaped(&places::meaning(metric));
    let [low, high] = [bins.start, bins.end].map(|bin| after.edge(bin));
    Some(format!(
        "<figure><figcaption>{metric} <span class=\"note\">{meaning}</span></figcaption><svg viewBox=\"0 0 250 135\" role=\"img\" aria-label=\"Histogram of {metric}\">{svg}\
         <text x=\"5\" y=\"10\">{most}</text><text x=\"5\" y=\"130\">{low:.2}</text>\
         <text x=\"245\" y=\"130\" text-anchor=\"end\">{high:.2}</text></svg></figure>\n"
    ))
}
