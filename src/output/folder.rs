//! The result folder: who may write to it, which files are ours, and how one is replaced.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use serde::{Deserialize, Serialize};

use super::error::{OutputError, Result, Writing};
use super::replace;
use crate::platform::is_held;

/// Holds the lock, the manifest and unfinished files.
const PRIVATE: &str = ".thalweg";
const MANIFEST: &str = ".thalweg/manifest.json";
const STAGED: &str = "draft";
const EARLIER: &str = "earlier";

/// The files that runs have written here. No other file is ever moved or removed.
#[derive(Default, Serialize, Deserialize)]
struct Manifest {
    files: BTreeSet<String>,
    /// Set while they move to `earlier/N`, so that the next run completes a move cut short.
    moving_to: Option<u32>,
}

/// A result folder that no other run can write to while this value lives.
#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    staged: AtomicU64,
    /// The system releases the lock however the process ends.
    _lock: File,
}

/// Earlier results, moved out of the way whole.
#[derive(Debug)]
pub(crate) struct SetAside {
    pub path: PathBuf,
    files: BTreeSet<String>,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            let remedy = "name a folder with --output";
            return Err(OutputError::refused(path, "this is not a folder", remedy));
        }
        let private = path.join(PRIVATE);
        fs::create_dir_all(&private).writing(path)?;
        // Windows would refuse to truncate it while it is locked.
        let lock = (File::options().write(true).create(true).truncate(false))
            .open(private.join("lock"))
            .writing(path)?;
        // Some network file systems have no locks, which is no reason to refuse the run.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(OutputError::refused(
                path,
                "another run is writing to this folder",
                "wait for it to end, or choose another folder with --output",
            ));
        }
        for entry in fs::read_dir(&private).writing(path)?.flatten() {
            if entry.file_name().to_string_lossy().starts_with(STAGED) {
                fs::remove_file(entry.path()).writing(&entry.path())?;
            }
        }
        replace::settle(path);
        let folder = Self {
            path: path.to_owned(),
            staged: AtomicU64::new(0),
            _lock: lock,
        };
        let manifest = folder.manifest();
        if let Some(number) = manifest.moving_to {
            folder.move_aside(manifest.files, number)?;
        }
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub fn holds(&self, name: &str) -> bool {
        self.join(name).symlink_metadata().is_ok()
    }

    /// Whether a file of this name is here that no run wrote.
    pub fn is_foreign(&self, name: &str) -> bool {
        self.holds(name) && !self.manifest().files.contains(name)
    }

    /// Takes `files` as an earlier run's if there is no manifest, as in a copy of the folder that
    /// lacks its hidden files.
    pub fn adopt(&self, files: impl FnOnce() -> BTreeSet<String>) -> Result<()> {
        match fs::metadata(self.join(MANIFEST)) {
            Ok(manifest) if manifest.len() > 0 => Ok(()),
            _ => self.record(files(), None),
        }
    }

    /// Takes `names` for a new run, and moves what an earlier run wrote to `earlier/N`.
    pub fn claim(&self, names: &[String]) -> Result<Option<SetAside>> {
        let mut earlier = self.manifest().files;
        earlier.retain(|name| self.holds(name));
        self.refuse_foreign(names, &earlier)?;
        let set_aside = if earlier.is_empty() {
            None
        } else {
            let taken = fs::read_dir(self.join(EARLIER)).into_iter().flatten();
            let numbers = taken.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
            let number = numbers.max().unwrap_or(0_u32).saturating_add(1);
            Some(self.move_aside(earlier, number)?)
        };
        self.record(names.iter().cloned().collect(), None)?;
        Ok(set_aside)
    }

    /// Takes `names` for a resumed run. Its files that are not `continued` go, since they
    /// describe a time that the run is about to pass.
    pub fn reclaim(
        &self,
        names: &[String],
        earlier: &[String],
        continued: fn(&str) -> bool,
    ) -> Result<()> {
        let mut ours = self.manifest().files;
        ours.extend(earlier.iter().cloned());
        self.refuse_foreign(names, &ours)?;
        self.refuse_held(ours.iter().filter(|name| !continued(name)))?;
        self.record(ours.iter().chain(names).cloned().collect(), None)?;
        for name in ours.iter().filter(|name| is_plain(name)) {
            if !continued(name) && self.holds(name) {
                fs::remove_file(self.join(name)).writing(&self.join(name))?;
            }
        }
        self.record(names.iter().cloned().collect(), None)
    }

    fn refuse_foreign(&self, names: &[String], ours: &BTreeSet<String>) -> Result<()> {
        let is_foreign = |name: &&String| self.holds(name) && !ours.contains(*name);
        names.iter().find(is_foreign).map_or(Ok(()), |name| {
            Err(OutputError::refused(
                &self.join(name),
                "a result would replace this file, which no run in this folder wrote",
                "move it, or choose another folder with --output",
            ))
        })
    }

    fn refuse_held<'a>(&self, mut names: impl Iterator<Item = &'a String>) -> Result<()> {
        let held = names.find(|name| is_held(&self.join(name)));
        held.map_or(Ok(()), |name| {
            Err(OutputError::refused(
                &self.join(name),
                "another program has this earlier result open",
                "close it there, or choose another folder with --output",
            ))
        })
    }

    /// Puts the files that wait for a viewer in their places, and warns of those that still wait.
    pub fn settle(&self) -> Vec<String> {
        let warning = |name: &String| {
            format!(
                "{} is open in another program, so it lacks the latest records, which are in {}; \
                 close it there and give the same command with --resume, which puts them in place",
                self.join(name).display(),
                replace::newest(&self.join(name)).display()
            )
        };
        replace::settle(&self.path).iter().map(warning).collect()
    }

    fn move_aside(&self, files: BTreeSet<String>, number: u32) -> Result<SetAside> {
        self.refuse_held(files.iter())?;
        replace::settle(&self.path);
        let path = self.join(EARLIER).join(number.to_string());
        fs::create_dir_all(&path).writing(&path)?;
        self.record(files.clone(), Some(number))?;
        for name in files.iter().filter(|name| self.holds(name)) {
            replace::rename(&self.join(name), &path.join(name)).writing(&path.join(name))?;
        }
        self.record(BTreeSet::new(), None)?;
        Ok(SetAside { path, files })
    }

    /// A manifest that cannot be read lists nothing, which errs towards leaving files alone.
    fn manifest(&self) -> Manifest {
        let text = fs::read(self.join(MANIFEST)).unwrap_or_default();
        let mut manifest: Manifest = serde_json::from_slice(&text).unwrap_or_default();
        manifest.files.retain(|name| is_plain(name));
        manifest
    }

    fn record(&self, files: BTreeSet<String>, moving_to: Option<u32>) -> Result<()> {
        let text = serde_json::to_vec(&Manifest { files, moving_to }).map_err(io::Error::from);
        self.write(MANIFEST, &text.writing(&self.path)?)
    }

    /// A place to write the next version of the file `name`.
    pub fn stage(&self, name: &str) -> StagedFile {
        let number = self.staged.fetch_add(1, Ordering::Relaxed);
        StagedFile {
            path: self.join(PRIVATE).join(format!("{STAGED}-{number}")),
            target: self.join(name),
        }
    }

    /// Replaces the file `name` in one move.
    pub fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        let staged = self.stage(name);
        fs::write(&staged.path, contents).writing(&staged.target)?;
        staged.publish()
    }

    /// Makes the renames so far outlast a power cut, where the system can.
    pub fn sync(&self) {
        let _ = File::open(&self.path).and_then(|folder| folder.sync_all());
    }
}

