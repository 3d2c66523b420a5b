//! The parts that messages and titles are made of.

/// The user's text for a message: short, on one line, and with nothing invisible.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARACTERS: usize = 24;
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            '\r' | '\n' if count > 0 => return format!("`{shown}…`"),
            _ if count == MAX_CHARACTERS => return format!("`{shown}…`"),
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    format!("`{shown}`")
}

/// "a", "a and b", "a, b and c", and for many, how many more there are.
pub(crate) fn listed(items: &[String]) -> String {
    const MAX_ITEMS: usize = 4;
    match items {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MAX_ITEMS => {
            format!(
                "{} and {} more",
                items[..MAX_ITEMS - 1].join(", "),
                items.len() + 1 - MAX_ITEMS
            )
        }
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
