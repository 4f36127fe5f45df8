//! Numbers that belong to rows of a grid, but not one to each cell.

/// A list for each row, of any length. Rows are counted over the whole grid, its extra one too, so
/// that a checkpoint can move the lists to other ranks.
pub(crate) trait RowLists {
    /// That of a row which this rank owns.
    fn row(&self, row: usize) -> Vec<f64>;

    /// Sets that of a row which this rank owns or has in its halo, and says whether it fits.
    fn set_row(&mut self, row: usize, numbers: &[f64]) -> bool;
}

/// What a model does not have has empty lists.
impl<T: RowLists> RowLists for Option<T> {
    fn row(&self, row: usize) -> Vec<f64> {
        self.as_ref().map_or(Vec::new(), |lists| lists.row(row))
    }

    fn set_row(&mut self, row: usize, numbers: &[f64]) -> bool {
        match self {
            Some(lists) => lists.set_row(row, numbers),
            None => numbers.is_empty(),
        }
    }
}
