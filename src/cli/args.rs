//! The one definition of the commands and flags. Help, the man page and completions come from it.

use std::path::PathBuf;

use clap::{ArgAction, Parser, Subcommand, ValueEnum, ValueHint};

use crate::mount::MountRequest;
use crate::tree::View;

/// Show Apple II and classic Mac archives and disks as folders, with both forks and all attributes
///
/// To start, run 'applefs mount --all --readable ~/downloads ~/apple', and look in ~/apple.
///
/// applefs opens Binary II, AppleSingle, AppleDouble, NuFX (ShrinkIt), MacBinary, BinHex, ZIP and
/// MIME, nested in any way. It never writes to what it reads.
///
/// With --all it also opens StuffIt, Compact Pro, PackIt, ACU, tar, gzip, compress, Squeeze, BinSCII,
/// uuencode and mbox, and images of DOS, ProDOS, Pascal, CP/M, MFS and HFS disks. A path that leads
/// into one of those needs no flag. --all also reads the forks and types that NuLib2, Basilisk II,
/// Netatalk, Synology and applefs itself leave on disk.
///
/// With --readable it adds text, pictures, sounds and resources that Linux programs can open.
///
/// An Apple file has a data fork, a type, and perhaps a resource fork. The data fork is shown as a
/// file, and the resource fork as NAME/..namedfork/rsrc. The type and other attributes are xattrs,
/// which getfattr -d shows. --layout shows them as an emulator or a real machine needs them.
#[derive(Parser)]
#[command(name = "applefs", version, max_term_width = 100)]
#[command(
    after_long_help = "Exit status is 0 for success, 1 for failure or damage found, and 2 for wrong usage."
)]
pub struct Cli {
    /// Log more; repeat for more still. RUST_LOG overrides it
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,

    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show a folder or an archive at a mount point, read-only
    ///
    /// Returns once the mount answers, and leaves a daemon behind. The daemon logs to
    /// ~/.local/state/applefs/applefs.log.
    Mount(MountRequest),

    /// End a mount, or clear one whose daemon was killed
    #[command(alias = "umount")]
    Unmount {
        /// The mount to end
        #[arg(value_hint = ValueHint::DirPath)]
        mountpoint: PathBuf,
    },

    /// List mounts with their source, process id and cache figures
    Status {
        /// Only this mount
        #[arg(value_hint = ValueHint::DirPath)]
        mountpoint: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },

    /// Print a catalogue: name, type, aux type, both forks' sizes, date and lock
    ///
    /// A star marks a locked file. For a Mac file, AUX is its creator. Given several paths, it lists
    /// the files first, and then each folder or archive under its path.
    Ls {
        /// Folders, archives or files; they may lead into archives
        #[arg(default_value = ".", value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Go into folders and nested archives
        #[arg(short = 'R', long)]
        recursive: bool,
        /// Accepted as ls(1) has it; a catalogue is always long
        #[arg(short)]
        long: bool,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        view: View,
    },

    /// Print everything recorded about one file or archive
    Info {
        /// A file or archive; it may lead into archives
        path: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        view: View,
    },

    /// Write a fork's bytes to standard output
    Cat {
        /// A file for its data fork, or FILE/..namedfork/rsrc for its resource fork
        path: PathBuf,
        #[command(flatten)]
        view: View,
    },

    /// Read and verify everything, and name each problem
    Check {
        /// Folders, archives or files; they may lead into archives
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        view: View,
    },

    /// Copy the tree under PATH into DESTINATION, with dates and xattrs
    Extract {
        /// A folder, archive or file; it may lead into archives
        path: PathBuf,
        /// A folder, which is made if it is missing
        #[arg(value_hint = ValueHint::DirPath)]
        destination: PathBuf,
        /// Replace files that are already there
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        view: View,
    },

    /// Print the man page or a shell's completions
    Generate {
        /// What to print
        what: Generated,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }
}
