//! The promises of a split. The library and the command are held to the same ones.

use std::cell::OnceCell;
use std::fmt;

use anyhow::{Context, Result, bail, ensure};

use crate::Promise;
use crate::case::{Budget, Case, Method};

pub const PROMISES: [Promise<Trial>; 7] = [
    ("1. A target with no weight gets nothing", no_weight_gets_nothing),
    ("2. Every figure equals a recount", figures_equal_a_recount),
    ("3. A target that can be served is served", servable_targets_are_served),
    ("3. A target that is short loses nothing", short_targets_lose_nothing),
    ("4. More room is never worse", more_room_is_no_worse),
    ("5. Our own output reads back", output_reads_back),
    ("6. An observer can end a search", an_observer_ends_it),
];

/// Shares that are counted in two ways may differ by this much.
const ROUNDING: f64 = 1e-9;
/// No drawn case has more targets than this, present or past.
const TARGETS: usize = 6;

/// What makes splits.
pub trait Subject: Sync {
    fn can_rebalance(&self) -> bool;
    /// The split for a case, from a `loaded` one, or the message with which it is refused.
    fn split(&self, case: &Case, loaded: Option<&Outcome>) -> Result<Outcome, String>;
    /// The same for an observer that breaks at its first call, if the subject takes observers.
    fn halted(&self, case: &Case, loaded: Option<&Outcome>) -> Option<Outcome>;
}

/// A rule on whole addresses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rule {
    pub value: u128,
    pub mask: u128,
    pub target: usize,
}

/// A split, and what its subject says of it. Shares are those of the traffic, if there is any.
#[derive(Debug, Clone, Default)]
pub struct Outcome {
    /// The first rule that matches wins.
    pub rules: Vec<Rule>,
    pub shares: Vec<f64>,
    pub error: Option<f64>,
    pub expected_error: Option<f64>,
    pub moved: Option<f64>,
    pub loaded_error: Option<f64>,
    /// The number of rules that each call of an observer has named as the most.
    pub announced_rules: Vec<usize>,
    /// What the command has written in the case's format, and what it has said.
    pub file: String,
    pub summary: Option<String>,
}

impl Outcome {
    fn target(&self, address: u128) -> usize {
        let rule = self.rules.iter().find(|rule| address & rule.mask == rule.value);
        rule.expect("every address has a target").target
    }

    fn recounted_shares(&self, case: &Case) -> Vec<f64> {
        let mut shares = vec![0.0; TARGETS];
        for (address, share) in case.counted() {
            shares[self.target(address)] += share;
        }
        shares
    }

    fn recounted_error(&self, case: &Case) -> f64 {
        case.error(self.recounted_shares(case).into_iter().enumerate())
    }

    fn says(&self, words: &str) -> bool {
        self.summary.as_ref().is_some_and(|summary| summary.contains(words))
    }
}

/// A case with its subject. The results are made when a promise first asks for them.
pub struct Trial {
    subject: &'static dyn Subject,
    case: Case,
    loaded: OnceCell<Option<Outcome>>,
    outcome: OnceCell<Result<Outcome, String>>,
}

impl fmt::Debug for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?}\n    from {:?}\n    to {:?}",
            self.case,
            self.loaded.get(),
            self.outcome.get()
        )
    }
}

impl Trial {
    pub fn new(subject: &'static dyn Subject, case: Case) -> Self {
        Self { subject, case, loaded: OnceCell::new(), outcome: OnceCell::new() }
    }

    fn loaded(&self) -> Option<&Outcome> {
        let make = || {
            let (weights, rules) = self.case.earlier.clone()?;
            let method = if self.case.method == Method::Rebalance {
                Method::Prefixes
            } else {
                self.case.method
            };
            let earlier =
                Case { weights, method, budget: Budget::Rules(rules), ..self.case.clone() };
            Some(self.subject.split(&earlier, None).expect("a budget of rules is never refused"))
        };
        self.loaded.get_or_init(make).as_ref()
    }

    /// The result, unless it is refused for a reason that the request gives.
    fn outcome(&self) -> Result<Option<&Outcome>> {
        match self.outcome.get_or_init(|| self.subject.split(&self.case, self.loaded())) {
            Ok(outcome) => Ok(Some(outcome)),
            Err(message) => match self.case.budget {
                Budget::Error(_) if message.contains("that close") => Ok(None),
                Budget::None if message.contains("would get no address") => Ok(None),
                _ => bail!("it is refused: {message}"),
            },
        }
    }

