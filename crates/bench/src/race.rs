//! One race: our entrants and the peers on the same texts, with their answers compared.

use std::cell::RefCell;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::entrant::{Entrant, Tally};
use crate::table;
use crate::timing::{self, Job, Timed};

/// A peer that needs longer than this is timed no more once another is twice as fast.
const SLOW: Duration = Duration::from_millis(100);

pub struct Race {
    /// In the order of our entrants.
    pub ours: Vec<Timed<Tally>>,
    /// What each of ours spent on building as it scanned, which its best time hides.
    pub late_builds: Vec<Duration>,
    peers: Vec<(&'static str, Timed<Tally>)>,
}

impl Race {
    /// Fails unless all our entrants give an answer that no other beats in the peers' votes.
    pub fn run(
        rounds: usize,
        ours: &[&Entrant],
        peers: &[Entrant],
        texts: &[&[u8]],
    ) -> Result<Self> {
        let entrants = ours.iter().copied().chain(peers);
        let growing_runs = vec![RefCell::default(); ours.len() + peers.len()];
        let (names, jobs): (Vec<_>, Vec<_>) = entrants
            .zip(&growing_runs)
            .filter_map(|(entrant, runs)| Some((entrant.name, watched_job(entrant, texts, runs)?)))
            .unzip();
        let goes_on = |index: usize, so_far: &[Timed<Tally>]| {
            let Timed { time, value } = so_far[index];
            let outruns = |peer: &Timed<Tally>| peer.value == value && 2 * peer.time < time;
            index < ours.len() || time < SLOW || !so_far[ours.len()..].iter().any(outruns)
        };
        let times = timing::interleaved_while(rounds, jobs, goes_on);
        let mut results: Vec<_> = names.into_iter().zip(times).collect();

        let (our_results, peer_results) = results.split_at(ours.len());
        let votes = |answer| peer_results.iter().filter(|(_, peer)| peer.value == answer).count();
        let answer = our_results[0].1.value;
        ensure!(
            our_results.iter().all(|(_, ours)| ours.value == answer)
                && peer_results.iter().all(|(_, peer)| votes(peer.value) <= votes(answer)),
            "pmatch gave a wrong answer: {:?}",
            results.iter().map(|(name, result)| (name, result.value)).collect::<Vec<_>>()
        );

        let peers = results.split_off(ours.len());
        let ours: Vec<_> = results.into_iter().map(|(_, result)| result).collect();
        let late_builds = ours.iter().zip(&growing_runs).map(|(best, runs)| {
            runs.borrow().iter().map(|run| run.saturating_sub(best.time)).sum::<Duration>()
        });
        Ok(Self { late_builds: late_builds.collect(), ours, peers })
    }

    pub fn answer(&self) -> Tally {
        self.ours[0].value
    }

    /// The fastest peer that gave the right answer.
    fn best_peer(&self) -> Option<&(&'static str, Timed<Tally>)> {
        let ranked = self.peers.iter().filter(|(_, peer)| peer.value == self.answer());
        ranked.min_by_key(|(_, peer)| peer.time)
    }

    pub fn best_peer_cell(&self) -> String {
        table::or_absent(self.best_peer().map(|(name, _)| name.to_string()))
    }

    pub fn best_peer_time(&self) -> Option<Duration> {
        self.best_peer().map(|(_, peer)| peer.time)
    }

    /// How many times as fast as the best peer one of our entrants was.
    pub fn lead(&self, entrant: usize) -> Option<f64> {
        Some(self.ours[entrant].speedup_over(&self.best_peer()?.1))
    }

    /// The time of a peer that ran and gave the right answer.
    pub fn peer_time(&self, name: &str) -> Option<Duration> {
        let (_, result) = self.peers.iter().find(|(peer, _)| *peer == name)?;
        (result.value == self.answer()).then_some(result.time)
    }

    pub fn disagrees(&self, name: &str) -> bool {
        self.peers.iter().any(|(peer, result)| *peer == name && result.value != self.answer())
    }
}

/// The entrant's job, which notes the time of each run that left the matcher larger.
fn watched_job<'a>(
    entrant: &'a Entrant,
    texts: &'a [&'a [u8]],
    growing_runs: &'a RefCell<Vec<Duration>>,
) -> Option<Job<'a, Tally>> {
    let mut job = entrant.job(texts)?;
    Some(Box::new(move || {
        let before = entrant.memory();
        let run = timing::once(&mut job);
        if entrant.memory() > before {
            growing_runs.borrow_mut().push(run.time);
        }
        run.value
    }))
}
