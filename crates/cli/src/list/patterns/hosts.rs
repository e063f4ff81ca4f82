//! Lists in the form of `/etc/hosts`, as blocklists are published.

use std::net::IpAddr;

use super::syntax::is_invisible;

/// The names that systems give to the machine itself and to its network.
const LOCAL_NAMES: [&str; 16] = [
    "localhost",
    "localhost.localdomain",
    "localhost4",
    "localhost4.localdomain4",
    "localhost6",
    "localhost6.localdomain6",
    "local",
    "loopback",
    "broadcasthost",
    "ip6-localhost",
    "ip6-loopback",
    "ip6-localnet",
    "ip6-mcastprefix",
    "ip6-allnodes",
    "ip6-allrouters",
    "ip6-allhosts",
];

/// The names on a line, or `None` if it cannot be a line of a hosts file. Some blocklists leave
/// the address out, so a name may stand alone.
pub fn names(line: &[u8]) -> Option<impl Iterator<Item = &str>> {
    let mut fields = fields(line)?;
    let mut names = fields.clone();
    match (fields.next(), fields.next()) {
        (Some(first), Some(_)) if is_address(first) => _ = names.next(),
        (Some(first), None) if !is_address(first) => {}
        (None, _) => {}
        _ => return None,
    }
    let is_local = |name: &str| LOCAL_NAMES.iter().any(|local| name.eq_ignore_ascii_case(local));
    let names = names.map(|name| name.strip_suffix('.').unwrap_or(name));
    let names = names.filter(move |name| !is_local(name) && !is_address(name));
    names.clone().all(is_name).then_some(names)
}

/// Whether most of these lines give an address a name, and one of them blocks it or is local.
/// Without such a line they could be a table of addresses.
pub fn looks_like(lines: &[&[u8]]) -> bool {
    let (mut entries, mut mappings, mut has_local) = (0, 0, false);
    for mut fields in lines.iter().filter_map(|line| fields(line)) {
        let Some(first) = fields.next() else { continue };
        entries += 1;
        if is_address(first) && fields.next().is_some_and(is_name) {
            mappings += 1;
            has_local |= matches!(first, "0.0.0.0" | "127.0.0.1" | "::" | "::1");
        }
    }
    has_local && 2 * mappings > entries
}

/// The fields before a comment, if they are UTF-8.
fn fields(line: &[u8]) -> Option<impl Iterator<Item = &str> + Clone> {
    let line = str::from_utf8(&line[..memchr::memchr(b'#', line).unwrap_or(line.len())]).ok()?;
    let fields = line.split_whitespace().map(|field| field.trim_matches(is_invisible));
    Some(fields.filter(|field| !field.is_empty()))
}

fn is_address(field: &str) -> bool {
    // An IPv6 address may name its interface, as in `fe80::1%lo0`.
    let address = field.split('%').next().unwrap_or(field);
    address.ends_with(|last: char| last.is_ascii_hexdigit() || last == ':')
        && address.parse::<IpAddr>().is_ok()
}

fn is_name(field: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
    !field.is_empty() && field.bytes().all(|byte| is_allowed(byte) || !byte.is_ascii())
}
