//! A set of facts, and its form as text.
//!
//! Most facts hold for several commands in several views, so each is written once, below a heading
//! such as `[extract mount: files namedfork]` that says where it holds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Sighting {
    fact: String,
    command: String,
    view: String,
}

#[derive(Default)]
pub struct Record(BTreeSet<Sighting>);

impl Record {
    pub fn add(&mut self, command: &str, view: &str, fact: &str) {
        self.0.insert(Sighting { fact: fact.into(), command: command.into(), view: view.into() });
    }

    pub fn parse(text: &str) -> Self {
        let mut record = Self::default();
        for section in text.split_terminator("\n\n") {
            let (heading, facts) = section.split_once('\n').unwrap();
            let (commands, views) = heading.trim_matches(['[', ']']).split_once(": ").unwrap();
            for command in commands.split(' ') {
                for view in views.split(' ') {
                    facts.lines().for_each(|fact| record.add(command, view, fact));
                }
            }
        }
        record
    }

    /// A line for each fact that only one of the two has, with those about one path together.
    pub fn differences(&self, new: &Self) -> String {
        let mut lines = Vec::new();
        for (sign, has, lacks) in [('-', self, new), ('+', new, self)] {
            for (heading, facts) in Self(&has.0 - &lacks.0).sections() {
                lines.extend(facts.iter().map(|fact| format!("{sign} {fact}  {heading}\n")));
            }
        }
        lines.sort_by(|first, second| first[1..].cmp(&second[1..]));
        lines.concat()
    }

    fn sections(&self) -> BTreeMap<String, Vec<&str>> {
        let mut views_of: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for Sighting { fact, command, view } in &self.0 {
            views_of.entry((&**fact, &**command)).or_default().push(view);
        }
        let mut commands_of: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for ((fact, command), views) in views_of {
            commands_of.entry((fact, views.join(" "))).or_default().push(command);
        }
        let mut sections: BTreeMap<_, Vec<&str>> = BTreeMap::new();
        for ((fact, views), commands) in commands_of {
            sections.entry(format!("[{}: {views}]", commands.join(" "))).or_default().push(fact);
        }
        sections
    }
}

impl Display for Record {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sections = self.sections().into_iter();
        let texts: Vec<_> =
            sections.map(|(heading, facts)| format!("{heading}\n{}\n", facts.join("\n"))).collect();
        formatter.write_str(&texts.join("\n"))
    }
}
