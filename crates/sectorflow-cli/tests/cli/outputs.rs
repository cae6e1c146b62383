use std::{fs, io};

use crate::{Folder, Outcome, assert_mentions};

const EMPTY: &str = "airspace = { kind = 'hex', width = 2, height = 2 }";

#[test]
fn a_failed_run_leaves_the_older_output_and_nothing_else() {
    let folder = Folder::new();
    folder
        .write("run.json", "older")
        .write("bad.toml", "seed = 'x'");
    folder.fail(2, "run bad.toml --json run.json");
    assert_eq!(folder.read("run.json"), "older");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn a_bad_output_path_is_found_before_the_scenario_is_read() {
    let folder = Folder::new();
    for path in ["absent/run.json", ".", "absent/"] {
        let message = folder.fail(1, &format!("run absent.toml --json {path}"));
        assert_mentions(&message, &[&format!("{path}: cannot write")]);
    }
}

#[test]
fn the_scenario_is_not_overwritten_by_its_own_run() {
    let folder = Folder::new();
    folder
        .write("s.toml", EMPTY)
        .fail(2, "run s.toml --json ./s.toml");
    assert_eq!(folder.read("s.toml"), EMPTY);
}

#[test]
fn a_closed_pipe_ends_quietly_and_the_files_are_written() {
    let folder = Folder::new();
    folder.write("s.toml", EMPTY);
    for arguments in [
        "run s.toml --json run.json",
        "example default",
        "completions zsh",
        "--help",
    ] {
        let (_, closed) = io::pipe().unwrap();
        let outcome = Outcome::of(folder.command(arguments).stdout(closed));
        assert_eq!(
            (outcome.status, &*outcome.stderr),
            (Some(0), ""),
            "{arguments}"
        );
    }
    assert_eq!(folder.json("run.json")["format"], 1);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_outlive_a_new_output() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let mode = |name| {
        fs::metadata(folder.path(name))
            .unwrap()
            .permissions()
            .mode()
    };
    folder.write("s.toml", EMPTY).write("kept.json", "older");
    fs::set_permissions(folder.path("kept.json"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("kept.json", folder.path("link.json")).unwrap();

    folder.succeed("run s.toml --json link.json");
    folder.succeed("run s.toml --json new.json");
    assert_eq!(folder.read("kept.json"), folder.read("new.json"));
    assert_eq!(
        (mode("kept.json") & 0o777, mode("new.json")),
        (0o640, mode("s.toml"))
    );
}
