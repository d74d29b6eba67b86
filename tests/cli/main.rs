//! The program as a shell sees it: arguments in, text and an exit status out.
#![cfg(test)]

mod commands;
mod refusals;
mod rig;
mod waves;
