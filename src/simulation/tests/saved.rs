//! A saved state whose fields are not those that its reader has.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::lattice::{Bands, Network, Plane, Ranks, RowLists, Shape, ThreadRank};
use crate::simulation::saved::Holder;
use crate::simulation::state::{Rows, State, Value};

const CELLS: [usize; 2] = [5, 15];

#[derive(Default)]
struct Lists(BTreeMap<usize, Vec<f64>>);

impl RowLists for Lists {
    fn row(&self, row: usize) -> Vec<f64> {
        self.0[&row].clone()
    }

    fn set_row(&mut self, row: usize, numbers: &[f64]) -> bool {
        self.0.insert(row, numbers.to_vec()).is_none()
    }
}

/// Some are empty, and one is longer than a band.
fn list(row: usize) -> Vec<f64> {
    let length = if row == 6 { 40_000 } else { row % 4 };
    Vec::from_iter((0..length).map(|at| (100 * row + at) as f64 / 3.0))
}

/// What `work` returns on each rank.
fn on_ranks<T: Send>(count: usize, work: impl Fn(Holder) -> T + Sync) -> Vec<T> {
    let bands = Bands::equal(CELLS[1] + 1, count, count);
    let holder = |rank: Arc<ThreadRank>| Holder {
        cells: CELLS,
        shape: Shape::new(CELLS[0] + 1, bands.of(rank.rank()), 2),
        ranks: Ranks::new(Some(rank)),
    };
    std::thread::scope(|scope| {
        let ranks = ThreadRank::connect(count).into_iter();
        let threads = Vec::from_iter(ranks.map(|rank| scope.spawn(|| work(holder(rank)))));
        Vec::from_iter(threads.into_iter().map(|thread| thread.join().unwrap()))
    })
}

fn stream(ranks: usize) -> Vec<u8> {
    let write = |holder: Holder| {
        let lists = Lists(
            holder
                .shape
                .owned_rows()
                .map(|row| (row, list(row)))
                .collect(),
        );
        let (kept, dropped) = (
            Plane::filled(holder.shape, 2.5_f32),
            Plane::filled(holder.shape, 7.0_f64),
        );
        let state: State<&dyn Value, &dyn Rows> = State {
            values: vec![("count", &3_u8)],
            rows: vec![("dropped", &dropped), ("lists", &lists), ("kept", &kept)],
        };
        let mut bytes = Vec::new();
        state.write(&holder, None, &mut bytes).unwrap();
        bytes
    };
    on_ranks(ranks, write).swap_remove(0)
}

#[test]
fn fields_are_found_by_name_on_any_ranks_and_the_lacking_ones_are_told() {
    let bytes = stream(1);
    assert!(bytes == stream(2));
    for count in [1, 2] {
        on_ranks(count, |holder| {
            let (mut count, mut new_value, mut kept) =
                (0_u8, 9_u8, Plane::<f32>::zeros(holder.shape));
            let (mut lists, mut new_lists) = (Lists::default(), Lists::default());
            let state: State<&mut dyn Value, &mut dyn Rows> = State {
                values: vec![("new value", &mut new_value), ("count", &mut count)],
                rows: vec![
                    ("kept", &mut kept),
                    ("new lists", &mut new_lists),
                    ("lists", &mut lists),
                ],
            };
            assert_eq!(
                state.read(&holder, &mut &bytes[..]).unwrap(),
                ["new value", "new lists"]
            );
            assert!(count == 3 && new_value == 9 && new_lists.0.is_empty());
            for row in holder.shape.held_rows().filter(|&row| row <= CELLS[1]) {
                assert!(lists.0[&row] == list(row), "{row}");
                assert_eq!(kept[holder.shape.index(CELLS[0], row)], 2.5);
            }
        });
    }
}

#[test]
fn a_list_that_does_not_fit_and_a_stream_cut_short_fail_on_every_rank() {
    let bytes = stream(1);
    on_ranks(2, |holder| {
        let read = |lists: &mut Lists, mut bytes: &[u8]| {
            let state: State<&mut dyn Value, &mut dyn Rows> = State {
                values: Vec::new(),
                rows: vec![("lists", lists)],
            };
            state.read(&holder, &mut bytes).unwrap_err().to_string()
        };
        let mut taken = Lists(BTreeMap::from([(CELLS[1], Vec::new())]));
        assert!(read(&mut taken, &bytes).contains("another model"));
        assert!(read(&mut Lists::default(), &bytes[..bytes.len() - 1]).contains("end of file"));
    });
}
