//! Supervisors as `.gen`, `.hoa` and `.sct`.

use super::{controlled_states, import, scratch_with};
use crate::support::Scratch;
use insta::assert_snapshot;

const PLANT: &str = "
    controllable `Füller an`, `F\"ller#`, Fuller_an, idle; uncontrollable `a<b`;
    plant Tank[i in 1..1] {
      controllable drain[0..0];
      var level: 0..2 = 0;
      marked level == 0;
      on `Füller an` if level < 2 do level := level + 1;
      on drain if level > 0 do level := level - 1;
      on `a<b` if level == 1;
      alphabet `F\"ller#`, Fuller_an;
    }";
const SPEC: &str = "import \"plant.sct\"; spec Low { never Tank[1].level == 2; }";

fn built(flags: &[&str]) -> Scratch {
    let scratch = scratch_with(&[("plant.sct", PLANT), ("tank.sct", SPEC)]);
    scratch.sctc(&[&["build", "tank.sct", "-o", "sup.gen", "-o", "sup.hoa", "-o", "sup.sct"], flags].concat()).exits(0);
    scratch
}

#[test]
fn texts() {
    let scratch = built(&[]);
    let texts = ["sup.gen", "sup.hoa", "sup.sct"].map(|name| scratch.read(name));
    assert_snapshot!(texts.join("\n").replace(env!("CARGO_PKG_VERSION"), "VERSION"));
}

#[test]
fn a_supervisor_keeps_the_plant_from_what_the_spec_forbids() {
    for flags in [&[][..], &["--reduce"], &["--engine", "symbolic"]] {
        let scratch = built(flags);
        scratch.sctc(&["fmt", "--check", "sup.sct"]).exits(0);
        assert_eq!(controlled_states(&scratch, "plant.sct"), 3);
        for supervisor in ["import \"sup.sct\";", "plant Idle { on idle; } spec Sup from \"sup.hoa\";"] {
            scratch.write("closed.sct", format!("import \"plant.sct\"; {supervisor}"));
            assert_eq!(controlled_states(&scratch, "closed.sct"), 2, "{supervisor} {flags:?}");
        }
    }
}

#[test]
fn a_generator_tells_marked_states_from_others_with_the_same_future() {
    let model = "controllable tick; plant P { states a, b; initial a; marked a; a -> b on tick; b -> a on tick; }";
    let scratch = scratch_with(&[("clock.sct", model)]);
    scratch.sctc(&["build", "clock.sct", "-o", "sup.gen"]).exits(0);
    import(&scratch, &["--plant", "sup.gen"]);
    let read_back = scratch.read("model.sct");
    assert!(read_back.contains("states s1, s2;\n  initial s1;\n  marked s1;\n"), "{read_back}");
}

#[test]
fn a_component_starts_where_the_plant_does_and_refuses_the_other_starts() {
    let plant = "enum Mode { s0, slow } controllable up;
        plant `a.b` { states x, `y z`; initial true; var n: -1..1; var m: Mode; var b[1..1]: bool; on up if n < 1 do n := n + 1; }";
    let spec = "import \"plant.sct\"; spec S { never `a.b`.n == 0 and `a.b`.x and `a.b`.b[1] and `a.b`.m == s0; }";
    let scratch = scratch_with(&[("plant.sct", plant), ("model.sct", spec)]);
    scratch.sctc(&["build", "model.sct", "-o", "sup.sct"]).exits(0);
    scratch.write("closed.sct", "import \"plant.sct\"; import \"sup.sct\";");
    assert_eq!(controlled_states(&scratch, "closed.sct"), 2 * 3 * 2 * 2 - 1);
}
