//! Sets of characters that count as equal. Each member is rewritten to the same one of them.

use super::spelling::{CodePoint, Spelling};
use crate::{Error, memory};

/// The sets of loose punctuation, parted by line feeds. The double prime and the spacing accents
/// are left out, since normalising takes them apart.
pub(super) const PUNCTUATION: &str = "'‘’‚‛′ʼʻ＇‹›\n\"“”„‟＂«»\n-‐‑‒–—―−﹘﹣－";

/// A member as the other options spell it: a character, and its mark if normalising splits one off.
type Spelled = (char, Option<char>);

#[derive(Clone, Debug, Default)]
pub(super) struct Equated {
    /// Both are in order. The second is looked up after the first has been applied to the base.
    plain: Vec<(char, char)>,
    marked: Vec<((char, char), char)>,
}

struct Member {
    given: char,
    spelled: Spelled,
    set: usize,
}

impl Equated {
    /// `sets` are parted by line feeds. `ignored` is in order. A set that has an ignored member is
    /// added to it, out of order.
    pub fn new(
        sets: [&str; 2],
        spelling: Spelling,
        loose_spaces: bool,
        ignored: &mut Vec<char>,
    ) -> Result<Self, Error> {
        let mut members = Vec::new();
        for (set, chars) in sets.into_iter().flat_map(|sets| sets.split('\n')).enumerate() {
            for given in chars.chars() {
                let spelled = match spell(given, spelling)? {
                    (char, None) if loose_spaces && char.is_whitespace() => (' ', None),
                    spelled => spelled,
                };
                memory::push(&mut members, Member { given, spelled, set })?;
            }
        }
        join_sets(&mut members);
        // The first member stands for its set. As the least, it is ASCII if any is.
        members.sort_unstable_by_key(|&Member { given, spelled: (char, mark), set }| {
            (set, mark.is_some(), !(loose_spaces && char == ' '), char, mark, given)
        });
        let (mut equated, mut marked, given_ignored) = (Self::default(), Vec::new(), ignored.len());
        for set in members.chunk_by(|a, b| a.set == b.set) {
            let names = |member: &Member| [member.given, member.name()];
            let is_ignored = |char| ignored[..given_ignored].binary_search(&char).is_ok();
            if set.iter().flat_map(names).any(is_ignored) {
                set.iter().flat_map(names).try_for_each(|char| memory::push(ignored, char))?;
                continue;
            }
            let first = set[0].name();
            for member in set {
                match member.spelled {
                    (char, None) if char == first => {}
                    (char, None) => memory::push(&mut equated.plain, (char, first))?,
                    (base, Some(mark)) => memory::push(&mut marked, (base, mark, first, member))?,
                }
            }
        }
        equated.plain.dedup();
        equated.plain.sort_unstable();
        for (base, mark, first, member) in marked {
            let pair = (equated.equal(base), mark);
            match equated.marked.binary_search_by_key(&pair, |&(pair, _)| pair) {
                Ok(at) if equated.marked[at].1 == first => {}
                Ok(_) => return Err(Error::CannotEquate { char: member.given }),
                Err(at) => {
                    equated.marked.try_reserve(1)?;
                    equated.marked.insert(at, (pair, first));
                }
            }
        }
        Ok(equated)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.plain.is_empty() && self.marked.is_empty()
    }

    /// What stands for `char`, which the other options have spelled.
    #[inline]
    pub fn equal(&self, char: char) -> char {
        let at = self.plain.binary_search_by_key(&char, |&(member, _)| member);
        at.map_or(char, |at| self.plain[at].1)
    }

    /// What stands for `base` with `mark` on it, if that is a member.
    pub fn equal_with_mark(&self, base: char, mark: char) -> Option<char> {
        let at = self.marked.binary_search_by_key(&(base, mark), |&(pair, _)| pair);
        at.ok().map(|at| self.marked[at].1)
    }

    /// The characters that may be rewritten to another, marks included.
    pub fn changed(&self) -> impl Iterator<Item = char> {
        let marks = self.marked.iter().map(|&((_, mark), _)| mark);
        self.plain.iter().map(|&(member, _)| member).chain(marks)
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.plain) + memory::heap_bytes(&self.marked)
    }
}

impl Member {
    /// The one character that it is written as.
    fn name(&self) -> char {
        if self.spelled.1.is_some() { self.given } else { self.spelled.0 }
    }
}

fn spell(member: char, spelling: Spelling) -> Result<Spelled, Error> {
    let (mut points, mut count) = ([CodePoint::default(); 2], 0);
    spelling.spell(member, &mut |point| {
        points[count.min(1)] = point;
        count += 1;
    });
    let [base, mark] = points;
    let stands_alone = base.class == 0 && !spelling.attaches(member, Some(base.char));
    match count {
        1 if stands_alone => Ok((base.char, None)),
        2 if stands_alone && mark.class != 0 && !base.char.is_whitespace() => {
            Ok((base.char, Some(mark.char)))
        }
        _ => Err(Error::CannotEquate { char: member }),
    }
}

/// Gives sets that share a member one number. There are few enough to renumber by a full pass.
fn join_sets(members: &mut [Member]) {
    members.sort_unstable_by_key(|member| member.spelled);
    for at in 1..members.len() {
        let (kept, joined) = (members[at - 1].set, members[at].set);
        if members[at - 1].spelled == members[at].spelled && kept != joined {
            members.iter_mut().filter(|each| each.set == joined).for_each(|each| each.set = kept);
        }
    }
}
