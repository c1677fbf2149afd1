//! Models that parse and have types, but no meaning.

cases! { exit 1;
    overlapping_guards: "
        controllable go;
        plant Tank {
          var level: 0..9 = 0;
          on go if level < 5 do level := level + 1;
          on go if level > 3 do level := level - 1;
        }",
    overlapping_targets: "
        uncontrollable done;
        plant P {
          states busy, idle, down;
          initial busy;
          busy -> idle on done;
          busy -> down on done;
        }",
    overlap_with_a_loop: "
        controllable go;
        plant P { states a, b; initial a; a -> b on go; on *; }",
    overlap_between_turns: "
        controllable go;
        plant P {
          var n: 0..3 = 0;
          for k in 1..2 { on go do n := k; }
        }",
    overlap_that_takes_diagrams_to_find: "
        controllable go;
        plant P {
          var x: 0..100000;
          var y: 0..100000;
          on go if x - y == y - x + 1 or x == 99999 and y == 99998 do x := 0;
          on go if x + y > 0 do x := 1;
        }",
    plant_reads_spec: "
        controllable go;
        let full = Buffer.parts == 1;
        plant P { on go if not full; }
        spec Buffer { var parts: 0..1 = 0; }",
    plant_reads_spec_through_an_argument: "
        template T(ok: bool) { always ok; }
        plant P = T(S.b);
        spec S { var b: bool; }",
    event_without_plant: "
        controllable go, stop;
        plant P { on go; }
        spec S { on go; stop needs false; }",
    foreign_write: "
        controllable go;
        plant Tank { var level: 0..3 = 0; }
        plant Pump { on go do Tank.level := 1; }",
    duplicate_update: "
        controllable go;
        plant P { var n: 0..3 = 0; on go do n := 1, n := 2; }",
    missing_initial: "plant P { states idle, busy; }",
    initial_value_out_of_range: "plant P { var n: 0..3 = 4; }",
    two_initial_states: "plant P { states a, b; initial a; initial b; }",
    initial_state_against_an_invariant: "
        plant P { var n: 0..3 = 0; var other: bool = true; }
        plant Q { var m: 0..3 = 1; always m <= P.n; }",
    malformed_pairs: "
        controllable a, b;
        plant P {
          on a, b;
          rabin inf(a) or fin(b);
          streett inf(a) => fin(b);
        }",
    malformed_acceptance: "
        controllable a, b;
        plant P {
          on a, b;
          accept a and inf(b);
          accept inf(a, b);
          buchi inf(a);
        }",
    malformed_tests: "
        controllable go[1..2];
        plant P { on go; }
        test \"t\" {
          from true;
          from false;
          forbids go[1..0];
          allows og[1];
        }",
}
