//! The order in which people sort names: `start[2]` before `start[10]`.

/// Sorts like the text that it was made from, but with runs of digits by their value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Natural<'a> {
    /// Each run, after its length if it is a number.
    runs: Vec<(usize, &'a [u8])>,
}

impl Natural<'_> {
    pub fn of(text: &str) -> Natural<'_> {
        let runs = text.as_bytes().chunk_by(|one, other| one.is_ascii_digit() == other.is_ascii_digit());
        Natural { runs: runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run)).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_sort_by_value_and_no_two_texts_are_equal() {
        let mut names = ["m[10]", "m[01]", "n", "m[2]", "m[1]", "m"];
        names.sort_by_key(|name| Natural::of(name));
        assert_eq!(names, ["m", "m[1]", "m[2]", "m[01]", "m[10]", "n"]);
    }
}
