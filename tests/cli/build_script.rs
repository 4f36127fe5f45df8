//! `build.sh` on machines that lack tools, with stand-ins for cargo, apt-get and the rest.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::desk::{Desk, assert_says};

/// Notes its arguments, and installs what it is asked for unless it is only to download it.
const APT_GET: &str = r#"echo "apt-get $*" >> log
case "$*" in
*--download-only*) : > target/tools/apt/archives/cmake.deb ;;
*install*) ln -s cc bin/cmake ;;
esac"#;
const DPKG_DEB: &str = r#"mkdir -p "$3/usr/bin" && ln -s "$PWD/bin/cc" "$3/usr/bin/cmake""#;

/// A machine with all but CMake, and with `more` programs. Its path holds nothing else.
fn machine(more: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    desk.write("build.sh", include_str!("../../build.sh"));
    desk.write("log", "");
    desk.write("scripts/python.sh", r#"echo "python.sh $*" >> log"#);
    let cargo = ("cargo", r#"cmake && echo "cargo $*" >> log"#);
    let programs = [
        cargo,
        ("cc", ""),
        ("c++", ""),
        ("make", ""),
        ("python3", ""),
    ];
    for (name, script) in programs.iter().chain(more) {
        let name = format!("bin/{name}");
        desk.write(&name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(desk.path(&name), Permissions::from_mode(0o755)).unwrap();
    }
    for name in ["dirname", "env", "ln", "mkdir", "rm", "sh"] {
        let path = std::env::var_os("PATH").unwrap();
        let mut places = std::env::split_paths(&path).map(|folder| folder.join(name));
        let real = places.find(|place| place.exists()).unwrap();
        symlink(real, desk.path("bin").join(name)).unwrap();
    }
    desk
}

/// Whether `./build.sh test` succeeded, and what it said.
fn build(desk: &Desk) -> (bool, String) {
    let mut shell = Command::new("/bin/sh");
    shell.arg(desk.path("build.sh")).arg("test").env_clear();
    let output = shell.env("PATH", desk.path("bin")).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    (output.status.success(), said)
}

#[test]
fn a_missing_tool_is_got_once_with_or_without_root() {
    let sudo = ("sudo", r#"[ "$1" = -n ] || exec "$@""#);
    let users = [
        (vec![("id", "echo 0")], "installing cmake with apt-get"),
        (vec![("id", "echo 1000"), sudo], "with sudo apt-get"),
        (vec![("id", "echo 1000")], "unpacking cmake"),
        (vec![("id", "echo 1000"), ("sudo", "exit 1")], "unpacking"),
    ];
    for (mut programs, notice) in users {
        programs.extend([("apt-get", APT_GET), ("dpkg-deb", DPKG_DEB)]);
        let desk = machine(&programs);
        let (succeeded, said) = build(&desk);
        assert!(succeeded, "{said}");
        assert_says(&said, &[notice]);
        let log = desk.read("log");
        assert_says(
            &log,
            &[
                "recommends cmake\n",
                "cargo test --release",
                "python.sh test",
            ],
        );
        assert_eq!(build(&desk), (true, String::new()));
    }
}

#[test]
fn a_tool_that_cannot_be_got_is_named() {
    for programs in [&[][..], &[("id", "echo 0"), ("apt-get", "exit 100")]] {
        let desk = machine(programs);
        let (succeeded, said) = build(&desk);
        assert!(!succeeded);
        assert_says(&said, &["could not get: cmake."]);
    }
}
