//! Puts nodes and the places where edges pass into rows, orders each row, and spreads it out.

use super::{Link, Point};

/// The room between neighbours in a row, and between an edge and its label.
const GAP: f64 = 16.0;
pub const LABEL_GAP: f64 = 7.0;

/// The room that an edge takes where it meets a node.
const PORT: f64 = 12.0;

/// How far a loop stands out from its node, and the least room that it takes along the node.
pub const LOOP: f64 = 28.0;

/// How many orders are tried, and how many times each is swept.
const ATTEMPTS: usize = 8;
const SWEEPS: usize = 8;

/// How many times each row is moved towards its neighbours.
const RELAXATIONS: usize = 150;

/// A node, or the place where an edge passes a row.
#[derive(Clone, Default)]
pub struct Cell {
    pub row: usize,
    pub x: f64,
    /// Of the node itself.
    pub size: Point,
    /// The room that it needs, with its labels and loops.
    pub left: f64,
    pub right: f64,
    pub height: f64,
    /// The cells that it is joined to in the row before, and in the row after.
    pub neighbours: [Vec<usize>; 2],
}

pub struct Rows {
    /// The nodes come first.
    pub cells: Vec<Cell>,
    pub nodes: usize,
    pub rows: Vec<Vec<usize>>,
    /// For each link, its cells from source to target, of which the second has the label. A loop has none.
    pub chains: Vec<Vec<usize>>,
    /// For each node, the links that are its loops.
    pub loops: Vec<Vec<usize>>,
}

impl Rows {
    pub fn new(sizes: &[Point], depths: &[usize], links: &[Link]) -> Rows {
        let nodes = depths.iter().zip(sizes);
        let cells: Vec<_> = nodes.map(|(depth, &size)| Cell { row: 2 * depth, size, ..Cell::default() }).collect();
        let mut this = Rows {
            nodes: cells.len(),
            loops: vec![Vec::new(); cells.len()],
            cells,
            rows: Vec::new(),
            chains: Vec::new(),
        };
        for (at, link) in links.iter().enumerate() {
            if link.source == link.target {
                this.loops[link.source].push(at);
            }
            let chain = if link.source == link.target { Vec::new() } else { this.chain(link) };
            this.chains.push(chain);
        }
        (0..this.nodes).for_each(|node| this.make_room(node, links));
        this.rows = vec![Vec::new(); this.cells.iter().map(|cell| cell.row + 1).max().unwrap_or(0)];
        this.cells.iter().enumerate().for_each(|(id, cell)| this.rows[cell.row].push(id));
        this
    }

    /// Adds the cells that `link` passes. Between nodes of one row it dips into the next, with its label below it.
    fn chain(&mut self, &Link { source, target, label }: &Link) -> Vec<usize> {
        let (from, to) = (self.cells[source].row, self.cells[target].row);
        let passed: Vec<_> =
            if to >= from { (from + 1..to.max(from + 2)).collect() } else { (to + 1..from).rev().collect() };
        let first = self.cells.len();
        self.cells.extend(passed.into_iter().map(|row| Cell { row, ..Cell::default() }));
        let labelled = &mut self.cells[first];
        (labelled.left, labelled.right, labelled.height) = if from == to {
            (label.x / 2.0, label.x / 2.0, label.y + LABEL_GAP)
        } else {
            (0.0, label.x + LABEL_GAP, label.y)
        };
        let chain: Vec<_> = [source].into_iter().chain(first..self.cells.len()).chain([target]).collect();
        for pair in chain.windows(2) {
            let (upper, lower) =
                if self.cells[pair[0]].row < self.cells[pair[1]].row { (pair[0], pair[1]) } else { (pair[1], pair[0]) };
            self.cells[upper].neighbours[1].push(lower);
            self.cells[lower].neighbours[0].push(upper);
        }
        chain
    }

    /// Enlarges a node until its edges and loops fit.
    fn make_room(&mut self, node: usize, links: &[Link]) {
        let (cell, labels) = (&mut self.cells[node], self.loops[node].iter().map(|&link| links[link].label));
        if cell.size.x > 0.0 {
            cell.size.x =
                cell.size.x.max(PORT * cell.neighbours.iter().map(|side| side.len() + 1).max().unwrap_or(0) as f64);
        }
        let stacked: f64 = labels.clone().map(|label| label.y.max(LOOP) + LABEL_GAP).sum();
        cell.left = cell.size.x / 2.0;
        cell.right = cell.left + labels.map(|label| LOOP + LABEL_GAP + label.x).fold(0.0, f64::max);
        cell.height = cell.size.y.max(stacked);
    }

    /// Orders the rows so that few edges cross: by the barycentre rule and by swaps, from several seeded starts.
    pub fn untangle(&mut self) {
        let (mut random, mut best) = (fastrand::Rng::with_seed(1), (usize::MAX, self.rows.clone()));
        for _ in 0..ATTEMPTS {
            (0..self.rows.len()).for_each(|row| self.number(row));
            for sweep in 0..SWEEPS {
                self.sweep(sweep % 2);
                (0..self.rows.len()).for_each(|row| self.swap_neighbours(row));
                let crossings = self.crossings();
                if crossings < best.0 {
                    best = (crossings, self.rows.clone());
                }
            }
            self.rows.iter_mut().for_each(|row| random.shuffle(row));
        }
        self.rows = best.1;
    }

    /// Lets `x` stand for the place in the row, from 0 to 1.
    fn number(&mut self, row: usize) {
        let row = &self.rows[row];
        row.iter().enumerate().for_each(|(at, &id)| self.cells[id].x = (at as f64 + 0.5) / row.len() as f64);
    }

