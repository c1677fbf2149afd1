//! faudes_oracle
