//! Mount points: clearing stale ones and making missing ones.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::find::{find_mount, locate, mount_at};
use super::probe::{Health, probe};
use super::unmount::detach;
use crate::base::failure::{At, Failure};
use crate::base::text::printable_path;

/// Clears any mounts that killed daemons left at `path`.
pub fn clear_stale(path: &Path) -> Result<(), Failure> {
    while let Ok(mount) = find_mount(path)
        && let Health::Stale = probe(&mount.point)
    {
        log::info!("{}: clearing a stale mount", printable_path(path));
        detach(&mount)?;
    }
    Ok(())
}

/// A folder that is free to mount on. Any folders made for it are removed with it.
pub struct MountPoint {
    path: PathBuf,
    /// Innermost first.
    made: Vec<PathBuf>,
}

impl MountPoint {
    pub fn prepare(path: &Path) -> Result<Self, Failure> {
        let absolute = std::path::absolute(path).at(path)?;
        let is_missing = |folder: &&Path| {
            fs::symlink_metadata(folder).is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
        };
        let mut point = Self {
            made: absolute.ancestors().take_while(is_missing).map(Into::into).collect(),
            path: absolute.clone(),
        };
        if !point.made.is_empty() {
            fs::create_dir_all(&absolute).map_err(|error| {
                Failure::at(
                    path,
                    format!(
                        "cannot make the mount point: {}",
                        crate::base::error::describe(&error)
                    ),
                )
            })?;
        }
        point.path = locate(&absolute).at(path)?;
        match mount_at(&point.path)? {
            Some(mount) if mount.is_applefs() => {
                let shown = printable_path(&mount.source);
                Err(Failure::at(
                    path,
                    format!("busy: {shown} is already mounted here; 'applefs unmount' frees it"),
                ))
            }
            _ if !fs::metadata(&point.path).at(path)?.is_dir() => {
                Err(Failure::at(path, "the mount point is not a directory"))
            }
            _ => Ok(point),
        }
    }

    /// `SOURCE.applefs`, or the first of `SOURCE.applefs-2` and so on that is missing or empty.
    pub fn beside(source: &Path) -> Result<Self, Failure> {
        let (Some(folder), Some(name)) = (source.parent(), source.file_name()) else {
            return Err(Failure::at(source, "nothing can be beside this; name a mount point"));
        };
        let mut number = 1;
        loop {
            let mut name = name.to_owned();
            name.push(if number == 1 {
                ".applefs".to_owned()
            } else {
                format!(".applefs-{number}")
            });
            let path = folder.join(name);
            clear_stale(&path)?;
            let is_empty = || fs::read_dir(&path).is_ok_and(|mut entries| entries.next().is_none());
            if mount_at(&path)?.is_none()
                && (fs::symlink_metadata(&path).is_err() || (!path.is_symlink() && is_empty()))
            {
                // An empty one is what a killed daemon left, and goes when this one does.
                let mut point = Self::prepare(&path)?;
                point.made = vec![path];
                return Ok(point);
            }
            number += 1;
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether a mount here would cover anything.
    pub fn has_files(&self) -> bool {
        fs::read_dir(&self.path).is_ok_and(|mut entries| entries.next().is_some())
    }
}

impl Drop for MountPoint {
    fn drop(&mut self) {
        for folder in &self.made {
            // One that has come into use meanwhile has to stay.
            let _ = fs::remove_dir(folder);
        }
    }
}
