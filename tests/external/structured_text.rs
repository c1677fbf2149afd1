//! structured_text
