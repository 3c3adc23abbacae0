//! The best peer's result on a problem, which is the one to beat.

use std::collections::HashMap;
use std::path::Path;

use anyhow::Context;

use super::Contest;
use super::trial::Trial;

#[derive(Clone)]
pub struct Par {
    pub peer: String,
    pub evaluations: usize,
    /// The fewest of any peer that reached the optimum, which need not be this peer.
    pub gradients: usize,
    /// The lowest that any peer reached.
    pub optimum: f64,
}

impl Par {
    /// `None` if every peer missed.
    pub fn of(peers: &[Trial]) -> Option<Self> {
        let arrivals = || peers.iter().filter_map(|trial| Some((&trial.solver, trial.arrival?)));
        let optimum = arrivals().map(|(_, (optimum, _))| optimum).min_by(f64::total_cmp)?;
        let hits = || {
            arrivals()
                .filter(|(_, arrival)| arrival.0 == optimum)
                .map(|(peer, arrival)| (peer, arrival.1))
        };
        let (peer, tally) = hits().min_by_key(|(_, tally)| tally.evaluations)?;
        let gradients = hits().map(|(_, tally)| tally.gradients).min()?;
        Some(Self { peer: peer.clone(), evaluations: tally.evaluations, gradients, optimum })
    }
}

/// The contents of peers.tsv, by problem.
pub struct SavedPars(HashMap<String, Option<Par>>);

impl SavedPars {
    pub fn text(contests: &[Contest]) -> String {
        let mut text = String::from("name\tset\tevaluations\tpeer\tgradients\toptimum\n");
        for Contest { problem, set, par, .. } in contests {
            let result = par.as_ref().map_or("-\t-\t-\t-".into(), |par| {
                format!("{}\t{}\t{}\t{}", par.evaluations, par.peer, par.gradients, par.optimum)
            });
            text += &format!("{}\t{set}\t{result}\n", problem.name);
        }
        text
    }

    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let text = std::fs::read_to_string(path)
            .with_context(|| format!("cannot read {}", path.display()))?;
        let parse = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
            [name, _, "-", ..] => Some((name.to_owned(), None)),
            [name, _, evaluations, peer, gradients, optimum] => {
                let (evaluations, gradients) = (evaluations.parse().ok()?, gradients.parse().ok()?);
                Some((
                    name.to_owned(),
                    Some(Par {
                        peer: peer.into(),
                        evaluations,
                        gradients,
                        optimum: optimum.parse().ok()?,
                    }),
                ))
            }
            _ => None,
        };
        let entry = |line| {
            parse(line).with_context(|| format!("{} has a bad line: {line}", path.display()))
        };
        Ok(Self(text.lines().skip(1).map(entry).collect::<anyhow::Result<_>>()?))
    }

    pub fn get(&self, name: &str) -> anyhow::Result<Option<Par>> {
        self.0
            .get(name)
            .cloned()
            .with_context(|| format!("the file of peers has no line for {name}"))
    }
}
