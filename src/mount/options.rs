//! What to mount and how, from flags and from `-o`.

use std::path::PathBuf;

use clap::Args;
use fuser::SessionACL;

use super::confinement::Confinement;
use crate::base::failure::Failure;
use crate::base::limits::MAX_DEPTH;
use crate::base::text::printable;
use crate::convention::{LAYOUTS, Layout, layout_named};
use crate::fuse::Ownership;
use crate::tree::View;

/// Options that mount(8), fstab and systemd pass to every file system, and that mean nothing to
/// one that is always read-only, `nodev` and `nosuid`.
const IGNORED: &[&str] = &[
    "",
    "_netdev",
    "async",
    "atime",
    "auto",
    "comment",
    "default_permissions",
    "defaults",
    "dev",
    "diratime",
    "dirsync",
    "group",
    "iversion",
    "lazytime",
    "loud",
    "mand",
    "noatime",
    "noauto",
    "nodev",
    "nodiratime",
    "nofail",
    "noiversion",
    "nolazytime",
    "nomand",
    "norelatime",
    "nostrictatime",
    "nosuid",
    "nouser",
    "owner",
    "relatime",
    "ro",
    "rw",
    "silent",
    "strictatime",
    "subtype",
    "suid",
    "sync",
    "user",
    "users",
];

#[derive(Args, Debug)]
pub struct MountRequest {
    /// A folder, or one archive
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    pub source: PathBuf,

    /// Where to show it; made if missing, and then removed afterwards [default: SOURCE.applefs]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    pub mountpoint: Option<PathBuf>,

    /// Stay in the foreground and log to standard error
    #[arg(short, long)]
    pub foreground: bool,

    /// Mount options, separated by commas
    ///
    /// allow_other lets other users in, with the permissions that they have in SOURCE, and allow_root
    /// lets only root in. uid=N, gid=N, fmask=OCTAL, dmask=OCTAL and umask=OCTAL replace SOURCE's
    /// owners and permissions.
    ///
    /// Each flag below is also an option, as in all,readable,layout=naps,formats=no-zip:no-disks.
    /// noexec, nosymfollow, nonempty, SELinux contexts and the generic options of mount(8) are accepted.
    #[arg(short, value_name = "OPTIONS")]
    pub options: Vec<String>,

    /// Memory for decoded headers and data, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", default_value = "128M", value_parser = parse_size)]
    pub cache_size: u64,

    #[command(flatten)]
    pub view: View,
}

/// What only `-o` can say.
#[derive(Debug, Default)]
pub struct Options {
    pub audience: SessionACL,
    pub ownership: Ownership,
    pub no_exec: bool,
    pub confinement: Confinement,
    /// Whether the user knows that the mount point has files in it.
    pub expects_files: bool,
    /// Whether unknown options are let pass, as `mount -s` asks.
    is_sloppy: bool,
}

