//! Text that does not parse.

cases! { exit 1;
    missing_semicolons: "
        controllable go
        plant P {
          states idle, busy
          initial idle;
          idle -> bussy on go
        }",
    missing_semicolon_within_a_line: "const A = 1 const B = 2;",
    missing_comma: "controllable start stop;",
    missing_opening_brace: "
        plant P
          states idle;
          initial idle;
        }",
    missing_closing_brace: "
        controllable go;
        plant P {
          on go;

        spec S {
          on go;
        }",
    extra_closing_brace: "plant P {}}",
    missing_parenthesis: "const A = (1 + 2;",
    missing_operand: "const A = 1 + ;",
    missing_name: "const = 3;",
    missing_on: "plant P { states a, b; initial a; a -> b; }",
    missing_event: "plant P { on ; }",
    end_of_file: "const A =",
    many_faults_in_one_run: "
        controllable go, 2nd;
        plant P {
          states idle, busy;
          initial idle;
          idle -> on go if;
          busy -> idle on go do;
          marked ideal;
        }
        const N = ;",
    faulty_header_hides_no_fault_in_its_block: "
        plant P[i in 1.] {
          var n 0..3;
        }
        spec S { always P[1].n == 0; }",
    faulty_enum: "
        enum Colour { red green }
        const C = red;",
    misspelt_keyword: "
        controlable go;
        plant P { intial true; on go; go nedds true; }",
    unknown_keyword: "automaton P {}",
    keyword_in_the_wrong_case: "
        Controllable go;
        plant P {
          var b: bool;
          on go IF b;
          always b AND b;
          never NOT b;
          marked b == True;
        }",
    reserved_word: "controllable not;",
    operators_of_other_languages: "
        plant P {
          always a && b;
          always a || b;
          always !a;
          always n = 1;
          always n <> 1;
          always a -> b;
        }",
    updates_of_other_languages: "
        const N := 1;
        plant P {
          on go do n = 1;
          on go do n += 1;
          on go when n > 0;
        }",
    wrong_arrows: "
        plant P {
          a => b on go;
          a --> b on go;
        }",
    typographic_characters: "
        import “common.sct”;
        plant P {
          a → b on go;
          always n ≤ 3;
          var n: 0…3;
          on go do n := n – 1;
        }",
    hash_comment: "
        # Don't do this
        const N = missing;",
    single_quotes: "import 'common.sct';",
    fraction: "const HALF = 0.5;",
    hyphen_in_a_name: "controllable cb1-x;",
    unclosed_comment: "const N = 1; /* the rest;",
    unclosed_string: "import \"common.sct;",
    unclosed_name: "controllable `cb1-x;",
    empty_name: "controllable ``;",
    chained_comparison: "const B = 0 < 1 < 2;",
    huge_number: "const N = 9223372036854775808;",
    stray_else: "else {}",
    stray_character: "const N = 1 @ 2;",
    misplaced_lines: "
        states a;
        if true { import \"other.sct\"; }
        plant P {
          spec S {}
          allows go;
        }
        test \"t\" { const N = 1; }",
}
