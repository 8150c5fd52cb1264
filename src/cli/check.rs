//! `applefs check`.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::locate::{Located, child_path, locate};
use super::output::{Progress, print, print_json};
use crate::base::failure::{At, Failure};
use crate::base::text::printable;
use crate::tree::{Layout, Node, Tree, View};

#[derive(Default, Serialize)]
struct Findings {
    files: u64,
    archives: u64,
    problems: Vec<Finding>,
}

#[derive(Serialize)]
struct Finding {
    path: String,
    problem: String,
}

pub fn run(paths: &[PathBuf], view: View, json: bool) -> Result<(), Failure> {
    // Nothing may be left out or let off.
    let view = View { layout: Layout::NamedFork, salvage: false, ..view };
    let mut checker =
        Checker { findings: Findings::default(), progress: Progress::new(), is_printing: !json };
    let outcome = paths.iter().try_for_each(|path| match locate(path, view.clone()) {
        Ok(Located { tree, node, .. }) => checker.visit(&tree, &node, path),
        Err(failure) => checker.note(failure),
    });
    let Checker { findings, progress, .. } = checker;
    drop(progress);
    let outcome =
        outcome.and_then(|()| if json { print_json(&findings) } else { print_total(&findings) });
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) if !findings.problems.is_empty() => {
            Err(Failure::Reported)
        }
        outcome => outcome,
    }
}

fn print_total(findings: &Findings) -> Result<(), Failure> {
    let count =
        |number: u64, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let (files, archives) = (count(findings.files, "file"), count(findings.archives, "archive"));
    let verdict = match findings.problems.len() {
        0 => "all sound".to_owned(),
        problems => count(problems as u64, "problem"),
    };
    print(|output| writeln!(output, "Checked {files} and {archives}: {verdict}."))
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
        if node.is_source_folder() {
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
            read = self.progress.copy(tree.store(), node, path, |_| Ok(()));
        }
        self.findings.archives += u64::from(node.format().is_some());
        let problems = tree.own_problems(node).at(path)?;
        if problems.is_empty() {
            read?;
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
