//! `sctc new`

use crate::support::{Run, SCTC, Scratch};

fn make(scratch: &Scratch, folder: &str, target: &str) -> Run {
    scratch.run("make", &["-C", folder, target, &format!("SCTC={SCTC}"), "CFLAGS=-Wall -Wextra -Werror"], "")
}

#[test]
fn a_new_project_passes_its_tests_and_runs() {
    let scratch = Scratch::new();
    scratch.sctc(&["new", "cell"]).exits(0);
    scratch.sctc(&["fmt", "--check", "cell"]).exits(0);
    scratch.sctc(&["build", "cell/cell.sct", "--deny-warnings"]).exits(0);
    make(&scratch, "cell", "test").exits(0);
    make(&scratch, "cell", "controller").exits(0);

    let trace = scratch.run(scratch.path("cell/controller"), &[], "").exits(0).stdout;
    let test = format!("test \"run\" {{ allows {}; }}", trace.trim().replace('\n', ", "));
    scratch.write("run.sct", scratch.read("cell/cell.sct") + &test);
    scratch.sctc(&["test", "run.sct", "--no-snapshots"]).exits(0);

    make(&scratch, "cell", "clean").exits(0);
    let mut left: Vec<_> = scratch.path("cell").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    left.sort();
    assert_eq!(left, [".gitignore", "Makefile", "cell.sct", "cell.snap", "main.c"]);
}

#[test]
fn a_change_of_behaviour_fails_the_test_until_it_is_recorded() {
    let scratch = Scratch::new();
    scratch.sctc(&["new", "cell"]).exits(0);
    scratch.write("cell/cell.sct", scratch.read("cell/cell.sct") + "spec Calm { take needs Machine.idle; }\n");
    make(&scratch, "cell", "test").exits(2);
    make(&scratch, "cell", "update").exits(0);
    make(&scratch, "cell", "test").exits(0);
}

#[test]
fn the_model_gets_a_name_that_make_can_take() {
    let scratch = Scratch::new();
    for (folder, model) in [("a/b/Füller", "Füller"), ("line 2: $(x)", "line_2_x"), ("./-v1.2", "v1_2"), ("%", "model")]
    {
        scratch.sctc(&["new", folder]).exits(0);
        assert!(scratch.path(&format!("{folder}/{model}.sct")).is_file(), "{folder}");
        make(&scratch, folder, "test").exits(0);
    }
}

#[test]
fn a_folder_may_exist_but_no_file_is_overwritten() {
    let scratch = Scratch::new();
    scratch.write("cell/.gitignore", "mine").write("cell/sub/notes.txt", "").write("old/Makefile", "mine");
    scratch.sctc(&["new", "cell/sub/.."]).exits(0);
    assert!(scratch.path("cell/cell.sct").is_file());
    assert_eq!(scratch.read("cell/.gitignore"), "mine");

    assert!(scratch.sctc(&["new", "old"]).exits(1).stderr.contains("Makefile` exists already"));
    assert!(scratch.sctc(&["new", "old/Makefile"]).exits(1).stderr.contains("cannot create `old/Makefile`"));
    assert_eq!((scratch.read("old/Makefile"), scratch.path("old").read_dir().unwrap().count()), ("mine".into(), 1));
}

#[test]
fn a_failure_leaves_no_folder_behind() {
    let scratch = Scratch::new();
    // The folder's name is as long as a name can be, so the model's is too long.
    scratch.sctc(&["new", &format!("outer/{}", "n".repeat(255))]).exits(1);
    assert!(!scratch.path("outer").exists());
}
