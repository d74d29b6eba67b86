//! The program as a shell sees it: arguments in, text and an exit status out.
#![cfg(test)]

#[cfg(unix)]
mod adapters;
mod commands;
mod refusals;
mod rig;
mod waves;
