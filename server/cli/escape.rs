//! Keeps text from a file, or from its name, from acting on whatever shows it.

use std::fmt::Write;

/// For one line of a terminal or a log.
pub(super) fn visible(text: &str) -> String {
    text.chars().map(stand_in).collect()
}

/// As [`visible`], but tabs stay, and each line end becomes LF.
pub(super) fn visible_lines(text: &str) -> String {
    let keep = |c| if matches!(c, '\n' | '\t') { c } else { stand_in(c) };
    text.replace("\r\n", "\n").replace('\r', "\n").chars().map(keep).collect()
}

/// One line of JSON. It also escapes what JSON allows in a string but a terminal acts on.
pub(super) fn json_line(value: &impl serde::Serialize) -> String {
    let json = serde_json::to_string(value).expect("our reports have only string keys");
    let mut line = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if is_active(c) {
            let _ = write!(line, "\\u{:04x}", u32::from(c));
        } else {
            line.push(c);
        }
    }
    line + "\n"
}

/// Controls, line separators, and the marks that reorder text.
pub(super) fn is_active(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn stand_in(c: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match c {
        '\0'..' ' => {
            char::from_u32(CONTROL_PICTURES + u32::from(c)).unwrap_or(char::REPLACEMENT_CHARACTER)
        }
        _ if is_active(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
