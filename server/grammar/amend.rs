//! Applies `|=` and `%override` to the definitions before them.

use super::GrammarError;
use super::compile::undefined;
use super::syntax::{self, Name, Node, Statement, Term};

/// The statements of a text, with each definition in its first place and its last form.
pub(super) fn statements(text: &str) -> Result<Vec<Statement>, GrammarError> {
    let mut done = vec![];
    for statement in syntax::parse(text)? {
        match statement {
            Statement::Addition { name, body: added } => {
                if let Statement::Rule { body, .. } = definition(&mut done, &name)? {
                    body.node = Node::Choice([alternatives(body), alternatives(&added)].concat());
                }
            }
            Statement::Override(new) => {
                if let Some(name) = defined_name(&new).cloned() {
                    *definition(&mut done, &name)? = *new;
                }
            }
            _ => done.push(statement),
        }
    }
    Ok(done)
}

fn definition<'a>(
    done: &'a mut [Statement],
    name: &Name,
) -> Result<&'a mut Statement, GrammarError> {
    let defines = |old: &Statement| defined_name(old).is_some_and(|old| old.text == name.text);
    let Some(index) = done.iter().position(defines) else {
        let known = done.iter().filter_map(defined_name).map(|known| known.text.as_str());
        let message = undefined(&name.text, known).replacen("not defined", "not defined above", 1);
        return Err(GrammarError::new(&name.range, message));
    };
    Ok(&mut done[index])
}

fn defined_name(statement: &Statement) -> Option<&Name> {
    match statement {
        Statement::Rule { name, .. } => Some(name),
        Statement::Token(token) => token.name.as_ref(),
        _ => None,
    }
}

fn alternatives(term: &Term) -> Vec<Term> {
    match &term.node {
        Node::Choice(alternatives) => alternatives.clone(),
        _ => vec![term.clone()],
    }
}
