//! Sets the rows below each other, and draws each edge through its cells.

use super::rows::{LABEL_GAP, LOOP, Rows};
use super::{Frame, Layout, Link, Point, Route};

/// The length of an arrowhead.
const HEAD: f64 = 8.0;

/// How far an edge may stray from its place within a row.
const STRAY: f64 = 5.0;

/// The least and the most room between two rows. Within those, it grows with how far edges move sideways.
const ROW_GAP: (f64, f64) = (22.0, 90.0);

/// The layout of rows that have been ordered and spread.
pub fn draw(rows: &Rows, links: &[Link]) -> Layout {
    let mut drawing = Drawing { rows, bands: Vec::new() };
    let mut top = 0.0;
    for row in &rows.rows {
        let bottom = top + row.iter().map(|&id| rows.cells[id].height).fold(0.0, f64::max);
        drawing.bands.push((top, bottom));
        let sideways = |id: usize, lower: usize| (drawing.port(id, lower) - drawing.port(lower, id)).abs();
        let shifts =
            row.iter().flat_map(|&id| rows.cells[id].neighbours[1].iter().map(move |&lower| sideways(id, lower)));
        top = bottom + (ROW_GAP.0 + 0.15 * shifts.fold(0.0, f64::max)).min(ROW_GAP.1);
    }
    let mut routes: Vec<_> =
        rows.chains.iter().zip(links).map(|(chain, link)| drawing.edge(chain, link.label)).collect();
    for (node, loops) in rows.loops.iter().enumerate() {
        let room = |link: usize| links[link].label.y.max(LOOP) + LABEL_GAP;
        let mut before = -loops.iter().map(|&link| room(link)).sum::<f64>() / 2.0;
        for (at, &link) in loops.iter().enumerate() {
            routes[link] = drawing.self_loop(node, (at, loops.len()), before + room(link) / 2.0, links[link].label);
            before += room(link);
        }
    }
    Layout { nodes: (0..rows.nodes).map(|node| drawing.frame(node)).collect(), routes }
}

struct Drawing<'a> {
    rows: &'a Rows,
    /// The top and the bottom of each row.
    bands: Vec<(f64, f64)>,
}

