//! The program, run as a user runs it.

mod drawings;
mod help;
mod inputs;
mod mapf;
mod outputs;
mod path;
mod run;
mod studies;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// An empty folder to run the program in.
struct Folder(TempDir);

/// What one run of the program left on the terminal.
#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The program with these arguments, which are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sectorflow"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace());
        command
    }

    /// Runs the program, expects it to succeed with nothing to remark, and gives what it printed.
    #[track_caller]
    fn succeed(&self, arguments: &str) -> String {
        let outcome = Outcome::of(&mut self.command(arguments));
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
        outcome.stdout
    }

    /// Runs the program, expects this exit status and no results, and gives its message.
    #[track_caller]
    fn fail(&self, status: i32, arguments: &str) -> String {
        let outcome = Outcome::of(&mut self.command(arguments));
        assert_eq!(
            (outcome.status, &*outcome.stdout),
            (Some(status), ""),
            "{}",
            outcome.stderr
        );
        outcome.stderr
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

#[track_caller]
fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}
