//! The address of a value in a scenario, such as `boundary.inlet.value`.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Key(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Name(String),
    /// An element of an array. An entry of a list of tables goes by its name.
    Index(usize, Option<String>),
}

impl Key {
    /// A key of tables only, with dots between its names.
    pub(super) fn of(path: &str) -> Self {
        path.split('.')
            .fold(Self::default(), |key, name| key.child(name))
    }

    pub(super) fn parts(&self) -> &[Part] {
        &self.0
    }

    fn with(&self, part: Part) -> Self {
        Self(self.0.iter().cloned().chain([part]).collect())
    }

    pub(super) fn child(&self, name: &str) -> Self {
        self.with(Part::Name(name.to_owned()))
    }

    pub(super) fn element(&self, index: usize) -> Self {
        self.with(Part::Index(index, None))
    }

    /// An entry of this list. One with no name of its own is called `gauge1`, `gauge2` and so on.
    pub(super) fn entry(&self, index: usize, name: Option<&str>) -> Self {
        let name = name.map_or_else(|| format!("{}{}", self.name(), index + 1), str::to_owned);
        self.with(Part::Index(index, Some(name)))
    }

    pub(super) fn parent(&self) -> Self {
        Self(self.0[..self.0.len().saturating_sub(1)].to_vec())
    }

    /// The last name in the key.
    pub(super) fn name(&self) -> &str {
        let mut names = self.0.iter().rev().filter_map(|part| match part {
            Part::Name(name) | Part::Index(_, Some(name)) => Some(name.as_str()),
            Part::Index(_, None) => None,
        });
        names.next().unwrap_or_default()
    }

    /// Whether this is `other` or lies inside it.
    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.0.len() >= other.0.len()
            && self.0.iter().zip(&other.0).all(|pair| match pair {
                (Part::Index(a, _), Part::Index(b, _)) => a == b,
                (a, b) => a == b,
            })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, part) in self.0.iter().enumerate() {
            match part {
                Part::Index(index, None) => write!(f, "[{index}]")?,
                Part::Name(name) | Part::Index(_, Some(name)) => {
                    let dot = if position == 0 { "" } else { "." };
                    write!(f, "{dot}{name}")?;
                }
            }
        }
        Ok(())
    }
}
