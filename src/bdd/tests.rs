//! Each operation against the same operation on listed sets.

use super::*;
use std::collections::BTreeSet;

const BITS: u32 = 6;

type Points = BTreeSet<u32>;

fn random_points(rng: &mut fastrand::Rng) -> Points {
    let density = rng.u32(0..=8);
    (0..1 << BITS).filter(|_| rng.u32(0..8) < density).collect()
}

fn diagram<'m>(manager: &'m Manager, points: &Points) -> Bdd<'m> {
    let levels: Vec<_> = (0..BITS).map(current).collect();
    let points: Vec<_> = points.iter().copied().collect();
    manager.of_points(&levels, points.len(), |point, at| points[point] >> (BITS - 1 - at as u32) & 1 == 1)
}

/// A partial function on two of the bits, as a relation and as a list of steps.
fn random_relation<'m>(manager: &'m Manager, rng: &mut fastrand::Rng) -> (Bdd<'m>, Vec<(u32, u32)>) {
    let first = rng.u32(0..BITS - 1);
    let second = rng.u32(first + 1..BITS);
    let (mut cubes, mut steps) = (Vec::new(), Vec::new());
    for from in 0..4 {
        let to = rng.u32(0..6);
        if to < 4 {
            let literals = [
                (current(first), from & 2),
                (next(first), to & 2),
                (current(second), from & 1),
                (next(second), to & 1),
            ];
            cubes.push(manager.cube(literals.map(|(level, value)| (level, value != 0))));
            let spread = |pair: u32| (pair >> 1) << (BITS - 1 - first) | (pair & 1) << (BITS - 1 - second);
            let sources = (0..1 << BITS).filter(|point| point & spread(3) == spread(from));
            steps.extend(sources.map(|point| (point, point & !spread(3) | spread(to))));
        }
    }
    (manager.any(cubes), steps)
}

/// So little memory that garbage is collected all the time, also inside saturation.
fn with_small_manager(test: impl FnOnce(&Manager)) {
    let budget = Budget::default().with_memory(200_000);
    Manager::scope(BITS, &budget, |manager| {
        test(manager);
        assert!(manager.peak_nodes() > manager.kernel.borrow().store.len(), "nothing was collected");
    })
    .unwrap();
}

#[test]
fn boolean_operations_agree_with_sets() {
    with_small_manager(|manager| {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [a, b, c] = [(); 3].map(|()| random_points(&mut rng));
            let [x, y, z] = [&a, &b, &c].map(|points| diagram(manager, points));
            assert!(&x & &y == diagram(manager, &(&a & &b)));
            assert!(&x | &y == diagram(manager, &(&a | &b)));
            assert!(&x - &y == diagram(manager, &(&a - &b)));
            assert!(&x ^ &y == diagram(manager, &(&a ^ &b)));
            assert!(x.choose(&y, &z) == diagram(manager, &(&(&a & &b) | &(&c - &a))));
            assert_eq!(x.meets(&y), !a.is_disjoint(&b));
            assert_eq!(x.count(0..BITS), a.len().into());
            assert!(x.restrict(&y) & &y == &x & &y);
            assert!((&x & &y).separate(&(&y - &x)) & &y == &x & &y);
            let either: Points = a.iter().flat_map(|point| [point & !1, point | 1]).collect();
            assert!(x.exists(&manager.level(current(BITS - 1))) == diagram(manager, &either));
        }
    });
}

#[test]
fn images_and_closures_agree_with_graph_search() {
    with_small_manager(|manager| {
        let mut rng = fastrand::Rng::with_seed(2);
        for round in 0..400 {
            let (relations, steps): (Vec<_>, Vec<_>) = (0..4).map(|_| random_relation(manager, &mut rng)).unzip();
            let direction = [Direction::Forward, Direction::Backward][round % 2];
            let within = random_points(&mut rng);
            let image = |set: &Points| -> Points {
                let steps = steps.iter().flatten().map(|&(a, b)| if round % 2 == 0 { (a, b) } else { (b, a) });
                steps.filter(|(a, b)| set.contains(a) && within.contains(b)).map(|(_, b)| b).collect()
            };
            let start = &random_points(&mut rng) & &random_points(&mut rng);
            let closed = (0..1 << BITS).fold(&start & &within, |set, _| &set | &image(&set));
            let (schedule, set, bound) =
                (Schedule::new(manager, relations), diagram(manager, &start), diagram(manager, &within));
            assert!(schedule.image(direction, &set, &bound) == diagram(manager, &image(&start)));
            assert!(schedule.closure(direction, &set, &bound) == diagram(manager, &closed));
        }
    });
}

/// `x == y` with all of `x` above all of `y` has 2^bits nodes.
fn large(manager: &Manager, bits: u32) -> Bdd<'_> {
    manager.all((0..bits).map(|bit| !&(manager.level(current(bit)) ^ &manager.level(current(bits + bit)))))
}

#[test]
fn a_limit_stops_the_work() {
    let budget = Budget::default().with_memory(1 << 20);
    assert_eq!(Manager::scope(60, &budget, |manager| large(manager, 30).size()), Err(Limit::Memory(1 << 20)));
}

#[test]
fn work_goes_on_after_an_attempt_runs_out_of_steps() {
    let sizes = Manager::scope(60, &Budget::default(), |manager| {
        [30, 4].map(|bits| manager.attempt(20_000, || large(manager, bits).size()))
    });
    assert_eq!(sizes, Ok([None, Some(45)]));
}

#[test]
fn an_inner_attempt_does_not_hide_that_the_outer_one_is_over() {
    let outer = Manager::scope(60, &Budget::default(), |manager| {
        manager.attempt(1000, || manager.attempt(u64::MAX, || large(manager, 30).size()))
    });
    assert_eq!(outer, Ok(None));
}
