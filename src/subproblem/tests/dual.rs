use super::*;

fn small(seed: u64) -> (Dice, Instance) {
    let mut dice = Dice::new(seed);
    let (n, m, sparse) = (1 + dice.below(60), dice.below(30), dice.chance(0.3));
    let instance = Instance::new(&mut dice, n, m, sparse);
    (dice, instance)
}

#[test]
fn newton_meets_the_kkt_conditions_or_says_that_it_failed() {
    let mut failures = 0;
    for seed in 0..600 {
        let (mut dice, mut instance) = small(seed);
        if seed % 3 == 0 {
            instance = instance.with_low_rank(&mut dice, 3);
        }
        let (step, effort) = solve(&instance, "solver=newton");
        match effort.status {
            Status::Solved => assert!(instance.kkt_error(&step) < 1e-7, "seed {seed}"),
            _ => failures += 1,
        }
    }
    assert!(failures <= 3, "{failures} failures");
}

#[test]
fn every_vector_path_gives_the_plain_step() {
    for seed in 0..100 {
        let (_, instance) = small(seed);
        let (plain, _) = solve(&instance, "vectors=scalar");
        for options in ["vectors=auto", "vectors=avx2"] {
            assert!(
                distance(&solve(&instance, options).0, &plain) < 1e-6,
                "seed {seed}, {options}"
            );
        }
    }
}

#[test]
fn a_large_solve_is_the_same_to_the_bit_on_any_number_of_threads() {
    let instance = Instance::new(&mut Dice::new(5), 150_001, 7, false);
    let (one, effort) = solve(&instance, "threads=1");
    assert_eq!(effort.status, Status::Solved);
    assert!(instance.kkt_error(&one) < 1e-9);
    for threads in ["threads=2", "threads=5"] {
        let (many, _) = solve(&instance, threads);
        assert!(many.s == one.s && many.multipliers == one.multipliers);
    }
}

#[test]
fn a_solve_ends_at_its_limits() {
    let instance = Instance::new(&mut Dice::new(1), 50, 20, false);
    let (_, effort) = solve(&instance, "ksubmax=2");
    assert_eq!((effort.status, effort.passes), (Status::PassLimit, 2));
    assert_eq!(solve(&instance, "tlimit=1e-300").1.status, Status::TimeLimit);
}