/// Whether `name` stays inside the folder.
fn is_plain(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|last| last == name)
}

impl SetAside {
    pub fn discard(self) -> Result<()> {
        for name in &self.files {
            match fs::remove_file(self.path.join(name)) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                removed => removed.writing(&self.path.join(name))?,
            }
        }
        // Each folder goes only if it is now empty.
        for folder in self.path.ancestors().take(2) {
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }
}

/// An unfinished file. It takes its name when published, and is removed if dropped before.
#[derive(Debug)]
pub(crate) struct StagedFile {
    pub path: PathBuf,
    pub target: PathBuf,
}

impl StagedFile {
    pub fn publish(self) -> Result<()> {
        self.publish_by(replace::rename)
    }

    /// For a file that is read while the run goes on. A viewer that holds it stops nothing.
    pub fn publish_or_wait(self) -> Result<()> {
        self.publish_by(replace::replace_or_wait)
    }

    fn publish_by(self, rename: fn(&Path, &Path) -> io::Result<()>) -> Result<()> {
        let file = File::options().write(true).open(&self.path);
        file.and_then(|file| file.sync_data())
            .and_then(|()| rename(&self.path, &self.target))
            .writing(&self.target)
    }
}

impl Drop for StagedFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_was_cut_short_is_completed() {
        let place = tempfile::tempdir().unwrap();
        let folder = Folder::open(place.path()).unwrap();
        let names = ["a.nc".to_owned(), "b.csv".to_owned()];
        fs::create_dir_all(folder.join("earlier/1")).unwrap();
        fs::write(folder.join("earlier/1/a.nc"), "a").unwrap();
        fs::write(folder.join("b.csv"), "b").unwrap();
        folder.record(names.clone().into(), Some(1)).unwrap();
        drop(folder);

        let folder = Folder::open(place.path()).unwrap();
        assert!(folder.claim(&names).unwrap().is_none());
        assert_eq!(fs::read(folder.join("earlier/1/a.nc")).unwrap(), b"a");
        assert_eq!(fs::read(folder.join("earlier/1/b.csv")).unwrap(), b"b");
    }

    #[test]
    fn a_manifest_cannot_reach_outside_its_folder() {
        let place = tempfile::tempdir().unwrap();
        fs::write(place.path().join("notes.txt"), "mine").unwrap();
        let folder = Folder::open(&place.path().join("out")).unwrap();
        let outside = ["../notes.txt".to_owned()];
        folder.record(outside.clone().into(), None).unwrap();
        folder.reclaim(&[], &outside, |_| false).unwrap();
        assert!(place.path().join("notes.txt").exists());
    }
}
