//! What a user may set, in `initializationOptions` or under `sctc` in the editor's configuration.

use serde::Deserialize;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub synthesise_on_save: bool,
    timeout_seconds: f64,
    #[serde(rename = "maxMemoryMiB")]
    max_memory_mib: u32,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { synthesise_on_save: true, timeout_seconds: 10.0, max_memory_mib: 1024 }
    }
}

impl Settings {
    /// The time that one model's synthesis may take.
    pub fn time(&self) -> Duration {
        Duration::try_from_secs_f64(self.timeout_seconds.max(0.0)).unwrap_or(Duration::MAX)
    }

    /// The bytes that it may use.
    pub fn memory(&self) -> u64 {
        u64::from(self.max_memory_mib) << 20
    }
}
