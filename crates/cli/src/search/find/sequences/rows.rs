//! A row for each hit in a record: BED, or JSON.

use std::io::{self, Write};

use super::probes::Hit;
use crate::app::output::Painter;
use crate::io::sequences::Batch;
use crate::list::dictionary::{Dictionary, Label};
use crate::search::find::rows::{Json, Plain};
use crate::search::scan::FileName;

pub struct Row<'a> {
    pub dictionary: &'a Dictionary,
    pub batch: &'a Batch,
    pub hit: Hit,
}

impl Row<'_> {
    /// Always six cells, with `.` for an empty one.
    pub fn write_bed(&self, painter: Painter, out: &mut impl Write) -> io::Result<()> {
        let Self { dictionary, batch, hit } = self;
        let (record, pattern) = (batch.name(hit.record), hit.source.pattern);
        painter.text(out, if record.is_empty() { b"." } else { record })?;
        number("\t", hit.start, out)?;
        number("\t", hit.end, out)?;
        let label = dictionary.label(pattern).map(|it| it.text).filter(|it| !it.is_empty());
        let text = label.unwrap_or_else(|| dictionary.spelling(pattern));
        Plain(painter).label(Some(Label { text, has_columns: false }), out)?;
        match hit.distance {
            Some(distance) => number("\t", distance, out)?,
            None => out.write_all(b"\t.")?,
        }
        out.write_all(if hit.source.is_reverse { b"\t-\n" } else { b"\t+\n" })
    }

    pub fn write_json(&self, json: &Json, file: FileName, out: &mut impl Write) -> io::Result<()> {
        let (Self { dictionary, batch, hit }, painter) = (self, json.painter);
        out.write_all(br#"{"file":"#)?;
        painter.json_string(out, file.name)?;
        out.write_all(br#","record":"#)?;
        painter.json_string(out, batch.name(hit.record))?;
        number(r#","start":"#, hit.start, out)?;
        number(r#","end":"#, hit.end, out)?;
        number(r#","pattern":"#, hit.source.pattern, out)?;
        out.write_all(br#","text":"#)?;
        painter.json_string(out, &batch.bases[batch.place(hit.record)][hit.start..hit.end])?;
        match hit.distance {
            Some(distance) => number(r#","distance":"#, distance, out)?,
            None => out.write_all(br#","distance":null"#)?,
        }
        out.write_all(if hit.source.is_reverse {
            br#","strand":"-""#
        } else {
            br#","strand":"+""#
        })?;
        json.labels(hit.source.pattern, dictionary.label(hit.source.pattern), out)?;
        out.write_all(b"}\n")
    }
}

fn number(before: &str, number: usize, out: &mut impl Write) -> io::Result<()> {
    out.write_all(before.as_bytes())?;
    out.write_all(itoa::Buffer::new().format(number).as_bytes())
}
