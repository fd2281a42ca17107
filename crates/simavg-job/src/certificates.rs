//! Matrices with all the evidence about them, as one file that can be checked on its own.

use std::path::Path;

use serde::{Deserialize, Serialize};
use simavg::faer::Mat;
use simavg_io::write::{check_file, write_file};
use simavg_verify::{Certificate, Verdict, Witness, check_certificate, check_witness, check_work};

use crate::summary::PROGRAM;
use crate::{Error, Input, Job};

const CERTIFICATES_VERSION: u32 = 1;

/// The contents of a file of certificates.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Certificates {
    program: String,
    certificates_version: u32,
    /// The labels of the rows of the layers and of the mean.
    nodes: Vec<String>,
    matrices: Vec<Claim>,
}

/// One matrix, and what is claimed of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Claim {
    name: String,
    role: Role,
    verdict: String,
    bound: f64,
    #[serde(with = "simavg::metric::matrix_rows")]
    matrix: Mat<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<Certificate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Layer,
    Rv,
    Mean,
}

/// Whether the evidence for one matrix holds.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recheck {
    /// The matrix's name.
    pub name: String,
    /// The verdict that the file claims.
    pub verdict: String,
    /// Why the evidence does not bear that out, if it does not.
    pub fault: Option<String>,
}

impl Claim {
    pub(crate) fn new(name: &str, role: Role, matrix: Mat<f64>, bound: f64, verdict: Verdict) -> Self {
        let mut this = Self {
            name: name.into(),
            role,
            verdict: verdict.as_str().into(),
            bound,
            matrix,
            certificate: None,
            witness: None,
        };
        match verdict {
            Verdict::Certified { certificate, .. } => this.certificate = Some(certificate),
            Verdict::Refuted { witness, .. } => this.witness = Some(witness),
            _ => {}
        }
        this
    }

    fn check(&self) -> Result<(), String> {
        let matrix = self.matrix.as_ref();
        let checked = match (&self.verdict[..], &self.certificate, &self.witness) {
            ("certified", Some(certificate), None) => check_certificate(matrix, certificate, self.bound),
            ("refuted", None, Some(witness)) => check_witness(matrix, witness, self.bound),
            ("unknown", None, None) => return Ok(()),
            _ => return Err("the verdict does not have the evidence that it needs".into()),
        };
        checked.map(drop).map_err(|cause| cause.to_string())
    }
}

impl Certificates {
    pub(crate) fn new(nodes: &[String], matrices: Vec<Claim>) -> Self {
        Self {
            program: PROGRAM.into(),
            certificates_version: CERTIFICATES_VERSION,
            nodes: nodes.into(),
            matrices,
        }
    }

    /// Reads a file that [`Job::save_certificates`] wrote, in this release or an earlier one.
    ///
    /// # Errors
    /// [`Error::Setting`] if it cannot be read, is no such file, is from a later release, or asks
    /// for work out of proportion to its matrices.
    pub fn read(path: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            certificates_version: u32,
        }
        let refusal = |cause: String| Error::Setting(format!("{}: {cause}", path.display()));
        let damaged = |cause| {
            refusal(format!("this is no whole file of certificates ({cause}); write one with `certificates`"))
        };
        let text =
            std::fs::read_to_string(path).map_err(|cause| refusal(format!("cannot be read: {cause}")))?;
        let text = text.trim_start_matches('\u{feff}');
        if serde_json::from_str::<Version>(text).map_err(damaged)?.certificates_version > CERTIFICATES_VERSION
        {
            return Err(refusal("a later release of simavg wrote this; check it with that one".into()));
        }
        let this: Self = serde_json::from_str(text).map_err(damaged)?;
        if this.matrices.is_empty() {
            return Err(refusal("it holds no matrix, so there is nothing to check".into()));
        }
        let certified = this.matrices.iter().filter_map(|claim| {
            Some((claim.matrix.nrows().min(claim.matrix.ncols()), claim.certificate.as_ref()?))
        });
        check_work(&certified.collect::<Vec<_>>())
            .map_err(|cause| refusal(format!("{cause}; write it again with `certificates`")))?;
        Ok(this)
    }

    /// Checks each verdict from its matrix and its evidence alone.
    pub fn check(&self) -> Vec<Recheck> {
        let recheck = |claim: &Claim| Recheck {
            name: claim.name.clone(),
            verdict: claim.verdict.clone(),
            fault: claim.check().err(),
        };
        self.matrices.iter().map(recheck).collect()
    }
}

impl Job<'_> {
    /// Writes certificates as JSON, whole or not at all.
    ///
    /// # Errors
    /// If the file would replace an input, the system refuses, or the writing is cancelled.
    pub fn save_certificates(
        &self,
        certificates: &Certificates,
        path: &Path,
        input: &Input,
    ) -> Result<(), Error> {
        check_file(path, &input.files)?;
        let contents = |out: &mut dyn std::io::Write| Ok(serde_json::to_writer(out, certificates)?);
        self.reporting(|fill| write_file(path, &mut |out| fill(out, 0.0, &contents)))
    }
}
