//! Writing a scenario back, with its comments and its changed values.

use std::io;
use std::path::{Component, Path, PathBuf};

use super::Scenario;
use super::key::Part;
use super::overrides::replace;

impl Scenario {
    /// The scenario's text, overrides included, for a file in `folder`, which must exist. Relative
    /// paths are changed so that they lead to the same files from there.
    pub(crate) fn text_for(&self, folder: &Path) -> io::Result<String> {
        let mut document = self.draft.edited.clone();
        for (key, given) in &self.draft.conformed.paths {
            if Path::new(given).is_relative() {
                let item =
                    key.parts()
                        .iter()
                        .fold(document.as_item_mut(), |item, part| match part {
                            Part::Name(name) => &mut item[name],
                            Part::Index(index, _) => &mut item[*index],
                        });
                replace(
                    item,
                    path_from(folder, &self.draft.files.locate(given))?.into(),
                );
            }
        }
        super::study::relocate_changes(self, &mut document, folder)?;
        Ok(document.to_string())
    }
}

/// The way from `folder` to `file`, with forward slashes.
pub(crate) fn path_from(folder: &Path, file: &Path) -> io::Result<String> {
    let real = |folder: &Path| dunce::canonicalize(Path::new(".").join(folder));
    // A link is kept as it is, because a raster's .prj is looked for beside it.
    let file = match (file.parent(), file.file_name()) {
        (Some(parent), Some(name)) if !parent.to_string_lossy().contains('*') => {
            real(parent)?.join(name)
        }
        (Some(parent), Some(name)) => {
            return Ok(format!("{}/{}", path_from(folder, parent)?, name.display()));
        }
        _ => real(file)?,
    };
    let folder = real(folder)?;
    let shared = folder
        .components()
        .zip(file.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let path: PathBuf = if shared == 0 {
        file
    } else {
        up.chain(file.components().skip(shared)).collect()
    };
    let text = Some(path.to_string_lossy()).filter(|text| !text.is_empty());
    Ok(text
        .unwrap_or(".".into())
        .replace(std::path::MAIN_SEPARATOR, "/"))
}
