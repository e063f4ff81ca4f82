//! Indicators that were defanged, as in `hxxp://b[.]test`, so that nobody follows them by mistake.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use pmatch::Matcher;

/// Each defanged form, in any case, and what it stands for.
const FORMS: [(&str, &str); 10] = [
    ("[.]", "."),
    ("(.)", "."),
    ("{.}", "."),
    ("[dot]", "."),
    ("[:]", ":"),
    ("[://]", "://"),
    ("[@]", "@"),
    ("[at]", "@"),
    ("hxxp", "http"),
    ("hxxps", "https"),
];

static MATCHER: LazyLock<Matcher> = LazyLock::new(|| {
    let forms = FORMS.map(|(form, _)| form);
    Matcher::builder().ignore_case(true).build(forms).expect("the forms are valid patterns")
});

/// `text` with each defanged form undone. It never grows.
pub fn refang(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut restored, mut done) = (Vec::new(), 0);
    for (place, meaning) in forms(text) {
        restored.extend(&text[done..place.start.max(done)]);
        restored.extend(meaning.as_bytes());
        done = place.end;
    }
    if done == 0 {
        return Cow::Borrowed(text);
    }
    restored.extend(&text[done..]);
    Cow::Owned(restored)
}

/// The offset of the first form that has an indicator around it, unlike the `(.)` of `f(.)`.
pub fn first_defanged(text: &[u8]) -> Option<usize> {
    let is_in_indicator = |(place, meaning): &(Range<usize>, &str)| {
        let (before, after) = (text[..place.start].last(), text.get(place.end));
        if meaning.starts_with("http") {
            return matches!(after, Some(b':' | b'['));
        }
        let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        before.is_some_and(is_in_name) && after.is_some_and(|it| is_in_name(it) || *it == b'/')
    };
    forms(text).find(is_in_indicator).map(|(place, _)| place.start)
}

/// Where the forms are, and what they stand for. One in brackets takes the spaces around it along.
fn forms(text: &[u8]) -> impl Iterator<Item = (Range<usize>, &'static str)> {
    MATCHER.find_iter(text).filter_map(|found| {
        let (Range { start, end }, meaning) = (found.range(), FORMS[found.pattern].1);
        let (before, after) = (&text[..start], &text[end..]);
        if meaning.starts_with("http") {
            // Within a longer word, as in a host's name or a key, it is only letters.
            let mut neighbours = before.last().into_iter().chain(after.first());
            return (!neighbours.any(u8::is_ascii_alphanumeric)).then_some((start..end, meaning));
        }
        let [lead, trail] = [before.ends_with(b" "), after.starts_with(b" ")].map(usize::from);
        Some((start - lead..end + trail, meaning))
    })
}
