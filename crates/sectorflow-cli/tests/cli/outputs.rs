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
fn no_output_replaces_the_scenario_or_a_file_that_it_names() {
    let (folder, weather) = (Folder::new(), "tick,x,y,capacity\n0,1,1,0");
    let scenario = format!("{EMPTY}\nweather = {{ kind = 'recorded', file = 'w.csv' }}");
    folder.write("s.toml", &scenario).write("w.csv", weather);
    for command in ["run", "fit", "peak", "ensemble --seeds 0..1"] {
        for input in ["s.toml", "w.csv"] {
            let message = folder.fail(2, &format!("{command} s.toml --json ./{input}"));
            assert_mentions(&message, &[&format!("{input} is an input")]);
        }
    }
    folder.fail(2, "run s.toml --csv w.csv");
    assert_eq!(
        (folder.read("s.toml"), &*folder.read("w.csv")),
        (scenario, weather)
    );
}

#[test]
fn one_file_is_not_taken_for_two_outputs() {
    let folder = Folder::new();
    fs::create_dir(folder.write("s.toml", EMPTY).path("sub")).unwrap();
    for command in ["run", "peak"] {
        let message = folder.fail(2, &format!("{command} s.toml --json out --svg sub/../out"));
        assert_mentions(&message, &["two outputs"]);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_file_that_cannot_be_read_is_reported_with_the_reason_once() {
    let folder = Folder::new();
    folder.write(
        "s.toml",
        format!("{EMPTY}\nweather = {{ kind = 'recorded', file = 'absent' }}"),
    );
    let reason = fs::read(folder.path("absent")).unwrap_err().to_string();
    for arguments in [
        "run absent",
        "run s.toml",
        "draw absent --csv f",
        "path absent absent",
    ] {
        let message = folder.fail(2, arguments);
        assert!(
            message.ends_with(&format!("absent: cannot read the file: {reason}\n")),
            "{message}"
        );
    }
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
