//! Which files import which.
//!
//! A file may use names that only its importer brings in, so it can be checked only as a part of a whole model.

use crate::check::Loader;
use crate::source::FileId;
use crate::syntax::tree::{ItemKind, Name};
use crate::syntax::{self, Origin};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The files that are known, by their [`Loader::identity`].
#[derive(Default)]
pub struct Imports(BTreeMap<PathBuf, Node>);

struct Node {
    path: PathBuf,
    /// When the file on disk had last changed, if the node was read from that.
    modified: Option<SystemTime>,
    /// The identity of each file that it imports, and the path that leads there.
    imports: BTreeMap<PathBuf, PathBuf>,
}

impl Imports {
    /// Starts again from the files of `listing`. Those that have not changed are not read again.
    pub fn rescan(&mut self, loader: &dyn Loader, listing: Vec<(PathBuf, SystemTime)>) {
        let mut old = std::mem::take(&mut self.0);
        for (path, modified) in listing {
            self.0.entry(loader.identity(&path)).or_insert_with_key(|identity| {
                let unchanged = old.remove(identity).filter(|node| node.modified == Some(modified));
                unchanged.unwrap_or_else(|| Node::read(loader, path, Some(modified)))
            });
        }
        self.follow(loader, self.0.values().flat_map(|node| node.imports.clone()).collect());
    }

    /// Reads the imports of an open file again.
    pub fn update(&mut self, loader: &dyn Loader, path: &Path) {
        let identity = loader.identity(path);
        self.0.remove(&identity);
        self.follow(loader, vec![(identity, path.to_owned())]);
    }

    /// Adds the `pending` files that are not known yet, and all that they import.
    fn follow(&mut self, loader: &dyn Loader, mut pending: Vec<(PathBuf, PathBuf)>) {
        while let Some((identity, path)) = pending.pop() {
            self.0.entry(identity).or_insert_with(|| {
                let node = Node::read(loader, path, None);
                pending.extend(node.imports.clone());
                node
            });
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.values().map(|node| node.path.as_path())
    }

    /// The main files of the models that a file is part of: those that lead to it and that nothing imports.
    /// Where a cycle leaves none, the file stands for itself.
    pub fn roots(&self, identity: &Path) -> Vec<PathBuf> {
        let (mut roots, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::from([identity]), vec![identity]);
        while let Some(file) = pending.pop() {
            let mut importers = self.0.iter().filter(|(_, node)| node.imports.contains_key(file)).peekable();
            if importers.peek().is_none() {
                roots.insert(file);
            }
            pending.extend(importers.map(|(importer, _)| importer.as_path()).filter(|&importer| seen.insert(importer)));
        }
        if roots.is_empty() {
            roots.insert(identity);
        }
        roots.into_iter().map(|root| self.0.get(root).map_or(root, |node| &node.path).to_owned()).collect()
    }
}

impl Node {
    fn read(loader: &dyn Loader, path: PathBuf, modified: Option<SystemTime>) -> Node {
        let text = syntax::decode(&loader.read(&path).unwrap_or_default());
        let (tree, _) = syntax::parse(through_last_import(&text), Origin::At(FileId::new(0), 0));
        let targets = tree.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Import(name) => Some(target(&path, name)),
            _ => None,
        });
        Node { imports: targets.map(|target| (loader.identity(&target), target)).collect(), path, modified }
    }
}

/// The path that a string in the file at `path` names.
pub fn target(path: &Path, name: &Name) -> PathBuf {
    path.with_file_name("").join(name.text.replace('\\', "/"))
}

/// A beginning of `text` that holds all its imports, so that the rest need not be parsed.
fn through_last_import(text: &str) -> &str {
    let Some(last) = text.rfind("import") else { return "" };
    let after = |from: usize, c: char| text[from..].find(c).map_or(text.len(), |at| from + at);
    &text[..after(after(last, ';'), '\n')]
}
