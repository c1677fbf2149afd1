//! Edges in compressed rows.

/// Numbers that take a byte each for as long as they all fit one.
enum Kinds {
    Narrow(Vec<u8>),
    Wide(Vec<u32>),
}

/// For each state, its edges: the state at the other end, and the edge's kind.
pub struct Adjacency {
    first: Vec<u32>,
    ends: Vec<u32>,
    kinds: Kinds,
}

impl Adjacency {
    pub fn new() -> Adjacency {
        Adjacency { first: vec![0], ends: Vec::new(), kinds: Kinds::Narrow(Vec::new()) }
    }

    /// How many states have had their row ended.
    pub fn rows(&self) -> usize {
        self.first.len() - 1
    }

    pub fn edges(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        4 * self.first.len() + self.edges() * if matches!(self.kinds, Kinds::Narrow(_)) { 5 } else { 8 }
    }

    /// Adds an edge to the row that is being written.
    #[inline]
    pub fn push(&mut self, end: u32, kind: u32) {
        self.ends.push(end);
        match (&mut self.kinds, u8::try_from(kind)) {
            (Kinds::Narrow(kinds), Ok(kind)) => kinds.push(kind),
            (Kinds::Narrow(kinds), Err(_)) => {
                self.kinds = Kinds::Wide(kinds.iter().map(|&k| k.into()).chain([kind]).collect())
            }
            (Kinds::Wide(kinds), _) => kinds.push(kind),
        }
    }

    pub fn end_row(&mut self) {
        self.first.push(self.ends.len() as u32);
    }

    #[inline]
    pub fn row(&self, state: usize) -> impl Iterator<Item = (usize, usize)> {
        (self.first[state] as usize..self.first[state + 1] as usize).map(|at| {
            let kind = match &self.kinds {
                Kinds::Narrow(kinds) => kinds[at].into(),
                Kinds::Wide(kinds) => kinds[at] as usize,
            };
            (self.ends[at] as usize, kind)
        })
    }

    /// The same edges, listed at their other ends.
    pub fn reversed(&self) -> Adjacency {
        // Shifted by one, each entry counts up from the start of its row to the start of the next.
        let mut first = vec![0_u32; self.first.len() + 1];
        self.ends.iter().for_each(|&end| first[end as usize + 2] += 1);
        (1..first.len()).for_each(|at| first[at] += first[at - 1]);
        let mut ends = vec![0; self.edges()];
        let mut kinds = match self.kinds {
            Kinds::Narrow(_) => Kinds::Narrow(vec![0; self.edges()]),
            Kinds::Wide(_) => Kinds::Wide(vec![0; self.edges()]),
        };
        for source in 0..self.rows() {
            for (target, kind) in self.row(source) {
                let at = first[target + 1] as usize;
                first[target + 1] += 1;
                ends[at] = source as u32;
                match &mut kinds {
                    Kinds::Narrow(kinds) => kinds[at] = kind as u8,
                    Kinds::Wide(kinds) => kinds[at] = kind as u32,
                }
            }
        }
        first.pop();
        Adjacency { first, ends, kinds }
    }
}
