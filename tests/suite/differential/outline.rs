//! A model's text with its names and its order left open.
//!
//! `$name` is a name, and `«a¦b¦c»` a list whose order does not matter.

use fastrand::Rng;

#[derive(Clone)]
pub struct Outline(pub Vec<Item>);

#[derive(Clone)]
pub enum Item {
    Line(String),
    Block(String, Vec<Item>),
}

impl From<String> for Item {
    fn from(line: String) -> Item {
        Item::Line(line)
    }
}

pub fn block(header: String, items: Vec<Item>) -> Item {
    Item::Block(header, items)
}

pub fn list(members: &[impl AsRef<str>]) -> String {
    format!("«{}»", members.iter().map(AsRef::as_ref).collect::<Vec<_>>().join("¦"))
}

impl Outline {
    /// The text as generated; or, with a `disguise`, with other names and in another order.
    pub fn text(&self, disguise: Option<u64>) -> String {
        let mut writer = Writer { disguise, random: disguise.map(Rng::with_seed), text: String::new() };
        writer.items(&self.0, "");
        writer.text
    }
}

struct Writer {
    disguise: Option<u64>,
    random: Option<Rng>,
    text: String,
}

impl Writer {
    fn shuffled<T>(&mut self, members: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut members: Vec<_> = members.into_iter().collect();
        self.random.iter_mut().for_each(|random| random.shuffle(&mut members));
        members
    }

    fn items(&mut self, items: &[Item], indent: &str) {
        for item in self.shuffled(items) {
            let (Item::Line(line) | Item::Block(line, _)) = item;
            let line = self.with_lists(line);
            self.text += &format!("{indent}{}", self.with_names(&line));
            if let Item::Block(_, inner) = item {
                self.text += " {\n";
                self.items(inner, &format!("{indent}  "));
                self.text += &format!("{indent}}}");
            }
            self.text += "\n";
        }
    }

    fn with_lists(&mut self, line: &str) -> String {
        line.split(['«', '»']).map(|piece| self.shuffled(piece.split('¦')).join(", ")).collect()
    }

    fn with_names(&self, line: &str) -> String {
        let mut pieces = line.split('$');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| {
            let (name, rest) = piece.split_at(piece.find(|c: char| !c.is_alphanumeric()).unwrap_or(piece.len()));
            text + &self.spelling(name) + rest
        })
    }

    /// A disguised name begins with random letters, so that names also sort differently.
    fn spelling(&self, name: &str) -> String {
        let Some(disguise) = self.disguise else { return format!("{name}_") };
        let mut random =
            Rng::with_seed(name.bytes().fold(disguise, |seed, byte| seed.wrapping_mul(131) ^ u64::from(byte)));
        let (first, second) = (random.alphabetic(), random.alphabetic());
        match random.u8(..3) {
            0 => format!("{first}{second}_{name}"),
            1 => format!("{first}ü機{name}"),
            _ => format!("`{first}-{second} {name}+`"),
        }
    }
}