/// Splits at each comma that is not in a quoted value, as that of `context="s0:c1,c2"` is.
fn split_options(list: &str) -> Vec<&str> {
    let (mut options, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, character) in list.char_indices() {
        match character {
            '"' => {
                is_quoted = !is_quoted && list[..at].ends_with('=') && list[at + 1..].contains('"')
            }
            ',' if !is_quoted => {
                options.push(&list[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    options.push(&list[start..]);
    options
}

fn parse_size(text: &str) -> Result<u64, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let size = shift.and_then(|shift| digits.parse::<u64>().ok()?.checked_mul(1 << shift));
    size.ok_or_else(|| "expected a size such as 4096, 512K, 128M or 1G".to_owned())
}

impl MountRequest {
    /// Applies each `-o` option that is also a flag, and returns the rest.
    pub fn take_options(&mut self) -> Result<Options, Failure> {
        let all = self.options.join(",");
        let all = split_options(&all);
        let mut options = Options { is_sloppy: all.contains(&"sloppy"), ..Options::default() };
        let mut is_in_formats = false;
        for option in all {
            // The flag's own list has commas, so `formats=zip,nufx` is what people will write.
            if is_in_formats && let Ok(format) = format_named(option) {
                self.view.formats.push(format);
                continue;
            }
            is_in_formats = option.starts_with("formats=");
            self.apply(option, &mut options).map_err(|cause| {
                Failure::Usage(printable(&format!("mount option '{option}': {cause}")).into_owned())
            })?;
        }
        Ok(options)
    }

    fn apply(&mut self, option: &str, options: &mut Options) -> Result<(), String> {
        let (name, value) =
            option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
        let required = || value.ok_or_else(|| format!("needs a value, as in {name}=VALUE"));
        let id = || {
            required()?
                .parse::<u32>()
                .ok()
                .filter(|&id| id != u32::MAX)
                .ok_or("expected a number".to_owned())
        };
        let mask = || {
            u16::from_str_radix(required()?, 8)
                .ok()
                .filter(|&mask| mask <= 0o777)
                .ok_or("expected an octal mask such as 022".to_owned())
        };
        let switch = || value.map_or(Ok(true), |_| Err("takes no value".to_owned()));
        let ownership = &mut options.ownership;
        match name.replace('-', "_").as_str() {
            "layout" => self.view.layout = layout(required()?)?,
            "depth" => {
                let depth = required()?.parse().ok().filter(|&depth| depth <= MAX_DEPTH);
                self.view.depth = depth.ok_or(format!("expected a number up to {MAX_DEPTH}"))?;
            }
            "formats" => {
                self.view.formats =
                    required()?.split([':', '+']).map(format_named).collect::<Result<_, _>>()?
            }
            "encoding" => self.view.encoding = Some(required()?.parse()?),
            "mac_names" => self.view.mac_names = switch()?,
            "archives_only" => self.view.archives_only = switch()?,
            "all" => self.view.all = switch()?,
            "readable" => self.view.readable = switch()?,
            "salvage" => self.view.salvage = switch()?,
            "cache_size" => self.cache_size = parse_size(required()?)?,
            "allow_other" => options.audience = switch().map(|_| SessionACL::All)?,
            "allow_root" => options.audience = switch().map(|_| SessionACL::RootAndOwner)?,
            "nonempty" => options.expects_files = true,
            "exec" | "noexec" => options.no_exec = switch()? && name == "noexec",
            "symfollow" | "nosymfollow" => {
                options.confinement.no_symlink_following = switch()? && name == "nosymfollow"
            }
            "context" | "fscontext" | "defcontext" | "rootcontext" => {
                options.confinement.add_context(name, required()?)?
            }
            "uid" => ownership.uid = Some(id()?),
            "gid" => ownership.gid = Some(id()?),
            "fmask" => ownership.file_mask = Some(mask()?),
            "dmask" => ownership.folder_mask = Some(mask()?),
            "umask" => {
                (ownership.file_mask, ownership.folder_mask) = (Some(mask()?), Some(mask()?))
            }
            _ if IGNORED.contains(&name) || name.starts_with("x-") || name.starts_with("X-") => {}
            _ if options.is_sloppy => {}
            _ => return Err("no such option; see 'applefs mount --help'".to_owned()),
        }
        Ok(())
    }
}

fn format_named(name: &str) -> Result<String, String> {
    let names = View::format_names();
    let is_known = names.contains(&name.strip_prefix("no-").unwrap_or(name));
    is_known.then(|| name.to_owned()).ok_or_else(|| format!("expected one of {}", names.join(", ")))
}

fn layout(name: &str) -> Result<&'static Layout, String> {
    let names = || LAYOUTS.iter().map(|layout| layout.name).collect::<Vec<_>>().join(", ");
    layout_named(name).ok_or_else(|| format!("expected one of {}", names()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_quoted_value_may_hold_a_comma() {
        assert_eq!(split_options(r#"ro,a="b,c",d="",e"#), ["ro", r#"a="b,c""#, r#"d="""#, "e"]);
        assert_eq!(split_options(r#"a=b",c=",noexec"#), [r#"a=b""#, r#"c=""#, "noexec"]);
    }

    #[test]
    fn sizes_take_binary_suffixes() {
        assert_eq!(
            ["0", "3k", "128M", "2G"].map(|size| parse_size(size).ok()),
            [0, 3 << 10, 128 << 20, 2 << 30].map(Some)
        );
        assert!(
            ["", "M", "-1", "1.5M", "1T", "99999999999G"]
                .iter()
                .all(|size| parse_size(size).is_err())
        );
    }
}
