//! `--replace`.

use std::io::{self, Read, Write};

use pmatch::Replacer;

use super::Mode;
use super::part::Part;

pub struct Replace(pub Replacer);

impl Mode for Replace {
    fn search(&self, part: &mut Part<impl Read>, out: &mut impl Write) -> io::Result<u64> {
        let mut stream = self.0.stream();
        while let Some(chunk) = part.window.next_chunk()? {
            stream.feed(chunk, out)?;
            out.flush()?;
        }
        stream.finish(out)?;
        Ok(stream.replaced())
    }
}
