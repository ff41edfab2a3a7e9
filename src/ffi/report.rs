//! `covol_report`.

use std::ffi::c_char;

use super::arguments::{
    self, create, fill, handle, handle_mut, index_base, output, put_text, text,
};
use super::guard::{self, guard, query};
use super::mesh::covol_mesh;
use super::options::{covol_options, resolve};
use super::spacing::covol_spacing;
use crate::Report;
use crate::error::bail;

/// The quality of a mesh at the time it was asked for.
pub struct covol_report(pub(super) Report);

/// Measures a mesh. `spacing` may be NULL; the hr figures need it. Free it with `covol_report_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_create(
    mesh: *const covol_mesh,
    spacing: *const covol_spacing,
    report: *mut *mut covol_report,
) -> i32 {
    unsafe { covol_report_create_with(mesh, spacing, std::ptr::null(), report) }
}

/// The same with the threads and the progress callback of `options`. The spacing keeps to h_min, h_max
/// and gradient, as it does in optimising.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_create_with(
    mesh: *const covol_mesh,
    spacing: *const covol_spacing,
    options: *const covol_options,
    report: *mut *mut covol_report,
) -> i32 {
    guard(|| unsafe {
        create("report", report, || {
            let spacing = spacing.as_ref().map(|spacing| &spacing.0);
            handle("mesh", mesh)?.0.report_with(spacing, &resolve(options)).map(covol_report)
        })
    })
}

/// Makes an independent copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_copy(
    report: *const covol_report,
    copy: *mut *mut covol_report,
) -> i32 {
    guard(|| unsafe {
        create("copy", copy, || Ok(covol_report(handle("report", report)?.0.clone())))
    })
}

/// Frees a report. NULL is harmless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_free(report: *mut covol_report) {
    unsafe { guard::free(report) }
}

/// Sets a copy of an earlier report beside this one in its text and its page.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_set_before(
    report: *mut covol_report,
    before: *const covol_report,
) -> i32 {
    guard(|| unsafe {
        let before = handle("before", before)?.0.clone();
        handle_mut("report", report)?.0.set_before(&before);
        Ok(())
    })
}

/// Writes the report as the extension of `path` says: .html for one self-contained page with a map
/// of `mesh`, .json, or else the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_write(
    report: *const covol_report,
    mesh: *const covol_mesh,
    path: *const c_char,
    options: *const covol_options,
) -> i32 {
    guard(|| unsafe {
        handle("report", report)?.0.write(
            &handle("mesh", mesh)?.0,
            arguments::path(path)?,
            &resolve(options),
        )
    })
}

/// One figure, such as "qd_min" or "poorly_staggered". docs/quality.md lists them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_get_figure(
    report: *const covol_report,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    query(|| unsafe {
        output("value", value)?.write(handle("report", report)?.0.figure(text("name", name)?)?);
        Ok(())
    })
}

/// One of the ten elements at which a metric such as "qd" or "hr" is worst; `rank` = `base` is the
/// worst of all. `position` holds `length` values and gets the element's coordinates. Past the
/// last element, `index` is base - 1 and the rest is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_get_worst(
    report: *const covol_report,
    metric: *const c_char,
    rank: i32,
    base: i32,
    index: *mut i32,
    value: *mut f64,
    length: i64,
    position: *mut f64,
) -> i32 {
    query(|| unsafe {
        let worst = handle("report", report)?.0.worst(text("metric", metric)?)?;
        if rank < index_base(base)? {
            bail!(Argument, name: "rank", "rank is {rank}, but ranks start at the index base, {base}");
        }
        let element = worst.get((rank - base) as usize);
        let (index, value) = (output("index", index)?, output("value", value)?);
        fill("position", position, length, element.map_or(&[], |element| &element.position), 0.0)?;
        index.write(element.map_or(-1, |element| element.index as i32) + base);
        value.write(element.map_or(0.0, |element| element.value));
        Ok(())
    })
}

/// A metric's histogram: `bins` equal bins from `low` to `high`, the end bins taking whatever lies
/// beyond. `counts` holds `length` values; pass 0 and NULL to ask for the rest first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_get_histogram(
    report: *const covol_report,
    metric: *const c_char,
    low: *mut f64,
    high: *mut f64,
    bins: *mut i64,
    length: i64,
    counts: *mut i64,
) -> i32 {
    query(|| unsafe {
        let histogram = handle("report", report)?.0.histogram(text("metric", metric)?)?;
        let (low, high, bins) = (output("low", low)?, output("high", high)?, output("bins", bins)?);
        if length != 0 || !counts.is_null() {
            let values: Vec<i64> = histogram.counts.iter().map(|&count| count as i64).collect();
            fill("counts", counts, length, &values, 0)?;
        }
        low.write(histogram.low);
        high.write(histogram.high);
        bins.write(histogram.counts.len() as i64);
        Ok(())
    })
}

/// The report in the `format` "table" or "json", with elements numbered from `base`. `needed` gets
/// its length with the final NUL. `buffer` holds `length` characters; pass 0 and NULL to ask first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn covol_report_get_text(
    report: *const covol_report,
    format: *const c_char,
    base: i32,
    needed: *mut i64,
    length: i64,
    buffer: *mut c_char,
) -> i32 {
    query(|| unsafe {
        let (report, base) = (&handle("report", report)?.0, index_base(base)? as usize);
        let mut written = String::new();
        match text("format", format)? {
            "table" => _ = report.write_table(&mut written, base),
            "json" => written = format!("{:#}\n", report.json(base)),
            other => {
                bail!(Argument, name: "format", "format is \"{other}\"; it must be \"table\" or \"json\"")
            }
        }
        put_text(written, needed, length, buffer)
    })
}
