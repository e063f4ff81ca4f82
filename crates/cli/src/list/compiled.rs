//! The file of `--dictionary`, which takes the place of a list and of the flags that go with it.

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, anyhow};
use pmatch::saved::{self, Reader};

use crate::io::input::{self, Compression};
use crate::list::patterns::{Profile, Strings};

/// The bytes of the file, not yet checked.
pub struct CompiledFile {
    name: String,
    bytes: Vec<u8>,
}

/// A dictionary from `pmatch compile`, or from one of the libraries.
pub struct Compiled<'a> {
    pub name: &'a str,
    pub reader: Reader<'a>,
}

impl CompiledFile {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let name = input::name_of(path).display().to_string();
        let bytes = if input::is_standard_input(path) {
            let mut bytes = Vec::new();
            input::open(path).and_then(|mut file| file.read_to_end(&mut bytes)).map(|_| bytes)
        } else {
            saved::read_file(path)
        };
        Ok(Self { bytes: bytes.with_context(|| name.clone())?, name })
    }

    pub fn open(&self) -> anyhow::Result<Compiled<'_>> {
        let Self { name, bytes } = self;
        match Reader::new(bytes) {
            Ok(reader) => Ok(Compiled { name, reader }),
            Err(error @ saved::Error::Foreign) => Err(match Compression::of(bytes) {
                Some(format) => {
                    anyhow!("{name}: it is packed ({}); unpack it first", format.name())
                }
                None => {
                    anyhow!("{name}: {error}; give a list with -f, or make one by `pmatch compile`")
                }
            }),
            Err(error) => Err(anyhow!("{name}: {error}")),
        }
    }
}

impl Compiled<'_> {
    /// The error for a flag that says otherwise than the file.
    pub fn contradicted_by(&self, flag: &str) -> anyhow::Error {
        anyhow!(
            "{flag} contradicts the options that {} was compiled with; \
             leave it out, or compile the list again",
            self.name
        )
    }

    /// Whether the labels came from several columns. The file does not say, but then all have
    /// the same number of tabs.
    pub fn labels_have_columns(&self) -> bool {
        let labels = self.reader.labels().into_iter().flatten();
        let mut tabs = labels.map(|label| memchr::memchr_iter(b'\t', label).count());
        tabs.next().is_some_and(|first| first > 0 && tabs.all(|count| count == first))
    }

    pub fn profile(&self) -> Profile {
        let mut profile = Profile::default();
        let typed = pmatch::__private::spellings(&self.reader).unwrap_or(self.reader.patterns());
        self.reader.patterns().zip(typed).for_each(|(pattern, typed)| profile.add(pattern, typed));
        profile
    }
}

/// A copy that outlives the file's bytes.
pub fn copy(saved: Option<saved::Strings>) -> io::Result<Option<Strings>> {
    let (Some(mut saved), mut strings) = (saved, Strings::default()) else { return Ok(None) };
    saved.try_for_each(|string| strings.push(string)).map(|()| Some(strings))
}
