//! The keywords of `Matcher` that choose options.

use std::cell::OnceCell;
use std::fmt::Display;

use pmatch::{Engine, InstructionSet, MatchKind, MatcherBuilder, Options};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

const KINDS: [(&str, MatchKind); 4] = [
    ("all", MatchKind::All),
    ("leftmost_longest", MatchKind::LeftmostLongest),
    ("leftmost_first", MatchKind::LeftmostFirst),
    ("cover", MatchKind::Cover),
];

/// The builder for the three options that have a position, and the keywords after them.
pub fn builder(
    (kind, Flag(ignore_case), Flag(whole_words)): (&str, Flag, Flag),
    keywords: Option<&Bound<'_, PyDict>>,
) -> PyResult<MatcherBuilder> {
    let keywords: Vec<_> =
        keywords.into_iter().flatten().map(Keyword::new).collect::<PyResult<_>>()?;
    let (mut options, mut engine, mut instruction_set) = (Options::default(), None, None);
    options.kind = KINDS[position("kind", kind, &KINDS.map(|(name, _)| name))?].1;
    (options.ignore_case, options.whole_words) = (ignore_case, whole_words);
    for given in &keywords {
        match given.name.as_str() {
            "normalize" => options.normalize = given.flag()?,
            "ignore_accents" => options.ignore_accents = given.flag()?,
            "ignore_chars" => options.ignore_chars = given.text()?,
            "loose_spaces" => options.loose_spaces = given.flag()?,
            "joiners" => options.joiners = given.text()?,
            "unspaced" => options.unspaced = given.flag()?,
            "hosts" => options.hosts = given.flag()?,
            "loose_punctuation" => options.loose_punctuation = given.flag()?,
            "equate" => options.equate = given.sets()?,
            "edits" => options.edits = given.number()?,
            "mismatches" => options.mismatches = given.number()?,
            "engine" => engine = given.one_of(Engine::ALL)?,
            "instruction_set" => instruction_set = given.one_of(InstructionSet::ALL)?,
            name => {
                let message = format!("Matcher() got an unexpected keyword argument '{name}'");
                return Err(PyTypeError::new_err(message));
            }
        }
    }
    let builder = options.builder();
    let builder = engine.map_or(builder, |engine| builder.engine(engine));
    Ok(instruction_set.map_or(builder, |set| builder.instruction_set(set)))
}

/// `True` or `False`, or 1 or 0. Other values are refused, since `"no"` would count as true.
pub struct Flag(pub bool);

impl FromPyObject<'_, '_> for Flag {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match (value.extract::<bool>(), value.extract::<u8>()) {
            (Ok(flag), _) => Ok(Self(flag)),
            (_, Ok(number @ (0 | 1))) => Ok(Self(number == 1)),
            _ => Err(refusal("the option", "True or False", &value)),
        }
    }
}

struct Keyword<'py> {
    name: String,
    value: Bound<'py, PyAny>,
    /// The value if it is a `str`. `Options` borrows it from here.
    text: Option<String>,
    /// The same for a collection of `str`, parted by line feeds.
    lines: OnceCell<String>,
}

impl<'py> Keyword<'py> {
    fn new((name, value): (Bound<'py, PyAny>, Bound<'py, PyAny>)) -> PyResult<Self> {
        let text = value.is_instance_of::<PyString>().then(|| value.extract()).transpose()?;
        Ok(Self { name: name.extract()?, value, text, lines: OnceCell::new() })
    }

    fn flag(&self) -> PyResult<bool> {
        let flag = self.value.extract().map(|Flag(flag)| flag);
        flag.map_err(|_| refusal(&self.name, "True or False", &self.value))
    }

    fn text(&self) -> PyResult<&str> {
        self.text.as_deref().ok_or_else(|| refusal(&self.name, "a str", &self.value))
    }

    /// One set of characters, or a collection of sets, in the form that the core takes.
    fn sets(&self) -> PyResult<&str> {
        let wrong = |_| refusal(&self.name, "a str or a collection of them", &self.value);
        let sets: Vec<String> = match &self.text {
            Some(set) => vec![set.clone()],
            None => {
                let sets = self.value.try_iter().map_err(wrong)?;
                sets.map(|set| set?.extract().map_err(wrong)).collect::<PyResult<_>>()?
            }
        };
        if sets.iter().any(|set| set.contains('\n')) {
            let message = format!("{} cannot hold a line feed: use loose_spaces", self.name);
            return Err(PyValueError::new_err(message));
        }
        Ok(self.lines.get_or_init(|| sets.join("\n")))
    }

    /// The core refuses what is too large, and names the limit.
    fn number(&self) -> PyResult<u8> {
        let number: i64 =
            self.value.extract().map_err(|_| refusal(&self.name, "an int", &self.value))?;
        if number < 0 {
            return Err(PyValueError::new_err(format!("{} cannot be negative", self.name)));
        }
        Ok(number.try_into().unwrap_or(u8::MAX))
    }

    /// The one of `choices` that is displayed as the value, which may also be `None`.
    fn one_of<T: Copy + Display>(&self, choices: &[T]) -> PyResult<Option<T>> {
        if self.value.is_none() {
            return Ok(None);
        }
        Ok(Some(choices[position(&self.name, self.text()?, choices)?]))
    }
}

fn refusal(option: &str, wanted: &str, value: &Bound<'_, PyAny>) -> PyErr {
    PyTypeError::new_err(format!("{option} must be {wanted}, not {value:?}"))
}

fn position(option: &str, name: &str, choices: &[impl Display]) -> PyResult<usize> {
    let names: Vec<_> = choices.iter().map(ToString::to_string).collect();
    names.iter().position(|known| known == name).ok_or_else(|| {
        PyValueError::new_err(format!("{option} must be one of {names:?}, not {name:?}"))
    })
}
