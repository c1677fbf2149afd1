//! hoa
