//! Checks the global heap of a NetCDF-4 file, which ties variables to their dimensions. It is the
//! one part of the metadata with no checksum, and the libraries crash or loop on a damaged one.

use std::io::Read;
use std::path::Path;

use hdf5::ObjectReference1;
use hdf5::types::{TypeDescriptor, VarLenArray, VarLenAscii, VarLenUnicode};

use crate::input::error::{InputError, Result};
use crate::input::limits;
use crate::platform::library_path;

/// Heaps are written with the definitions, at the start of the file.
const SEARCHED_BYTES: u64 = 4 << 20;
const SIGNATURE: &[u8] = b"GCOL\x01\0\0\0";
/// Of a heap and of each object in it. Its second half is a size.
const HEADER_BYTES: usize = 16;

pub(super) fn check(path: &Path) -> Result<()> {
    let (file, length) = limits::open(path)?;
    let mut head = Vec::new();
    let read = file.take(SEARCHED_BYTES).read_to_end(&mut head);
    read.map_err(|error| InputError::io(path, &error))?;
    let mut starts =
        (0..head.len()).filter(|&at| head[at] == SIGNATURE[0] && head[at..].starts_with(SIGNATURE));
    let sound = starts.all(|start| is_sound(&head[start..], length - start as u64));
    match sound && attributes_read(path) {
        true => Ok(()),
        false => Err(InputError::damaged(
            path,
            "its list of dimensions cannot be read",
        )),
    }
}

/// Whether the objects of the heap at the start of `bytes` fill it exactly, within `room`.
fn is_sound(bytes: &[u8], room: u64) -> bool {
    let size_at = |at: usize| Some(u64::from_le_bytes(*bytes.get(at + 8..)?.first_chunk()?));
    let Some(end) = size_at(0).filter(|size| (HEADER_BYTES as u64..=room).contains(size)) else {
        return bytes.len() < HEADER_BYTES;
    };
    let mut at = HEADER_BYTES;
    while let Some(size) = size_at(at).filter(|_| (at + HEADER_BYTES) as u64 <= end) {
        let rest = end - at as u64;
        // Object 0 is the free space, and comes last.
        if bytes[at..].starts_with(&[0, 0]) {
            return size == rest;
        }
        if size > rest - HEADER_BYTES as u64 {
            return false;
        }
        at += HEADER_BYTES + size.next_multiple_of(8) as usize;
    }
    true
}

/// HDF5 reports a missing heap or object as an error, which the netCDF library does not survive.
fn attributes_read(path: &Path) -> bool {
    // What HDF5 cannot open, netCDF refuses in turn, or has open already.
    let Ok(file) = hdf5::File::open(library_path(path)) else {
        return true;
    };
    let read = |holder: &hdf5::Location, name: &str| -> hdf5::Result<()> {
        let attribute = holder.attr(name)?;
        if name == "DIMENSION_LIST" {
            let lists = attribute.read_raw::<VarLenArray<ObjectReference1>>()?;
            let mut scales = lists.iter().flat_map(|list| list.iter());
            return scales.try_for_each(|scale| file.dereference(scale).map(drop));
        }
        match attribute.dtype()?.to_descriptor() {
            Ok(TypeDescriptor::VarLenAscii) => attribute.read_raw::<VarLenAscii>().map(drop),
            Ok(TypeDescriptor::VarLenUnicode) => attribute.read_raw::<VarLenUnicode>().map(drop),
            _ => Ok(()),
        }
    };
    let all_read = |holder: &hdf5::Location| {
        holder
            .attr_names()
            .is_ok_and(|names| names.iter().all(|name| read(holder, name).is_ok()))
    };
    all_read(&file)
        && file
            .datasets()
            .is_ok_and(|datasets| datasets.iter().all(|dataset| all_read(dataset)))
}
