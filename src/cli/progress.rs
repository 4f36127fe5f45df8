//! How far a run has come, on standard error: a bar on a terminal, and a line now and then in a log.

use std::collections::VecDeque;
use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::console::{Host, Said};
use crate::output::words;
use crate::simulation::Simulation;

const BAR_PERIOD: Duration = Duration::from_millis(200);
const LOG_PERIOD: Duration = Duration::from_secs(15);
const BAR_STEPS: u64 = 1000;
/// The pace is judged over this many updates, since a flood slows as it spreads.
const WINDOW: usize = 150;

pub(super) struct Progress {
    /// `None` shows nothing.
    period: Option<Duration>,
    bar: Option<ProgressBar>,
    /// The wall and model times of the latest updates.
    recent: VecDeque<(Instant, f64)>,
}

impl Progress {
    pub fn new(simulation: &Simulation, quiet: bool) -> Self {
        let is_hosted = Host::current().is_some();
        let bar = (!quiet && !is_hosted && stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{bar:20.blue/dim} {wide_msg}");
            ProgressBar::new(BAR_STEPS).with_style(style.expect("the template is sound"))
        });
        Self {
            period: (!quiet).then_some(if bar.is_some() || is_hosted {
                BAR_PERIOD
            } else {
                LOG_PERIOD
            }),
            bar,
            recent: VecDeque::from([(Instant::now(), simulation.time())]),
        }
    }

    pub fn update(&mut self, simulation: &Simulation) {
        let (latest, _) = self.recent[self.recent.len() - 1];
        if self.period.is_none_or(|period| latest.elapsed() < period) {
            return;
        }
        let (time, end) = (simulation.time(), simulation.model().duration);
        let (then, time_then) = self.recent[0];
        if time == time_then || simulation.is_finished() {
            // The first record says nothing of the pace, and the closing lines tell the end.
            self.recent[0].0 = Instant::now();
            return;
        }
        let left = (end - time) * then.elapsed().as_secs_f64() / (time - time_then);
        let step = simulation.last_step().map_or(0.0, |step| step.length);
        let line = describe(time, end, step, left);
        match (&self.bar, Host::current()) {
            (Some(bar), _) => {
                bar.set_position((BAR_STEPS as f64 * time / end) as u64);
                bar.set_message(line);
            }
            (None, Some(host)) => host.hear(Said::Progress(line)),
            (None, None) => super::tell(line),
        }
        if self.recent.len() == WINDOW {
            self.recent.pop_front();
        }
        self.recent.push_back((Instant::now(), time));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

pub(super) fn describe(time: f64, end: f64, step: f64, left: f64) -> String {
    let percent = (100.0 * time / end).floor();
    let [time, end, step, left] = [time, end, step, left.ceil()].map(words::duration);
    format!("{percent:>2}%  {time} of {end}, {left} left, step {step}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_gives_model_time_and_time_left() {
        let line = super::describe(5400.0, 21600.0, 2.345, 199.2);
        assert_eq!(line, "25%  1 h 30 min of 6 h, 3 min 20 s left, step 2.35 s");
    }
}
