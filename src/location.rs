//! Telling a URL from a path, and showing one without its secrets.

use std::path::{Path, PathBuf};

const SCHEMES: [&str; 5] = ["http", "https", "s3", "gs", "az"];

/// A location that starts with one of the schemes that are served.
#[derive(Clone, Copy)]
pub(crate) struct Url<'a> {
    /// In lower case.
    pub scheme: &'static str,
    /// All that follows `://`.
    pub rest: &'a str,
}

impl<'a> Url<'a> {
    pub fn of(location: &'a Path) -> Option<Self> {
        let (scheme, rest) = location.to_str()?.split_once("://")?;
        Some(Self { scheme: SCHEMES.into_iter().find(|known| known.eq_ignore_ascii_case(scheme))?, rest })
    }

    /// Without a user, a password, a query or a fragment.
    pub fn shown(self) -> PathBuf {
        format!("{}://{}", self.scheme, public_part(self.rest)).into()
    }
}

/// The host and the path in what follows a scheme.
fn public_part(rest: &str) -> &str {
    let place = rest.split(['?', '#']).next().unwrap_or_default();
    let host_end = place.find('/').unwrap_or(place.len());
    let host_start = place[..host_end].rfind('@').map_or(0, |at| at + 1);
    // A password with a slash or the like in it looks like a port, but for its letters and the `@` that follows.
    let port =
        place[host_start..host_end].rsplit(']').next().and_then(|host| host.split_once(':')).map(|parts| parts.1);
    let is_login = port.is_some_and(|port| port.parse::<u16>().is_err()) && rest[host_end..].contains('@');
    if is_login { "…" } else { &place[host_start..] }
}

/// What messages call `location`.
pub(crate) fn shown(location: &Path) -> PathBuf {
    Url::of(location).map(Url::shown).or_else(|| shown_if_mistyped(location)).unwrap_or_else(|| location.to_owned())
}

/// A URL with a slip in its scheme is taken for a path, but holds the same secrets.
fn shown_if_mistyped(location: &Path) -> Option<PathBuf> {
    let text = location.to_str()?;
    let start = text.split('?').next()?.split_once(":/");
    let start = start.map_or(0, |(scheme, rest)| scheme.len() + ":/".len() + usize::from(rest.starts_with('/')));
    let (scheme, rest) = text.split_at(start);
    let has_query = rest.split_once('?').is_some_and(|(_, query)| query.contains('='));
    let has_login = rest.split_once(':').is_some_and(|(user, rest)| !user.contains('/') && rest.contains('@'));
    ((has_query || has_login) && !location.exists()).then(|| format!("{scheme}{}", public_part(rest)).into())
}

#[test]
fn only_a_url_loses_its_secrets() {
    for (location, expected) in [
        ("https://me:p@ss@host:8/a@b/g.csr?Signature=x#y", "https://host:8/a@b/g.csr"),
        ("s3://id:se/cret@bucket/g.csr", "s3://…"),
        ("http://[::1]:8/a@b", "http://[::1]:8/a@b"),
        ("S3://bucket/g.csr", "s3://bucket/g.csr"),
        ("http://host?a=/b", "http://host"),
        (" https://host/g.csr?sig=x", " https://host/g.csr"),
        ("http:/me:pass@host/g.csr", "http:/host/g.csr"),
        ("ftp://me:pass@host/g.csr", "ftp://host/g.csr"),
        ("host/g.csr?sig=a://b", "host/g.csr"),
        ("day=1/12:30/me@home/#1.csr", "day=1/12:30/me@home/#1.csr"),
        ("what?/me@home/g.csr", "what?/me@home/g.csr"),
    ] {
        assert_eq!(shown(location.as_ref()).as_os_str(), expected);
    }
}
