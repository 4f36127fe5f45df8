//! Running a kernel over spans, and totalling what it measures.

use std::sync::atomic::Ordering;

use fearless_simd::prelude::*;

use super::spans::MOST_TOTALS;
use super::team::Team;
use super::{Instructions, LANES, Lanes, Ranks, Run, Spans, Tile};

/// Below this many tiles a sweep ends sooner than threads can share it.
const FEWEST_SHARED_TILES: usize = 400;

/// Runs `|tile| …` on each tile of some spans, or `|tile, tally| …` to get [`Totals`].
///
/// The body is compiled once for each of the [`Instructions`], and copies what it captures.
macro_rules! sweep {
    ($machine:expr, $spans:expr, |$tile:ident| $body:expr) => {{
        let _: $crate::lattice::Totals<0, 0> = sweep!($machine, $spans, |$tile, _tally| $body);
    }};
    ($machine:expr, $spans:expr, |$tile:ident, $tally:ident| $body:expr) => {
        match $machine.instructions {
            #[cfg(target_arch = "x86_64")]
            $crate::lattice::Instructions::Avx2(simd) => $machine.sweep(
                simd,
                $spans,
                #[inline(always)]
                move |$tile, $tally| $body,
            ),
            $crate::lattice::Instructions::Portable(simd) => $machine.sweep(
                simd,
                $spans,
                #[inline(always)]
                move |$tile, $tally| $body,
            ),
        }
    };
}
pub(crate) use sweep;

/// Runs `|axis| …` for each of two axes, written out twice, so that `axis.own` and `axis.other`
/// are constants and what they index stays in registers.
macro_rules! both_axes {
    ($axes:expr, |$axis:ident| $body:expr) => {{
        let $axis = $axes[0].numbered::<0>();
        $body;
        let $axis = $axes[1].numbered::<1>();
        $body;
    }};
}
pub(crate) use both_axes;

/// Sums and peaks along one row.
pub(crate) struct Tally<S: Simd, const SUMS: usize, const PEAKS: usize> {
    pub sums: [Lanes<S>; SUMS],
    peaks: [Lanes<S>; PEAKS],
    peak_columns: [Lanes<S>; PEAKS],
}

impl<S: Simd, const SUMS: usize, const PEAKS: usize> Tally<S, SUMS, PEAKS> {
    #[inline(always)]
    pub fn raise(&mut self, peak: usize, tile: Tile<S>, value: Lanes<S>) {
        let higher = value.simd_gt(self.peaks[peak]);
        let column = tile.splat(f32::from_bits(tile.column() as u32));
        self.peaks[peak] = higher.select(value, self.peaks[peak]);
        self.peak_columns[peak] = higher.select(column, self.peak_columns[peak]);
    }

    /// A peak and its column in one word that orders as the peak does.
    #[inline(always)]
    fn packed_peak(&self, peak: usize) -> u64 {
        let value = self.peaks[peak].reduce_max();
        let lane = (self.peaks[peak]
            .simd_eq(value)
            .to_bitmask()
            .trailing_zeros()
            % 8) as usize;
        let column = self.peak_columns[peak][lane].to_bits() as u64 + lane as u64;
        u64::from(value.to_bits()) << 32 | column
    }
}

/// The largest of some values that are not negative, and its cell. NaN is passed over.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak {
    pub value: f64,
    pub cell: [usize; 2],
}

/// A sweep's sums and peaks over all rows and ranks.
pub(crate) struct Totals<const SUMS: usize, const PEAKS: usize> {
    pub sums: [f64; SUMS],
    pub peaks: [Peak; PEAKS],
}

/// The lanes, threads and ranks on which sweeps run.
pub(crate) struct Machine {
    pub instructions: Instructions,
    pub ranks: Ranks,
    team: Team,
}

impl Machine {
    pub fn new(threads: usize, ranks: Ranks) -> Self {
        Self {
            instructions: Instructions::detect(),
            ranks,
            team: Team::new(threads),
        }
    }

    pub fn threads(&self) -> usize {
        self.team.threads()
    }

