use std::net::IpAddr;

use tcam_core::{BigUint, IpTable, RangeMap, Table, Width, Word};

use super::gathered::Gathered;
use super::host;
use super::options::RouteOptions;
use super::reading::Reading;
use crate::labels::Interner;
use crate::route::Host;
use crate::warning::Warnings;
use crate::{Block, Error, Label, Labels, Source, Warning};

/// The function from addresses to labels that a file describes.
///
/// A file holds IP addresses of either family, or bit patterns or values of one width. Where rows
/// nest, the narrower one wins.
///
/// # Comparing files
/// A [`Label`] is a number among one set of [`labels`](Self::labels), so the maps of two separately
/// read files compare wrongly, and without an error. Read them with [`read_each`](Self::read_each).
#[derive(Debug, Clone)]
pub struct Routes {
    ipv4: RangeMap<u32, Label>,
    ipv6: RangeMap<u128, Label>,
    patterns: Option<RangeMap<BigUint, Label>>,
    labels: Labels,
    rows: usize,
    warnings: Warnings,
    readings: Vec<Reading>,
    pub(crate) host: Host,
    /// Whether the patterns were read as the values of a field.
    pub(crate) is_field: bool,
}

impl Routes {
    /// Reads a table of prefixes or ranges, in one of the [`Form`](crate::Form)s. For values with
    /// masks, use [`TernaryRules::read`](crate::TernaryRules::read). It takes O(n log n) time.
    ///
    /// # Errors
    /// If a row is malformed or does not fit the file's form, two rows conflict, or the file
    /// exceeds the [`limits`](crate::limits).
    pub fn read(source: &Source, options: &RouteOptions) -> Result<Self, Error> {
        Self::read_merged([source], options)
    }

