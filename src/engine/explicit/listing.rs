//! Packed states, numbered in the order in which they were added.

use hashbrown::HashTable;

/// A state's number beside its hash, so that a look-up seldom has to fetch the state itself.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    hash: u64,
    number: u32,
}

pub struct Listing {
    pub words: usize,
    packed: Vec<u64>,
    index: HashTable<Entry>,
}

/// Each operation here can be undone, so two states of one word never have the same hash.
#[inline]
fn hash(state: &[u64]) -> u64 {
    let mix = |word: u64| (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let hash = state.iter().fold(0, |hash, &word| mix(mix(hash ^ word)));
    hash ^ hash >> 32
}

impl Listing {
    pub fn new(words: usize) -> Listing {
        Listing { words, packed: Vec::new(), index: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.packed[..]) + self.index.allocation_size()
    }

    #[inline]
    pub fn get(&self, state: usize) -> &[u64] {
        &self.packed[state * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn find(&self, state: &[u64]) -> Option<u32> {
        let wanted = hash(state);
        let same =
            |&Entry { hash, number }: &Entry| hash == wanted && (self.words == 1 || self.get(number as usize) == state);
        self.index.find(wanted, same).map(|entry| entry.number)
    }

    #[inline]
    pub fn add(&mut self, state: &[u64]) -> u32 {
        self.find(state).unwrap_or_else(|| {
            let entry = Entry { hash: hash(state), number: self.len() as u32 };
            self.packed.extend_from_slice(state);
            self.index.insert_unique(entry.hash, entry, |entry| entry.hash);
            entry.number
        })
    }

    pub fn into_packed(self) -> Vec<u64> {
        self.packed
    }
}
