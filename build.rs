//! What the program needs in order to link and run on Windows.

use embed_manifest::manifest::{ActiveCodePage, Setting};
use embed_manifest::{embed_manifest, new_manifest};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return;
    }
    // HDF5 calls it, and does not say so.
    println!("cargo::rustc-link-lib=shlwapi");
    // netCDF reads a file's name in the process's code page.
    let manifest = new_manifest("thalweg")
        .remove_dependency("Microsoft.Windows.Common-Controls")
        .active_code_page(ActiveCodePage::Utf8)
        .long_path_aware(Setting::Enabled);
    embed_manifest(manifest).expect("the build folder can be written");
}