    /// Reads several files, each in its own form, as the rows of one table.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and if some files have labels and others have none.
    pub fn read_merged<'a>(
        sources: impl IntoIterator<Item = &'a Source>,
        options: &RouteOptions,
    ) -> Result<Self, Error> {
        let sources = Vec::from_iter(sources);
        let mut all = Gathered::read_prefixes(sources, options)?;
        all.warn_of_holes();
        let patterns = all.patterns.as_ref().map(|(width, rows)| all.function(*width, rows));
        Ok(Self {
            ipv4: all.function(Width::IPV4, &all.ipv4)?,
            ipv6: all.function(Width::IPV6, &all.ipv6)?,
            patterns: patterns.transpose()?,
            host: host::host(&all)?,
            is_field: options.width.is_some(),
            rows: all.row_count(),
            readings: all.readings(),
            labels: all.labels,
            warnings: all.warnings,
        })
    }

    /// Reads several files as one table each, all with the same [`labels`](Self::labels), so that
    /// their maps can be compared and combined.
    ///
    /// ```
    /// use tcam_formats::{RouteOptions, Routes, Source};
    ///
    /// let old = Source::read("old", "10.0.0.0/8 east".as_bytes())?;
    /// let new = Source::read("new", "10.0.0.0/8 west".as_bytes())?;
    /// let both = Routes::read_each([&old, &new], &RouteOptions::default())?;
    /// assert_eq!(both[0].ipv4().differences(both[1].ipv4())?.count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_each<'a>(
        sources: impl IntoIterator<Item = &'a Source>,
        options: &RouteOptions,
    ) -> Result<Vec<Self>, Error> {
        let each = sources.into_iter().map(|source| Self::read(source, options));
        let each = each.collect::<Result<Vec<_>, _>>()?;
        let names = each.iter().map(|routes| Interner::of(&routes.labels)).collect();
        let (labels, renumberings) = Interner::finish(names, options.drop_label.as_deref());

        fn renumber<A: Word>(map: &RangeMap<A, Label>, new: &[Label]) -> RangeMap<A, Label> {
            map.filter_map_labels(|old| Some(new[old.index()]))
        }
        let share = |(mut routes, new): (Self, Vec<Label>)| {
            for route in &mut routes.host.fixed {
                route.label = new[route.label.index()];
            }
            Self {
                ipv4: renumber(&routes.ipv4, &new),
                ipv6: renumber(&routes.ipv6, &new),
                patterns: routes.patterns.as_ref().map(|patterns| renumber(patterns, &new)),
                labels: labels.clone(),
                ..routes
            }
        };
        Ok(each.into_iter().zip(renumberings).map(share).collect())
    }

    /// The addresses that have one of these labels, as a list. A narrower row with another label
    /// takes its addresses out.
    ///
    /// ```
    /// use tcam_formats::{RouteOptions, Routes, Source};
    ///
    /// let source = Source::read("routes", "10.0.0.0/8 east\n10.1.0.0/16 west".as_bytes())?;
    /// let east = Routes::read(&source, &RouteOptions::default())?.only(["east"]);
    /// assert!(east.lookup("10.0.0.1".parse()?).is_some() && east.lookup("10.1.0.1".parse()?).is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn only(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (labels, member) = self.labels.only(names);
        let member = &member;
        Self {
            ipv4: self.ipv4.filter_map_labels(member),
            ipv6: self.ipv6.filter_map_labels(member),
            patterns: self.patterns.as_ref().map(|patterns| patterns.filter_map_labels(member)),
            labels,
            host: Host::default(),
            ..self
        }
    }

    /// The name of the label of `address`, in O(log n) time. In a list it is empty. The
    /// [drop label](Labels::drop_label) counts as no match.
    ///
    /// ```
    /// use tcam_formats::{RouteOptions, Routes, Source};
    ///
    /// let source = Source::read("routes", "10.0.0.0/8 east\n::/0 west".as_bytes())?;
    /// let routes = Routes::read(&source, &RouteOptions::default())?;
    /// assert_eq!(routes.lookup("10.1.2.3".parse()?), Some("east"));
    /// assert_eq!(routes.lookup("11.1.2.3".parse()?), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lookup(&self, address: IpAddr) -> Option<&str> {
        let label = *match address {
            IpAddr::V4(address) => self.ipv4.lookup(&address.into()),
            IpAddr::V6(address) => self.ipv6.lookup(&address.into()),
        }?;
        self.labels.name(label).filter(|_| Some(label) != self.labels.drop_label())
    }

    /// The IPv4 addresses. See [Comparing files](Self#comparing-files).
    pub fn ipv4(&self) -> &RangeMap<u32, Label> {
        &self.ipv4
    }

    /// The IPv6 addresses. See [Comparing files](Self#comparing-files).
    pub fn ipv6(&self) -> &RangeMap<u128, Label> {
        &self.ipv6
    }

    /// The addresses of a file of bit patterns or [values](RouteOptions::width). See
    /// [Comparing files](Self#comparing-files).
    pub fn patterns(&self) -> Option<&RangeMap<BigUint, Label>> {
        self.patterns.as_ref()
    }

    /// The IPv4 rules that a table for the same Linux host must have as they are: its connected
    /// routes, which the kernel keeps anyway, and those that lead to its gateways.
    ///
    /// Compress around them, with `Constraints::keep` of `tcam-ortc`, and write the result with
    /// [`RouteTables::for_host`](crate::RouteTables::for_host).
    pub fn fixed_ipv4(&self) -> Table<u32, Label> {
        self.fixed_rules().ipv4().clone()
    }

    /// The same for IPv6.
    pub fn fixed_ipv6(&self) -> Table<u128, Label> {
        self.fixed_rules().ipv6().clone()
    }

    /// The same for both families.
    #[doc(hidden)]
    pub fn fixed_rules(&self) -> IpTable<Label> {
        let winners = self.host.fixed.iter().filter(|route| route.wins);
        winners.map(|route| (route.network, route.label)).collect()
    }

    /// Whether a file shows the routes of the host, so that commands can spare its connected ones.
    #[doc(hidden)]
    pub fn knows_host(&self) -> bool {
        self.host.is_known
    }

    /// Whether a file has routes from DHCP or router advertisements.
    #[doc(hidden)]
    pub fn has_learnt_routes(&self) -> bool {
        self.host.has_learnt
    }

    /// Whether the routes name more than one device.
    #[doc(hidden)]
    pub fn has_several_devices(&self) -> bool {
        let tails = self.labels.iter().flat_map(|(_, name)| name.split("dev ").skip(1));
        let mut devices = tails.map(|tail| tail.split(' ').next());
        devices.next().is_some_and(|first| devices.any(|other| other != first))
    }

    /// Whether the rows are known to be exactly the prefixes of these tables.
    #[doc(hidden)]
    pub fn has_prefixes_of(&self, ipv4: &Table<u32, Label>, ipv6: &Table<u128, Label>) -> bool {
        let ipv4 = ipv4.rules().iter().map(|rule| Block::IPV4.network(&rule.prefix));
        let ipv6 = ipv6.rules().iter().map(|rule| Block::IPV6.network(&rule.prefix));
        self.host.networks.as_ref().is_some_and(|rows| rows.iter().copied().eq(ipv4.chain(ipv6)))
    }

    /// The names of the labels.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// The number of rows of data. In a list, each address, prefix or range is one.
    pub fn row_count(&self) -> usize {
        self.rows
    }

    /// What could have been meant otherwise.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }

    /// How each file was read.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }
}

/// The [`readings`](Routes::readings) do not count, so one table is equal in any file and form.
impl PartialEq for Routes {
    fn eq(&self, other: &Self) -> bool {
        (&self.ipv4, &self.ipv6, &self.patterns) == (&other.ipv4, &other.ipv6, &other.patterns)
            && (&self.labels, self.rows, &self.warnings)
                == (&other.labels, other.rows, &other.warnings)
    }
}

impl Eq for Routes {}
