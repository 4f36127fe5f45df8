//! The [state](super::state) as a stream of bytes, the same for any number of threads or ranks.
//!
//! Little-endian: the version (u32), the length (u64) of a JSON [`Header`] and that header. Then for
//! each row of cells, from the south and with the extra row and column: that row of each field which
//! the header lists. Version 1 has no such list, and always the fields of [`FIRST_FIELDS`].

use std::io::{self, Read, Write};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use super::remote::Command;
use super::state::{Encoding, Rows, State, Value};
use super::{Handover, Simulation};
use crate::grid::PreviousFlow;
use crate::lattice::{Ranks, Shape};

const VERSION: u32 = 2;
const BAND_BYTES: usize = 1 << 18;

const _: () = assert!(
    cfg!(target_endian = "little"),
    "planes are saved as they lie in memory"
);

/// Every version has these.
const FIRST_VALUES: [&str; 3] = ["progress", "boundaries", "structures"];
const FIRST_FIELDS: [(&str, Encoding); 13] = [
    ("depth", Encoding::F64),
    ("max_depth", Encoding::F64),
    ("velocity", Encoding::F32Pair),
    ("friction_time", Encoding::F32Pair),
    ("discharge", Encoding::F32Pair),
    ("discharge_trend", Encoding::F32Pair),
    ("centre_velocity", Encoding::F32Pair),
    ("level_rate", Encoding::F32),
    ("max_speed", Encoding::F32),
    ("max_depth_speed", Encoding::F32),
    ("arrival_time", Encoding::F32),
    ("flood_duration", Encoding::F32),
    ("soaked", Encoding::F32),
];

fn first_fields() -> Vec<(String, Encoding)> {
    (FIRST_FIELDS.map(|(name, encoding)| (name.to_owned(), encoding))).into()
}

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    /// Columns and rows, without the extra ones.
    pub cells: [usize; 2],
    #[serde(default = "first_fields")]
    pub fields: Vec<(String, Encoding)>,
    #[serde(default)]
    pub handover: Option<Handover>,
    #[serde(flatten)]
    values: Map<String, Json>,
}

impl Header {
    pub fn read(from: &mut dyn Read) -> io::Result<Self> {
        let mut version = [0; 4];
        from.read_exact(&mut version)?;
        let version = u32::from_le_bytes(version);
        if !(1..=VERSION).contains(&version) {
            return Err(io::Error::other(format!(
                "the state has version {version}, and this program reads up to {VERSION}"
            )));
        }
        let (length, mut json) = (read_count(from)?, Vec::new());
        append(from, length, &mut json)?;
        Ok(serde_json::from_slice(&json)?)
    }

    /// Appends the next row of one field.
    pub fn read_row(
        &self,
        from: &mut dyn Read,
        encoding: Encoding,
        to: &mut Vec<u8>,
    ) -> io::Result<()> {
        let length = match encoding.bytes_per_cell() {
            Some(bytes) => (self.cells[0] as u64 + 1).saturating_mul(bytes as u64),
            None => {
                let count = read_count(from)?;
                to.extend(count.to_le_bytes());
                count.saturating_mul(8)
            }
        };
        append(from, length, to)
    }

    /// The next few whole rows of all fields, up to `most` of them.
    fn read_band(&self, from: &mut dyn Read, most: usize) -> io::Result<Vec<u8>> {
        let mut band = Vec::new();
        for _ in 0..most {
            for &(_, encoding) in &self.fields {
                self.read_row(from, encoding, &mut band)?;
            }
            if band.len() >= BAND_BYTES {
                break;
            }
        }
        Ok(band)
    }
}

fn read_count(from: &mut dyn Read) -> io::Result<u64> {
    let mut count = [0; 8];
    from.read_exact(&mut count)?;
    Ok(u64::from_le_bytes(count))
}

fn append(from: &mut dyn Read, length: u64, to: &mut Vec<u8>) -> io::Result<()> {
    let whole = from.take(length).read_to_end(to)? as u64 == length;
    (whole.then_some(())).ok_or(io::ErrorKind::UnexpectedEof.into())
}

pub(super) fn of_another_model() -> io::Error {
    io::Error::other("the state belongs to another model")
}

/// The part of the grid that a state lies on.
#[derive(Clone)]
pub(super) struct Holder {
    pub cells: [usize; 2],
    pub shape: Shape,
    pub ranks: Ranks,
}

impl Holder {
    /// Reads on rank 0, for all ranks.
    fn read(&self, read: impl FnOnce() -> io::Result<Vec<u8>>) -> io::Result<Vec<u8>> {
        let own = if self.ranks.rank() == 0 {
            read()
        } else {
            Ok(Vec::new())
        };
        let mut bytes = self.agree(own)?;
        if let Some(network) = self.ranks.network() {
            network.broadcast(&mut bytes);
        }
        Ok(bytes)
    }

    fn agree<T>(&self, own: io::Result<T>) -> io::Result<T> {
        let own = own.map_err(|error| error.to_string());
        self.ranks.agree(own).map_err(io::Error::other)
    }
}

