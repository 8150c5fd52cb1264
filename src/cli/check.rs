//! `applefs check`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::locate::{Located, child_path, locate, needs_all};
use super::output::{Progress, print, print_json};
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
    let view = View { layout: DEFAULT_LAYOUT, salvage: false, readable: false, ..view };
    let mut checker =
        Checker { findings: Findings::default(), progress: Progress::new(), is_printing: !json };
    let outcome = paths.iter().try_for_each(|path| match locate(path, view.clone()) {
        Ok(Located { tree, node, .. }) => checker.visit(&tree, &node, path),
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

struct Checker {
    findings: Findings,
    progress: Progress,
    is_printing: bool,
}

impl Checker {
    fn visit(&mut self, tree: &Tree, node: &Node, path: &Path) -> Result<(), Failure> {
        let mut children = self
            .examine(tree, node, path)
            .or_else(|failure| self.note(failure).map(|()| Vec::new()))?;
        if node.source_folder().is_some() {
            children.sort_by(|(first, _), (second, _)| first.cmp(second));
        }
        children
            .iter()
            .try_for_each(|(name, child)| self.visit(tree, child, &child_path(path, name)))
    }

    /// Checks one node, and gives its children.
    fn examine(
        &mut self,
        tree: &Tree,
        node: &Node,
        path: &Path,
    ) -> Result<Vec<(Vec<u8>, Node)>, Failure> {
        let mut read = Ok(());
        if node.content().is_some() {
            self.findings.files += 1;
            read = self.progress.copy(node, path, |_| Ok(()));
        }
        self.findings.archives += u64::from(node.format().is_some());
        let problems = describe::own_problems(node).at(path)?;
        if problems.is_empty() {
            read?;
            let unopened = |format| Unopened { path: path.to_string_lossy().into_owned(), format };
            self.findings.unopened.extend(tree.unopened_format(node).at(path)?.map(unopened));
        }
        for problem in problems {
            self.note(Failure::at(path, problem))?;
        }
        if node.is_folder() { tree.children(node).at(path) } else { Ok(Vec::new()) }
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
