//! `sctc lsp`
