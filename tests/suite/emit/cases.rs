//! The models on which generated code is tried. The external checks use them too.

use crate::support::{Scratch, repository};

/// A value as the model spells it, and as generated code takes it.
pub type Value = (&'static str, &'static str);

pub struct Case {
    /// In the repository.
    pub model: &'static str,
    /// The value of `N`.
    pub size: Option<&'static str>,
    pub forms: &'static [&'static str],
    /// Each variable that the model leaves open at the start: its name, its identifier, and the values to try.
    pub open: &'static [(&'static str, &'static str, &'static [Value])],
}

const fn small(model: &'static str) -> Case {
    Case { model, size: None, forms: &["table", "guards"], open: &[] }
}

const fn large(model: &'static str, size: &'static str) -> Case {
    Case { model, size: Some(size), forms: &["guards"], open: &[] }
}

const DIAL: &[Value] = &[("-4", "-4"), ("-3", "-3"), ("0", "0"), ("8", "8")];

pub const TRANSFER_LINE: Case = small("benches/models/transfer_line.sct");
pub const FAIR_LINE: Case = Case { size: Some("3"), ..small("benches/models/fair_line.sct") };
pub const MANY_PHILOSOPHERS: Case = large("benches/models/philosophers.sct", "30");
pub const LONG_LIVE_LINE: Case = large("benches/models/live_line.sct", "8");
pub const ARITHMETIC: Case = Case { forms: &["guards"], ..small("tests/suite/emit/models/arithmetic.sct") };
pub const NAMES: Case = small("tests/suite/emit/models/names.sct");
pub const FLAT: Case = small("tests/suite/emit/models/flat.sct");
pub const STATELESS: Case = small("tests/suite/emit/models/stateless.sct");
pub const STILL: Case = small("tests/suite/emit/models/still.sct");
pub const STARTS: Case = Case {
    open: &[
        ("Valve", "valve", &[("shut", "0"), ("ajar", "1"), ("stuck", "2"), ("none", "3")]),
        ("Tank.level", "tank_level", &[("-2", "-2"), ("-1", "-1"), ("0", "0"), ("3", "3"), ("4", "4")]),
        ("Tank.hot", "tank_hot", &[("false", "false"), ("true", "true")]),
    ],
    ..small("tests/suite/emit/models/starts.sct")
};
pub const PARITY: Case = Case {
    open: &[("Dial[1].x", "dial_1_x", DIAL), ("Dial[2].x", "dial_2_x", DIAL), ("Dial[3].x", "dial_3_x", DIAL)],
    ..small("tests/suite/emit/models/parity.sct")
};

#[allow(dead_code, reason = "only the external checks use it")]
pub const ALL: [Case; 11] =
    [TRANSFER_LINE, FAIR_LINE, MANY_PHILOSOPHERS, LONG_LIVE_LINE, ARITHMETIC, NAMES, FLAT, STATELESS, STILL, STARTS, PARITY];

impl Case {
    /// A folder with the supervisor as `sup.c`, `sup.h`, `sup.rs`, `sup.py` and `sup.st`.
    pub fn build(&self, form: &str) -> Scratch {
        let (scratch, model) = (Scratch::new(), repository(self.model));
        let define = self.size.map(|size| format!("-DN={size}"));
        let mut args = vec!["build", model.to_str().unwrap(), "--form", form, "-osup.c", "-osup.rs", "-osup.py", "-osup.st"];
        args.extend(define.as_deref());
        scratch.sctc(&args).exits(0);
        scratch
    }
}