impl Drawing<'_> {
    fn frame(&self, id: usize) -> Frame {
        let cell = &self.rows.cells[id];
        let (top, bottom) = self.bands[cell.row];
        Frame { centre: Point::new(cell.x, f64::midpoint(top, bottom)), size: cell.size }
    }

    /// The `x` at which the edge to the cell `other` leaves the cell `id`.
    fn port(&self, id: usize, other: usize) -> f64 {
        let cells = &self.rows.cells;
        let side = &cells[id].neighbours[usize::from(cells[other].row > cells[id].row)];
        let before = side.iter().filter(|&&neighbour| cells[neighbour].x < cells[other].x).count();
        cells[id].x + cells[id].size.x * ((before + 1) as f64 / (side.len() + 1) as f64 - 0.5)
    }

    /// Where the edge to `other` meets the node `id`, and the sign of the way from there to `other`.
    fn end(&self, id: usize, other: usize) -> (Point, f64) {
        let (frame, x) = (self.frame(id), self.port(id, other));
        let sign = if self.rows.cells[other].row > self.rows.cells[id].row { 1.0 } else { -1.0 };
        let reach = outline(x - frame.centre.x, frame.size.x, frame.size.y, frame.radius());
        (Point::new(x, frame.centre.y + sign * reach), sign)
    }

    /// The side of the row of `id` that lies in the direction `sign`.
    fn border(&self, id: usize, sign: f64) -> f64 {
        let (top, bottom) = self.bands[self.rows.cells[id].row];
        if sign > 0.0 { bottom } else { top }
    }

    fn edge(&self, chain: &[usize], label: Point) -> Route {
        let [source, ref passed @ .., target] = *chain else { return Route::default() };
        let (first, last) = (passed[0], passed[passed.len() - 1]);
        let ((start, leaving), (tip, arriving)) = (self.end(source, first), self.end(target, last));
        let centres: Vec<_> =
            [start].into_iter().chain(passed.iter().map(|&id| self.frame(id).centre)).chain([tip]).collect();
        let (out, into) = (self.lean(source, start, centres[1]), self.lean(target, tip, centres[passed.len()]));
        let base = along(tip, into, tip.y + arriving * HEAD / into.hypot(1.0));
        let entry = along(tip, into, arriving * (arriving * base.y).max(arriving * self.border(target, arriving)));
        let mut pen = Pen { points: vec![start], slope: out };
        pen.bend(along(start, out, self.border(source, leaving)), out);
        let centre = if leaving == arriving {
            let lowest = Point::new(centres[1].x, self.border(first, -1.0));
            pen.dip(lowest, entry, into);
            Point::new(lowest.x, lowest.y + LABEL_GAP + label.y / 2.0)
        } else {
            for (&id, around) in passed.iter().zip(centres.windows(3)) {
                // The gentler of the slopes on either side, and upright where the edge turns back.
                let (before, after) = (slope(around[0], around[1]), slope(around[1], around[2]));
                let gentler = before.clamp(after.min(0.0), after.max(0.0));
                let most = STRAY / (self.border(id, 1.0) - around[1].y).max(1.0);
                let slope = gentler.clamp(-most, most);
                for sign in [-leaving, leaving] {
                    pen.bend(along(around[1], slope, self.border(id, sign)), slope);
                }
            }
            pen.bend(entry, into);
            Point::new(centres[1].x + LABEL_GAP + label.x / 2.0, centres[1].y)
        };
        pen.bend(base, into);
        Route { points: pen.points, tip, label: Frame { centre, size: label } }
    }

    /// The slope with which an edge leaves the node `id` at `end` for `towards`.
    fn lean(&self, id: usize, end: Point, towards: Point) -> f64 {
        let most = STRAY / (self.border(id, towards.y - end.y) - end.y).abs().max(STRAY);
        slope(end, towards).clamp(-most, most)
    }

    /// Loop number `at` of `count`, whose label is `offset` below the node's centre.
    fn self_loop(&self, node: usize, (at, count): (usize, usize), offset: f64, label: Point) -> Route {
        let frame = self.frame(node);
        let share = frame.size.y * 0.8 / count as f64;
        let (middle, half) = (share * (at as f64 + 0.5 - count as f64 / 2.0), (share * 0.28).min(8.0));
        let point = |x: f64, y: f64| Point::new(frame.centre.x + x, frame.centre.y + y);
        let on_outline = |y: f64| point(outline(y, frame.size.y, frame.size.x, frame.radius()), y);
        let (start, tip) = (on_outline(middle - half), on_outline(middle + half));
        let (far, bulge) = (frame.size.x / 2.0 + LOOP * 1.25, LOOP * 0.7);
        let (out, back) = (point(far, offset - bulge), point(far, offset + bulge));
        let part = HEAD / (back.x - tip.x).hypot(back.y - tip.y);
        let base = Point::new(tip.x + part * (back.x - tip.x), tip.y + part * (back.y - tip.y));
        let centre = point(frame.size.x / 2.0 + LOOP + LABEL_GAP + label.x / 2.0, offset);
        Route { points: vec![start, out, back, base], tip, label: Frame { centre, size: label } }
    }
}

/// How far from its middle a box with round corners reaches in `depth`, at `offset` from its middle in `width`.
fn outline(offset: f64, width: f64, depth: f64, radius: f64) -> f64 {
    let in_corner = (offset.abs() - (width / 2.0 - radius)).clamp(0.0, radius);
    depth / 2.0 - radius + (radius * radius - in_corner * in_corner).sqrt()
}

/// How far a line moves sideways for each unit that it moves down.
fn slope(from: Point, to: Point) -> f64 {
    (to.x - from.x) / (to.y - from.y)
}

/// The point at height `y` of the line through `from`.
fn along(from: Point, slope: f64, y: f64) -> Point {
    Point::new(from.x + slope * (y - from.y), y)
}

/// A route under way, and the slope at its end.
struct Pen {
    points: Vec<Point>,
    slope: f64,
}

impl Pen {
    /// Adds a smooth curve that arrives at `to` with `slope`.
    fn bend(&mut self, to: Point, slope: f64) {
        let from = self.points[self.points.len() - 1];
        if from != to {
            let lead = 0.4 * (to.y - from.y);
            self.points.extend([along(from, self.slope, from.y + lead), along(to, slope, to.y - lead), to]);
        }
        self.slope = slope;
    }

    /// Adds curves down to `lowest` and up again to `to`.
    fn dip(&mut self, lowest: Point, to: Point, slope: f64) {
        let from = self.points[self.points.len() - 1];
        let is_between = (lowest.x - from.x) * (to.x - lowest.x) > 0.0;
        let level = |end: Point, other: Point| {
            let lead = if is_between { 0.6 * (end.x - lowest.x) } else { 6.0 * (end.x - other.x).signum() };
            Point::new(lowest.x + lead, lowest.y)
        };
        let down = |end: Point, slope: f64| along(end, slope, end.y + 0.6 * (lowest.y - end.y));
        self.points.extend([down(from, self.slope), level(from, to), lowest, level(to, from), down(to, slope), to]);
        self.slope = slope;
    }
}
