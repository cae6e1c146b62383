use crate::{Folder, assert_mentions};

#[test]
fn every_command_shows_examples_in_its_help() {
    let folder = Folder::new();
    let help = folder.succeed("--help");
    assert_mentions(&help, &["Examples:", "Exit status"]);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    assert!(commands.contains(&"run"));
    for command in commands {
        let help = folder.succeed(&format!("{command} --help"));
        assert_mentions(
            help.split_once("Examples:").unwrap().1,
            &[&format!("sectorflow {command}")],
        );
    }
}

#[test]
fn completions_know_the_flags_and_their_values() {
    assert_mentions(
        &Folder::new().succeed("completions bash"),
        &["--policy", "reserve", "figure5"],
    );
}

#[test]
fn bad_usage_exits_with_2_and_says_what_is_possible() {
    let folder = Folder::new();
    assert_mentions(&folder.fail(2, ""), &["Usage"]);
    assert_mentions(&folder.fail(2, "run --policy best"), &["best", "reserve"]);
    assert_mentions(&folder.fail(2, "run --seed x"), &["--seed"]);
    assert_mentions(&folder.fail(2, "example figure9"), &["figure9", "figure5"]);
}
