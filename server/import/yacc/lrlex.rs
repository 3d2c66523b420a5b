//! Reads the Lex files of grmtools, whose rules are a regex and a token's name.

use super::{States, mode_name, pattern};
use crate::import::cursor::is_wordy;
use crate::import::dialect::{self, Dialect};
use crate::import::draft::{Definition, Draft, ModeChange, Product, Token};
use crate::import::sources::{Fault, FileId, Span};

/// Each option of the `%grmtools` section that is a flag of the regexes, with its default.
const FLAGS: [(&str, char, bool); 4] = [
    ("case_insensitive", 'i', false),
    ("dot_matches_new_line", 's', true),
    ("multi_line", 'm', true),
    ("swap_greed", 'U', false),
];

pub(super) fn is_its_format(text: &str) -> bool {
    let lines = || rule_lines(text).map(|(_, line)| line).filter(|line| !line.starts_with("//"));
    text.trim_start().starts_with("%grmtools")
        || lines().all(|line| split_rule(line).is_some())
            && lines().any(|line| !line.ends_with(';'))
}

pub(super) fn read(text: &str, file: FileId, draft: &mut Draft) -> Result<(), Fault> {
    let header = text.split("%%").next().unwrap_or_default();
    let mut states = States::new();
    header.lines().for_each(|line| states.declare(line));
    let words: Vec<&str> = header.split(|c| !is_wordy(c) && c != '!').collect();
    let is_set = |name: &str, default: bool| {
        words.contains(&name) || default && !words.contains(&format!("!{name}").as_str())
    };
    let flags: String =
        FLAGS.iter().filter(|flag| is_set(flag.0, flag.2)).map(|flag| flag.1).collect();
    let dialect = Dialect::Grmtools { has_posix_escapes: is_set("posix_escapes", false) };

    for (start, line) in rule_lines(text) {
        let span = Span { file, bytes: start..start + line.len() };
        if line.starts_with("//")
            && (is_set("allow_wholeline_comments", false) || split_rule(line).is_none())
        {
            continue;
        }
        let (source, target, name) = split_rule(line)
            .ok_or_else(|| span.fault("a rule must end with a quoted name or `;`"))?;
        let (modes, source) = match source.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            Some((list, source)) => (states.listed(list), source),
            None => (states.inclusive.clone(), source),
        };
        // Flags that change nothing would only make the regex harder to read.
        let flags: String = flags
            .chars()
            .filter(|&flag| match flag {
                's' => source.contains('.'),
                'm' => source.contains(['^', '$']),
                _ => true,
            })
            .collect();
        let regex =
            dialect::translate(source, dialect, &flags).map_err(|cause| span.fault(cause))?.regex;
        let changes = target.map(|target| match target.split_at_checked(1) {
            Some(("+", state)) => ModeChange::Push(mode_name(state)),
            Some(("-", _)) => ModeChange::Pop,
            _ => ModeChange::Switch(mode_name(target)),
        });
        let token = Token::new(Definition {
            name: name.unwrap_or("SKIPPED TEXT").into(),
            body: pattern(regex),
            span,
        });
        let product = if name.is_some() { Product::Keep } else { Product::Skip };
        draft.tokens.push(Token {
            modes,
            product,
            changes: changes.into_iter().collect(),
            ..token
        });
    }
    Ok(())
}

/// The lines between the two `%%` that are not empty, each with its offset.
fn rule_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text
        .split_inclusive('\n')
        .scan(0, |at, line| Some((std::mem::replace(at, *at + line.len()), line.trim_end())));
    let rules =
        lines.skip_while(|(_, line)| *line != "%%").skip(1).take_while(|(_, line)| *line != "%%");
    rules.filter(|(_, line)| !line.is_empty())
}

/// The regex, the state that it leads to, and the token's name unless its text is skipped.
fn split_rule(line: &str) -> Option<(&str, Option<&str>, Option<&str>)> {
    let (padded, last) = line.rsplit_once([' ', '\t'])?;
    let regex = padded.trim_end();
    let escapes_space = (regex.len() - regex.trim_end_matches('\\').len()) % 2 == 1;
    let regex = if escapes_space { padded.get(..=regex.len())? } else { regex };
    let (target, name) = match last.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
        Some((target, name)) => (Some(target), name),
        None => (None, last),
    };
    let quoted = |quote: char| name.strip_prefix(quote)?.strip_suffix(quote);
    let name = if name == ";" {
        None
    } else {
        Some(quoted('"').or(quoted('\''))?).filter(|name| !name.is_empty())
    };
    Some((regex, target, name))
}
