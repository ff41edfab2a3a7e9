//! A progress bar and warnings, on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;

use covol::{Code, Options};
use indicatif::{ProgressBar, ProgressStyle};

const STEPS: u64 = 1000;

/// Clears the bar when it is dropped. The bar shows only on a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn attach(options: &mut Options) -> Self {
        let style = ProgressStyle::with_template("{msg:12} {wide_bar} {percent:>3}% {elapsed}");
        let bar = ProgressBar::new(STEPS).with_style(style.expect("the template is well formed"));
        let (for_progress, for_warnings) = (bar.clone(), bar.clone());
        options
            .set_progress(move |stage, fraction| {
                for_progress.set_position((fraction * STEPS as f64) as u64);
                for_progress.set_message(stage.to_owned());
                ControlFlow::Continue(())
            })
            .set_warning_handler(move |warning| {
                let file = warning.place.file.as_ref().map(|file| file.display().to_string());
                let file = file.filter(|file| !warning.message.contains(file));
                let text = file.map_or(String::new(), |file| file + ": ") + &warning.message;
                for_warnings.suspend(|| tell("warning", &text, Some(warning.code)))
            });
        Self(bar)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// A standard error that is full or closed is no reason to stop.
pub fn tell(level: &str, message: &dyn Display, code: Option<Code>) {
    let code = code.map_or(String::new(), |code| format!(" [{}]", code.name()));
    _ = writeln!(io::stderr(), "{level}: {message}{code}");
}
