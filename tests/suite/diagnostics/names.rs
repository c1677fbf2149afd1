//! Names, indices and types.

cases! { exit 1;
    misspelt_names: "
        controllable start, repair;
        plant Machine {
          states idle, busy;
          initial idel;
          idle -> bsy on strat;
          busy -> idle on repair;
        }
        spec S { always Machin.idle or Machine.buzy; }",
    unknown_names: "
        plant P {
          states idle;
          initial idle;
          var n: float;
          idle -> broken on go do m := 1;
        }
        spec S = Missing(1);
        spec T { always P.broken; }",
    name_of_another_component: "
        plant Tank { var level: 0..3; }
        spec S { always level < 3; }",
    name_in_a_block_not_taken: "
        if false { const N = 1; }
        const M = N;",
    unknown_function: "const N = mni(1, 2) + sqrt(4);",
    unknown_enum_value: "
        enum Colour { red, green }
        const C = Colour.blue;",
    duplicate_names: "
        controllable go;
        uncontrollable go;
        enum E { a, a }
        plant P { states idle, idle; initial idle; }
        const P = 1;",
    duplicate_in_a_loop: "for i in 1..2 { plant P {} }",
    duplicate_member: "controllable go[1..3], go[3..5];",
    duplicate_spelling: "
        controllable go[1..2], `go[1]`;
        plant P { on *; }",
    value_of_two_enums: "
        enum Lamp { off, lit }
        enum Motor { off, running }
        const START = off;",
    index_out_of_range: "
        const N = 3;
        controllable start[1..N];
        plant Machine[i in 1..N] { on start[i+1]; }",
    too_many_indices: "
        controllable go[1..2], stop;
        plant P { on go[1][1], stop[1]; }",
    missing_index: "
        plant M[i in 1..2] { var b: bool; }
        spec S { always M.b; }",
    index_that_depends_on_the_state: "
        controllable go[0..1];
        plant P { var n: 0..1; on go[n]; }",
    constant_that_depends_on_the_state: "plant P { var n: 0..1; const K = n + 1; if n > 0 {} }",
    wrong_types: "
        enum Colour { red, green }
        controllable go;
        plant P {
          var n: 0..3;
          var c: Colour;
          on go if n do n := true;
          always c == 1;
          always c < green;
          always sum i in 1..2: n <= 2;
        }",
    wrong_kinds: "
        const N = 1;
        plant P {
          states idle;
          initial idle;
          idle -> N on idle do idle := 1;
          always P;
          always N.idle;
        }
        spec S = P(1);",
    event_outside_a_step: "
        controllable go;
        plant P { on go; always go; }",
    variable_without_bounds: "plant P { var n: int; }",
    variable_without_values: "plant P { var n: 1..0; }",
    wrong_arguments: "
        controllable go;
        template T(e: event, n: int) { on e; }
        plant A = T(go);
        plant B = T(1, go);
        const N = abs(1, 2);",
    cyclic_constants: "
        const A = B + 1;
        const B = C;
        const C = A;",
    cyclic_let: "plant P { let a = not a; }",
    cyclic_templates: "
        template A(n: int) = B(n);
        template B(n: int) = A(n + 1);
        plant P = A(0);",
    cyclic_declaration: "if N > 1 { const N = 2; }",
    constant_division_by_zero: "const N = 1 / (2 - 2);",
    constant_overflow: "const N = 9223372036854775807 + 1;",
    possible_overflow: "plant P { var n: 0..4000000000; always n * n > 0; }",
}