    /// The result for the same case and loaded table, with another budget.
    fn with_budget(&self, budget: Budget) -> Result<Outcome> {
        let outcome = self.subject.split(&Case { budget, ..self.case.clone() }, self.loaded());
        outcome.map_err(|message| anyhow::anyhow!("{budget:?} is refused: {message}"))
    }
}

fn ensure_same(name: &str, reported: f64, recounted: f64) -> Result<()> {
    let is_same = (reported - recounted).abs() <= ROUNDING * recounted.max(1.0);
    ensure!(is_same, "{name} is {reported}, and recounts as {recounted}");
    Ok(())
}

fn no_weight_gets_nothing(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some(outcome) = trial.outcome()? else { return Ok(()) };
    for rule in &outcome.rules {
        ensure!(case.wanted(rule.target) > 0.0, "target {} has a rule", rule.target);
    }
    if let Some((loaded, error)) = trial.loaded().zip(outcome.loaded_error) {
        for (target, share) in loaded.recounted_shares(case).into_iter().enumerate() {
            let is_counted = case.wanted(target) > 0.0 || error >= share - ROUNDING;
            ensure!(is_counted, "target {target} had {share}, and the error was only {error}");
        }
    }
    Ok(())
}

fn figures_equal_a_recount(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some(outcome) = trial.outcome()? else { return Ok(()) };
    ensure!(outcome.shares.len() == case.weights.len());
    for (&share, recounted) in outcome.shares.iter().zip(outcome.recounted_shares(case)) {
        ensure_same("a share", share, recounted)?;
    }
    let error = outcome.recounted_error(case);
    ensure_same("the error", outcome.error.unwrap_or(error), error)?;
    match case.budget {
        Budget::Rules(rules) => ensure!(outcome.rules.len() <= rules, "it has too many rules"),
        Budget::Error(most) => ensure!(error <= most + ROUNDING, "it is off by {error}"),
        Budget::None => {}
    }
    ensure!(error < ROUNDING || !outcome.says("; the shares are exact"), "it is not exact");

    if let Some(loaded) = trial.loaded() {
        let moves =
            |(address, _): &(u128, f64)| loaded.target(*address) != outcome.target(*address);
        let moved = case.counted().into_iter().filter(moves).map(|(_, share)| share).sum();
        ensure_same("what moves", outcome.moved.context("nothing says what moves")?, moved)?;
        let error = loaded.recounted_error(case);
        ensure_same("the loaded error", outcome.loaded_error.unwrap_or(error), error)?;
    }
    for &rules in &outcome.announced_rules {
        ensure!((outcome.rules.len()..1000).contains(&rules), "{rules} rules were announced");
    }
    Ok(())
}

/// With a rule to spare, a target is left without traffic only if no address could go to it without
/// harm. The command names every target that is left so.
fn servable_targets_are_served(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some(outcome) = trial.outcome()? else { return Ok(()) };
    let shares = outcome.recounted_shares(case);
    let is_starved = |&target: &usize| case.wanted(target) > 0.0 && shares[target] == 0.0;
    let has_spare_rule = match case.budget {
        Budget::None => true,
        Budget::Rules(rules) => outcome.rules.len() < rules,
        Budget::Error(_) => false,
    };
    for taker in (0..TARGETS).filter(is_starved) {
        let warning = outcome.summary.iter().flat_map(|summary| summary.lines()).find(|line| {
            line.contains("without traffic") && line.starts_with("warning")
                || line.contains("none of this traffic")
        });
        let is_named = warning.is_some_and(|line| line.contains(&format!("\"t{taker}\"")));
        ensure!(is_named || outcome.summary.is_none(), "no warning names target {taker}");
        // Only a rule of its own can give a target one address. A loaded table limits who may give.
        if !has_spare_rule || !case.has_traffic() || case.earlier.is_some() {
            continue;
        }
        let is_client = |address| {
            case.periods
                .concat()
                .iter()
                .all(|row| row.level == 0 || row.first >> row.level != address >> row.level)
        };
        for (address, share) in
            case.counted().into_iter().filter(|(address, _)| is_client(*address))
        {
            let giver = outcome.target(address);
            let before = case.error([(giver, shares[giver]), (taker, 0.0)]);
            let after = case.error([(giver, shares[giver] - share), (taker, share)]);
            let helps = after < before - ROUNDING && shares[giver] > share + ROUNDING;
            ensure!(!helps, "{address:#x} could go to target {taker}");
        }
    }
    Ok(())
}

