use std::fmt;

/// The way in which a file writes a table. A file has one form, which its start shows or
/// [`Source::with_form`](crate::Source::with_form) gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// `192.0.2.0/25, 198.51.100.7, 203.0.113.1-9`
    List,
    /// `192.0.2.0/24,east`
    Table,
    /// `192.0.2.0,192.0.2.255,east`
    Ranges,
    /// `192.0.2.0,255.255.255.0,east`
    Netmasks,
    /// `192.0.2.0,0.0.0.255,east`
    Wildcards,
    /// `192.0.2.0,24,east`
    Lengths,
    /// `281470681743360,281470698520575,east`
    Ipv6Integers,
    /// `01**,east`
    Patterns,
    /// `192.0.2.0/24 via 198.51.100.1 dev eth0`
    IpRoute,
    /// `arin|AA|ipv4|192.0.2.0|256|20200101|assigned`
    Registry,
    /// `TABLE_DUMP2|1700000000|B|192.0.2.1|64496|198.51.100.0/24|64496|IGP|192.0.2.1|…`
    Bgpdump,
    /// `{"rules": [{"prefix": "192.0.2.0/24", "label": "east"}]}`
    Json,
    /// Any text with addresses in it. No file is taken for this form unless it is given.
    Scan,
    /// `24<TAB>0xc0000200/0xffffff00<TAB>east`, which only [`TernaryRules`](crate::TernaryRules)
    /// reads
    Masks,
}

impl Form {
    /// Every form.
    pub const ALL: &[Self] = &[
        Self::List,
        Self::Table,
        Self::Ranges,
        Self::Netmasks,
        Self::Wildcards,
        Self::Lengths,
        Self::Ipv6Integers,
        Self::Patterns,
        Self::IpRoute,
        Self::Registry,
        Self::Bgpdump,
        Self::Json,
        Self::Scan,
        Self::Masks,
    ];

    /// Its name, such as `ip-route`, which is also how it displays.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// What it holds, in a few words.
    pub fn description(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::List => ("list", "separate addresses, prefixes and ranges, without labels"),
            Self::Table => ("table", "one column of addresses, and then the label"),
            Self::Ranges => ("ranges", "a first and a last address, and then the label"),
            Self::Netmasks => ("netmasks", "an address and its netmask, and then the label"),
            Self::Wildcards => {
                ("wildcards", "an address and its wildcard mask, and then the label")
            }
            Self::Lengths => ("lengths", "an address and its prefix length, and then the label"),
            Self::Ipv6Integers => {
                ("ipv6-integers", "ranges whose ends are IPv6 addresses in decimal")
            }
            Self::Patterns => ("patterns", "a bit pattern such as 01**, and then the label"),
            Self::IpRoute => {
                ("ip-route", "routes as `ip route` lists them or `ip -batch` adds them")
            }
            Self::Registry => ("registry", "the statistics of a regional Internet registry"),
            Self::Bgpdump => ("bgpdump", "a table as `bgpdump -m` prints it"),
            Self::Json => ("json", "the JSON that tcam writes"),
            Self::Scan => ("scan", "every address, prefix and range in any text, without labels"),
            Self::Masks => ("masks", "the priorities, values and masks that tcam writes"),
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
