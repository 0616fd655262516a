//! The threads behind the screen: the solver, the reference solve and the studies.
//!
//! Each takes its work from a slot that holds only the newest, and the solver answers through another. No
//! queue can grow, and the screen never waits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::runtime::{Event, provoke_panic};
use super::solver::{Answer, Solver, Speed, Wish};
use super::terminal::last_panic;
use crate::error::Result;
use crate::run::problem::Problem;
use crate::study::Study;

/// The solver looks for a new wish about this often.
const BURST: Duration = Duration::from_millis(4);
const LEAST_SNAPSHOT_GAP: Duration = Duration::from_millis(40);
/// Snapshots may take one part in this many of the solver's time.
const SNAPSHOT_SHARE: u32 = 40;
/// A replay that ends sooner than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(120);
/// A reference of this many cells is solved before the first snapshot, which then does not flicker.
const SMALL_MARKET: usize = 2500;

struct Slot<T> {
    value: Mutex<Option<T>>,
    filled: Condvar,
}

impl<T> Slot<T> {
    fn new() -> Arc<Self> {
        Arc::new(Self { value: Mutex::new(None), filled: Condvar::new() })
    }

    fn lock(&self) -> MutexGuard<'_, Option<T>> {
        self.value.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether the slot was empty.
    fn put(&self, value: T) -> bool {
        let replaced = self.lock().replace(value);
        self.filled.notify_one();
        replaced.is_none()
    }

    fn take_within(&self, patience: Duration) -> Option<T> {
        let waited = self.filled.wait_timeout_while(self.lock(), patience, |value| value.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.take()
    }

    fn take(&self) -> T {
        loop {
            if let Some(value) = self.take_within(Duration::from_secs(3600)) {
                return value;
            }
        }
    }
}

/// Turns an error or a panic into a message for the screen.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T, String> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(_) => Err(format!("the solver failed: {}", last_panic())),
    }
}

pub struct Workers {
    wishes: Arc<Slot<Wish>>,
    answers: Arc<Slot<Answer>>,
    studies: Arc<Slot<Arc<dyn Study>>>,
    wish: Option<Wish>,
    study: Option<Arc<dyn Study>>,
}

impl Workers {
    pub fn start(events: &Sender<Event>) -> Self {
        let workers = Self { wishes: Slot::new(), answers: Slot::new(), studies: Slot::new(), wish: None, study: None };
        let problems = Slot::<Arc<Problem>>::new();
        let thread = SolverThread {
            wishes: workers.wishes.clone(),
            answers: workers.answers.clone(),
            problems: problems.clone(),
            events: events.clone(),
        };
        // Living in its own pool, the solver hands out rows without waking anyone up between bursts.
        std::thread::spawn(move || match rayon::ThreadPoolBuilder::new().build() {
            Ok(pool) => pool.install(|| thread.run()),
            Err(_) => thread.run(),
        });

        let sender = events.clone();
        std::thread::spawn(move || {
            loop {
                let problem = problems.take();
                let _ = sender.send(Event::Solved(guarded(|| problem.reference().map(drop)).err()));
            }
        });
        let (sender, studies) = (events.clone(), workers.studies.clone());
        std::thread::spawn(move || {
            loop {
                let study = studies.take();
                let failure = guarded(|| study.work()).err();
                let _ = sender.send(Event::Studied(study, failure));
            }
        });
        workers
    }

    /// Passes on the wish and the study, if they are new. A study that is no longer on show is stopped.
    pub fn follow(&mut self, wish: Wish, study: Option<Arc<dyn Study>>) {
        if self.wish.as_ref() != Some(&wish) {
            self.wishes.put(wish.clone());
            self.wish = Some(wish);
        }
        if self.study.as_ref().zip(study.as_ref()).is_none_or(|(old, new)| !Arc::ptr_eq(old, new)) {
            self.study.iter().for_each(|old| old.progress().stop());
            study.iter().filter(|new| new.progress().is_under_way()).for_each(|new| _ = self.studies.put(new.clone()));
            self.study = study;
        }
    }

    /// Asks for a new snapshot of the same wish.
    pub fn ask_again(&mut self) {
        self.wish = None;
    }

    pub fn answer(&self) -> Option<Answer> {
        self.answers.lock().take()
    }
}

struct SolverThread {
    wishes: Arc<Slot<Wish>>,
    answers: Arc<Slot<Answer>>,
    problems: Arc<Slot<Arc<Problem>>>,
    events: Sender<Event>,
}

impl SolverThread {
    fn run(self) {
        let (mut solver, mut wish) = (None, self.wishes.take());
        loop {
            wish = guarded(|| self.serve(&wish, &mut solver)).unwrap_or_else(|failure| {
                solver = None;
                self.publish(Err(failure));
                self.wishes.take()
            });
        }
    }

    fn publish(&self, answer: Answer) {
        if self.answers.put(answer) {
            let _ = self.events.send(Event::Answered);
        }
    }

    /// Works on one wish until there is another, and returns that.
    fn serve(&self, wish: &Wish, solver: &mut Option<Solver>) -> Result<Wish> {
        provoke_panic("solver");
        let problem = &wish.scenario.problem;
        match problem.market() {
            Some(market) if market.valuations.len() <= SMALL_MARKET => drop(problem.reference()),
            Some(_) if problem.known_reference().is_none() => _ = self.problems.put(problem.clone()),
            _ => {}
        }
        let fresh = Solver::serving(wish, solver.take())?;
        let solver = solver.insert(fresh);

        let hold = wish.hold_at.unwrap_or(crate::limits::STEPS);
        let mut burst: u64 = 1;
        let mut next_snapshot = Instant::now() + PATIENCE;
        // The step and the time from which the pace is counted, once any replay is over.
        let mut origin: Option<(u64, Instant)> = None;
        let mut published = None;
        loop {
            let (began, step) = (Instant::now(), solver.step());
            let arrived = step >= wish.seek.step;
            let resting = arrived && (wish.speed.is_none() || step >= hold);
            let just_arrived = arrived && origin.is_none();
            if published != Some(step) && (just_arrived || resting || began >= next_snapshot) {
                self.publish(Ok(solver.snapshot()));
                published = Some(step);
                next_snapshot =
                    began + LEAST_SNAPSHOT_GAP.max(began.elapsed() * SNAPSHOT_SHARE).min(Duration::from_secs(2));
            }
            if resting {
                return Ok(self.wishes.take());
            }

            let due = match wish.speed.filter(|_| arrived).map(|speed| (speed, *origin.get_or_insert((step, began)))) {
                None => wish.seek.step,
                Some((Speed::FlatOut, _)) => hold,
                Some((Speed::PerSecond(speed), (first, since))) => {
                    let due = first + (since.elapsed().as_secs_f64() * speed as f64) as u64;
                    // Steps missed while suspended or outpaced are not made up.
                    if due > step + speed.max(2) {
                        origin = Some((step, began));
                    }
                    due.min(hold).min(step + speed.max(2))
                }
            };
            let stepping = Instant::now();
            solver.advance_to(due.min(step + burst));
            if solver.step() == step + burst {
                burst = if stepping.elapsed() < BURST { burst * 2 } else { burst.div_ceil(2) };
            }
            let rest = if due > step { Duration::ZERO } else { Duration::from_millis(10) };
            if let Some(next) = self.wishes.take_within(rest) {
                return Ok(next);
            }
        }
    }
}
