//! Makes up texts that a token's regex matches, for fixes that invent the token.

use regex_syntax::hir::{Class, Hir, HirKind};

const VARIANTS: usize = 12;
const MAX_REPEATS: u32 = 64;

/// Short texts, the plainest first. Another token may win over any of them, so the caller tries each.
pub(super) fn candidates(regex: &Hir) -> impl Iterator<Item = String> {
    (0..VARIANTS).filter_map(|variant| {
        let mut text = vec![];
        write(regex, variant, &mut text);
        String::from_utf8(text).ok().filter(|text| !text.is_empty())
    })
}

fn write(regex: &Hir, variant: usize, text: &mut Vec<u8>) {
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend(&literal.0),
        HirKind::Class(class) => text
            .extend(plain_member(class, variant / 3).map(String::from).unwrap_or_default().bytes()),
        HirKind::Capture(group) => write(&group.sub, variant, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write(part, variant, text)),
        HirKind::Alternation(choices) => {
            write(&choices[variant / 3 % choices.len()], variant, text)
        }
        HirKind::Repetition(repetition) => {
            let wanted = repetition.min + if text.len() < 16 { variant as u32 % 3 } else { 0 };
            for _ in 0..wanted.min(repetition.max.unwrap_or(u32::MAX)).min(MAX_REPEATS) {
                write(&repetition.sub, variant, text);
            }
        }
    }
}

fn plain_member(class: &Class, skipped: usize) -> Option<char> {
    let ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
        Class::Bytes(class) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
    };
    let plain = "x0X1a".chars().chain(('!'..='~').rev()).chain([' ', '\n']);
    let members: Vec<char> =
        plain.filter(|c| ranges.iter().any(|(low, high)| (low..=high).contains(&c))).collect();
    members.get(skipped % members.len().max(1)).copied().or(ranges.first().map(|range| range.0))
}

pub(crate) fn shortest_match(regex: &Hir) -> Option<String> {
    candidates(regex).next()
}
