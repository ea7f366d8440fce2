//! What the names in a header say about their columns.

use super::axis::Axis;
use super::characters::plain_word;
use super::tokens::{axis_labelled, part_named};

/// The columns of one coordinate: one, or its degrees, minutes, seconds and hemisphere.
#[derive(Clone, Debug, PartialEq)]
pub struct CoordinateColumns {
    /// Counting from 0. There is at least one.
    pub columns: Vec<usize>,
    /// Whether its name says latitude or longitude.
    pub is_angle: bool,
}

/// The axis that a name stands for. X and Y may each be either north or east.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Known(Axis),
    X,
    Y,
}

struct Heading {
    words: Vec<String>,
}

/// Splits at punctuation, digits and the humps of camel case.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars().take(200).filter(|c| !('\u{300}'..='\u{36f}').contains(c)) {
        if (c.is_uppercase() && last.is_lowercase()) || c.is_numeric() != last.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        last = c;
    }
    // Typed on a Cyrillic keyboard, X and Y are these look-alikes.
    let latin = |word: &str| match word {
        "Х" | "х" => "x".to_owned(),
        "У" | "у" => "y".to_owned(),
        _ => plain_word(word),
    };
    spaced.split_whitespace().map(latin).collect()
}

/// Whether two names differ only in case, accents, script and punctuation.
pub fn is_same_name(a: &str, b: &str) -> bool {
    let key = |name: &str| words(name).concat();
    a == b || (!key(a).is_empty() && key(a) == key(b))
}

/// Whether a cell of a header says no more than a unit.
pub fn is_unit(cell: &str) -> bool {
    const UNITS: [&str; 9] = ["s", "ft", "feet", "metre", "metres", "meter", "meters", "dd", "dms"];
    words(cell).iter().all(|word| part_named(word).is_some() || UNITS.contains(&word.as_str()))
}

/// Whether a word of a header only qualifies the word before it, as in "Point name" or "Height (m)".
pub fn is_qualifier(word: &str) -> bool {
    const QUALIFIERS: [&str; 8] = ["name", "id", "no", "nr", "number", "coordinate", "coord", "tacke"];
    word.starts_with(['(', '[']) || is_unit(word) || QUALIFIERS.contains(&words(word).concat().as_str())
}

fn role(word: &str) -> Option<Role> {
    axis_labelled(word).map(Role::Known).or(match word {
        "n" | "ns" | "north" | "northing" | "northings" | "nord" | "sever" | "sjever" | "severno" => {
            Some(Role::Known(Axis::North))
        }
        "e" | "ew" | "east" | "easting" | "eastings" | "est" | "istok" | "istocno" => {
            Some(Role::Known(Axis::East))
        }
        "x" | "xcoord" | "coordx" => Some(Role::X),
        "y" | "ycoord" | "coordy" => Some(Role::Y),
        _ => None,
    })
}

impl Heading {
    /// The word that names its axis: a whole word before a letter, and those before X or Y.
    fn axis_word(&self) -> Option<(usize, Role)> {
        let found = self.words.iter().enumerate().filter_map(|(index, word)| Some((index, role(word)?)));
        found.min_by_key(|&(index, role)| (!matches!(role, Role::Known(_)), self.words[index].len() == 1))
    }

    fn has(&self, wanted: &[&str]) -> bool {
        self.words.iter().any(|word| wanted.contains(&word.as_str()))
    }

    /// Which part of an angle its last word stands for; 3 is the hemisphere.
    fn part(&self) -> Option<usize> {
        match self.words.last().filter(|_| self.words.len() > 1)?.as_str() {
            "s" | "ss" => Some(2),
            "dd" | "g" | "grad" => Some(0),
            "mm" => Some(1),
            "code" | "dir" | "direction" | "h" | "hem" | "hemi" | "hemisphere" | "ref" | "ns" | "ew" => {
                Some(3)
            }
            word => part_named(word),
        }
    }
}

/// Columns whose name could be that of a coordinate.
struct Candidate {
    role: Role,
    source: CoordinateColumns,
    /// The rest of its name, which its partner shares.
    family: Vec<String>,
    /// N may also be a running number, so a letter pairs only with a letter if there is a choice.
    is_letter: bool,
}

/// The names of a header, each split into plain words.
pub struct Headings {
    by_column: Vec<Heading>,
}

impl Headings {
    /// From the cells of the header. With no header there are none.
    pub fn new(names: &[impl AsRef<str>]) -> Self {
        let headings = names.iter().take(2000).map(|name| Heading { words: words(name.as_ref()) });
        Self { by_column: headings.collect() }
    }

    /// Whether a column's name says latitude or longitude.
    pub fn is_angle(&self, column: usize) -> bool {
        self.by_column
            .get(column)
            .is_some_and(|heading| heading.words.iter().any(|word| axis_labelled(word).is_some()))
    }

    /// Whether a column's name is empty, or only says minutes or seconds, as under a merged cell.
    pub fn continues_angle(&self, column: usize) -> bool {
        let is_part = |word: &String| word == "s" || part_named(word).is_some_and(|part| part > 0);
        self.by_column.get(column).is_none_or(|heading| heading.words.iter().all(is_part))
    }

