//! A second writer, made from the manual's description alone.

pub fn strings(strings: &[&[u8]]) -> Vec<u8> {
    let numbers = [strings.len()].into_iter().chain(strings.iter().map(|string| string.len()));
    numbers.flat_map(|number| (number as u32).to_le_bytes()).chain(strings.concat()).collect()
}

pub fn section(tag: &str, body: &[u8]) -> Vec<u8> {
    [tag.as_bytes(), &(body.len() as u64).to_le_bytes(), body].concat()
}

pub fn options(flags: u32) -> Vec<u8> {
    section("OPTS", &flags.to_le_bytes())
}

pub fn file(version: u32, sections: &[&[u8]]) -> Vec<u8> {
    let sections = sections.concat();
    let len = 24 + sections.len() as u64;
    sealed(
        [b"\x89PMD\r\n\x1A\n....", &version.to_le_bytes()[..], &len.to_le_bytes(), &sections]
            .concat(),
    )
}

/// With the checksum made right.
pub fn sealed(mut file: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&file[12..]);
    file[8..12].copy_from_slice(&checksum.to_le_bytes());
    file
}

#[test]
fn the_writer_follows_the_manual() {
    let plain = pmatch::Matcher::builder();
    let builders = [
        plain.kind(pmatch::MatchKind::LeftmostLongest),
        plain.kind(pmatch::MatchKind::LeftmostFirst),
        plain.ignore_case(true),
        plain.whole_words(true),
        plain.normalize(true),
        plain.ignore_accents(true),
        plain.loose_spaces(true),
        plain.unspaced(true),
    ];
    for (bit, builder) in builders.into_iter().enumerate() {
        let matcher = builder.ignore_chars("·-").joiners(".").build(["Ab", "c"]).unwrap();
        let writer = pmatch::saved::Writer::new(&matcher).labels(["", "C"]).unwrap();
        let sections = [
            options(1 << bit),
            section("DROP", "-·".as_bytes()),
            section("JOIN", b"."),
            section("PATS", &strings(&[b"Ab", b"c"])),
            section("LABS", &strings(&[b"", b"C"])),
            section("REPL", &strings(&[b"?"])),
        ];
        let expected = file(1, &[&sections.concat()]);
        assert_eq!(writer.replacements(["?"]).unwrap().to_bytes().unwrap(), expected);
    }
}
