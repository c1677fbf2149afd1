//! States as a few machine words.

use crate::model::{Model, State, VarId};
use index_vec::{IndexVec, index_vec};

/// Where a variable's value, less its domain's minimum, is stored.
#[derive(Clone, Copy, Default)]
pub struct Field {
    pub word: usize,
    pub shift: u32,
    pub bits: u32,
    min: i64,
}

impl Field {
    #[inline]
    pub fn code(self, packed: &[u64]) -> u64 {
        packed[self.word] >> self.shift & u64::MAX.unbounded_shr(u64::BITS - self.bits)
    }

    pub fn value(self, packed: &[u64]) -> i64 {
        self.min.wrapping_add_unsigned(self.code(packed))
    }
}

/// Fills words from the highest bit down, so that packed states sort as their variables do.
pub struct Packing {
    pub fields: IndexVec<VarId, Field>,
    pub words: usize,
}

impl Packing {
    pub fn new(model: &Model, order: &[VarId]) -> Packing {
        let (mut fields, mut word, mut free) = (index_vec![Field::default(); order.len()], 0, u64::BITS);
        for &id in order {
            let domain = &model.variables[id].domain;
            if domain.bits() > free {
                (word, free) = (word + 1, u64::BITS);
            }
            free -= domain.bits();
            fields[id] = Field { word, shift: free % u64::BITS, bits: domain.bits(), min: domain.bounds().min };
        }
        Packing { fields, words: word + 1 }
    }

    pub fn pack(&self, state: &[i64], packed: &mut [u64]) {
        packed.fill(0);
        for (field, value) in self.fields.iter().zip(state) {
            packed[field.word] |= value.abs_diff(field.min) << field.shift;
        }
    }

    pub fn unpack(&self, packed: &[u64]) -> State {
        self.fields.iter().map(|field| field.value(packed)).collect()
    }
}
