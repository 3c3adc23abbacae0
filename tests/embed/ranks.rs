//! Distributed runs, with threads as ranks. `interfaces.rs` repeats the main cases over MPI.

use crate::driver::{self, PRESETS};
use crate::updates::{move_bounds, update_slice};
use saoi::{Error, Optimizer, Reduce, Reduction, Request};
use saoi_problems::{Problem, beam, cant5, hs71, loads, rosenbrock, springs, stepped_sparse};
use std::fs;
use std::ops::Range;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

type Message = (Vec<f64>, Reduction);

/// One rank's channels to and from every rank.
struct Links(Vec<Sender<Message>>, Vec<Receiver<Message>>);

#[derive(Clone)]
struct Rank {
    number: usize,
    slice: Range<usize>,
    links: Arc<Mutex<Links>>,
}

impl Rank {
    /// Panics where MPI would hang or mix up two reductions.
    fn reduce(&self, values: &mut [f64], how: Reduction) -> bool {
        let Links(to, from) = &*self.links.lock().unwrap();
        to.iter().for_each(|link| link.send((values.to_vec(), how)).unwrap());
        for (rank, link) in from.iter().enumerate() {
            let (theirs, their_way) =
                link.recv_timeout(Duration::from_secs(120)).expect("a deadlock");
            assert_eq!((theirs.len(), their_way), (values.len(), how), "the ranks are out of step");
            for (value, their) in values.iter_mut().zip(theirs) {
                *value = match how {
                    _ if rank == 0 => their,
                    Reduction::Sum => *value + their,
                    Reduction::Max => value.max(their),
                };
            }
        }
        true
    }

    fn reducer(&self) -> Reduce {
        let rank = self.clone();
        Box::new(move |values, how| rank.reduce(values, how))
    }

    fn create(&self, problem: &Problem) -> saoi::Result<Optimizer> {
        let mut definition = driver::definition(problem, &self.slice);
        (definition.reduce, definition.rank) = (Some(self.reducer()), self.number);
        Optimizer::create(definition)
    }

    fn optimizer(&self, problem: &Problem, options: &str) -> Optimizer {
        driver::set_up(self.create(problem).unwrap(), problem, &self.slice, options)
    }

    fn load(&self, path: &Path) -> saoi::Result<(Optimizer, Vec<u8>)> {
        Optimizer::load_distributed(path, self.number, self.reducer())
    }

    /// Answers at most `requests` requests, and gives the whole point of the last ask.
    fn advance(&self, optimizer: &mut Optimizer, problem: &Problem, requests: usize) -> Vec<f64> {
        let mut x = vec![0.0; problem.n()];
        for _ in 0..requests {
            let request = driver::ask(optimizer);
            x.fill(0.0);
            x[self.slice.clone()].copy_from_slice(optimizer.x());
            self.reduce(&mut x, Reduction::Sum);
            if request == Request::Done {
                break;
            }
            driver::tell(optimizer, request, problem, &x, &self.slice);
        }
        x
    }
}

