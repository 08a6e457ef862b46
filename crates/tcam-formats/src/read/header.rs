//! Telling a header, and titles above it, from a malformed first row.
//!
//! A row is skipped only if it names its columns with known words or stands above one that does.
//! Anything else is data, and an error if it does not read as such.

use super::records::{Record, Records};

/// How far down a header may stand.
const LOOKAHEAD: usize = 12;

/// The warning for a header that names only one of its two columns with known words.
pub(crate) const GUESSED: &str = "this row is read as a header; put # before it to confirm that";

pub(crate) const ADDRESS_WORDS: &str = "addr address addresses adresse begin block cidr dest \
    destination dst first from int ip ipv low net netz netzwerk network networks num number pattern \
    prefix prefixes präfix préfixe range red route routes réseau source start subnet von";
pub(crate) const LABEL_WORDS: &str = "action as asn backend cc city country dev device gateway gw hop \
    iface interface label land name next nexthop origin pays port tag target value via ziel";
pub(crate) const NAME_WORDS: &str = "backend dest destination endpoint gateway hop host id instance \
    key label link name next nexthop node nom nombre path pool port region server service site \
    target targets upstream ziel";
pub(crate) const WEIGHT_WORDS: &str = "addresses amount anteil bandwidth capacity count fraction \
    gewicht gewichtung load pct percent percentage peso poids proportion quota rate ratio share \
    shares size split traffic value weight weights wt";

/// The lower-case words of a column's name, such as `startIP` or `next_hop`.
fn words(field: &str) -> Vec<String> {
    let mut spaced = String::new();
    for symbol in field.chars().take(100) {
        if symbol.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if symbol.is_alphabetic() { symbol } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

fn is_among(word: &str, known: &str) -> bool {
    known.split(' ').any(|known| known == word)
}

/// Whether `field` has words, and all of them are `known`.
pub(crate) fn is_named(field: &str, known: &str) -> bool {
    let words = words(field);
    !words.is_empty() && words.iter().all(|word| is_among(word, known))
}

/// Whether any word of `field` is `known`.
pub(crate) fn mentions(field: &str, known: &str) -> bool {
    words(field).iter().any(|word| is_among(word, known))
}

/// Moves `records` past the header and returns it, if there is one. `is_data` says whether a row
/// would be data above that header, which then is none.
pub(crate) fn take<'a>(
    records: &mut Records<'a>,
    is_header: impl Fn(&Record) -> bool,
    is_data: impl Fn(&Record, &Record) -> bool,
) -> Option<Record<'a>> {
    let mut ahead = records.clone();
    let (mut above, mut header) = (Vec::new(), None);
    for _ in 0..LOOKAHEAD {
        let Some(Ok(record)) = ahead.next() else { break };
        if is_header(&record) && !above.iter().any(|row| is_data(row, &record)) {
            *records = ahead.clone();
            header = Some(record);
        } else {
            above.push(record);
        }
    }
    header
}
