//! Lays a small graph out in rows, after Sugiyama, Tagawa and Toda.
//!
//! A node's row is its distance from the initial states, so a run reads from the top. Between two rows of nodes is a
//! row for the labels of edges. An edge passes each row on its way in a place of its own, so that it crosses no node
//! and no label. A picture that runs from left to right is laid out the same way and then turned.

mod routes;
mod rows;

use rows::Rows;

/// A place or a size: `x` across the rows' direction of travel, and `y` along it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// A node or an edge's label, and where its centre is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub centre: Point,
    pub size: Point,
}

/// An edge to be laid out.
pub struct Link {
    pub source: usize,
    pub target: usize,
    /// The size of its label.
    pub label: Point,
}

/// An edge as cubic Bézier curves.
#[derive(Default)]
pub struct Route {
    /// The first point, and then three for each curve. The last is the base of the arrowhead.
    pub points: Vec<Point>,
    pub tip: Point,
    pub label: Frame,
}

/// Where everything is.
pub struct Layout {
    pub nodes: Vec<Frame>,
    pub routes: Vec<Route>,
}

/// The largest radius of a node's corners.
const CORNER: f64 = 18.0;

impl Point {
    pub fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }
}

impl Frame {
    /// The radius of its corners, if it is a round node.
    pub fn radius(&self) -> f64 {
        CORNER.min(self.size.x / 2.0).min(self.size.y / 2.0)
    }
}

/// Lays out nodes of at least the given sizes, each at its depth.
pub fn lay_out(sizes: &[Point], depths: &[usize], links: &[Link]) -> Layout {
    let mut rows = Rows::new(sizes, depths, links);
    rows.untangle();
    rows.spread();
    routes::draw(&rows, links)
}
