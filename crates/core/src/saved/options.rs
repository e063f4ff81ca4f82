//! The options in a saved dictionary. The numbers here are part of the format, and never change.

use super::container::{Draft, Section, Sections, put};
use super::error::Error;
use crate::{MatchKind, Options};

/// Each kind's flag. At most one is set.
const KINDS: [(MatchKind, u32); 4] = [
    (MatchKind::All, 0),
    (MatchKind::LeftmostLongest, 1),
    (MatchKind::LeftmostFirst, 1 << 1),
    (MatchKind::Cover, 1 << 8),
];

/// Where each option is stored.
struct Places<'o, 'a> {
    kind: &'o mut MatchKind,
    switches: [(&'o mut bool, u32); 8],
    /// Each has two bits, from this one on.
    counts: [(&'o mut u8, u32); 2],
    sets: [(&'o mut &'a str, Section); 3],
}

fn places<'o, 'a>(options: &'o mut Options<'a>) -> Places<'o, 'a> {
    // Every field is named, so that a new option does not compile until it is saved.
    let Options {
        kind,
        ignore_case,
        whole_words,
        normalize,
        ignore_accents,
        loose_spaces,
        unspaced,
        ignore_chars,
        joiners,
        hosts,
        loose_punctuation,
        equate,
        edits,
        mismatches,
    } = options;
    let switches = [
        (ignore_case, 1 << 2),
        (whole_words, 1 << 3),
        (normalize, 1 << 4),
        (ignore_accents, 1 << 5),
        (loose_spaces, 1 << 6),
        (unspaced, 1 << 7),
        (hosts, 1 << 9),
        (loose_punctuation, 1 << 10),
    ];
    let sets = [
        (ignore_chars, Section::IgnoredChars),
        (joiners, Section::Joiners),
        (equate, Section::Equated),
    ];
    Places { kind, switches, counts: [(edits, 11), (mismatches, 13)], sets }
}

pub(super) fn read<'a>(sections: &Sections<'a>) -> Result<Options<'a>, Error> {
    let flags = sections.get(Section::Options).and_then(|body| body.try_into().ok());
    let mut flags = u32::from_le_bytes(flags.ok_or(Error::Damaged("it has no options"))?);
    let mut options = Options::default();
    let Places { kind, switches, counts, sets } = places(&mut options);
    for (switch, flag) in switches {
        (*switch, flags) = (flags & flag != 0, flags & !flag);
    }
    for (count, bit) in counts {
        (*count, flags) = ((flags >> bit) as u8 & 3, flags & !(3 << bit));
    }
    if KINDS.iter().fold(flags, |unknown, (_, flag)| unknown & !flag) != 0 {
        return Err(Error::TooNew("one of its options"));
    }
    let flagged = KINDS.into_iter().find(|&(_, flag)| flag == flags);
    (*kind, _) = flagged.ok_or(Error::Damaged("it has two kinds of match"))?;
    for (set, section) in sets {
        *set = str::from_utf8(sections.get(section).unwrap_or_default())
            .map_err(|_| Error::Damaged("a set of characters is not UTF-8"))?;
    }
    Ok(options)
}

pub(super) fn write(mut options: Options<'_>, draft: &mut Draft) -> Result<(), Error> {
    let Places { kind, switches, counts, sets } = places(&mut options);
    let kinds = KINDS.map(|(each, flag)| (each == *kind, flag));
    let flags = kinds.into_iter().chain(switches.map(|(switch, flag)| (*switch, flag)));
    let flags: u32 = flags.map(|(is_on, flag)| if is_on { flag } else { 0 }).sum();
    let flags = counts.iter().fold(flags, |flags, (count, bit)| flags | u32::from(**count) << bit);
    draft.section(Section::Options, |out| put(out, &flags.to_le_bytes()))?;
    sets.into_iter().try_for_each(|(set, to)| draft.section(to, |out| put(out, set.as_bytes())))
}
