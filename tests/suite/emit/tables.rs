//! Reads the tables as their documentation says.

use serde_json::Value;
use std::collections::BTreeMap;

#[derive(Debug, Default, PartialEq)]
pub struct Table {
    pub is_reduced: bool,
    /// Each name, and whether it is controllable.
    pub events: Vec<(String, bool)>,
    pub initial: usize,
    /// For each accepted start, the names and values of the open variables, and the row.
    pub initials: Vec<(Vec<(String, String)>, usize)>,
    pub rows: Vec<BTreeMap<String, usize>>,
}

impl Table {
    pub fn from_json(json: &Value) -> Table {
        assert_eq!((&json["format"], &json["version"]), (&"sctc-table".into(), &1.into()));
        let list = |key: &str| json[key].as_array().into_iter().flatten();
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        let members = |object: &Value| object.as_object().unwrap().clone().into_iter();
        let start = |entry: &Value| {
            (members(&entry["when"]).map(|(name, value)| (name, text(&value))).collect(), number(&entry["state"]))
        };
        Table {
            is_reduced: json["reduced"] == true,
            events: list("events").map(|event| (text(&event["name"]), event["controllable"] == true)).collect(),
            initial: number(&json["initial"]),
            initials: list("initials").map(start).collect(),
            rows: list("states")
                .map(|row| members(&row["next"]).map(|(name, to)| (name, number(&to))).collect())
                .collect(),
        }
    }

    pub fn from_csv(text: &str) -> Table {
        assert!(text.starts_with("record,state,name,value\nformat,,sctc-table,1\n"));
        let mut table = Table::default();
        for record in csv::Reader::from_reader(text.as_bytes()).records().skip(1).map(Result::unwrap) {
            assert!(!record[2].starts_with(['=', '+', '-', '@']), "a spreadsheet would compute {record:?}");
            let [name, value] = [&record[2], &record[3]].map(|cell| cell.strip_prefix('\'').unwrap_or(cell).to_owned());
            let state = record[1].parse().unwrap_or(0);
            match &record[0] {
                "option" => table.is_reduced = (name, value) == ("reduced".into(), "true".into()),
                "event" => table.events.push((name, value == "controllable")),
                "initial" => {
                    let row = table.mention(state);
                    table.initials.push((Vec::new(), row));
                }
                "when" => table.initials.last_mut().unwrap().0.push((name, value)),
                "step" => {
                    let (source, target) = (table.mention(state), table.mention(value.parse().unwrap()));
                    table.rows[source].insert(name, target);
                }
                other => panic!("unknown record `{other}`"),
            }
        }
        table.initial = table.initials[0].1;
        table.initials.retain(|(when, _)| !when.is_empty());
        table
    }

    /// Makes sure that a row exists.
    fn mention(&mut self, row: usize) -> usize {
        self.rows.resize(self.rows.len().max(row + 1), BTreeMap::new());
        row
    }
}
