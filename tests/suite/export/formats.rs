//! Which format is written, and that names stay text in each.

use super::{example, export};
use crate::support::Scratch;

#[test]
fn the_extension_names_the_format() {
    let scratch = example("machines");
    export(&scratch, "-o a.gv -o a.MMD -o a.svg -o a.txt --emit mermaid --layout builtin").exits(0);
    for (name, start) in [("a.gv", "digraph"), ("a.MMD", "flowchart"), ("a.svg", "<svg"), ("a.txt", "flowchart")] {
        assert!(scratch.read(name).starts_with(start), "{name}");
    }
}

#[test]
fn wrong_usage_writes_nothing() {
    let scratch = example("machines");
    for arguments in ["-o a.dot -o a.png", "-o a.dot -o a.pg", "-o a.dot --stage loop", "-o a.dot --stage component:"] {
        export(&scratch, arguments).exits(2);
    }
    export(&scratch, "-o a.dot -o model.sct --emit dot").exits(1);
    assert!(!scratch.path("a.dot").exists());
}

#[test]
fn names_stay_text() {
    let name = r#"<b>"x" &lt; \N | *y* #35; %%"#;
    let scratch = Scratch::with_model(&format!("controllable `{name}`; plant P {{ on `{name}`; }}"));
    export(&scratch, "-o a.dot -o a.mmd -o a.svg --layout builtin").exits(0);
    assert!(scratch.read("a.dot").contains(r#"label="<b>\"x\" &amp;lt; \\N | *y* #35; %%""#));
    let coded = "#60;b#62;#34;x#34; #38;lt#59; #92;N #124; #42;y#42; #35;35#59; #37;#37;";
    assert!(scratch.read("a.mmd").contains(&format!("-->|\"{coded}\"|")));
    let svg = scratch.read("a.svg");
    assert!(roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text() == Some(name)));
}
