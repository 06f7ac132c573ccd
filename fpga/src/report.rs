//! What nextpnr says of a routed design.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Error;
use crate::design::Clock;
use crate::family::{Flow, megahertz};

/// A bitstream that meets its timing.
#[derive(Clone, Debug)]
pub struct Report {
    /// The file.
    pub bitstream: PathBuf,
    /// Every clock that logic runs on. The CPU's comes first.
    pub clocks: Vec<Timing>,
    /// What it takes of the chip.
    pub resources: Vec<Resource>,
}

/// How a clock has fared.
#[derive(Clone, Debug)]
pub struct Timing {
    /// Which it is.
    pub name: String,
    /// Its rate.
    pub mhz: f64,
    /// The fastest rate that its logic would work with.
    pub fmax_mhz: f64,
}

/// A kind of cell.
#[derive(Clone, Debug)]
pub struct Resource {
    /// Its name for programs.
    pub key: &'static str,
    /// Its name for people.
    pub title: &'static str,
    /// How many the design takes.
    pub used: u64,
    /// How many the chip has.
    pub available: u64,
}

pub(crate) fn json(path: &Path) -> Result<Value, Error> {
    let bytes = fs::read(path).map_err(Error::file(path, "read"))?;
    serde_json::from_slice(&bytes).map_err(|cause| Error::file(path, "read")(cause.into()))
}

impl Report {
    pub(crate) fn read(
        path: &Path,
        flow: &Flow,
        clocks: &[Clock],
        bitstream: PathBuf,
    ) -> Result<Report, Error> {
        let report = json(path)?;
        let resources = flow.resources.iter().map(|&(key, title, cell)| {
            let count =
                |field| report["utilization"][cell][field].as_u64().ok_or_else(|| Error::Report(cell.into()));
            Ok(Resource { key, title, used: count("used")?, available: count("available")? })
        });
        let clocks = timings(&report["fmax"], clocks)?;
        Ok(Report { bitstream, clocks, resources: resources.collect::<Result<_, Error>>()? })
    }

    /// The first clock that is too fast for its logic.
    pub(crate) fn missed(&self) -> Option<&Timing> {
        self.clocks.iter().find(|clock| clock.fmax_mhz < clock.mhz)
    }
}

/// nextpnr names a clock after any of its net's names, and decorates that with `$`. So a clock is known by its name if
/// that has survived, else by the rate that nextpnr aimed for. One that the design does not know of must hold too.
fn timings(domains: &Value, clocks: &[Clock]) -> Result<Vec<Timing>, Error> {
    let (mut slowest, mut others) = (vec![None; clocks.len()], Vec::new());
    for (net, domain) in domains.as_object().into_iter().flatten() {
        let fmax_mhz = domain["achieved"].as_f64().ok_or_else(|| Error::Report(format!("Fmax for {net}")))?;
        let mhz = domain["constraint"].as_f64().unwrap_or(megahertz(clocks[0].hz));
        let by_name = clocks.iter().position(|clock| net.split('$').any(|part| part == clock.net));
        let by_rate = clocks.iter().position(|clock| (megahertz(clock.hz) / mhz - 1.0).abs() < 0.005);
        match by_name.or(by_rate) {
            Some(index) => slowest[index] = Some(fmax_mhz.min(slowest[index].unwrap_or(fmax_mhz))),
            None => others.push(Timing { name: net.clone(), mhz, fmax_mhz }),
        }
    }
    let own = clocks.iter().zip(slowest).map(|(&Clock { name, hz, .. }, fmax_mhz)| {
        let fmax_mhz = fmax_mhz.ok_or_else(|| Error::Report(format!("Fmax for the {name} clock")))?;
        Ok(Timing { name: name.into(), mhz: megahertz(hz), fmax_mhz })
    });
    own.chain(others.into_iter().map(Ok)).collect()
}
