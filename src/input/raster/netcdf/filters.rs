//! Zstandard compression, which HDF5 would otherwise look for in a plug-in.

use std::ffi::{c_uint, c_void};
use std::path::Path;
use std::sync::Once;
use std::{ptr, slice};

use hdf5_sys::h5::{H5allocate_memory, H5free_memory};
use hdf5_sys::h5z::{H5Z_CLASS_T_VERS, H5Z_FLAG_REVERSE, H5Z_class2_t, H5Zregister};

use crate::input::error::InputError;
use crate::input::limits;

/// The number that the HDF Group has given it.
const ZSTANDARD: i32 = 32015;

pub(super) fn register() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let class = H5Z_class2_t {
            version: H5Z_CLASS_T_VERS as _,
            id: ZSTANDARD,
            encoder_present: 1,
            decoder_present: 1,
            name: c"zstd".as_ptr(),
            can_apply: None,
            set_local: None,
            filter: Some(zstandard),
        };
        // SAFETY: HDF5 copies the class, whose name and function are static. If it fails, such a
        // file is refused when it is read.
        hdf5::sync::sync(|| unsafe { H5Zregister(ptr::from_ref(&class).cast()) });
    });
}

/// Replaces the chunk in `buffer` and gives its new length, or 0 on failure.
unsafe extern "C" fn zstandard(
    flags: c_uint,
    _: usize,
    _: *const c_uint,
    length: usize,
    capacity: *mut usize,
    buffer: *mut *mut c_void,
) -> usize {
    // SAFETY: HDF5 passes a buffer of its own that holds `length` bytes.
    let chunk = unsafe { slice::from_raw_parts((*buffer).cast::<u8>(), length) };
    let converted = match flags & H5Z_FLAG_REVERSE {
        0 => zstd::bulk::compress(chunk, 0).ok(),
        _ => expand(chunk),
    };
    let Some(bytes) = converted else { return 0 };
    // SAFETY: the new buffer has room for the bytes, and both come from HDF5's allocator.
    unsafe {
        let new = H5allocate_memory(bytes.len(), 0);
        if new.is_null() {
            return 0;
        }
        ptr::copy_nonoverlapping(bytes.as_ptr(), new.cast(), bytes.len());
        H5free_memory(*buffer);
        (*buffer, *capacity) = (new, bytes.len());
    }
    bytes.len()
}

fn expand(chunk: &[u8]) -> Option<Vec<u8>> {
    let size = zstd::zstd_safe::get_frame_content_size(chunk).ok()??;
    let size = usize::try_from(size)
        .ok()
        .filter(|&size| size <= limits::BLOCK_BYTES)?;
    zstd::bulk::decompress(chunk, size).ok()
}

/// Tells another compression from damage.
pub(super) fn explain(path: &Path, error: &netcdf::Error) -> InputError {
    const NO_SUCH_FILTER: i32 = -136;
    match error {
        netcdf::Error::Netcdf(NO_SUCH_FILTER) => InputError::new(
            path,
            "it is compressed with a filter other than deflate or zstd, such as szip, bzip2 or blosc",
            "rewrite it with `nccopy -F none -d 4`",
        ),
        _ => InputError::damaged(path, error),
    }
}
