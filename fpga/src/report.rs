//! What nextpnr says of a routed design.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Error;
use crate::family::Flow;

/// A bitstream that meets its timing.
#[derive(Clone, Debug)]
pub struct Report {
    /// The file.
    pub bitstream: PathBuf,
    /// The fastest clock that it would work with.
    pub fmax_mhz: f64,
    /// What it takes of the chip.
    pub resources: Vec<Resource>,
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

impl Report {
    pub(crate) fn read(path: &Path, flow: &Flow, bitstream: PathBuf) -> Result<Report, Error> {
        let lacks = |what| Error::Report { path: path.into(), what };
        let bytes = fs::read(path).map_err(Error::file(path, "read"))?;
        let report: Value = serde_json::from_slice(&bytes).map_err(|_| lacks("valid JSON"))?;
        // The design has one clock, whose name differs from tool to tool.
        let clocks = report["fmax"].as_object().into_iter().flat_map(|clocks| clocks.values());
        let fmax_mhz = clocks.filter_map(|clock| clock["achieved"].as_f64()).reduce(f64::min);
        let resources = flow.resources.iter().map(|&(key, title, cell)| {
            let count = |field| report["utilization"][cell][field].as_u64().ok_or_else(|| lacks(cell));
            Ok(Resource { key, title, used: count("used")?, available: count("available")? })
        });
        Ok(Report {
            bitstream,
            fmax_mhz: fmax_mhz.ok_or_else(|| lacks("clock"))?,
            resources: resources.collect::<Result<_, Error>>()?,
        })
    }
}
