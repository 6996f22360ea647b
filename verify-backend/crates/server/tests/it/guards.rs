//! Other sites, other machines, and what a browser is told.

use crate::harness::{Script, bind, driver, program, scripted};
use backend_server::ServeError;
use tempfile::TempDir;

#[test]
fn on_loopback_only_loopback_names_are_served() {
    let (server, _) = scripted("");
    for host in ["localhost:8080", "LOCALHOST", "127.0.0.1:9", "[::1]:8080"] {
        assert_eq!(server.with("host", host).get("/").status, 200, "{host}");
    }
    for host in ["rebound.example", "localhost.rebound.example:8080", "192.0.2.1"] {
        server.with("host", host).get("/api/info").assert_error(403, "--allow-host");
    }
}

#[test]
fn another_site_cannot_start_a_run() {
    let (server, _) = scripted("");
    server.with("origin", &server.base).run(&program("A"));
    for origin in ["https://other.example", "null", "http://127.0.0.1:1", "http://localhost:1"] {
        server.with("origin", origin).submit(&program("A")).assert_error(403, "Origin");
    }
}

#[test]
fn a_proxy_s_name_can_be_allowed() {
    let (server, _) = scripted("--allow-host dafny.example --allow-unconfined");
    let browser = server.with("origin", "https://dafny.example");
    browser.run(&program("A"));
    browser.with("host", "dafny.example").run(&program("A"));
    server.with("host", "other.example").get("/").assert_error(403, "Host");
}

#[test]
fn serving_others_without_a_sandbox_takes_a_flag() {
    let data = TempDir::new().unwrap();
    for flags in ["--listen 0.0.0.0:0", "--allow-host dafny.example", "--trusted-proxy ::1"] {
        let refused = bind(data.path(), flags, driver(Script::new()));
        assert!(matches!(refused, Err(ServeError::Unconfined)), "{flags}");
    }
}

#[test]
fn every_answer_has_the_policy_and_only_embeds_may_be_framed() {
    let (server, _) = scripted("");
    let key = server.share(&server.run(&program("A")), "").field("key");
    let (share, embed) = (format!("/r/{key}"), format!("/embed/{key}"));
    for path in ["/", &share, &embed, "/embed", "/api/info", "/missing"] {
        let (answer, framed) = (server.get(path), path.starts_with("/embed"));
        let policy = answer.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe-inline"));
        assert_eq!(policy.contains("frame-ancestors 'none'"), !framed, "{path}");
        assert_eq!(answer.header("x-frame-options").is_empty(), framed, "{path}");
        assert_eq!(answer.header("x-content-type-options"), "nosniff");
    }
}