impl State<&dyn Value, &dyn Rows> {
    pub fn write(
        &self,
        holder: &Holder,
        handover: Option<Handover>,
        to: &mut dyn Write,
    ) -> io::Result<()> {
        let values =
            (self.values.iter()).map(|(name, value)| Ok((name.to_string(), value.to_json()?)));
        let fields = (self.rows.iter()).map(|(name, rows)| (name.to_string(), rows.encoding()));
        let header = serde_json::to_vec(&Header {
            cells: holder.cells,
            fields: fields.collect(),
            handover,
            values: values.collect::<serde_json::Result<_>>()?,
        })?;
        let length = (header.len() as u64).to_le_bytes();
        let mut written = to.write_all(&[&VERSION.to_le_bytes()[..], &length, &header].concat());

        let (shape, rows) = (holder.shape, holder.cells[1] + 1);
        let height = (BAND_BYTES / (8 * shape.columns * self.rows.len())).max(1);
        // After a failure the bands are still gathered, since the other ranks send them.
        for start in (0..rows).step_by(height) {
            let mut bytes = Vec::new();
            for row in (start..start + height).filter(|row| shape.owned_rows().contains(row)) {
                (self.rows.iter()).for_each(|(_, field)| field.write_row(shape, row, &mut bytes));
            }
            let bytes = holder.ranks.gather(bytes);
            written = written.and_then(|()| to.write_all(&bytes));
        }
        written
    }
}

impl State<&mut dyn Value, &mut dyn Rows> {
    /// Returns the names that the stream lacks. It may have others, which are passed over.
    pub fn read(mut self, holder: &Holder, from: &mut dyn Read) -> io::Result<Vec<&'static str>> {
        let header = holder.read(|| Ok(serde_json::to_vec(&Header::read(from)?)?))?;
        let mut header: Header = serde_json::from_slice(&header)?;
        if header.cells != holder.cells || header.fields.is_empty() {
            return Err(of_another_model());
        }
        let mut lacking = Vec::new();
        for (name, value) in &mut self.values {
            match header.values.remove(*name) {
                Some(saved) => value.set(saved)?,
                None => lacking.push(*name),
            }
        }
        let mut targets = vec![None; header.fields.len()];
        for (target, (name, field)) in self.rows.iter().enumerate() {
            let is_same =
                |saved: &(String, Encoding)| saved.0 == *name && saved.1 == field.encoding();
            match header.fields.iter().position(is_same) {
                Some(saved) => targets[saved] = Some(target),
                None => lacking.push(*name),
            }
        }

        let (shape, rows) = (holder.shape, holder.cells[1] + 1);
        let (mut row, mut bytes, mut outcome) = (0, Vec::new(), Ok(()));
        while row < rows {
            let band = holder.read(|| header.read_band(from, rows - row))?;
            let mut rest = &band[..];
            while !rest.is_empty() {
                let is_held = shape.rows > 0 && shape.held_rows().contains(&row);
                for (&(_, encoding), target) in header.fields.iter().zip(&targets) {
                    bytes.clear();
                    header.read_row(&mut rest, encoding, &mut bytes)?;
                    if let Some(target) = target.filter(|_| is_held) {
                        outcome = outcome.and(self.rows[target].1.read_row(shape, row, &bytes));
                    }
                }
                row += 1;
            }
        }
        holder.agree(outcome.map(|()| lacking))
    }
}

impl Simulation {
    fn holder(&self) -> Holder {
        Holder {
            cells: [self.grid.layout.columns, self.grid.layout.rows],
            shape: self.grid.shape,
            ranks: self.grid.machine.ranks.clone(),
        }
    }

    /// Streams all that a later step depends on, the maxima and the ledger too.
    pub(crate) fn save(&self, to: &mut dyn Write) -> io::Result<()> {
        self.announce(&Command::Save);
        self.state()
            .write(&self.holder(), Some(self.handover()), to)
    }

    /// Continues from what [`Self::save`] wrote for the same model, and reads no further. Until
    /// the next step, readings exist for the restored time only. After an error it is of no use.
    pub(crate) fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        self.announce(&Command::Restore);
        let lengths = |it: &Self| {
            let (boundaries, sources) = (&it.outlets.boundaries, &it.outlets.sources);
            [
                boundaries.memory.len(),
                sources.memory.len(),
                it.ledger().accounts.len(),
            ]
        };
        let (holder, own_lengths) = (self.holder(), lengths(self));

        let lacking = self.state_mut().read(&holder, from)?;

        let mut needed = FIRST_VALUES
            .into_iter()
            .chain(FIRST_FIELDS.map(|field| field.0));
        if let Some(name) = needed.find(|name| lacking.contains(name)) {
            return Err(io::Error::other(format!("the state lacks `{name}`")));
        }
        if lengths(self) != own_lengths || !self.outlets.structures.adopt_memory() {
            return Err(of_another_model());
        }
        (self.previous, self.previous_time) = (PreviousFlow::new(&self.grid), self.time());
        self.renew_wet_set();
        Ok(())
    }
}
