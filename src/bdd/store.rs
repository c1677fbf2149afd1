//! The nodes, kept unique and collected by OxiDD.
//!
//! OxiDD counts references atomically, for use from many threads. We use one thread and collect only at points of our
//! choosing, so the recursive operations pass plain [`Id`]s and count nothing. All `unsafe` code for that is here, and
//! rests on one rule: **an `Id` is used only until the next [`Store::collect`], unless it is retained.**

use fixedbitset::FixedBitSet;
use oxidd::bdd::BDDFunction;
use oxidd_core::function::Function;
use oxidd_core::util::{Own, Ref};
use oxidd_core::{HasLevel, InnerNode, LevelView, Manager, ManagerRef, Node};
use std::mem::{ManuallyDrop, transmute};

type Package<'id> = <BDDFunction as Function>::Manager<'id>;
type Edge = <Package<'static> as Manager>::Edge;
type Inner = <Package<'static> as Manager>::InnerNode;

/// A node, or one of the two constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) u32);

pub const FALSE: Id = Id(0);
pub const TRUE: Id = Id(1);

/// The level of the constants, below every variable.
pub const BOTTOM: u32 = u32::MAX;

impl Id {
    pub fn is_constant(self) -> bool {
        self <= TRUE
    }

    fn edge<'a>(self) -> Ref<'a, Edge> {
        // SAFETY: an edge is a transparent `u32`, and the module's rule keeps its node alive.
        unsafe { Ref::from_raw(transmute::<u32, Edge>(self.0)) }
    }

    /// An edge that claims a reference which was never counted. It must not be dropped.
    fn uncounted(self) -> Own<Edge> {
        // SAFETY: as in `edge`.
        unsafe { Own::from_raw(self.edge().raw()) }
    }
}

/// Reads nodes and counts outside references to them.
#[derive(Clone, Copy)]
pub struct Nodes(&'static Package<'static>);

impl Nodes {
    /// The level, the low child and the high child. A constant is its own child.
    #[inline(always)]
    pub fn get(self, id: Id) -> (u32, Id, Id) {
        match self.0.get_node(id.edge()) {
            Node::Inner(node) => (node.level(), Id(node.child(1).raw().raw()), Id(node.child(0).raw().raw())),
            Node::Terminal(_) => (BOTTOM, id, id),
        }
    }

    /// Keeps the node through collections, until a matching [`Nodes::release`].
    pub fn retain(self, id: Id) {
        let _ = self.0.clone_edge(id.edge()).into_raw();
    }

    pub fn release(self, id: Id) {
        self.0.drop_edge(id.uncounted());
    }
}

/// Makes and collects nodes.
pub struct Store {
    pub nodes: Nodes,
    /// Every level's table, locked for as long as the store lives.
    levels: Vec<<Package<'static> as Manager>::LevelView<'static>>,
    len: usize,
    capacity: usize,
}

impl Store {
    /// Runs `work` with a store for `capacity` nodes. Memory is touched only as nodes are made.
    ///
    /// # Safety
    ///
    /// Neither the store nor its [`Nodes`] may outlive `work`.
    pub unsafe fn scope<T>(levels: u32, capacity: usize, work: impl FnOnce(Store) -> T) -> T {
        // OxiDD starts to collect in the background when 95 % full, which the module's rule cannot allow.
        let package = oxidd::bdd::new_manager(capacity + capacity / 8 + (1 << 17), 1, 1);
        package.with_manager_exclusive(|package| package.add_vars(levels));
        package.with_manager_shared(|package| {
            // SAFETY: only lifetimes change, and the caller lets nothing that has them leave this closure.
            let package = unsafe { transmute::<&Package<'_>, &'static Package<'static>>(package) };
            assert!(package.get_node(FALSE.edge()).is_terminal(&oxidd_rules_bdd::simple::BDDTerminal::False));
            work(Store { nodes: Nodes(package), levels: package.levels().collect(), len: 0, capacity })
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The node with these two different children, or `None` if the store is full.
    #[inline]
    pub fn make(&mut self, level: u32, low: Id, high: Id) -> Option<Id> {
        let table = &mut self.levels[level as usize];
        let probe = ManuallyDrop::new(Inner::new(level, [high.uncounted(), low.uncounted()]));
        if let Some(found) = table.get(&probe) {
            return Some(Id(found.raw().raw()));
        }
        if self.len == self.capacity {
            return None;
        }
        self.len += 1;
        let package = self.nodes.0;
        let children = [package.clone_edge(high.edge()), package.clone_edge(low.edge())];
        let made = table.get_or_insert(Inner::new(level, children)).ok()?;
        let id = Id(made.raw().raw());
        package.drop_edge(made);
        Some(id)
    }

    /// Frees every node that no retained node leads to, and returns the ids that are left.
    pub fn collect(&mut self) -> FixedBitSet {
        self.levels.clear();
        self.len -= self.nodes.0.gc();
        self.levels.extend(self.nodes.0.levels());
        let mut live = FixedBitSet::with_capacity(2);
        live.insert_range(..);
        for edge in self.levels.iter().flat_map(LevelView::iter) {
            live.grow_and_insert(edge.raw().raw() as usize);
        }
        live
    }
}
