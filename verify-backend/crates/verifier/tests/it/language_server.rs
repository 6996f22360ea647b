//! The warm pool, against a replay of the recorded conversation with `dafny server`.

use crate::dafny4::*;
use crate::stand_in::*;
use crate::support::*;
use backend_verifier::*;
use serde_json::{Value, json};
use std::time::Duration;

/// Answers the n-th document with the messages in the file `reply-n`, and dies if there is none.
const SERVER: &str = r#"
if [ "$1" = server ]; then
  export LC_ALL=C
  echo "$*" >>"$here/calls"
  opened=0
  say() {
    while read -r line; do
      line=${line//@URI@/$uri}
      printf 'Content-Length: %d\r\n\r\n%s' "${#line}" "$line"
    done <"$here/$1" || exit 1
  }
  while IFS=$' \r' read -r _ length && read -r _ && read -r -N "$length" message; do
    echo "$message" >>"$here/heard"
    case $message in
      *'"initialize"'*) say greeting ;;
      *dafny/counterExample*) say states ;;
      *didOpen*) uri=${message##*'"uri":"'}; uri=${uri%%'"'*}; say "reply-$((opened++))" ;;
    esac
  done
  exit
fi
"#;

/// The three recorded conversations, one after another.
fn transcript() -> Vec<Value> {
    let read =
        |name| std::fs::read_to_string(recordings().join(name).join("4.11.0.jsonl")).unwrap();
    let names = ["language-server", "language-server-warnings", "language-server-counterexamples"];
    names.map(read).concat().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The answer to `dafny/counterExample`, as the first request after `initialize`.
pub fn states(case: &str) -> String {
    let answers = said_about(Some(case)).into_iter().filter(|message| message["result"].is_array());
    answers.map(|answer| format!("{}\n", json!({"id": 2, "result": answer["result"]}))).collect()
}

/// What the server said from the opening of a document, or else from its start, until the next.
fn said_about(case: Option<&str>) -> Vec<Value> {
    let opens = |entry: &Value| {
        entry["message"]["method"] == "textDocument/didOpen" || entry.get("args").is_some()
    };
    let uri = case.map(|case| format!("file:///project/{case}.dfy"));
    let is_before = |entry: &Value| {
        uri.as_ref().is_some_and(|uri| entry["message"]["params"]["textDocument"]["uri"] != **uri)
    };
    let own =
        transcript().into_iter().skip_while(is_before).skip(1).take_while(|entry| !opens(entry));
    own.filter(|entry| entry["from"] == "server").map(|entry| entry["message"].clone()).collect()
}

fn range(line: usize) -> Value {
    json!({"start": {"line": line, "character": 30}, "end": {"line": line, "character": 31}})
}

fn error(line: usize, text: &str) -> Value {
    json!({"range": range(line), "severity": 1, "source": "Verifier", "message": text})
}

fn notify(method: &str, field: &str, value: Value) -> Value {
    json!({"method": method, "params": {"uri": "@URI@", field: value}})
}

/// Adds the canary to each list of members, and has it end with `status` after all of them.
fn with_canary(mut messages: Vec<Value>, text: &str, status: u8) -> Vec<Value> {
    let line = canary_line(text) - 1;
    let closing = messages.iter().position(|message| {
        message["params"].get("uri").is_some() && message["params"]["version"].is_null()
    });
    let after_closing = messages.split_off(closing.unwrap_or(messages.len()));
    let (mut symbols, mut diagnostics) = (Vec::new(), Vec::new());
    for message in &mut messages {
        if let Some(list) =
            message.pointer_mut("/params/namedVerifiables").and_then(Value::as_array_mut)
        {
            symbols.clone_from(list);
            list.push(json!({"nameRange": range(line), "status": 1}));
        } else if let Some(list) = message["params"]["diagnostics"].as_array() {
            diagnostics.clone_from(list);
        }
    }
    if !symbols.is_empty() {
        symbols.push(json!({"nameRange": range(line), "status": status}));
        diagnostics.push(error(line, "assertion might not hold"));
        messages.push(notify(
            "dafny/textDocument/symbolStatus",
            "namedVerifiables",
            json!(symbols),
        ));
        messages.push(notify("textDocument/publishDiagnostics", "diagnostics", json!(diagnostics)));
    }
    [messages, after_closing].concat()
}

pub fn self_check_reply(status_of_the_lie: u8) -> Vec<Value> {
    let symbols = [(0, 5), (1, status_of_the_lie)]
        .map(|(line, status)| json!({"nameRange": range(line), "status": status}));
    let errors = if status_of_the_lie == 4 {
        vec![error(1, "a postcondition could not be proved")]
    } else {
        vec![]
    };
    let mut messages = vec![
        notify("textDocument/publishDiagnostics", "diagnostics", json!(errors)),
        notify("dafny/textDocument/symbolStatus", "namedVerifiables", json!(symbols)),
    ];
    messages.iter_mut().for_each(|message| message["params"]["version"] = json!(1));
    with_canary(messages, "\n\n", 4)
}

pub fn reply(case: &str, canary_status: u8) -> Vec<Value> {
    let messages = with_canary(said_about(Some(case)), &recorded(case).text, canary_status);
    let text = json!(messages).to_string().replace(&format!("file:///project/{case}.dfy"), "@URI@");
    serde_json::from_str(&text).unwrap()
}

/// Its one-shot runs replay `verified`.
pub async fn server_with(replies: &[Vec<Value>]) -> (StandIn, std::sync::Arc<dyn Verifier>) {
    let stand_in = stand_in_with(SERVER, replies);
    let verifier = stand_in
        .verifier(|settings| (settings.warm, settings.sandbox) = (true, Sandbox::Off))
        .await;
    (stand_in, verifier)
}

fn stand_in_with(server: &str, replies: &[Vec<Value>]) -> StandIn {
    let stand_in = StandIn::replaying(&recorded("verified"), server);
    let lines = |messages: &[Value]| {
        messages.iter().map(|message| format!("{message}\n")).collect::<String>()
    };
    stand_in.write("greeting", &lines(&said_about(None)));
    for (index, messages) in replies.iter().enumerate() {
        stand_in.write(&format!("reply-{index}"), &lines(messages));
    }
    stand_in
}

#[tokio::test]
async fn one_server_gives_the_verdicts_of_one_shot_runs() {
    let cases: [(&str, &[&str]); 6] = [
        ("verified", &VERIFIED),
        ("verification-errors", &VERIFICATION_ERRORS),
        ("timeout", &["Slow: TimedOut", "Fine: Verified"]),
        ("parse-error", &["rejected at 1", "rejected at 2"]),
        ("resolution-errors", &["rejected at 1", "rejected at 2", "rejected at 4"]),
        ("nothing-to-prove", &NOTHING_TO_PROVE),
    ];
    let replies: Vec<_> =
        [self_check_reply(4)].into_iter().chain(cases.map(|(case, _)| reply(case, 4))).collect();
    let (stand_in, verifier) = server_with(&replies).await;
    for (case, expected) in cases {
        assert_eq!(summary(&*verifier, &request(&recorded(case).text)).await, expected, "{case}");
    }
    let args: Vec<String> = serde_json::from_value(transcript()[0]["args"].clone()).unwrap();
    assert_eq!(
        stand_in.calls(),
        [args.join(" ").replace("limit 2", "limit 60") + " --error-limit 1 --update-throttling 30"]
    );
}

#[tokio::test]
async fn a_server_that_dies_or_skips_the_canary_leaves_the_request_to_a_one_shot_run() {
    for replies in [vec![self_check_reply(4)], vec![self_check_reply(4), reply("verified", 5)]] {
        let (stand_in, verifier) = server_with(&replies).await;
        assert_eq!(summary(&*verifier, &request(&recorded("verified").text)).await, VERIFIED);
        assert_eq!(stand_in.commands(), ["server", "verify"]);
    }
}

#[tokio::test]
async fn servers_that_fail_the_self_check_are_given_up() {
    let (stand_in, verifier) = server_with(&[self_check_reply(5), reply("verified", 4)]).await;
    for _ in 0..4 {
        assert_eq!(summary(&*verifier, &request(&recorded("verified").text)).await, VERIFIED);
    }
    assert_eq!(
        stand_in.commands(),
        ["server", "verify", "server", "verify", "server", "verify", "verify"]
    );
}

#[tokio::test]
async fn a_fresh_process_or_another_time_limit_does_not_share_a_server() {
    let (stand_in, verifier) = server_with(&[self_check_reply(4), reply("verified", 4)]).await;
    let plain = request(&recorded("verified").text);
    let fresh = Request { fresh_process: true, ..plain.clone() };
    let patient = Request { time_limit: Duration::from_secs(90), ..plain.clone() };
    for request in [plain, fresh, patient] {
        assert_eq!(summary(&*verifier, &request).await, VERIFIED);
    }
    assert_eq!(stand_in.commands(), ["server", "verify", "server"]);
}

#[tokio::test]
async fn a_server_that_has_grown_is_replaced() {
    // It stays under the limit, and over the half of it at which a server is replaced.
    let grown = SERVER.replace(
        "  opened=0",
        "  opened=0; yes \"$(printf %01000d 0)\" | head -n 40000 >ballast; mapfile ballast <ballast",
    );
    let replies = [self_check_reply(4), reply("verified", 4), reply("verified", 4)];
    let stand_in = stand_in_with(&grown, &replies);
    let verifier = stand_in
        .verifier(|settings| {
            (settings.warm, settings.sandbox, settings.limits.memory) =
                (true, Sandbox::Off, 76 << 20);
        })
        .await;
    for _ in 0..2 {
        assert_eq!(summary(&*verifier, &request(&recorded("verified").text)).await, VERIFIED);
    }
    assert_eq!(stand_in.commands(), ["server", "server"]);
}

#[tokio::test]
async fn a_longer_check_moves_to_a_server_with_the_projects_flags() {
    let replies = [self_check_reply(4), reply("verified", 4), reply("verified", 4)];
    let stand_in = stand_in_with(SERVER, &replies);
    let verifier = stand_in.verifier(|settings| settings.sandbox = Sandbox::Off).await;
    let flags = vec!["--reads-clauses-on-methods".into(), "--allow-warnings".into()];
    let request = Request { flags, ..request(&recorded("verified").text) };
    for _ in 0..5 {
        assert_eq!(summary(&*verifier, &request).await, VERIFIED);
    }
    assert_eq!(stand_in.commands(), ["verify", "verify", "verify", "server"]);
    let started = stand_in.calls().pop().unwrap();
    assert!(started.ends_with(" --reads-clauses-on-methods"), "{started}");
}

#[tokio::test]
async fn an_error_with_no_source_is_an_exception_and_no_kill() {
    let unsigned =
        json!(reply("counterexample-invariant", 4)).to_string().replace("\"source\"", "\"other\"");
    let (stand_in, verifier) =
        server_with(&[self_check_reply(4), serde_json::from_str(&unsigned).unwrap()]).await;
    let lines = summary(&*verifier, &request(&recorded("counterexample-invariant").text)).await;
    assert_eq!(stand_in.commands(), ["server", "verify"]);
    assert_eq!(lines[0], "Count: Verified");
}

#[tokio::test]
async fn the_server_is_greeted_as_in_the_recording() {
    let (stand_in, verifier) = server_with(&[self_check_reply(4), reply("verified", 4)]).await;
    summary(&*verifier, &request(&recorded("verified").text)).await;
    let heard = std::fs::read_to_string(stand_in.path("heard")).unwrap();
    let ours = heard.lines().take(2).map(|line| serde_json::from_str::<Value>(line).unwrap());
    let recorded = transcript().into_iter().filter(|entry| entry["from"] == "client");
    let recorded = recorded.take(2).map(|entry| entry["message"].clone());
    assert_eq!(ours.collect::<Vec<_>>(), recorded.collect::<Vec<_>>());
}

#[tokio::test]
async fn a_warning_on_no_line_costs_no_verdict() {
    let nowhere = json!({"line": -1, "character": -1});
    let warning =
        json!({"range": {"start": nowhere, "end": nowhere}, "severity": 2, "message": ""});
    let mut messages = reply("verified", 4);
    messages.insert(0, notify("textDocument/publishDiagnostics", "diagnostics", json!([warning])));
    let (stand_in, verifier) = server_with(&[self_check_reply(4), messages]).await;
    assert_eq!(summary(&*verifier, &request(&recorded("verified").text)).await, VERIFIED);
    assert_eq!(stand_in.commands(), ["server"]);
}

#[tokio::test]
async fn servers_that_pass_the_self_check_but_answer_nothing_else_are_given_up() {
    let (stand_in, verifier) = server_with(&[self_check_reply(4)]).await;
    for _ in 0..4 {
        assert_eq!(summary(&*verifier, &request(&recorded("verified").text)).await, VERIFIED);
    }
    assert_eq!(stand_in.commands()[4..], ["server", "verify", "verify"]);
}

#[tokio::test]
async fn a_server_that_dies_over_a_counterexample_has_still_given_its_verdicts() {
    let case = "verification-errors";
    let (stand_in, verifier) = server_with(&[self_check_reply(4), reply(case, 4)]).await;
    let request = Request { counterexamples: true, ..request(&recorded(case).text) };
    assert_eq!(summary(&*verifier, &request).await, VERIFICATION_ERRORS);
    assert_eq!(stand_in.commands(), ["server"]);
}

#[tokio::test]
async fn an_error_at_the_time_limit_is_left_to_a_one_shot_run_and_the_server_is_kept() {
    let text = format!("method M() {{ {:40} }}\n", "");
    let status = |status: u8| {
        let symbols = json!([{"nameRange": range(0), "status": status}]);
        notify("dafny/textDocument/symbolStatus", "namedVerifiables", symbols)
    };
    let failed = json!([error(0, "assertion might not hold")]);
    let mut late = vec![
        status(2),
        notify("textDocument/publishDiagnostics", "diagnostics", failed),
        status(4),
    ];
    late.iter_mut().for_each(|message| message["params"]["version"] = json!(1));
    let slow = SERVER.replace(
        "      line=${line//@URI@/$uri}",
        "      line=${line//@URI@/$uri}; [[ $1$line == reply-1*assertion* ]] && sleep 1",
    );
    let replies = [self_check_reply(4), with_canary(late, &text, 4), reply("verified", 4)];
    let stand_in = stand_in_with(&slow, &replies);
    let verifier = stand_in
        .verifier(|settings| (settings.warm, settings.sandbox) = (true, Sandbox::Off))
        .await;
    let hurried = |text| Request { time_limit: Duration::from_secs(1), ..request(text) };
    summary(&*verifier, &hurried(&text)).await;
    assert_eq!(summary(&*verifier, &hurried(&recorded("verified").text)).await, VERIFIED);
    assert_eq!(stand_in.commands(), ["server", "verify"]);
}
