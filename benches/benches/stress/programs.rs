//! Building the two programs that are compared.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use sectorflow_benches::Result;

/// The commit of the first release.
const RELEASE: &str = "4ec0886";

const WORKSPACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// A folder under the target directory, which is kept between runs.
pub(crate) fn scratch(name: &str) -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("stress")
        .join(name);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// The binary that an environment variable names, from the root of the workspace.
fn ready_made(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(|binary| Path::new(WORKSPACE).join(binary))
}

pub(crate) fn today() -> Result<PathBuf> {
    if let Some(binary) = ready_made("SECTORFLOW_TODAY") {
        return Ok(binary);
    }
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("..");
    build(WORKSPACE.as_ref(), &target, &["--bin", "sectorflow"])?;
    Ok(target.join("release/sectorflow"))
}

pub(crate) fn baseline() -> Result<PathBuf> {
    match ready_made("SECTORFLOW_BASELINE") {
        Some(binary) => Ok(binary),
        None => Ok(build_release(&["--bin", "sectorflow"])?.join("sectorflow")),
    }
}

/// A program that prints the release's slowest tick of a scenario, in milliseconds.
pub(crate) fn baseline_worst_tick() -> Result<PathBuf> {
    const MAIN: &str = r#"
fn main() -> Result<(), Box<dyn Error>> {
    let scenario = std::env::args_os().nth(1).ok_or("expected a scenario")?;
    println!("{}", milliseconds(scenario.as_ref())?);
    Ok(())
}
"#;
    let examples = release_source()?.join("crates/sectorflow-cli/examples");
    fs::create_dir_all(&examples)?;
    let source = [include_str!("worst_tick.rs"), MAIN].concat();
    fs::write(examples.join("worst_tick.rs"), source)?;
    Ok(build_release(&["--example", "worst_tick"])?.join("examples/worst_tick"))
}

fn release_source() -> Result<PathBuf> {
    let folder = scratch(RELEASE)?;
    // Files keep the commit's time, so unpacking them again causes no rebuild.
    let archive = folder.join("source.tar");
    let mut git = Command::new("git");
    succeed(
        git.args(["archive", RELEASE, "--output"])
            .arg(&archive)
            .current_dir(WORKSPACE),
    )?;
    succeed(
        Command::new("tar")
            .arg("-xf")
            .arg(archive)
            .current_dir(&folder),
    )?;
    Ok(folder)
}

/// Builds a target of the release, and gives the folder of the results.
fn build_release(what: &[&str]) -> Result<PathBuf> {
    let source = release_source()?;
    let target = source.join("target");
    build(&source, &target, what)?;
    Ok(target.join("release"))
}

fn build(workspace: &Path, target: &Path, what: &[&str]) -> Result<()> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--quiet",
        "--locked",
        "--release",
        "-p",
        "sectorflow-cli",
    ]);
    succeed(
        cargo
            .args(what)
            .arg("--target-dir")
            .arg(target)
            .current_dir(workspace),
    )
}

fn succeed(command: &mut Command) -> Result<()> {
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{command:?} ended with {status}").into()),
        Err(error) => Err(format!("{command:?} did not start: {error}").into()),
    }
}
