#![doc = include_str!("../README.md")]

mod certificates;
mod compare;
mod comparison_files;
mod comparison_summary;
mod confounding;
mod error;
mod evolve;
mod executor;
mod fingerprint;
mod folder;
mod input;
mod inspect;
mod job;
mod kept;
mod matrices;
mod merges;
mod methods;
mod notes;
mod outcome;
mod presentation;
mod ready_components;
mod repeat;
mod save;
mod settings;
mod sheets;
mod spelling;
mod summary;
mod verify;

pub use certificates::{Certificates, Recheck};
pub use compare::{Compared, ComparisonSettings};
pub use comparison_files::ComparisonFiles;
pub use comparison_summary::{
    AgreementMatrices, ComparedResult, ComparisonSummary, LayerAlone, LayerCommunities, Score, Sensitivity,
};
pub use error::Error;
pub use evolve::{Evolution, EvolutionSummary, LinkedBy, PeriodSummary, Periods};
pub use executor::{Batch, Executor, Worker};
pub use fingerprint::Fingerprints;
pub use folder::{Export, Output, WAITING};
pub use input::Input;
pub use inspect::{InspectedLayer, Inspection, MemoryNeed};
pub use job::Job;
pub use kept::Kept;
pub use matrices::{MatrixMean, MatrixWeights};
pub use outcome::Outcome;
pub use repeat::Repeat;
pub use settings::{Communities, Decimal, Header, Names, Preset, RouteChoice, Settings, WeightChoice};
pub use simavg;
pub use simavg_io::{self as io, Source};
pub use simavg_report::Flow;
pub use spelling::{Spelling, respell};
pub use summary::{Heading, Iteration, LayerCounts, Summary};
pub use verify::{Judgement, NodeName, Verification, VerifiedLayer, VerifiedMean};
