//! Finding the files that a scenario names, and reading none of them twice.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::Xxh3;

use super::fault::{Fault, nearest};
use super::key::Key;
use crate::input::{InputError, Noted, OpenTiles, Raster, RasterOptions};

/// A raster's path, variable and stated CRS.
type Opened = (PathBuf, Option<String>, Option<String>);

#[derive(Debug)]
pub(super) struct Files {
    folder: PathBuf,
    rasters: Mutex<HashMap<Opened, Noted<Raster>>>,
    tiles: Mutex<HashMap<Opened, Noted<Raster>>>,
    open_tiles: OpenTiles,
    checksums: Mutex<HashMap<PathBuf, String>>,
}

impl Files {
    pub fn beside(scenario: &Path) -> Self {
        let folder = scenario.parent().unwrap_or(Path::new("")).to_owned();
        Self {
            folder,
            rasters: Mutex::default(),
            tiles: Mutex::default(),
            open_tiles: OpenTiles::default(),
            checksums: Mutex::default(),
        }
    }

    /// Where a path in the scenario leads. Backslashes separate folders on every system, unless
    /// a file really has one in its name.
    pub fn locate(&self, given: &str) -> PathBuf {
        let literal = self.folder.join(given);
        if literal.exists() {
            literal
        } else {
            self.folder.join(given.replace('\\', "/"))
        }
    }

    /// A path as the scenario would give it.
    pub fn name_of(&self, path: &Path) -> String {
        let own = path.strip_prefix(&self.folder).unwrap_or(path);
        own.to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// Like [`Self::locate`], for what must exist.
    pub fn find(&self, key: &Key, given: &str) -> Result<PathBuf, Fault> {
        let path = self.locate(given);
        if path.try_exists().unwrap_or(true) {
            return Ok(path);
        }
        let has_drive = given
            .get(1..3)
            .is_some_and(|text| text == ":\\" || text == ":/");
        let remedy = if has_drive && !cfg!(windows) {
            "that is a Windows drive; give the path from the scenario's folder".to_owned()
        } else if given.replace(',', ".").trim().parse::<f64>().is_ok() {
            "write a number without quotes, and with a decimal point".to_owned()
        } else if let Some(name) = similar_file(&path) {
            format!("did you mean `{name}`?")
        } else {
            "a relative path starts from the scenario's folder".to_owned()
        };
        Err(key.fault(
            format!("there is no such file as {}", path.display()),
            remedy,
        ))
    }

    pub fn is_pattern(&self, given: &str) -> bool {
        given.contains(['*', '?']) && !self.locate(given).exists()
    }

    /// The file at a path, or those that fit a pattern, in order of name.
    pub fn matches(&self, key: &Key, given: &str) -> Result<Vec<PathBuf>, Fault> {
        const COMPANIONS: [&str; 8] = ["prj", "tfw", "tifw", "wld", "xml", "ovr", "msk", "aux"];
        if !self.is_pattern(given) {
            return Ok(vec![self.find(key, given)?]);
        }
        let folder = glob::Pattern::escape(&self.folder.to_string_lossy());
        let pattern = Path::new(&folder).join(given.replace('\\', "/"));
        let options = glob::MatchOptions {
            case_sensitive: false,
            require_literal_separator: true,
            require_literal_leading_dot: true,
        };
        let found = glob::glob_with(&pattern.to_string_lossy(), options)
            .map_err(|error| key.fault(error, "`*` stands for any letters, and `?` for one"))?;
        let mut paths: Vec<_> = found
            .collect::<Result<_, _>>()
            .map_err(|error| key.fault(error, "check the folder's permissions"))?;
        paths.retain(|path: &PathBuf| {
            let suffix = path.extension().unwrap_or_default();
            !path.is_dir() && !COMPANIONS.iter().any(|it| suffix.eq_ignore_ascii_case(it))
        });
        if paths.is_empty() {
            let cause = format!("no file fits {}", self.locate(given).display());
            return Err(key.fault(cause, "a relative path starts from the scenario's folder"));
        }
        Ok(paths)
    }

    pub fn raster(
        &self,
        path: &Path,
        options: &RasterOptions,
    ) -> Result<Noted<Raster>, InputError> {
        once(&self.rasters, path, options, || Raster::open(path, options))
    }

    /// One raster of many, which is open only while it is needed.
    pub fn tile(&self, path: &Path, options: &RasterOptions) -> Result<Noted<Raster>, InputError> {
        once(&self.tiles, path, options, || {
            self.open_tiles.raster(path, options)
        })
    }

    pub fn checksum(&self, path: &Path) -> io::Result<String> {
        let mut checksums = self
            .checksums
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(checksum) = checksums.get(path) {
            return Ok(checksum.clone());
        }
        let (mut file, mut hash) = (
            BufReader::with_capacity(1 << 18, File::open(path)?),
            Xxh3::new(),
        );
        while let bytes @ [_, ..] = file.fill_buf()? {
            hash.update(bytes);
            let length = bytes.len();
            file.consume(length);
        }
        let checksum = format!("xxh128:{:032x}", hash.digest128());
        checksums.insert(path.to_owned(), checksum.clone());
        Ok(checksum)
    }
}

fn once(
    known: &Mutex<HashMap<Opened, Noted<Raster>>>,
    path: &Path,
    options: &RasterOptions,
    open: impl FnOnce() -> Result<Noted<Raster>, InputError>,
) -> Result<Noted<Raster>, InputError> {
    let crs = options.crs.as_ref().map(|crs| crs.wkt().to_owned());
    let opened = (path.to_owned(), options.variable.clone(), crs);
    let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(raster) = known.get(&opened) {
        return Ok(raster.clone());
    }
    let raster = open()?;
    known.insert(opened, raster.clone());
    Ok(raster)
}

pub(super) fn similar_file(path: &Path) -> Option<String> {
    const MOST: usize = 5000;
    let entries = Path::new(".")
        .join(path.parent()?)
        .read_dir()
        .ok()?
        .take(MOST);
    let mut names: Vec<_> = entries
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .collect();
    names.sort();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    nearest(path.file_name()?.to_str()?, &names).map(str::to_owned)
}
