//! The program as a shell sees it: arguments in, text and an exit status out.
#![cfg(test)]

#[cfg(unix)]
mod adapters;
mod bring_up;
mod commands;
#[cfg(unix)]
mod docs;
#[cfg(target_os = "linux")]
mod exec;
#[cfg(unix)]
mod files;
mod refusals;
#[cfg(unix)]
mod released;
mod rig;
#[cfg(unix)]
mod samples;
#[cfg(unix)]
mod saving;
mod scan;
#[path = "../../app/core/tests/core/synth.rs"]
mod synth;
mod transcripts;
mod waves;