/// Runs `work` on ranks whose slices lie between the `cuts`.
fn on_ranks<T: Send>(cuts: &[usize], work: impl Fn(&Rank) -> T + Sync) -> Vec<T> {
    let mut links: Vec<Links> = cuts[1..].iter().map(|_| Links(Vec::new(), Vec::new())).collect();
    for from in 0..links.len() {
        for to in 0..links.len() {
            let (sender, receiver) = channel();
            links[from].0.push(sender);
            links[to].1.push(receiver);
        }
    }
    std::thread::scope(|scope| {
        let start = |(number, links)| {
            let (slice, links, work) =
                (cuts[number]..cuts[number + 1usize], Arc::new(Mutex::new(links)), &work);
            scope.spawn(move || work(&Rank { number, slice, links }))
        };
        let threads: Vec<_> = links.into_iter().enumerate().map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn assert_agrees(problem: &Problem, options: &str) {
    let (serial, n) = (driver::finish(driver::optimizer(problem, options), problem), problem.n());
    let best = serial.solution().unwrap();
    // Uneven, and one rank is empty.
    for (x, objective, outcome) in on_ranks(&[0, n.div_ceil(4), n.div_ceil(4), n], |rank| {
        let mut optimizer = rank.optimizer(problem, options);
        let x = rank.advance(&mut optimizer, problem, usize::MAX);
        (x, optimizer.solution().unwrap().objective, optimizer.outcome())
    }) {
        let pairs = x.iter().chain([&objective]).zip(best.x.iter().chain([&best.objective]));
        let error = pairs.map(|(a, b)| (a - b).abs() / b.abs().max(1.0)).fold(0.0, f64::max);
        assert!(
            error <= 1e-9 && outcome == serial.outcome(),
            "{problem:?}, {options}: {error:e}, {outcome:?}"
        );
    }
}

#[test]
fn twins_on_different_ranks_are_parted() {
    let ring = driver::ring(1.0);
    for (objective, outcome) in on_ranks(&[0, 1, 1, 2], |rank| {
        let mut optimizer = rank.optimizer(&ring, "");
        rank.advance(&mut optimizer, &ring, usize::MAX);
        (optimizer.solution().unwrap().objective, optimizer.outcome())
    }) {
        assert_eq!(outcome, Some(saoi::Outcome::Converged));
        approx::assert_relative_eq!(objective, 0.1 + 7.99f64.sqrt(), max_relative = 1e-5);
    }
}

#[test]
fn ranks_keep_to_the_limits_of_a_shape_together() {
    assert_agrees(&crate::shapes::rippled(2e-3), "preset=auto max_evaluations=6");
}

#[test]
fn ranks_follow_a_drift_and_a_curve_together() {
    let at = |analysis: u32| crate::drift::bowl(0.03 * f64::from(analysis.min(40)), 1.0);
    for x in on_ranks(&[0, 1, 1, 4], |rank| {
        let (mut optimizer, mut x) = (rank.optimizer(&at(0), ""), at(0).start);
        for analysis in 0..200 {
            if analysis >= 100 && analysis % 20 == 0 {
                optimizer
                    .set_constraint_bounds(None, Some(&[0.01 * (f64::from(analysis) - 180.0)]))
                    .unwrap();
            }
            update_slice(&mut optimizer, &at(analysis), &mut x, &rank.slice, true).unwrap();
            (0..x.len()).filter(|i| !rank.slice.contains(i)).for_each(|i| x[i] = 0.0);
            rank.reduce(&mut x, Reduction::Sum);
        }
        assert_eq!(optimizer.outcome(), Some(saoi::Outcome::Converged));
        x
    }) {
        approx::assert_relative_eq!(
            at(40).values(&x, &mut [0.0]),
            at(40).best,
            max_relative = 1e-5
        );
    }
}

#[test]
fn ranks_follow_a_kink_together() {
    let wedge = Problem::from_formula("wedge", &[4.0, 1.0], |x| {
        let size = if x[0].value < x[1].value { x[1] - x[0] } else { x[0] - x[1] };
        (-x[0], vec![100.0 * size + x[0] + x[1] - 2.0])
    });
    let wedge = wedge.with_box(0.1, 10.0);
    for (objective, outcome) in on_ranks(&[0, 1, 1, 2], |rank| {
        let mut optimizer = rank.optimizer(&wedge, "");
        rank.advance(&mut optimizer, &wedge, usize::MAX);
        (optimizer.solution().unwrap().objective, optimizer.outcome())
    }) {
        assert!(outcome.is_some_and(saoi::Outcome::is_success), "{outcome:?}");
        approx::assert_relative_eq!(objective, -1.0, max_relative = 1e-4);
    }
}

#[test]
fn every_preset_agrees_with_the_serial_run() {
    for preset in PRESETS {
        for problem in [cant5(), hs71(), beam(300), loads(120, 4), stepped_sparse(8)] {
            assert_agrees(&problem, &format!("{preset} outermax=12"));
        }
        assert_agrees(&springs(120, 0.0), &format!("{preset} outermax=14"));
        assert_agrees(&loads(120, 8), &format!("{preset} outermax=8 needed_rows=true"));
        assert_agrees(&rosenbrock(), &format!("{preset} outermax=8 alg_unconstr=2"));
    }
}

#[test]
fn ranks_get_feasible_and_run_out_of_time_together() {
    for limit in
        ["max_evaluations=4", "outermax=4", "outermax=6 time_limit=1e9", "time_limit=1e-12"]
    {
        assert_agrees(&stepped_sparse(30), limit);
        assert_agrees(&hs71(), &format!("preset=mma {limit}"));
    }
}

/// Segments come to rest one by one, and then move only by rounding, which differs between the runs.
#[test]
fn no_model_is_fitted_to_the_rounding_of_variables_at_rest() {
    for n in [12, 14, 30, 40] {
        assert_agrees(&stepped_sparse(n), "preset=auto");
    }
}

#[test]
fn updates_agree_on_any_ranks_and_are_refused_together() {
    let problem = beam(30);
    let run = |rank: &Rank, preset: &str, has_objective: bool| {
        let (mut optimizer, slice) = (rank.optimizer(&problem, preset), &rank.slice);
        let mut x = problem.start.clone();
        if slice.len() < x.len() {
            let is_first = rank.number == 0;
            assert!(update_slice(&mut optimizer, &problem, &mut x, slice, is_first).is_err());
        }
        optimizer.set_largest_moves(Some(&[0.3, 0.1].repeat(15)[slice.clone()])).unwrap();
        for analysis in 0..10 {
            // On one rank alone, and the second time by more than a step.
            x[0] += [0.0, 0.0, 1e-3, 0.0, 0.0, 3.0].get(analysis).unwrap_or(&0.0);
            move_bounds(&mut optimizer, &problem, &x, slice, 0.2);
            update_slice(&mut optimizer, &problem, &mut x, slice, has_objective).unwrap();
            (0..x.len()).filter(|i| !slice.contains(i)).for_each(|i| x[i] = 0.0);
            rank.reduce(&mut x, Reduction::Sum);
        }
        x
    };
    for (preset, has_objective) in PRESETS.into_iter().flat_map(|all| [(all, true), (all, false)]) {
        let alone = on_ranks(&[0, 30], |rank| run(rank, preset, has_objective)).remove(0);
        for x in on_ranks(&[0, 7, 7, 30], |rank| run(rank, preset, has_objective)) {
            approx::assert_relative_eq!(x[..], alone[..], max_relative = 1e-7);
        }
    }
}

#[test]
fn every_rule_and_form_agrees_with_the_serial_run() {
    let rules = [2, 3, 4, 5, 6, 7, 8, 14, 20, 21, 50, 100]
        .map(|rule| format!("approx={rule} force_converge=3"));
    let others = [
        "force_converge=1",
        "subsolver=20",
        "structure=2",
        "pen1=100",
        "tlimit=1000",
        "scheme=hybrid",
    ];
    for options in rules.iter().map(String::as_str).chain(others) {
        assert_agrees(&cant5(), &format!("preset=legacy outermax=5 {options}"));
    }
}

#[test]
fn a_method_that_cannot_run_distributed_is_refused() {
    for option in ["finite_diff=true", "check_grad=true", "multimodal=true", "solver=interior"] {
        for error in
            on_ranks(&[0, 2, 5], |rank| rank.optimizer(&cant5(), option).ask().unwrap_err())
        {
            assert_eq!(error, Error::Option(format!("{option} cannot run distributed")));
        }
    }
}

#[test]
fn a_fault_on_one_rank_reaches_all_and_the_run_goes_on() {
    let problem = cant5();
    on_ranks(&[0, 2, 2, 5], |rank| {
        let is_odd = rank.number == 2;
        let mut bad = problem.clone();
        bad.start[4] = f64::NAN;
        assert!(rank.create(&bad).is_err());

        let mut optimizer = rank.optimizer(&problem, if is_odd { "outermax=7" } else { "" });
        assert!(matches!(optimizer.ask(), Err(Error::Distributed(_))));
        optimizer.set_option("outermax", "99").unwrap();
        rank.advance(&mut optimizer, &problem, 2);

        assert_eq!(optimizer.ask(), Ok(Request::Values));
        assert!(optimizer.tell_values(1.0, if is_odd { &[] } else { &[0.0] }).is_err());
        let partial_sum = optimizer.tell_values(rank.slice.len() as f64, &[0.0]).unwrap_err();
        assert!(
            partial_sum.to_string().contains("the objective is 3e0 on one rank"),
            "{partial_sum}"
        );
        assert!(if is_odd { optimizer.ask().is_err() } else { optimizer.tell_failure().is_err() });
        assert!(
            optimizer.set_bounds(is_odd.then_some(&[2.0; 3]), is_odd.then_some(&[1.0; 3])).is_err()
        );
        optimizer.set_option("outermax", if is_odd { "1" } else { "99" }).unwrap();
        assert!(optimizer.tell_failure().is_err());
        optimizer.set_option("outermax", "99").unwrap();

        if is_odd { optimizer.tell_failure() } else { optimizer.tell_values(1.0, &[0.0]) }.unwrap();
        while optimizer.ask() != Ok(Request::Gradients) {
            rank.advance(&mut optimizer, &problem, 1);
        }
        let slopes = vec![if is_odd { f64::NAN } else { 1.0 }; rank.slice.len()];
        optimizer.tell_gradients(&slopes, &slopes).unwrap();
        assert_eq!(optimizer.counts().failures, 2);
        rank.advance(&mut optimizer, &problem, usize::MAX);
        driver::assert_solves(&optimizer, &problem, problem.best, "after the faults");
    });
}

#[test]
fn a_reduction_that_fails_is_an_error() {
    for (preset, working) in PRESETS.into_iter().zip([9, 14, 20, 27, 35]) {
        let (problem, mut calls) = (cant5(), 0..working);
        let mut definition = driver::definition(&problem, &(0..5));
        definition.settings.apply(preset).unwrap();
        definition.reduce = Some(Box::new(move |_, _| calls.next().is_some()));
        let mut optimizer = Optimizer::create(definition).unwrap();
        let result =
            optimizer.minimize(|x, c| problem.values(x, c), |x, g, j| problem.gradients(x, g, j));
        assert!(matches!(result, Err(Error::Distributed(_))), "{preset}: {result:?}");
    }
}

#[test]
fn a_set_of_checkpoints_resumes_to_the_bit() {
    let (folder, problem) = (tempfile::tempdir().unwrap(), loads(40, 4));
    let path = folder.path().join("run");
    for (preset, requests) in PRESETS.into_iter().zip(4..) {
        on_ranks(&[0, 0, 13, 40], |rank| {
            let mut optimizer = rank.optimizer(&problem, preset);
            rank.advance(&mut optimizer, &problem, requests);
            optimizer.save(&path, &[rank.number as u8]).unwrap();
            let (mut loaded, bytes) = rank.load(&path).unwrap();
            assert_eq!(bytes, [rank.number as u8]);
            assert_eq!(
                rank.advance(&mut loaded, &problem, 12),
                rank.advance(&mut optimizer, &problem, 12),
                "{preset}"
            );
        });
    }
}

#[test]
fn a_set_loads_whenever_its_save_was_cut_off_and_a_mixed_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    on_ranks(&[0, 2, 5], |rank| {
        let mut optimizer = rank.optimizer(&cant5(), "");
        for name in ["old", "new"] {
            optimizer.save(at(name), name.as_bytes()).unwrap();
        }
    });
    fs::write(at("cut.1"), &fs::read(at("new.1")).unwrap()[..900]).unwrap();
    let load = |cuts: &[usize], files: [&str; 4]| {
        for (name, source) in ["run.0", "run.0.new", "run.1", "run.1.new"].into_iter().zip(files) {
            fs::remove_file(at(name)).ok();
            fs::copy(at(source), at(name)).ok();
        }
        let words = |loaded: saoi::Result<(Optimizer, Vec<u8>)>| match loaded {
            Ok((_, bytes)) => String::from_utf8(bytes).unwrap(),
            Err(error) => format!("refused: {error}"),
        };
        on_ranks(cuts, |rank| words(rank.load(&at("run"))))
    };
    for (files, found) in [
        (["old.0", "new.0", "old.1", "cut.1"], "old"),
        (["old.0", "new.0", "old.1", "new.1"], "old"),
        (["new.0", "-", "-", "new.1"], "new"),
        (["new.0", "-", "old.1", "new.1"], "new"),
    ] {
        assert_eq!(load(&[0, 2, 5], files), [found; 2]);
    }
    assert_eq!(fs::read(at("run.1")).unwrap(), fs::read(at("new.1")).unwrap());
    for (cuts, files, cause) in [
        (&[0, 2, 5][..], ["new.0", "-", "old.1", "-"], "not of the same save"),
        (&[0, 2, 5], ["new.0", "-", "cut.1", "-"], "cut short"),
        (&[0, 2, 5], ["new.1", "-", "new.0", "-"], "saved by rank 1 of 2, and this is rank 0 of 2"),
        (&[0, 5], ["new.0", "-", "new.1", "-"], "this is rank 0 of 1"),
        (&[0, 2, 4, 5], ["new.0", "-", "new.1", "-"], "this is rank 1 of 3"),
    ] {
        let messages = load(cuts, files);
        assert!(messages.iter().all(|message| message.starts_with("refused")), "{messages:?}");
        assert!(messages.concat().contains(cause), "{messages:?}");
    }
    assert!(Optimizer::load(at("new.0")).is_err());
}

#[test]
fn each_rank_holds_its_own_local_constraints_and_no_reduction_grows_with_them() {
    // The tube's row i belongs with variable i, as a stress does with its element.
    let widest = [30, 300].map(|n| {
        let problem = crate::local::tube(n);
        let ends = on_ranks(&[0, n / 5, n / 5, n], |rank| {
            let (slice, widest) = (&rank.slice, Arc::new(Mutex::new(0)));
            let mut definition = driver::definition(&problem, slice);
            let (noted, mut reduce) = (Arc::clone(&widest), rank.reducer());
            definition.reduce = Some(Box::new(move |values, how| {
                let mut noted = noted.lock().unwrap();
                *noted = values.len().max(*noted);
                reduce(values, how)
            }));
            (definition.rank, definition.constraints) = (rank.number, slice.len());
            let mut optimizer = Optimizer::create(definition).unwrap();
            optimizer.set_local_constraints(&[slice.len()]).unwrap();
            let gathered = |own: &[f64]| {
                let mut whole = vec![0.0; n];
                whole[slice.clone()].copy_from_slice(own);
                rank.reduce(&mut whole, Reduction::Sum);
                whole
            };
            let (mut c, mut gradient, mut jacobian) =
                (vec![0.0; n], vec![0.0; n], vec![0.0; n * n]);
            loop {
                let (request, x) = (driver::ask(&mut optimizer), gathered(optimizer.x()));
                match request {
                    Request::Values => {
                        let f = problem.values(&x, &mut c);
                        optimizer.tell_values(f, &c[slice.clone()]).unwrap();
                    }
                    Request::Gradients => {
                        problem.gradients(&x, &mut gradient, &mut jacobian);
                        let weights = gathered(optimizer.weights().unwrap());
                        let sum = |i| (0..n).map(|j| weights[j] * jacobian[j * n + i]).sum::<f64>();
                        let row = Vec::from_iter(slice.clone().map(sum));
                        optimizer.tell_gradients(&gradient[slice.clone()], &row).unwrap();
                    }
                    _ => break,
                }
            }
            let solution = optimizer.solution().unwrap();
            assert_eq!([solution.constraints.len(), solution.multipliers.len()], [slice.len(); 2]);
            let f = problem.values(&gathered(solution.x), &mut c);
            assert!(f == solution.objective && problem.violation(&c) <= 1e-3);
            assert!(optimizer.outcome().unwrap().is_success());
            approx::assert_relative_eq!(f, problem.best, max_relative = 3e-3);
            (optimizer.counts().values, *widest.lock().unwrap())
        });
        assert!(ends.iter().all(|end| *end == ends[0]), "{ends:?}");
        ends[0].1
    });
    assert_eq!(widest[0], widest[1]);
}

#[test]
fn unlike_local_groups_and_any_choices_are_refused_on_all_ranks() {
    let problem = crate::local::tube(4);
    on_ranks(&[0, 2, 4], |rank| {
        let mut optimizer = rank.create(&problem).unwrap();
        assert!(optimizer.set_local_constraints(&[2, 2][..=rank.number]).is_err());
        let error = optimizer.set_choices(0, None).unwrap_err();
        assert!(error.to_string().contains("choices cannot run distributed"), "{error}");
    });
}
