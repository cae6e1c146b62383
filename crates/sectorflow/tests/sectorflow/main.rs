//! The facade, as a dependent crate sees it.

mod builder;
#[cfg(feature = "scenario")]
mod builtins;
#[cfg(feature = "scenario")]
mod files;
#[cfg(feature = "scenario")]
mod flyable;
#[cfg(feature = "scenario")]
mod globe;
#[cfg(feature = "scenario")]
mod keys;
#[cfg(feature = "scenario")]
mod networks;
#[cfg(all(feature = "draw", feature = "scenario"))]
mod outlooks;
#[cfg(feature = "scenario")]
mod quality;
#[cfg(feature = "scenario")]
mod records;
#[cfg(feature = "scenario")]
mod refusals;
#[cfg(all(feature = "scenario", feature = "serde"))]
mod serialization;
#[cfg(feature = "scenario")]
mod speeds;
#[cfg(feature = "scenario")]
mod studies;
#[cfg(feature = "scenario")]
mod traffic;
