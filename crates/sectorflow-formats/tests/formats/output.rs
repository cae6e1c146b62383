use std::fs;
use std::io::ErrorKind;

use sectorflow_formats::OutputFile;

use crate::assert_refused;

#[test]
fn the_older_file_stands_until_the_newer_is_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.json");
    fs::write(&path, "older").unwrap();

    let failed = OutputFile::new(&path).unwrap().write(|out| {
        out.write_all(&[b'x'; 200_000])?;
        assert_eq!(fs::read_to_string(&path)?, "older");
        Err(ErrorKind::StorageFull.into())
    });

    assert_refused(failed, &["run.json", "cannot write"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "older");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_bad_path_is_found_before_the_work_and_a_good_one_leaves_no_trace() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["", "new/", "absent/run.json"] {
        assert_refused(OutputFile::new(folder.path().join(name)), &["cannot write"]);
    }
    OutputFile::new(folder.path().join("run.json")).unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, file, plain] = ["link", "file", "plain"].map(|name| folder.path().join(name));
    let write = |text: &str| OutputFile::new(&link)?.write(|out| out.write_all(text.as_bytes()));
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    symlink("file", &link).unwrap();
    fs::write(&plain, "").unwrap();

    write("first").unwrap();
    assert_eq!(mode(&file), mode(&plain));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    write("second").unwrap();

    assert!(link.is_symlink());
    assert_eq!(
        (fs::read_to_string(&file).unwrap().as_str(), mode(&file)),
        ("second", 0o640)
    );
}

#[cfg(unix)]
#[test]
fn streams_are_never_replaced() {
    for stream in ["/dev/null", "/dev/stdout"] {
        assert_eq!(OutputFile::new(stream).unwrap().target(), None);
    }
}
