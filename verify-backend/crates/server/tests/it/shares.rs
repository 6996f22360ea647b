use crate::harness::{Running, no_verifier, operate, program, scripted};
use mutator_analysis::Grade;
use mutator_model::api::RunView;
use serde_json::json;
use std::{fs, sync::Arc};
use tempfile::TempDir;

#[test]
fn a_share_is_the_run_with_a_date_and_opens_with_no_verifier() {
    let (server, _) = scripted("");
    let id = server.run(&program("A"));
    let created = server.share(&id, r#"{"source": "forged", "grade": {"passed": true}}"#);
    let key = created.field("key");
    assert_eq!(server.share(&server.run(&program("A")), "").field("key"), key);

    let bare = Running::on(server.data.clone(), "", no_verifier());
    let mut share = bare.shared(&key).json();
    let date = share.as_object_mut().unwrap().remove("date").unwrap();
    assert_eq!(date.as_str().unwrap().len(), "2026-01-31T09:30:00Z".len());
    assert_eq!(share, server.view(&id));
    assert_eq!(bare.get(&created.field("url")).status, 200);
    assert_eq!(bare.get(&created.field("embed_url")).status, 200);
    assert_eq!(bare.get("/r/unknown").status, 404);
    bare.shared("unknown").assert_error(404, "no such share");
}

#[test]
fn two_students_with_the_same_answer_get_links_of_their_own() {
    let (server, _) = scripted("");
    let request = json!({"source": program("A"), "attempt": {"lesson": "01-bounds-only"}});
    let [first, second] = [(); 2].map(|()| server.post(&request).field("id"));
    let link = |id: &str| {
        server.finish(id);
        server.share(id, "").field("key")
    };
    assert_ne!(link(&first), link(&second));
    assert_eq!(link(&first), link(&first));
    assert!(!server.shared(&link(&first)).text.contains(&first));
}

#[test]
fn an_unfinished_run_cannot_be_shared() {
    let (server, _) = scripted("");
    let id = server.start(&program("Held"));
    server.share(&id, "").assert_error(409, "its end");
    server.cancel(&id);
    server.share(&id, "").assert_error(409, "its end");
}

#[test]
fn an_attempt_is_judged_on_every_mutant() {
    let (server, _) = scripted("");
    let (source, id) = (program("A"), server.run(&program("A")));
    let exercise = json!({"exercise": {"title": "<b>Mine</b>"}}).to_string();
    let key = server.share(&id, &exercise).field("key");
    assert_eq!(server.shared(&key).json()["exercise"]["title"], "<b>Mine</b>");
    server.share(&id, &" ".repeat(20_000)).assert_error(413, "at most 16384 bytes");

    let all = &server.view(&id)["files"][0]["mutants"];
    let mut request = json!({"source": source, "mutants": [all[0]], "attempt": {"exercise": key}});
    assert_eq!(&server.finish(&server.post(&request).field("id"))["files"][0]["mutants"], all);
    request["options"] = json!({"line": 1});
    server.post(&request).assert_error(422, "every mutant");
    request["attempt"]["exercise"] = json!(server.share(&id, "").field("key"));
    server.post(&request).assert_error(422, "no exercise");
}

#[test]
fn the_operator_backs_up_removes_and_restores_beside_a_running_server() {
    let (server, _) = scripted("");
    let created = server.share(&server.run(&program("A")), "");
    let (key, data) = (created.field("key"), server.data.path());
    let (before, backup) = (server.shared(&key).json(), data.join("backup"));
    let backup = backup.to_str().unwrap();
    assert!(operate("backup", backup, data).unwrap().starts_with("Backed up 1 share "));

    let link = format!("{}{}#top", server.base, created.field("url"));
    operate("remove-share", &link, data).unwrap();
    assert_eq!(server.shared(&key).status, 404);
    assert!(operate("remove-share", &key, data).unwrap_err().contains("no share"));
    operate("restore", backup, data).unwrap();
    assert_eq!(server.shared(&key).json(), before);
}

#[test]
fn a_share_of_format_1_still_reads_as_today_s_types() {
    let data = Arc::new(TempDir::new().unwrap());
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/../store/tests/fixtures/format-1.sqlite");
    fs::copy(fixture, data.path().join(backend_store::FILE_NAME)).unwrap();
    let share =
        Running::on(data, "", no_verifier()).shared("5be83113f4adf2f35bbb947edc747c8b").json();
    let view: RunView<Grade> = serde_json::from_value(share).unwrap();
    let file = &view.report.files[0];
    assert!(view.source.contains("method Larger") && !view.grade.unwrap().passed);
    assert!(file.summary.unwrap().alive > 0 && file.mutants.iter().all(|m| m.verdict().is_some()));
}
