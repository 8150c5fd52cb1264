//! The `applefs` program.

fn main() -> std::process::ExitCode {
    applefs::run(std::env::args_os())
}
