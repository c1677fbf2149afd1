//! The colours of all formats. Every difference that they show is also one of shape, line or text.

use super::picture::{Node, Shape, Stroke};

pub const PAPER: &str = "#ffffff";
pub const INK: &str = "#1f2328";
pub const LEGEND: &str = "#57606a";
const GREY: &str = "#8c959f";
const UNCONTROLLABLE: &str = "#b4430e";
const VIOLATION: &str = "#cf222e";

impl Node {
    /// Of its outline and its text.
    pub fn ink(&self) -> &'static str {
        match self.shape {
            _ if self.faded => GREY,
            Shape::Violation => VIOLATION,
            _ => INK,
        }
    }

    pub fn fill(&self) -> &'static str {
        match self.shape {
            _ if self.faded => PAPER,
            _ if self.accepting => "#d3f5dc",
            Shape::Violation => "#ffebe9",
            Shape::Plant => "#fff4d6",
            Shape::State | Shape::Start => "#eef3f9",
        }
    }
}

impl Stroke {
    /// Of its line and its label.
    pub fn ink(self) -> &'static str {
        match self {
            Stroke::Move | Stroke::Controllable => INK,
            Stroke::Uncontrollable => UNCONTROLLABLE,
            Stroke::Disabled => GREY,
        }
    }
}
