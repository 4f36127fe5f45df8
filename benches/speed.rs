//! Speed and memory, as ratios taken in one run: `cargo bench [-- NAME…]`.

use std::hint::black_box;
use std::time::Instant;

use thalweg::Model;
use thalweg::benchmark::{Timing, current, river, river_with_structures, storm, time};

const THREADS: usize = 2;
const BENCHMARKS: [(&str, fn()); 6] = [
    ("phases", phases),
    ("structures", structures),
    ("dry", dry),
    ("size", size),
    ("subgrid", subgrid),
    ("bandwidth", bandwidth),
];

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    // `cargo test --all-targets` starts this program too, without the flag.
    if std::env::args().any(|word| word == "--bench") {
        let chosen = BENCHMARKS
            .iter()
            .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name));
        chosen.for_each(|(_, benchmark)| benchmark());
    }
}

/// The quickest of three for each model and number of threads, since other work on the machine
/// only ever adds time. They take turns, so that a slow spell hits them all.
fn best<const N: usize>(runs: [(&Model, usize); N]) -> [Timing; N] {
    let round = || runs.map(|(model, threads)| time(model, threads));
    let mut best = round();
    for (at, timing) in [round(), round()]
        .into_iter()
        .flat_map(|round| round.into_iter().enumerate())
    {
        if timing.seconds < best[at].seconds {
            best[at] = timing;
        }
    }
    best
}

fn nanoseconds_per_cell(timing: &Timing) -> f64 {
    1e9 * timing.seconds / timing.cell_steps as f64
}

fn describe(name: &str, timing: &Timing) {
    let shares = timing
        .phases
        .iter()
        .map(|(phase, seconds)| format!("{phase} {:.0} %", 100.0 * seconds / timing.seconds));
    println!(
        "{name}: {:.2} s, {} steps of {:.1} linear iterations, {:.1} M wet cell-steps/s\n  {}",
        timing.seconds,
        timing.steps,
        timing.linear_iterations as f64 / timing.steps as f64,
        1e3 / nanoseconds_per_cell(timing),
        Vec::from_iter(shares).join(", ")
    );
}

/// Runs `work`, and gives the most memory that the process held meanwhile, in bytes, on Linux.
fn with_peak_memory<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let (result, status) = (
        work(),
        std::fs::read_to_string("/proc/self/status").unwrap_or_default(),
    );
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    (result, 1024.0 * kibibytes.unwrap_or(f64::NAN))
}

fn phases() {
    for (name, model) in [("river", river(1, 5.0, 1)), ("storm", storm(1, 500))] {
        let [one, two] = best([(&model, 1), (&model, THREADS)]);
        describe(name, &two);
        println!(
            "  {THREADS} threads are {:.2} times as fast as one",
            one.seconds / two.seconds
        );
    }
}

fn structures() {
    let [without, with] = best([
        (&river(1, 5.0, 1), THREADS),
        (&river_with_structures(1), THREADS),
    ]);
    describe("river with 50 structures", &with);
    println!(
        "  {:.2} times as long as without",
        with.seconds / without.seconds
    );
}

fn dry() {
    let models = [200, 2000].map(|rows| current([800, rows], 200, 1, 100));
    let [wet, whole] = best(models.each_ref().map(|model| (model, THREADS)));
    println!(
        "nine tenths dry: {:.2} times as long as the wet part alone",
        whole.seconds / wet.seconds
    );
}

fn size() {
    let [small] = best([(&current([400; 2], 400, 1, 20), THREADS)]);
    let (large, bytes) = with_peak_memory(|| time(&current([4000; 2], 4000, 1, 20), THREADS));
    describe("160,000 cells", &small);
    describe("16 million cells", &large);
    let growth = nanoseconds_per_cell(&large) / nanoseconds_per_cell(&small);
    println!(
        "  {growth:.2} times as long for each cell and step; {:.0} bytes a cell",
        bytes / 16e6
    );
}

fn subgrid() {
    let models = [1, 2, 4, 8, 16].map(|pixels| river(1, 5.0, pixels));
    let [fine, others @ ..] = best(models.each_ref().map(|model| (model, THREADS)));
    for (pixels, coarse) in [2, 4, 8, 16].into_iter().zip(others) {
        println!(
            "river on {} m cells: {:.0} times as fast as on 5 m",
            5 * pixels,
            fine.seconds / coarse.seconds
        );
    }
    let (_, bytes) = with_peak_memory(|| time(&current([10_000; 2], 10_000, 8, 3), THREADS));
    println!(
        "100 million pixels, 8 × 8 to a cell: {:.2} GiB",
        bytes / f64::from(1 << 30)
    );
}

/// `a = b + 3 c` on arrays far larger than any cache, counting two reads and a write.
fn bandwidth() {
    const LENGTH: usize = 1 << 26;
    let triad = || {
        let (mut a, b, c) = (
            vec![1.0_f32; LENGTH],
            vec![2.0_f32; LENGTH],
            vec![3.0_f32; LENGTH],
        );
        let start = Instant::now();
        for _ in 0..20 {
            a.iter_mut()
                .zip(&b)
                .zip(&c)
                .for_each(|((a, b), c)| *a = b + 3.0 * c);
            black_box(&mut a);
        }
        20.0 * 12.0 * LENGTH as f64 / start.elapsed().as_secs_f64()
    };
    let rates = std::thread::scope(|scope| {
        [(); THREADS]
            .map(|()| scope.spawn(triad))
            .map(|thread| thread.join().expect("no panic"))
    });
    println!(
        "memory bandwidth on {THREADS} threads: {:.1} GB/s",
        rates.iter().sum::<f64>() / 1e9
    );
}
