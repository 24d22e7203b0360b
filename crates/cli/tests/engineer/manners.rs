//! What users expect of any command-line program.

use crate::{Desk, repository};

fn commands(desk: &Desk) -> Vec<String> {
    let help = desk.run("--help").exits(0);
    let lines = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = lines
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    assert!(names.contains(&"solve"), "{help}");
    names.into_iter().map(String::from).collect()
}

#[test]
fn it_knows_its_version() {
    assert_eq!(
        Desk::new().run("--version").exits(0),
        format!("famopt {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn each_command_has_an_example_and_a_line_in_the_manual() {
    let (desk, manual) = (
        Desk::new(),
        std::fs::read_to_string(repository().join("docs/commands.md")).unwrap(),
    );
    for command in commands(&desk) {
        let help = desk.run(&format!("{command} --help")).exits(0);
        let examples = help
            .split_once("\nExample")
            .map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("famopt {command}")), "{help}");
        assert!(
            manual.contains(&format!("| `famopt {command}")),
            "{command}"
        );
    }
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            Desk::new()
                .run(&format!("completions {shell}"))
                .exits(0)
                .contains("max-time"),
            "{shell}"
        );
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let desk = Desk::new();
    let is_coloured = |arguments, no_color| {
        let output = desk
            .command(arguments)
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap();
        output.stdout.contains(&0x1b) || output.stderr.contains(&0x1b)
    };
    assert!(is_coloured("--help", ""));
    for arguments in [
        "--help",
        "solve",
        "solve family.json --strategy st --max-time 2",
    ] {
        assert!(!is_coloured(arguments, "1"), "{arguments}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    let solve = "solve family.json --strategy st --max-time 2 --out kept.json";
    for arguments in [
        solve,
        "convert family.json -",
        "completions bash",
        "solvers",
        "--help",
    ] {
        let (_, writer) = std::io::pipe().unwrap();
        let output = desk.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr.as_slice()),
            (Some(0), &[][..]),
            "{arguments}"
        );
    }
    assert!(desk.read("kept.json").contains("optimal"));
}

#[test]
fn what_the_reader_passes_over_is_said_on_standard_error_even_when_quiet() {
    let desk =
        Desk::with(&crate::FAMILY.replace(r#""sites": ["#, r#""sites": [{"name": "Idle"}, "#));
    for command in [
        "solve family.json --strategy st --max-time 2 --json",
        "sweep family.json --strategies st",
    ] {
        let run = desk.run(&format!("{command} --quiet"));
        assert!(
            run.stderr.starts_with("warning: ") && run.stderr.contains("Idle"),
            "{}",
            run.stderr
        );
        assert!(!run.exits(0).contains("warning: "));
    }
}
