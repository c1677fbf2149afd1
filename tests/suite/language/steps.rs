//! The lines of a component, as facts and as demands.

use super::{codes, states};

/// A counter that a controllable and an uncontrollable event raise, beside a component with `lines`.
fn beside(role: &str, lines: &str) -> u64 {
    states(&format!(
        "controllable c; uncontrollable u;
         plant P {{ var n: 0..4 = 0; on c if n % 2 == 0 and n < 4 do n := n + 1; on u if n % 2 == 1 do n := n + 1; }}
         {role} X {{ {lines} }}"
    ))
}

#[test]
fn a_plant_stops_an_event_where_a_spec_makes_the_supervisor_keep_away() {
    for lines in ["u needs P.n < 3;", "never P.n == 4;", "always P.n < 4;", "on u if P.n < 3;", "on * if c or P.n < 3;"]
    {
        assert_eq!([beside("plant", lines), beside("spec", lines)], [4, 3], "{lines}");
    }
}

#[test]
fn an_event_in_the_alphabet_needs_an_edge() {
    assert_eq!(
        [beside("plant", "alphabet u;"), beside("spec", "alphabet u;"), beside("spec", "u needs true;")],
        [2, 1, 5]
    );
}

#[test]
fn a_faulty_update_is_a_violation_in_either_role() {
    for role in ["plant", "spec"] {
        assert_eq!(beside(role, "var k: 0..1 = 0; on u do k := k + 1;"), 3);
        assert_eq!(beside(role, "var k: 0..1 = 0; on u do k := 1 / (3 - P.n);"), 3);
    }
}

#[test]
fn marked_lines_are_conjoined() {
    assert_eq!(beside("spec", "marked P.n < 3;"), 3);
    assert_eq!(beside("spec", "marked P.n < 3; marked P.n != 2;"), 1);
    assert_eq!(beside("spec", "marked false;"), 0);
}

#[test]
fn any_acceptance_line_makes_a_deadlock_a_fault() {
    assert_eq!([beside("spec", ""), beside("spec", "buchi true;"), beside("plant", "accept true;")], [5, 0, 0]);
}

#[test]
fn a_specs_invariant_refuses_initial_states_and_a_plants_removes_them() {
    let model = |role| format!("plant P {{ var n: 0..3 = 3; }} {role} X {{ always P.n < 3; }}");
    assert_eq!((states(&model("spec")), codes(&model("plant"))), (0, vec!["impossible-initial".to_owned()]));
}

#[test]
fn acceptance_lines_read_the_state_before_the_step() {
    let wins = |line: &str| {
        let plant = "uncontrollable u, v; plant P { states a, b; initial a; a -> b on u; b -> a on v; }";
        states(&format!("{plant} spec S {{ {line} }}")) > 0
    };
    let cases = [
        ("buchi u and P.a;", "buchi u and P.b;"),
        ("rabin inf(u) and fin(v), inf(v) and fin(u and P.b);", "rabin inf(u) and fin(v), inf(false) and fin(false);"),
        ("streett inf(u) => inf(v), inf(false) => inf(false);", "streett inf(u) => inf(v), inf(v) => inf(false);"),
        ("accept not fin(u) and (fin(v) => inf(false));", "accept not (inf(u) or fin(v));"),
        ("u leadsto u and P.a;", "u leadsto u and P.b;"),
    ];
    for (won, lost) in cases {
        assert!(wins(won) && !wins(lost), "{won}");
    }
}

#[test]
fn leadsto_is_met_by_the_same_step_or_a_later_one() {
    let model = |line| {
        format!(
            "uncontrollable a, b, idle;
             plant P {{ states s, t, end; initial s; s -> t on a; t -> end on b; end -> end on idle; }}
             spec S {{ {line}; }}"
        )
    };
    assert_eq!(["a leadsto b", "b leadsto b", "b leadsto a"].map(|line| states(&model(line))), [3, 3, 0]);
}

#[test]
fn many_unreachable_states_get_one_warning() {
    let model = |names| format!("plant P {{ states {names}; initial a; }}");
    assert_eq!([codes(&model("a, b, c")).len(), codes(&model("a, b, c, d, e, f, g, h, i, j")).len()], [2, 1]);
}
