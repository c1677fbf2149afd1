//! The editors' packages, as far as they can be tested without an editor, and `sctc new`.
//!
//! `.ci/editors` tries the packages in VS Code's tokenizer and in Neovim.

mod keywords;
mod new;