    /// Sorts each row by the mean place of its cells' neighbours on `side`.
    fn sweep(&mut self, side: usize) {
        for step in 0..self.rows.len() {
            let (row, cells) = (if side == 0 { step } else { self.rows.len() - 1 - step }, &self.cells);
            let centre = |id: usize| match &cells[id].neighbours[side][..] {
                [] => cells[id].x,
                others => others.iter().map(|&other| cells[other].x).sum::<f64>() / others.len() as f64,
            };
            self.rows[row].sort_by(|&one, &other| centre(one).total_cmp(&centre(other)));
            self.number(row);
        }
    }

    fn swap_neighbours(&mut self, row: usize) {
        for at in 1..self.rows[row].len() {
            let (left, right) = (self.rows[row][at - 1], self.rows[row][at]);
            if self.crossings_between(right, left) < self.crossings_between(left, right) {
                self.rows[row].swap(at - 1, at);
            }
        }
        self.number(row);
    }

    /// How often the edges of two cells of one row cross, with the cells in this order.
    fn crossings_between(&self, left: usize, right: usize) -> usize {
        let sides = self.cells[left].neighbours.iter().zip(&self.cells[right].neighbours);
        let beyond = |one: usize, others: &[usize]| {
            others.iter().filter(|&&other| self.cells[one].x > self.cells[other].x).count()
        };
        sides.map(|(ours, theirs)| ours.iter().map(|&one| beyond(one, theirs)).sum::<usize>()).sum()
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for row in &self.rows {
            // The lower ends of the edges from the cells so far, in order.
            let mut ends: Vec<f64> = Vec::new();
            for &id in row {
                let own = self.cells[id].neighbours[1].iter().map(|&lower| self.cells[lower].x);
                crossings += own.clone().map(|x| ends.len() - ends.partition_point(|&end| end <= x)).sum::<usize>();
                own.for_each(|x| ends.insert(ends.partition_point(|&end| end <= x), x));
            }
        }
        crossings
    }

    /// Gives each cell its `x`, so that edges are short and long ones straight.
    pub fn spread(&mut self) {
        self.cells.iter_mut().for_each(|cell| cell.x = 0.0);
        for _ in 0..RELAXATIONS {
            (0..self.rows.len()).chain((0..self.rows.len()).rev()).for_each(|row| self.relax(row));
        }
        (0..self.chains.len()).for_each(|link| self.straighten(link));
    }

    /// Gives the cells of a long edge one `x`, as many in a run as their neighbours leave room for.
    fn straighten(&mut self, link: usize) {
        let mut passed: Vec<_> = self.chains[link].iter().copied().filter(|&id| id >= self.nodes).collect();
        while !passed.is_empty() {
            let (mut least, mut most, mut run) = (f64::MIN, f64::MAX, Vec::new());
            while let Some(&id) = passed.last() {
                let (from, to) = self.leeway(id);
                if from.max(least) > to.min(most) {
                    break;
                }
                (least, most) = (from.max(least), to.min(most));
                run.extend(passed.pop());
            }
            let mean = run.iter().map(|&id| self.cells[id].x).sum::<f64>() / run.len() as f64;
            run.into_iter().for_each(|id| self.cells[id].x = mean.clamp(least, most));
        }
    }

    /// The least and the greatest `x` to which a cell can move by itself.
    fn leeway(&self, id: usize) -> (f64, f64) {
        let cell = &self.cells[id];
        let row = &self.rows[cell.row];
        let at = row.iter().position(|&other| other == id).expect("a cell is in its row");
        let left = row[..at].last().map(|&left| self.cells[left].x + self.cells[left].right + GAP + cell.left);
        let right = row.get(at + 1).map(|&right| self.cells[right].x - self.cells[right].left - GAP - cell.right);
        (left.unwrap_or(f64::MIN).min(cell.x), right.unwrap_or(f64::MAX).max(cell.x))
    }

    /// Moves a row's cells as near to their neighbours as their order and their sizes let them, in the sense of least
    /// squares. That is an isotonic regression, solved by pooling adjacent violators.
    fn relax(&mut self, row: usize) {
        let (mut offsets, mut edge) = (Vec::new(), 0.0);
        // Each pool has a number of cells, their weight, and the weighted sum of the shifts that they wish for.
        let mut pools: Vec<(usize, f64, f64)> = Vec::new();
        for &id in &self.rows[row] {
            let cell = &self.cells[id];
            let offset = edge + cell.left;
            edge = offset + cell.right + GAP;
            offsets.push(offset);
            let pull = |other: usize| if id.min(other) >= self.nodes { 8.0 } else { 1.0 };
            let wishes =
                cell.neighbours.iter().flatten().map(|&other| (pull(other), self.cells[other].x)).chain([(0.001, 0.0)]);
            let mut pool =
                wishes.fold((1, 0.0, 0.0), |pool, (weight, x)| (1, pool.1 + weight, pool.2 + weight * (x - offset)));
            while let Some(last) = pools.pop_if(|last| last.2 / last.1 > pool.2 / pool.1) {
                pool = (pool.0 + last.0, pool.1 + last.1, pool.2 + last.2);
            }
            pools.push(pool);
        }
        let shifts = pools.into_iter().flat_map(|(cells, weight, sum)| std::iter::repeat_n(sum / weight, cells));
        self.rows[row]
            .iter()
            .zip(offsets)
            .zip(shifts)
            .for_each(|((&id, offset), shift)| self.cells[id].x = offset + shift);
    }
}
