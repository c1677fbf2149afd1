//! Random expressions, written with as few parentheses as the reference allows, against their values worked out here.

use super::{codes, states};
use crate::differential::seeds::seeds;
use fastrand::Rng;

const VARIABLES: &str = "var x: -3..3; var y: 0..4;";

/// An expression's text, how tightly that binds, and its value at each of [`points`]. True is 1.
struct Expression {
    text: String,
    level: u8,
    values: Vec<i64>,
}

type Meaning = fn(i64, i64) -> i64;

fn points() -> impl Iterator<Item = (i64, i64)> {
    (-3..=3).flat_map(|x| (0..=4).map(move |y| (x, y)))
}

fn leaf(text: impl ToString, value: impl Fn(i64, i64) -> i64) -> Expression {
    Expression { text: text.to_string(), level: 9, values: points().map(|(x, y)| value(x, y)).collect() }
}

impl Expression {
    fn at(&self, level: u8) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    fn map(&self, text: String, level: u8, meaning: fn(i64) -> i64) -> Expression {
        Expression { text, level, values: self.values.iter().copied().map(meaning).collect() }
    }

    fn zip(&self, other: &Expression, text: String, level: u8, meaning: Meaning) -> Expression {
        Expression {
            text,
            level,
            values: self.values.iter().zip(&other.values).map(|(&a, &b)| meaning(a, b)).collect(),
        }
    }

    fn infix(&self, (sign, level, meaning): (&str, u8, Meaning), other: &Expression) -> Expression {
        let (left, right) = match level {
            1 => (2, 1),
            5 => (6, 6),
            _ => (level, level + 1),
        };
        self.zip(other, format!("{} {sign} {}", self.at(left), other.at(right)), level, meaning)
    }
}

fn floored(a: i64, b: i64) -> i64 {
    (a as f64 / b as f64).floor() as i64
}

fn choice(random: &mut Rng, depth: u8, [yes, no]: [Expression; 2]) -> Expression {
    let test = condition(random, depth);
    let values =
        test.values.iter().zip(yes.values.iter().zip(&no.values)).map(|(&c, (&a, &b))| if c == 1 { a } else { b });
    Expression {
        text: format!("if {} then {} else {}", test.text, yes.text, no.text),
        level: 0,
        values: values.collect(),
    }
}

fn integer(random: &mut Rng, depth: u8) -> Expression {
    let Some(depth) = depth.checked_sub(1).filter(|_| random.u8(..5) > 0) else {
        let number = random.i64(0..5);
        return match random.u8(..3) {
            0 => leaf("x", |x, _| x),
            1 => leaf("y", |_, y| y),
            _ => leaf(number, |_, _| number),
        };
    };
    let (a, b) = (integer(random, depth), integer(random, depth));
    let divisor =
        if b.values.contains(&0) { leaf("(y - 5)", |_, y| y - 5) } else { b.map(b.text.clone(), b.level, |n| n) };
    match random.u8(..13) {
        0 | 1 => a.infix(("+", 6, |a, b| a + b), &b),
        2 | 3 => a.infix(("-", 6, |a, b| a - b), &b),
        4 => a.infix(("*", 7, |a, b| a * b), &b),
        5 => a.infix(("/", 7, floored), &divisor),
        6 => a.infix(("%", 7, |a, b| a - b * floored(a, b)), &divisor),
        7 => a.map(format!("-{}", a.at(8)), 8, |a| -a),
        8 => a.map(format!("abs({})", a.text), 9, i64::abs),
        9 => a.zip(&b, format!("min({}, max({}, 1))", a.text, b.text), 9, |a, b| a.min(b.max(1))),
        10 => a.map(format!("sum i in 1..3: i * {}", a.at(8)), 0, |a| 6 * a),
        11 => {
            let (p, q) = (condition(random, depth), condition(random, depth));
            p.zip(&q, format!("count({}, {})", p.text, q.text), 9, |p, q| p + q)
        }
        _ => choice(random, depth, [a, b]),
    }
}

