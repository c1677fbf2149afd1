//! How many random models a test tries.

/// The seeds to try: `usual` of them, or `$SCTC_SEEDS`, which is a count or a range such as `1000..5000`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(wanted) = std::env::var("SCTC_SEEDS") else { return 0..usual };
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    let number = |text: &str| text.parse().expect("SCTC_SEEDS is a count or a range");
    number(first)..number(end)
}
