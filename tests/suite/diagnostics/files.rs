//! Imports, and overrides on the command line.

use super::transcript;
use insta::assert_snapshot;

cases! { exit 1;
    missing_import: "
        import \"nowhere.sct\";
        plant P { on declared_there; }",
    import_of_a_folder: "import \".\";",
}

cases! { exit 4;
    huge_family: "plant P[i in 1..4000000000] {}",
    huge_variable: "plant P { var n: 0..10000000000; }",
}

#[test]
fn cyclic_imports() {
    assert_snapshot!(transcript(&[("a.sct", "import \"b.sct\";"), ("b.sct", "import \"./a.sct\";")], &[], 1));
}

#[test]
fn duplicate_across_files() {
    let files = [("a.sct", "import \"lib/b.sct\";\nconst N = 1;"), ("lib/b.sct", "// Sizes.\nconst N = 2;")];
    assert_snapshot!(transcript(&files, &[], 1));
}

#[test]
fn bad_overrides() {
    let model = "enum Mode { fast, slow }\nconst SIZE = 1;\nconst MODE = fast;\nconst SAFE = true;\nlet x = 1;";
    let flags = ["-DSZIE=2", "-DMODE=medium", "-DSAFE=1", "-DSIZE=1.5", "-Dx=2"];
    assert_snapshot!(transcript(&[("model.sct", model)], &flags, 1));
}

#[test]
fn nondeterministic_automaton() {
    let model = "uncontrollable tick;\nplant P { var n: 0..3; on tick; }\nspec Settles from \"settles.hoa\";";
    let automaton = "
        HOA: v1 Start: 0 AP: 1 \"P.n > 1\" Acceptance: 1 Inf(0)
        --BODY--
        State: 0 [t] 0 [0] 1
        State: 1 {0} [0] 1
        --END--";
    assert_snapshot!(transcript(&[("model.sct", model), ("settles.hoa", automaton)], &[], 1));
}

#[test]
fn automaton_of_another_version() {
    let files = [("model.sct", "spec S from \"s.hoa\";"), ("s.hoa", "HOA: v2 Acceptance: 0 t --BODY-- --END--")];
    assert_snapshot!(transcript(&files, &[], 1));
}
