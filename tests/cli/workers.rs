//! `check --nats` and `worker`, with a real broker.

use crate::harness::{Folder, WEAK, column, mutants};
use std::{
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn a_worker_gives_the_same_verdicts() {
    let folder = Folder::with(&[("a.dfy", WEAK), ("token", "open-sesame\n")]);
    let mut broker = Command::new("nats-server");
    broker.args(["-a", "127.0.0.1", "-p", "-1", "--auth", "open-sesame", "-js", "-sd"]);
    let mut broker =
        Running(broker.arg(folder.path("queue")).stderr(Stdio::piped()).spawn().unwrap());
    let mut log = BufReader::new(broker.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let address =
        log.find_map(|line| Some(line.split_once("client connections on ")?.1.to_owned()));
    let nats = format!("--nats nats://{} --nats-credentials token", address.unwrap());
    let _worker = Running(folder.command(&format!("worker --jobs 1 {nats}")).spawn().unwrap());

    let verdicts = |flags: &str| {
        let ran = folder.run(&format!("check a.dfy --operators AOR --no-cache --json {flags}"));
        column(mutants(&ran.exits(0).json()), "verdict")
    };
    assert_eq!([verdicts(&nats), verdicts("")], [["killed", "alive"]; 2]);
}
