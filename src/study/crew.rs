//! Sharing runs among the threads of every process of a launch.
//!
//! The first process holds the study and its folder. It sends each batch of orders to the others,
//! which wait in [`serve`]. All then meet at short intervals, to hand in what is finished and to
//! deal the next orders to whoever has room. One process alone goes through the same loop.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use super::run::{Delivery, Order, Unfinished};
use super::workplace::Workplace;
use crate::lattice::{Launch, Ranks};
use crate::scenario::Scenario;
use crate::simulation::cores;

const MEETING_PERIOD: Duration = Duration::from_millis(20);

/// An order's place in its batch, and what came of it.
type Finished = (usize, Result<Delivery, Unfinished>);

pub(super) struct Crew<'a> {
    pub scenario: &'a Scenario,
    pub place: &'a Workplace<'a>,
}

/// Makes the runs that the first process orders, until it calls [`dismiss`].
pub(crate) fn serve(scenario: &Scenario, place: &Workplace) {
    while let Some(orders) = place.ranks.broadcast(None::<Vec<Order>>) {
        Crew { scenario, place }.work(&orders, &|_| {}, &mut |_| true);
    }
}

pub(crate) fn dismiss(ranks: &Ranks) {
    ranks.broadcast(None::<Vec<Order>>);
}

impl Crew<'_> {
    /// Gives each outcome to `take`, which says whether to go on. `on_step` hears how far each run
    /// of this process has come.
    pub fn carry_out(
        &self,
        orders: Vec<Order>,
        on_step: &(dyn Fn(f64) + Sync),
        take: &mut dyn FnMut(Finished) -> bool,
    ) {
        if !orders.is_empty() {
            let orders = self.place.ranks.broadcast(Some(orders));
            self.work(&orders.unwrap_or_default(), on_step, take);
        }
    }

    fn work(
        &self,
        orders: &[Order],
        on_step: &(dyn Fn(f64) + Sync),
        take: &mut dyn FnMut(Finished) -> bool,
    ) {
        let (ranks, signal) = (self.place.ranks, self.place.stop);
        let threads = match self.place.threads {
            0 => cores().div_ceil(Launch::detect().ranks_here.min(ranks.count())),
            threads => threads,
        };
        let places = threads.min(orders.len().div_ceil(ranks.count()));
        let halt = AtomicBool::new(false);
        let is_halted = || halt.load(Ordering::Relaxed) || signal.load(Ordering::Relaxed);
        let make = |order: &Order| {
            let go_on = |share| {
                on_step(share);
                !is_halted()
            };
            let run = || order.carry_out(self.scenario, threads / places, go_on);
            let fault = "thalweg has a fault: please report it with the scenario";
            catch_unwind(AssertUnwindSafe(run)).unwrap_or(Err(Unfinished::Failed(fault.into())))
        };
        let (sender, finished) = channel();
        thread::scope(|scope| {
            let (mut waiting, mut running) = (0..orders.len(), 0);
            loop {
                if ranks.any(is_halted()) {
                    halt.store(true, Ordering::Relaxed);
                    waiting.start = waiting.end;
                }
                for (rank, index) in turns(ranks, places - running).zip(&mut waiting) {
                    if rank == ranks.rank() {
                        let (sender, make) = (sender.clone(), &make);
                        scope.spawn(move || sender.send((index, make(&orders[index]))).is_ok());
                        running += 1;
                    }
                }
                if !ranks.any(running > 0) {
                    break;
                }
                let first = finished.recv_timeout(MEETING_PERIOD).into_iter();
                let own = Vec::from_iter(first.chain(finished.try_iter()));
                running -= own.len();
                for outcome in handed_in(ranks, own) {
                    halt.fetch_or(!take(outcome), Ordering::Relaxed);
                }
            }
        });
    }
}

/// The ranks in turn, each as often as it has room for a run.
fn turns(ranks: &Ranks, own_room: usize) -> impl Iterator<Item = usize> + use<> {
    let mut room = vec![0.0; ranks.count()];
    room[ranks.rank()] = own_room as f64;
    ranks.sum(&mut room);
    let each = |(rank, &room): (usize, &f64)| (0..room as usize).map(move |round| (round, rank));
    let mut turns = Vec::from_iter(room.iter().enumerate().flat_map(each));
    turns.sort_unstable();
    turns.into_iter().map(|(_, rank)| rank)
}

/// What every process has finished, on the first one.
fn handed_in(ranks: &Ranks, own: Vec<Finished>) -> Vec<Finished> {
    if ranks.count() == 1 {
        return own;
    }
    let all = ranks.gather(serde_json::to_vec(&own).expect("plain data serialises"));
    let lists = serde_json::Deserializer::from_slice(&all).into_iter::<Vec<Finished>>();
    Vec::from_iter(lists.flat_map(|list| list.expect("every rank runs the same program")))
}
