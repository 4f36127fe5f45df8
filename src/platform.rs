//! Where Windows differs: the names that C libraries can open, files that are held, and memory.

use std::io;
use std::path::{Path, PathBuf};

/// `path` as HDF5 and SQLite can open it. It is absolute, so that none takes it for a URL.
pub(crate) fn library_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    #[cfg(windows)]
    let absolute = windows::unlimited(absolute);
    absolute
}

/// The same for netCDF, which on Windows reads a name in the process's code page.
pub(crate) fn netcdf_path(path: &Path) -> io::Result<PathBuf> {
    let path = Ok(library_path(path));
    #[cfg(windows)]
    let path = path.and_then(windows::in_code_page);
    path
}

/// Whether another program has the file open in a way that forbids moving or replacing it.
#[cfg(not(windows))]
pub(crate) fn is_held(_: &Path) -> bool {
    false
}

#[cfg(windows)]
pub(crate) use windows::{installed_memory, is_held};

#[cfg(windows)]
mod windows {
    use std::ffi::OsString;
    use std::fs::File;
    use std::io;
    use std::os::windows::ffi::{OsStrExt, OsStringExt};
    use std::os::windows::fs::OpenOptionsExt;
    use std::path::{Component, Path, PathBuf, Prefix};

    use windows_sys::Win32::Globalization::{CP_UTF8, GetACP};
    use windows_sys::Win32::Storage::FileSystem::{DELETE, GetShortPathNameW};
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

    /// From this length on, a path needs the prefix `\\?\`.
    const LONG: usize = 248;
    const SHARING_VIOLATION: i32 = 32;

    pub(super) fn unlimited(absolute: PathBuf) -> PathBuf {
        let (Some(Component::Prefix(prefix)), Some(text)) =
            (absolute.components().next(), absolute.to_str())
        else {
            return absolute;
        };
        match prefix.kind() {
            _ if text.len() < LONG => absolute,
            Prefix::Disk(_) => format!(r"\\?\{text}").into(),
            Prefix::UNC(..) => format!(r"\\?\UNC{}", &text[1..]).into(),
            _ => absolute,
        }
    }

    /// The program's manifest makes its code page UTF-8. Inside Python, or before Windows 10, a
    /// file with accents goes by its short name.
    pub(super) fn in_code_page(path: PathBuf) -> io::Result<PathBuf> {
        // SAFETY: it has no argument and no precondition.
        let is_utf8 = unsafe { GetACP() } == CP_UTF8;
        if path.to_str().is_some_and(|text| is_utf8 || text.is_ascii()) {
            return Ok(path);
        }
        let long = Vec::from_iter(path.as_os_str().encode_wide().chain([0]));
        let mut short = vec![0; 1 << 15];
        // SAFETY: `long` ends in a zero, and `short` has the length that is given.
        let length = unsafe { GetShortPathNameW(long.as_ptr(), short.as_mut_ptr(), 1 << 15) };
        let short = OsString::from_wide(short.get(..length as usize).unwrap_or_default());
        match !short.is_empty() && short.is_ascii() {
            true => Ok(short.into()),
            false => Err(io::Error::other(
                "netCDF cannot open a path with such letters on this drive, so keep it to ASCII",
            )),
        }
    }

    pub(crate) fn is_held(path: &Path) -> bool {
        let opened = File::options().access_mode(DELETE).open(path);
        opened.is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
    }

    /// Bytes.
    pub(crate) fn installed_memory() -> Option<u64> {
        let mut status = MEMORYSTATUSEX {
            dwLength: size_of::<MEMORYSTATUSEX>() as u32,
            ..Default::default()
        };
        // SAFETY: `status` states its own size.
        (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys)
    }
}