    /// Whether the first `count` names are all ones that this file knows.
    pub fn are_first_known(&self, count: usize) -> bool {
        let known: Vec<_> = self.names().chain(self.heights()).collect();
        (0..count.min(self.by_column.len()))
            .all(|column| known.contains(&column) || self.by_column[column].axis_word().is_some())
    }

    /// The column for this part of the angle whose degrees are in `degrees`.
    fn part_beside(&self, degrees: usize, part: usize) -> Option<usize> {
        let stem = |heading: &Heading| heading.words.split_last().map(|(_, stem)| stem.to_vec());
        let is_it = |heading: &Heading| {
            heading.part() == Some(part) && stem(heading) == stem(&self.by_column[degrees])
        };
        self.by_column.iter().position(is_it)
    }

    fn candidates(&self) -> Vec<Candidate> {
        let mut candidates: Vec<Candidate> = Vec::new();
        let named = self
            .by_column
            .iter()
            .enumerate()
            .filter_map(|(column, heading)| Some((column, heading, heading.axis_word()?)));
        for (column, heading, (word, role)) in named.take(100) {
            let mut columns = vec![column];
            if heading.part() == Some(0) && self.part_beside(column, 1).is_some() {
                columns.extend((1..=3).filter_map(|part| self.part_beside(column, part)));
            }
            let source = CoordinateColumns { is_angle: columns.len() > 1 || self.is_angle(column), columns };
            let family = heading
                .words
                .iter()
                .enumerate()
                .filter(|(index, other)| *index != word && self::role(other).is_none());
            candidates.push(Candidate {
                role,
                source,
                is_letter: heading.words[word].len() == 1,
                family: family.map(|(_, word)| word.clone()).collect(),
            });
        }
        let parts: Vec<usize> =
            candidates.iter().flat_map(|candidate| candidate.source.columns[1..].to_vec()).collect();
        candidates.retain(|candidate| !parts.contains(&candidate.source.columns[0]));
        candidates
    }

    fn pairs_of(&self, roles: [Role; 2]) -> Vec<[CoordinateColumns; 2]> {
        let candidates = self.candidates();
        let [firsts, seconds] = roles
            .map(|role| candidates.iter().filter(|candidate| candidate.role == role).collect::<Vec<_>>());
        let is_only = firsts.len() == 1 && seconds.len() == 1;
        let belong = |a: &Candidate, b: &Candidate| {
            is_only
                || (a.family == b.family
                    && (a.source.is_angle, a.is_letter) == (b.source.is_angle, b.is_letter))
        };
        let pairs = firsts.iter().flat_map(|a| {
            seconds.iter().filter(|b| belong(a, b)).map(|b| [a.source.clone(), b.source.clone()])
        });
        pairs.collect()
    }

    /// North and east, in the order of the file.
    pub fn named_pairs(&self) -> Vec<[CoordinateColumns; 2]> {
        let mut pairs = self.pairs_of([Role::Known(Axis::North), Role::Known(Axis::East)]);
        // Geodesists write B and L.
        let called = |letter: &str| self.by_column.iter().position(|heading| heading.words == [letter]);
        pairs.extend(
            called("b").zip(called("l")).map(|(b, l)| {
                [b, l].map(|column| CoordinateColumns { columns: vec![column], is_angle: true })
            }),
        );
        pairs
    }

    /// The pairs called X and Y, in that order. Their names do not say which is north.
    pub fn xy_pairs(&self) -> Vec<[CoordinateColumns; 2]> {
        self.pairs_of([Role::X, Role::Y])
    }

    /// The columns whose names say height.
    pub fn heights(&self) -> Vec<usize> {
        const WORDS: &[&str] = &[
            "h",
            "z",
            "height",
            "ht",
            "hgt",
            "elev",
            "elevation",
            "alt",
            "altitude",
            "rl",
            "visina",
            "kota",
            "cota",
            "inaltime",
            "inaltimea",
            "altitudine",
            "altitudinea",
            "zcoord",
        ];
        let is_height = |heading: &Heading| {
            heading.has(WORDS) && heading.words.iter().filter(|word| word.len() > 2).count() <= 3
        };
        (0..self.by_column.len()).filter(|&column| is_height(&self.by_column[column])).collect()
    }

    /// The columns that may hold the points' names, the likeliest first.
    pub fn names(&self) -> impl Iterator<Item = usize> {
        const WORDS: [&[&str]; 3] = [
            &["name", "naziv", "ime", "nume", "denumire", "oznaka", "label"],
            &[
                "point", "pt", "station", "well", "wellbore", "borehole", "hole", "tacka", "tocka", "tacke",
                "busotina", "punct", "foraj", "sonda",
            ],
            &["id", "no", "nr", "number", "br", "broj", "code", "cod"],
        ];
        WORDS.into_iter().flat_map(move |words| {
            (0..self.by_column.len()).filter(move |&column| self.by_column[column].has(words))
        })
    }
}
