//! Says in a user's words what is wrong with the keys and values of a `darn.toml`.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

#[derive(Clone, Copy)]
enum Shape {
    Text,
    Texts,
    Languages,
}

const TOP: [(&str, Shape); 3] =
    [("exclude", Shape::Texts), ("disable", Shape::Texts), ("language", Shape::Languages)];
const LANGUAGE: [(&str, Shape); 5] = [
    ("name", Shape::Text),
    ("grammar", Shape::Text),
    ("start", Shape::Text),
    ("model", Shape::Text),
    ("files", Shape::Texts),
];

type Fault = (Range<usize>, String);

/// `None` also for a text that is not TOML.
pub(super) fn fault(text: &str) -> Option<Fault> {
    in_table(DeTable::parse(text).ok()?.get_ref(), &TOP)
}

fn in_table(table: &DeTable, keys: &[(&str, Shape)]) -> Option<Fault> {
    table.iter().find_map(|(key, value)| {
        let name: &str = key.get_ref();
        let Some(&(_, shape)) = keys.iter().find(|(known, _)| *known == name) else {
            return Some((key.span(), unknown(name, keys)));
        };
        let items = value.get_ref().as_array().map(|items| items.iter());
        let are_all = |fits: fn(&DeValue) -> bool| {
            items.clone().is_some_and(|mut items| items.all(|item| fits(item.get_ref())))
        };
        let message = match shape {
            Shape::Text if value.get_ref().is_str() => return None,
            Shape::Texts if are_all(|item| item.is_str()) => return None,
            Shape::Languages if are_all(|item| item.is_table()) => {
                return items?
                    .find_map(|item| in_language(item.get_ref().as_table()?, item.span()));
            }
            Shape::Text => format!("`{name}` takes one string, as in `{name} = \"…\"`"),
            Shape::Texts => format!("`{name}` takes a list of strings, as in `{name} = [\"…\"]`"),
            Shape::Languages => {
                "start each language with `[[language]]`, in double brackets, and give it a `name`"
                    .into()
            }
        };
        Some((key.span(), message))
    })
}

fn in_language(table: &DeTable, place: Range<usize>) -> Option<Fault> {
    let has_name = table.iter().any(|(key, _)| key.get_ref() == "name");
    in_table(table, &LANGUAGE)
        .or_else(|| (!has_name).then(|| (place, "this `[[language]]` needs a `name`".into())))
}

fn unknown(name: &str, keys: &[(&str, Shape)]) -> String {
    let is_among = |keys: &[(&str, Shape)]| keys.iter().any(|(known, _)| *known == name);
    if is_among(&TOP) {
        return format!("`{name}` must stand above the first `[[language]]`");
    }
    if is_among(&LANGUAGE) {
        return format!("`{name}` must stand under a `[[language]]`");
    }
    match keys.iter().map(|(known, _)| (strsim::osa_distance(known, name), known)).min() {
        Some((0..=2, known)) => format!("unknown key `{name}`; did you mean `{known}`?"),
        _ => {
            let known = Vec::from_iter(keys.iter().map(|(known, _)| format!("`{known}`")));
            format!("unknown key `{name}`; the keys here are {}", known.join(", "))
        }
    }
}
