//! `applefs generate`.

use std::io::{self, Write};

use clap::builder::PossibleValue;
use clap::{Arg, Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::{Cli, Generated};
use crate::base::failure::Failure;

pub fn run(what: Generated) -> Result<(), Failure> {
    let completions = |shell: Shell| {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Cli::command(), "applefs", &mut script);
        Ok(script)
    };
    let text = match what {
        Generated::Man => man_page(),
        Generated::Bash => completions(Shell::Bash),
        Generated::Zsh => completions(Shell::Zsh),
        Generated::Fish => completions(Shell::Fish),
    };
    text.and_then(|text| io::stdout().write_all(&text)).map_err(Failure::output)
}

/// One page, with a section for each command.
fn man_page() -> io::Result<Vec<u8>> {
    let mut program = Cli::command()
        .disable_help_subcommand(true)
        .mut_subcommands(|command| command.mut_args(with_values_in_a_sentence));
    program.build();
    let man = Man::new(program.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    // A flag or a path that is hyphenated cannot be copied.
    writeln!(page, ".nr HY 0\n.nh\n.ad l")?;
    man.render_name_section(&mut page)?;
    writeln!(page, ".SH SYNOPSIS")?;
    for command in program.get_subcommands() {
        writeln!(page, "{}\n.br", usage(command))?;
    }
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;

    for command in program.get_subcommands() {
        let man = Man::new(command.clone());
        let mut section = Vec::new();
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        writeln!(
            page,
            ".SH \"APPLEFS {}\"\n{}",
            command.get_name().to_uppercase(),
            usage(command)
        )?;
        for line in String::from_utf8_lossy(&section).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    writeln!(
        page,
        ".SH \"EXIT STATUS\"\n{}",
        program.get_after_long_help().cloned().unwrap_or_default()
    )?;
    writeln!(
        page,
        ".SH \"FILE MANAGERS\"\napplefs-open PATH mounts PATH under ~/applefs, and shows it."
    )?;
    writeln!(
        page,
        ".SH \"SEE ALSO\"\ngetfattr(1), mount(8), and the manual in /usr/share/doc/applefs/docs, \
         which starts with guide.md."
    )?;
    Ok(page)
}

fn usage(command: &Command) -> String {
    command.clone().render_usage().to_string().replace("Usage: ", "")
}

/// Values that have no help of their own would otherwise take two lines each.
fn with_values_in_a_sentence(arg: Arg) -> Arg {
    let values = arg.get_possible_values();
    let shown = || values.iter().filter(|value| !value.is_hide_set());
    if !arg.get_action().takes_values()
        || values.is_empty()
        || shown().any(|value| value.get_help().is_some())
    {
        return arg;
    }
    let names: Vec<_> = shown().map(PossibleValue::get_name).collect();
    let help = arg.get_long_help().or(arg.get_help()).cloned().unwrap_or_default();
    arg.long_help(format!("{help}\n\nPossible values: {}", names.join(", ")))
        .hide_possible_values(true)
}
