//! The parts that messages and titles are made of.

/// The user's text for a message: short, on one line, and with nothing invisible.
pub(crate) fn quoted(text: &str) -> String {
    quoted_up_to(text, 24)
}

pub(crate) fn quoted_up_to(text: &str, max_characters: usize) -> String {
    if text == "`" {
        return "'`'".into();
    }
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        match character {
            '\r' | '\n' if count > 0 => return format!("`{shown}…`"),
            _ if count == max_characters => return format!("`{shown}…`"),
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    format!("`{shown}`")
}

/// "a", "a and b", "a twice, b and c", and for many, how many more there are.
pub(crate) fn listed(items: &[String]) -> String {
    const MAX_ITEMS: usize = 4;
    let counted = |run: &[String]| match run.len() {
        1 => run[0].clone(),
        2 => format!("{} twice", run[0]),
        times => format!("{} {times} times", run[0]),
    };
    let items: Vec<String> = items.chunk_by(|a, b| a == b).map(counted).collect();
    match &items[..] {
        [] => String::new(),
        [only] => only.clone(),
        _ if items.len() > MAX_ITEMS => {
            let more = items.len() + 1 - MAX_ITEMS;
            format!("{} and {more} more", items[..MAX_ITEMS - 1].join(", "))
        }
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// "insert `(`" and "insert `)`" make "insert `(` and `)`", if all the phrases have the verb.
pub(crate) fn joined(verb: &str, phrases: &[String]) -> Option<String> {
    let objects = phrases.iter().map(|phrase| phrase.strip_prefix(verb).map(String::from));
    Some(format!("{verb}{}", listed(&objects.collect::<Option<Vec<_>>>()?)))
}
