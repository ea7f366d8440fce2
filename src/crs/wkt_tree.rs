//! The syntax of well-known text: `KEYWORD[value, ...]`, in any of its dialects.

use crate::error::{Error, Result, quoted};

pub const MAX_DEPTH: usize = 32;

#[derive(Debug, Default)]
pub struct Node {
    /// In capitals.
    pub keyword: String,
    /// Quoted texts, numbers and bare words, in their order.
    pub values: Vec<String>,
    pub children: Vec<Node>,
}

pub fn recognises(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_')
        .trim_start()
        .starts_with(['[', '('])
}

/// The nodes at the top: ESRI writes a vertical CRS as a second one.
pub fn parse(text: &str) -> Result<Vec<Node>> {
    let broken = |cause: &str| Error::parameter(format!("the WKT {cause}"));
    let (mut open, mut current) = (Vec::new(), Node::default());
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        if first == '"' {
            let (value, after) =
                quoted_text(&rest[1..]).ok_or_else(|| broken("has a quote that is never closed"))?;
            current.values.push(value);
            rest = after;
        } else if matches!(first, ']' | ')') {
            let child = std::mem::replace(
                &mut current,
                open.pop().ok_or_else(|| broken("closes a bracket that it never opened"))?,
            );
            current.children.push(child);
            rest = &rest[1..];
        } else if first == ',' {
            rest = &rest[1..];
        } else {
            let end = rest.find(|c: char| c.is_whitespace() || "[](),\"".contains(c)).unwrap_or(rest.len());
            let (word, after) = (&rest[..end], rest[end..].trim_start());
            rest = after.strip_prefix(['[', '(']).unwrap_or(after);
            if rest.len() == after.len() {
                current.values.push(word.to_owned());
            } else if open.len() == MAX_DEPTH {
                return Err(Error::limit(format!("WKT may be nested at most {MAX_DEPTH} deep")));
            } else {
                open.push(std::mem::replace(
                    &mut current,
                    Node { keyword: word.to_ascii_uppercase(), ..Node::default() },
                ));
            }
        }
        rest = rest.trim_start();
    }
    match current.values.first() {
        _ if !open.is_empty() => Err(broken("is cut off: a bracket is never closed")),
        Some(extra) => Err(broken(&format!("is followed by {}", quoted(extra)))),
        None => Ok(current.children),
    }
}

/// The text up to the closing quote, and what follows it. Two quotes stand for one.
fn quoted_text(mut rest: &str) -> Option<(String, &str)> {
    let mut text = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        text.push_str(part);
        match after.strip_prefix('"') {
            Some(more) => rest = more,
            None => return Some((text, after)),
        }
        text.push('"');
    }
}

impl Node {
    pub fn all<'a>(&'a self, keywords: &'a [&str]) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(|child| keywords.contains(&child.keyword.as_str()))
    }

    pub fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| keywords.contains(&child.keyword.as_str()))
    }

    pub fn needed(&self, keywords: &[&str]) -> Result<&Self> {
        self.child(keywords)
            .ok_or_else(|| Error::parameter(format!("the WKT's {} has no {}", self.keyword, keywords[0])))
    }

    pub fn text(&self, index: usize) -> &str {
        self.values.get(index).map_or("", String::as_str)
    }

    /// The numbers that follow the first `skip` values. A count that is off is how a decimal
    /// comma shows.
    pub fn numbers<const N: usize>(&self, skip: usize) -> Result<[f64; N]> {
        let numbers = self
            .values
            .iter()
            .skip(skip)
            .map(|text| text.parse().ok().filter(|value: &f64| value.is_finite()));
        numbers.collect::<Option<Vec<_>>>().and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
            Error::parameter(format!(
                "the WKT's {} needs {N} number(s), but has {}",
                self.keyword,
                quoted(&self.values.join(","))
            ))
            .hint("WKT writes numbers with a decimal point.")
        })
    }

    pub fn epsg(&self) -> Option<u32> {
        self.all(&["AUTHORITY", "ID"])
            .find(|id| id.text(0).eq_ignore_ascii_case("EPSG"))?
            .text(1)
            .parse()
            .ok()
    }
}
