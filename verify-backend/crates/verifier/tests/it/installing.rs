//! Installing from a mirror on loopback.

use backend_verifier::*;
use sha2::{Digest, Sha256};
use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::TcpListener;
use std::path::Path;
use std::thread::JoinHandle;

fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Answers one request, and tells its first line. The options expect this very body.
fn mirror(
    status: &'static str,
    body: Vec<u8>,
    folder: &Path,
) -> (InstallOptions, JoinHandle<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let options = InstallOptions {
        base_url: Some(format!("http://{}/mirror/", listener.local_addr().unwrap())),
        sha256: Some(format!("{:x}", Sha256::digest(&body))),
        folder: Some(folder.into()),
    };
    let server = std::thread::spawn(move || {
        let (mut client, _) = listener.accept().unwrap();
        let head: Vec<String> = BufReader::new(&client)
            .lines()
            .map_while(Result::ok)
            .take_while(|line| !line.is_empty())
            .collect();
        write!(client, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", body.len()).unwrap();
        client.write_all(&body).unwrap();
        head[0].clone()
    });
    (options, server)
}

#[tokio::test]
async fn the_archive_is_unpacked_once_and_can_run() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let release = archive(&[("dafny/dafny", "program"), ("dafny/z3/bin/z3-4.12.1", "solver")]);
    let (options, server) = mirror("200 OK", release, folder.path());
    let program = install(&options).await.unwrap();
    assert_eq!(
        server.join().unwrap(),
        "GET /mirror/v4.11.0/dafny-4.11.0-x64-ubuntu-22.04.zip HTTP/1.1"
    );
    assert_eq!(program, folder.path().join("dafny-4.11.0/dafny"));
    for path in [&program, &program.with_file_name("z3/bin/z3-4.12.1")] {
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o111, 0o111);
    }
    assert_eq!(install(&options).await.unwrap(), program);
}

#[tokio::test]
async fn a_bad_download_names_its_cause_and_leaves_nothing() {
    let good = || archive(&[("dafny/dafny", "program")]);
    let cases = [
        ("404 Not Found", Vec::new(), true, "404"),
        ("200 OK", good(), false, "its SHA-256 is"),
        ("200 OK", b"a login page".to_vec(), true, "is not the expected archive"),
        ("200 OK", archive(&[("readme", "")]), true, "it holds no dafny/dafny"),
        (
            "200 OK",
            archive(&[("../escaped", ""), ("dafny/dafny", "")]),
            true,
            "is not the expected archive",
        ),
    ];
    for (status, body, digest_known, cause) in cases {
        let folder = tempfile::tempdir().unwrap();
        let (mut options, _server) = mirror(status, body, folder.path());
        options.sha256 = options.sha256.filter(|_| digest_known);
        let error = install(&options).await.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

#[tokio::test]
async fn a_mirror_that_hangs_up_is_an_error() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let base_url = Some(format!("http://{}", listener.local_addr().unwrap()));
    std::thread::spawn(move || drop(listener.accept()));
    let options = InstallOptions { base_url, folder: Some(folder.path().into()), sha256: None };
    assert!(matches!(install(&options).await, Err(InstallError::Download { .. })));
}
