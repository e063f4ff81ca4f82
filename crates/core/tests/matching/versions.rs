//! One version of Unicode, however the crate is installed.

#[test]
fn the_crates_of_tables_have_one_version_of_unicode() {
    let (major, minor, patch) = unicode_normalization::UNICODE_VERSION;
    let versions = [
        (major.into(), minor.into(), patch.into()),
        caseless::UNICODE_VERSION,
        unicode_case_mapping::UNICODE_VERSION,
        unicode_general_category::UNICODE_VERSION,
    ];
    assert_eq!(versions, [(16, 0, 0); 4]);
}

/// `cargo install` and a dependent project resolve versions without the lock file.
#[test]
fn their_versions_are_exact() {
    let workspace = include_str!("../../../../Cargo.toml");
    let own = include_str!("../../Cargo.toml");
    for name in
        ["caseless", "unicode-case-mapping", "unicode-general-category", "unicode-normalization"]
    {
        assert!(own.contains(&format!("\n{name}.workspace = true")), "{name}");
        assert!(workspace.contains(&format!("\n{name} = \"=")), "{name}");
    }
}