    /// Use [`sweep!`], which picks `simd`.
    pub fn sweep<S: Simd, const SUMS: usize, const PEAKS: usize>(
        &self,
        simd: S,
        spans: &Spans,
        kernel: impl Fn(Tile<S>, &mut Tally<S, SUMS, PEAKS>) + Copy + Sync,
    ) -> Totals<SUMS, PEAKS> {
        let band = |part: usize, parts: usize| {
            simd.vectorize(
                #[inline(always)]
                || {
                    let (kernel, shape, zero) = (kernel, spans.shape(), Lanes::splat(simd, 0.0));
                    for &row in spans.band(part, parts) {
                        let peaks = [zero; PEAKS];
                        let mut tally = Tally {
                            sums: [zero; SUMS],
                            peaks,
                            peak_columns: peaks,
                        };
                        for columns in spans.in_row(row) {
                            let mut column = columns.start;
                            while column < columns.end {
                                kernel(Tile::new(simd, shape, column, row), &mut tally);
                                column += LANES;
                            }
                        }
                        let slots = &spans.row_totals[(row - shape.first_row) * (SUMS + PEAKS)..];
                        for (slot, sum) in slots.iter().zip(tally.sums) {
                            slot.store(f64::from(sum.reduce_sum()).to_bits(), Ordering::Relaxed);
                        }
                        for (peak, slot) in slots[SUMS..SUMS + PEAKS].iter().enumerate() {
                            slot.store(tally.packed_peak(peak), Ordering::Relaxed);
                        }
                    }
                },
            )
        };
        self.share(spans, &band);
        self.totals(spans)
    }

    /// Runs `work` on each run of cells, and totals what it returns in double precision.
    pub fn sum_runs<const SUMS: usize>(
        &self,
        spans: &Spans,
        work: impl Fn(&Run) -> [f64; SUMS] + Sync,
    ) -> [f64; SUMS] {
        let shape = spans.shape();
        self.share(spans, &|part, parts| {
            for &row in spans.band(part, parts) {
                let mut sums = [0.0; SUMS];
                for columns in spans.in_row(row) {
                    let cells = shape.index(columns.start, row)..shape.index(columns.end, row);
                    sums.iter_mut()
                        .zip(work(&Run { cells }))
                        .for_each(|(sum, more)| *sum += more);
                }
                let slots = &spans.row_totals[(row - shape.first_row) * SUMS..];
                for (slot, sum) in slots.iter().zip(sums) {
                    slot.store(sum.to_bits(), Ordering::Relaxed);
                }
            }
        });
        self.totals::<SUMS, 0>(spans).sums
    }

    fn share(&self, spans: &Spans, band: &(dyn Fn(usize, usize) + Sync)) {
        if spans.tiles() * spans.weight < FEWEST_SHARED_TILES {
            band(0, 1)
        } else {
            self.team.run(band)
        }
    }

    fn totals<const SUMS: usize, const PEAKS: usize>(&self, spans: &Spans) -> Totals<SUMS, PEAKS> {
        const { assert!(SUMS + PEAKS <= MOST_TOTALS) };
        let mut totals = Totals {
            sums: [0.0; SUMS],
            peaks: [Peak::default(); PEAKS],
        };
        if SUMS + PEAKS == 0 {
            return totals;
        }
        for &row in spans.band(0, 1) {
            let slots = &spans.row_totals[(row - spans.shape().first_row) * (SUMS + PEAKS)..];
            for (sum, slot) in totals.sums.iter_mut().zip(slots) {
                *sum += f64::from_bits(slot.load(Ordering::Relaxed));
            }
            for (peak, slot) in totals.peaks.iter_mut().zip(&slots[SUMS..]) {
                let packed = slot.load(Ordering::Relaxed);
                let value = f64::from(f32::from_bits((packed >> 32) as u32));
                if value > peak.value {
                    *peak = Peak {
                        value,
                        cell: [packed as u32 as usize, row],
                    };
                }
            }
        }
        self.total_over_ranks(&mut totals.sums, &mut totals.peaks);
        totals
    }

    fn total_over_ranks(&self, sums: &mut [f64], peaks: &mut [Peak]) {
        let Some(network) = self.ranks.network() else {
            return;
        };
        let mut own = sums.to_vec();
        own.extend(
            peaks
                .iter()
                .flat_map(|p| [p.value, p.cell[0] as f64, p.cell[1] as f64]),
        );
        let mut all = vec![0.0_f64; own.len() * network.count()];
        network.all_gather(
            bytemuck::cast_slice(&own),
            bytemuck::cast_slice_mut(&mut all),
        );
        sums.fill(0.0);
        peaks.fill(Peak::default());
        for theirs in all.chunks(own.len()) {
            sums.iter_mut()
                .zip(theirs)
                .for_each(|(sum, more)| *sum += more);
            for (peak, other) in peaks.iter_mut().zip(theirs[sums.len()..].chunks(3)) {
                if other[0] > peak.value {
                    *peak = Peak {
                        value: other[0],
                        cell: [other[1] as usize, other[2] as usize],
                    };
                }
            }
        }
    }
}
