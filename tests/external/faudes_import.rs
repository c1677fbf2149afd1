//! faudes_import
