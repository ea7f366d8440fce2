//! Errors and warnings, in the terms that SQL reports them.

/// The class of a failure. Each is one SQLSTATE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A point that is not finite, out of range or outside the area of use.
    Point,
    /// A bad parameter or file.
    Parameter,
    /// Text that cannot be read.
    Text,
    /// Control points that cannot carry the model.
    ControlPoints,
    /// Over a stated limit.
    Limit,
}

impl Kind {
    pub fn sqlstate(self) -> &'static [u8; 5] {
        match self {
            Self::Point => b"22003",
            Self::Parameter => b"22023",
            Self::Text => b"22P02",
            Self::ControlPoints => b"22000",
            Self::Limit => b"54000",
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Report {
    pub kind: Kind,
    pub message: String,
    pub hint: Option<String>,
}

/// Boxed, so that a `Result` on the per-row path stays small.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Report>);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self(Box::new(Report { kind, message: message.into(), hint: None }))
    }

    pub fn point(message: impl Into<String>) -> Self {
        Self::new(Kind::Point, message)
    }

    pub fn parameter(message: impl Into<String>) -> Self {
        Self::new(Kind::Parameter, message)
    }

    pub fn text(message: impl Into<String>) -> Self {
        Self::new(Kind::Text, message)
    }

    pub fn control_points(message: impl Into<String>) -> Self {
        Self::new(Kind::ControlPoints, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Kind::Limit, message)
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Says where the failure happened, ahead of the message.
    pub fn within(mut self, place: impl std::fmt::Display) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    /// Message and hint as one text, for a `problem` column.
    pub fn sentence(&self) -> String {
        match &self.hint {
            Some(hint) => format!("{}. {hint}", self.message),
            None => self.message.clone(),
        }
    }
}

impl std::ops::Deref for Error {
    type Target = Report;

    fn deref(&self) -> &Report {
        &self.0
    }
}

/// A user's text in quotes, cut short enough for a message.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// A number as PostgreSQL would show it: never three hundred digits long.
pub fn shown(value: f64) -> String {
    match value.abs() {
        f64::INFINITY if value > 0.0 => "Infinity".into(),
        f64::INFINITY => "-Infinity".into(),
        size if size >= 1e15 || (size > 0.0 && size < 1e-9) => format!("{value:e}"),
        _ => value.to_string(),
    }
}

/// Refuses a parameter outside `range`, and so NaN too.
pub fn require_within(name: &str, value: f64, range: std::ops::RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::parameter(format!(
        "{name} must be between {} and {}, not {}",
        shown(*range.start()),
        shown(*range.end()),
        shown(value)
    )))
}
