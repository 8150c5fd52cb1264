//! `applefs check`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::locate::{Located, locate, needs_all};
use super::output::{Meter, Progress, print, print_json};
use super::walk::{self, Child, Children, Turnstile, Visit, Visitor, Walk};
use crate::base::error::Problem;
use crate::base::failure::{At, Failure};
use crate::base::text::printable;
use crate::convention::DEFAULT_LAYOUT;
use crate::tree::{Node, Tree, View, describe};

#[derive(Default, Serialize)]
struct Findings {
    files: u64,
    archives: u64,
    problems: Vec<Finding>,
    unopened: Vec<Unopened>,
}

/// An archive or a disk that stayed a file, so that nothing in it was verified.
#[derive(Serialize)]
struct Unopened {
    path: String,
    format: &'static str,
}

#[derive(Serialize)]
struct Finding {
    path: String,
    problem: String,
}

pub fn run(paths: &[PathBuf], view: View, json: bool) -> Result<(), Failure> {
    // Nothing may be left out or let off.
    let view =
        View { layout: DEFAULT_LAYOUT, salvage: false, readable: false, mac_names: false, ..view };
    let mut checker =
        Checker { findings: Findings::default(), progress: Progress::new(), is_printing: !json };
    let width = walk::width();
    let outcome = paths.iter().try_for_each(|path| match locate(path, view.clone()) {
        Ok(Located { tree, node, .. }) => checker.check(&tree, node, path, width),
        Err(failure) => checker.note(failure),
    });
    let Checker { findings, progress, .. } = checker;
    drop(progress);
    let outcome = outcome
        .and_then(|()| if json { print_json(&findings) } else { print_total(&findings, &view) });
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) if !findings.problems.is_empty() => {
            Err(Failure::Reported)
        }
        outcome => outcome,
    }
}

fn print_total(findings: &Findings, view: &View) -> Result<(), Failure> {
    let count =
        |number: u64, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let (files, archives) = (count(findings.files, "file"), count(findings.archives, "archive"));
    let verdict = match findings.problems.len() {
        0 if findings.unopened.is_empty() => "all sound".to_owned(),
        0 => "no problem in what was opened".to_owned(),
        problems => count(problems as u64, "problem"),
    };
    let mut unopened = BTreeMap::new();
    findings.unopened.iter().for_each(|file| *unopened.entry(file.format).or_default() += 1);
    let openable: Vec<_> =
        unopened.keys().copied().filter(|title| needs_all(view, title)).collect();
    let advice = match openable.len() {
        0 => String::new(),
        _ => format!(" --all opens {}.", openable.join(", ")),
    };
    let unopened: Vec<_> = unopened
        .iter()
        .map(|(format, &files)| format!("{format} ({})", count(files, "file")))
        .collect();
    print(|output| {
        if !unopened.is_empty() {
            writeln!(output, "Not opened, and so not verified: {}.{advice}", unopened.join(", "))?;
        }
        writeln!(output, "Checked {files} and {archives}: {verdict}.")
    })
}

/// Reads each file to its end.
struct Examiner<'a> {
    tree: &'a Tree,
    meter: Meter,
}

struct Examined {
    problems: Vec<Problem>,
    unopened_format: Option<&'static str>,
}

impl Examiner<'_> {
    fn examine(&self, node: &Node, path: &Path) -> Result<Examined, Failure> {
        // This comes first, while the start of the fork is still at hand from listing it.
        let unopened_format = self.tree.unopened_format(node);
        let read = node.content().map_or(Ok(()), |_| self.meter.pour(node, path, |_| Ok(())));
        let problems = describe::own_problems(node).at(path)?;
        let unopened_format =
            if problems.is_empty() { read.and(unopened_format.at(path))? } else { None };
        Ok(Examined { problems, unopened_format })
    }
}

type Outcome = Result<Examined, Failure>;

impl Visitor for Examiner<'_> {
    type Setting = ();
    type Prepared = Outcome;

    const SORTS_SOURCE: bool = true;
    const BATCH_LEN: usize = 24;

    fn prepare(&self, Child { node, path, .. }: &Child, (): &()) -> (Outcome, Option<()>) {
        let outcome = self.examine(node, path);
        let goes_inside = node.is_folder() && outcome.is_ok();
        (outcome, goes_inside.then_some(()))
    }
}

struct Checker {
    findings: Findings,
    progress: Progress,
    is_printing: bool,
}

impl Checker {
    fn check(&mut self, tree: &Tree, node: Node, path: &Path, width: usize) -> Result<(), Failure> {
        let visitor = &Examiner { tree, meter: self.progress.meter() };
        let top = Child { name: Vec::new(), node, path: path.to_owned() };
        Walk { tree, visitor, width }
            .over(vec![top], (), |children, turnstile| self.record_all(children, turnstile))
    }

    fn record_all(
        &mut self,
        children: Children<Outcome>,
        turnstile: &mut Turnstile<'_, Outcome>,
    ) -> Result<(), Failure> {
        let listed =
            children.for_each(turnstile, |Visit { child, prepared, children }, turnstile| {
                self.record(&child, prepared)?;
                self.record_all(children, turnstile)
            })?;
        listed.or_else(|failure| self.note(failure))
    }

    fn record(
        &mut self,
        Child { node, path, .. }: &Child,
        outcome: Outcome,
    ) -> Result<(), Failure> {
        self.findings.files += u64::from(node.content().is_some());
        self.findings.archives += u64::from(node.format().is_some());
        let Examined { problems, unopened_format } = match outcome {
            Ok(examined) => examined,
            Err(failure) => return self.note(failure),
        };
        let unopened = |format| Unopened { path: path.to_string_lossy().into_owned(), format };
        self.findings.unopened.extend(unopened_format.map(unopened));
        problems.into_iter().try_for_each(|problem| self.note(Failure::at(path, problem)))
    }

    /// Records a failure that is about a path. Any other ends the command.
    fn note(&mut self, failure: Failure) -> Result<(), Failure> {
        let line = failure.to_string();
        let Failure::At { path, cause } = failure else {
            return Err(failure);
        };
        self.findings
            .problems
            .push(Finding { path: path.to_string_lossy().into_owned(), problem: cause });
        if self.is_printing {
            self.progress.aside(|| print(|output| writeln!(output, "{}", printable(&line))))?;
        }
        Ok(())
    }
}
