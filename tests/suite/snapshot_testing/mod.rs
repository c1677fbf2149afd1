//! snapshot_testing