/// With rules to spare, a target that is short of its share keeps every address. If a limit makes
/// it lose one, the command says so.
fn short_targets_lose_nothing(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some((loaded, outcome)) = trial.loaded().zip(trial.outcome()?) else { return Ok(()) };
    let old_shares = loaded.recounted_shares(case);
    let mut addresses = Vec::from_iter(case.space.addresses().into_iter().flatten());
    addresses.extend(case.counted().into_iter().map(|(address, _)| address));
    let lost = |new: &Outcome| {
        // Without traffic, the new shares are settled before any address moves.
        let due = |target: usize| match case.has_traffic() {
            true => case.wanted(target),
            false => new.shares.get(target).copied().unwrap_or(0.0),
        };
        addresses.iter().copied().find(|&address| {
            let old = loaded.target(address);
            old_shares[old] < due(old) - ROUNDING && new.target(address) != old
        })
    };

    if let Some(address) = lost(outcome).filter(|_| outcome.summary.is_some()) {
        let reasons = ["short of their share", "are replaced", "more --spare-rules"];
        ensure!(reasons.iter().any(|words| outcome.says(words)), "{address:#x} is lost in silence");
    }
    if case.method != Method::Rebalance && !matches!(case.budget, Budget::Error(_)) {
        let budget = if case.has_traffic() { Budget::None } else { case.budget };
        let roomy = Case { budget, spare_rules: Some(100), ..case.clone() };
        let roomy = trial.subject.split(&roomy, Some(loaded)).map_err(anyhow::Error::msg)?;
        if let Some(address) = lost(&roomy) {
            bail!("{address:#x} is lost with rules to spare: {roomy:?}");
        }
    }
    Ok(())
}

/// A further rule makes a fresh table no worse, and an error that some table meets is not refused.
fn more_room_is_no_worse(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some(outcome) = trial.outcome()? else { return Ok(()) };
    let Budget::Rules(rules) = case.budget else { return Ok(()) };
    if case.has_traffic() && case.earlier.is_some() {
        return Ok(());
    }
    let cost = |outcome: &Outcome| outcome.expected_error.unwrap_or(outcome.recounted_error(case));
    let larger = trial.with_budget(Budget::Rules(rules + 1))?;
    ensure!(cost(&larger) <= cost(outcome) + ROUNDING, "a further rule gives {larger:?}");

    let error = outcome.recounted_error(case) + 1e-6;
    if case.method != Method::Rebalance && error < 1.0 {
        trial.with_budget(Budget::Error(error))?;
    }
    Ok(())
}

/// A result that is given back as the loaded table has the error that it had. If it was a fresh
/// one, it stays as it is.
fn output_reads_back(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some(outcome) = trial.outcome()? else { return Ok(()) };
    if !matches!(case.method, Method::Prefixes | Method::Traffic { .. }) {
        return Ok(());
    }
    let again = trial.subject.split(case, Some(outcome)).map_err(anyhow::Error::msg)?;
    let error = outcome.recounted_error(case);
    ensure_same("its error, read back,", again.loaded_error.unwrap_or(error), error)?;
    ensure!(case.earlier.is_some() || again.moved == Some(0.0), "it changes to {again:?}");
    Ok(())
}

fn an_observer_ends_it(trial: &Trial) -> Result<()> {
    let case = &trial.case;
    let Some(halted) = trial.subject.halted(case, trial.loaded()) else { return Ok(()) };
    ensure!(halted.announced_rules.len() <= 1, "the observer is called after its break");
    ensure!(halted.announced_rules.iter().all(|&rules| halted.rules.len() <= rules));
    ensure!(halted.rules.iter().all(|rule| case.wanted(rule.target) > 0.0));
    for (&share, recounted) in halted.shares.iter().zip(halted.recounted_shares(case)) {
        ensure_same("a share", share, recounted)?;
    }
    Ok(())
}
