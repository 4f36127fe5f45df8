//! Finding the files that a scenario names, and reading none of them twice.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::Xxh3;

use super::fault::{Fault, nearest};
use super::key::Key;
use crate::input::{InputError, Noted, Raster, RasterOptions};

/// A raster's path, variable and stated CRS.
type Opened = (PathBuf, Option<String>, Option<String>);

#[derive(Debug)]
pub(super) struct Files {
    folder: PathBuf,
    rasters: Mutex<HashMap<Opened, Noted<Raster>>>,
    checksums: Mutex<HashMap<PathBuf, String>>,
}

impl Files {
    pub fn beside(scenario: &Path) -> Self {
        let folder = scenario.parent().unwrap_or(Path::new("")).to_owned();
        Self {
            folder,
            rasters: Mutex::default(),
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

    pub fn raster(
        &self,
        path: &Path,
        options: &RasterOptions,
    ) -> Result<Noted<Raster>, InputError> {
        let crs = options.crs.as_ref().map(|crs| crs.wkt().to_owned());
        let opened = (path.to_owned(), options.variable.clone(), crs);
        let mut rasters = self.rasters.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(raster) = rasters.get(&opened) {
            return Ok(raster.clone());
        }
        let raster = Raster::open(path, options)?;
        rasters.insert(opened, raster.clone());
        Ok(raster)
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
