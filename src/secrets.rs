//! An address in a manifest or a lockfile can hold a login or a token that no setting knows.

const HIDDEN: &str = "***";

/// The text with the login and the query of each address in it hidden.
pub fn without_secrets(text: &str) -> String {
    let (mut shown, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((before, after)) = rest.split_once("://") {
        shown.extend([before, "://"]);
        // Another address may follow with no space between.
        let own = after.split("://").next().unwrap_or("");
        let address = own.split(ends_address).next().unwrap_or("");
        let authority = address.split('/').next().unwrap_or("");
        let login = authority.rsplit_once('@').map(|(login, _)| login).filter(|login| !matches!(*login, "" | "git"));
        shown.extend(login.map(|_| HIDDEN));
        let start = login.map_or(0, str::len);
        rest = &after[start..];
        if let Some((path, _)) = address[start..].split_once('?') {
            let query = &rest[path.len() + 1..];
            rest = query.trim_start_matches(|letter| !ends_address(letter) && letter != '#');
            shown.extend([path, "?", if rest.len() < query.len() { HIDDEN } else { "" }]);
        }
    }
    shown + rest
}

fn ends_address(letter: char) -> bool {
    letter.is_whitespace() || letter == '"' || letter == '\''
}

#[cfg(test)]
mod tests {
    use super::without_secrets;

    #[test]
    fn logins_and_queries_are_hidden_and_nothing_else() {
        for (text, shown) in [
            ("git+https://t0ken@a.test/b.git#main", "git+https://***@a.test/b.git#main"),
            ("https://me:p@s?s@a.test/@s/b@1", "https://***@a.test/@s/b@1"),
            (
                "'https://a.test/b?key=é://x#sum' and https://u:p@c.test",
                "'https://a.test/b?***#sum' and https://***@c.test",
            ),
            ("https://a.test/b,https://u:p@c.test/d?k", "https://a.test/b,https://***@c.test/d?***"),
        ] {
            assert_eq!(without_secrets(text), shown);
        }
        for text in ["git+ssh://git@a.test/b", "is it https://a.test/b? Ask me@a.test", "npm:@s/a@^1", "://"] {
            assert_eq!(without_secrets(text), text);
        }
    }
}
