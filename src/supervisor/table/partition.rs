//! A partition of `0..n` that can be refined in time proportional to the elements marked.

/// Each set is a stretch of `elements`, with its marked elements at the front.
pub struct Partition {
    elements: Vec<u32>,
    position: Vec<u32>,
    set_of: Vec<u32>,
    sets: Vec<Stretch>,
    /// The sets that have a marked element.
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Stretch {
    start: u32,
    marked_end: u32,
    end: u32,
}

impl Partition {
    /// Puts two elements in one set exactly if they have the same key.
    pub fn by_key<K: Ord>(count: usize, key: impl Fn(u32) -> K) -> Partition {
        let mut elements: Vec<u32> = (0..count as u32).collect();
        elements.sort_by_key(|&element| key(element));
        let (mut position, mut set_of, mut sets, mut end) = (vec![0; count], vec![0; count], Vec::new(), 0);
        for members in elements.chunk_by(|&a, &b| key(a) == key(b)) {
            let start = end;
            for &member in members {
                (position[member as usize], set_of[member as usize]) = (end, sets.len() as u32);
                end += 1;
            }
            sets.push(Stretch { start, marked_end: start, end });
        }
        Partition { elements, position, set_of, sets, touched: Vec::new() }
    }

    pub fn set_count(&self) -> usize {
        self.sets.len()
    }

    pub fn members(&self, set: usize) -> &[u32] {
        &self.elements[self.sets[set].start as usize..self.sets[set].end as usize]
    }

    /// The element that stands for the set of `element`.
    pub fn representative(&self, element: u32) -> u32 {
        self.members(self.set_of[element as usize] as usize)[0]
    }

    /// Marks an element that is not marked yet.
    pub fn mark(&mut self, element: u32) {
        let (set, from) = (self.set_of[element as usize], self.position[element as usize]);
        let stretch = &mut self.sets[set as usize];
        if stretch.marked_end == stretch.start {
            self.touched.push(set);
        }
        let to = stretch.marked_end;
        stretch.marked_end += 1;
        self.elements.swap(from as usize, to as usize);
        self.position[self.elements[from as usize] as usize] = from;
        self.position[element as usize] = to;
    }

    /// Parts each set's marked elements from its others, and clears the marks. The smaller part becomes the new set.
    pub fn split(&mut self) {
        let unmarked = |start, end| Stretch { start, marked_end: start, end };
        while let Some(set) = self.touched.pop() {
            let Stretch { start, marked_end, end } = self.sets[set as usize];
            let (front, back) = (unmarked(start, marked_end), unmarked(marked_end, end));
            let (small, large) = if marked_end - start <= end - marked_end { (front, back) } else { (back, front) };
            self.sets[set as usize] = large;
            if small.start < small.end {
                for &member in &self.elements[small.start as usize..small.end as usize] {
                    self.set_of[member as usize] = self.sets.len() as u32;
                }
                self.sets.push(small);
            }
        }
    }
}