fn condition(random: &mut Rng, depth: u8) -> Expression {
    let comparisons: [(&str, Meaning); 6] = [
        ("==", |a, b| (a == b).into()),
        ("!=", |a, b| (a != b).into()),
        ("<", |a, b| (a < b).into()),
        ("<=", |a, b| (a <= b).into()),
        (">", |a, b| (a > b).into()),
        (">=", |a, b| (a >= b).into()),
    ];
    if depth == 0 || random.u8(..3) == 0 {
        let (sign, meaning) = comparisons[random.usize(..6)];
        return integer(random, depth).infix((sign, 5, meaning), &integer(random, depth));
    }
    let (p, q) = (condition(random, depth - 1), condition(random, depth - 1));
    match random.u8(..10) {
        0 => p.infix(("=>", 1, |p, q| (1 - p) | q), &q),
        1 => p.infix(("or", 2, |p, q| p | q), &q),
        2..=4 => p.infix(("and", 3, |p, q| p & q), &q),
        5 => p.map(format!("not {}", p.at(4)), 4, |p| 1 - p),
        6 => p.infix(("!=", 5, |p, q| p ^ q), &q),
        7 => p.zip(&q, format!("forall i in 0..1: if i == 0 then {} else {}", p.text, q.text), 0, |p, q| p & q),
        8 => p.zip(&q, format!("exists i in 0..1: i == 0 and {} or i == 1 and {}", p.at(4), q.at(4)), 0, |p, q| p | q),
        _ => choice(random, depth - 1, [p, q]),
    }
}

#[test]
fn a_condition_holds_where_it_should() {
    for seed in seeds(200) {
        let Expression { text, values, .. } = condition(&mut Rng::with_seed(seed), 3);
        let model = format!("plant P {{ {VARIABLES} initial {text}; }}");
        match values.iter().sum::<i64>() as u64 {
            0 => assert_eq!(codes(&model), ["impossible-initial"], "{text}"),
            count => assert_eq!(states(&model), count, "{text}"),
        }
    }
}

#[test]
fn edges_overlap_exactly_where_their_effects_differ() {
    let mut outcomes = [0; 2];
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let edges: Vec<_> =
            (0..random.u8(2..4)).map(|_| (condition(random, (seed % 3) as u8), integer(random, 1))).collect();
        let overlaps = (0..points().count()).any(|at| {
            let enabled = edges.iter().filter(|(guard, _)| guard.values[at] == 1);
            let effects: Vec<_> = enabled.map(|(_, value)| value.values[at]).collect();
            effects.windows(2).any(|pair| pair[0] != pair[1])
        });
        let is_dead = edges.iter().any(|(guard, _)| !guard.values.contains(&1));
        let lines: String =
            edges.iter().map(|(guard, value)| format!("on e if {} do x := {};\n", guard.text, value.text)).collect();
        let codes = codes(&format!("controllable e; plant P {{ {VARIABLES}\n{lines}}}"));
        assert_eq!(codes.contains(&"overlap".to_owned()), overlaps, "{lines}{codes:?}");
        assert_eq!(codes.contains(&"never-true".to_owned()), is_dead && !overlaps, "{lines}{codes:?}");
        outcomes[usize::from(overlaps)] += 1;
    }
    assert!(outcomes[0] * 5 >= outcomes[1] && outcomes[1] * 5 >= outcomes[0], "{outcomes:?}");
}

#[test]
fn a_comparison_that_divides_by_zero_is_false() {
    let solutions = |condition| states(&format!("plant P {{ var y: 0..3; initial {condition}; }}"));
    assert_eq!(["6 / y >= 0", "6 / y != 6", "not 6 % y == 0", "y == 0 or 6 / y == 2"].map(solutions), [3, 2, 1, 2]);
}
