// Ends a proof at its time limit, by killing Z3.
//
// Z3's own timer stays off. In the published builds of 4.8.5 it spins on a second core for as long
// as a proof runs, and the proof may outlast it by many seconds.

using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Threading;
using Microsoft.Boogie;

class Watchdog {
  const string Limit = "timeLimit";
  static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

  readonly List<Checker> checkers;
  readonly TimeSpan limit;
  readonly Dictionary<Process, TimeSpan> usedBefore;
  readonly Stopwatch clock = Stopwatch.StartNew();
  readonly Timer timer;
  bool stopped;
  bool fired;

  // Takes the limit over from the proof. It counts processor time, so that a busy machine causes no timeouts.
  public Watchdog(Implementation proof, List<Checker> checkers) {
    this.checkers = checkers;
    limit = proof.TimeLimit > 0 ? TimeSpan.FromSeconds(proof.TimeLimit) : TimeSpan.MaxValue;
    proof.Attributes = new QKeyValue(Token.NoToken, Limit, new List<object> { Expr.Literal(0) }, WithoutLimit(proof.Attributes));
    usedBefore = Solvers().ToDictionary(solver => solver, Used);
    timer = new Timer(_ => Look(), null, Tick, Tick);
  }

  // Whether it killed Z3. The next proof then starts a new one.
  public bool Stop() {
    lock (timer) {
      timer.Dispose();
      stopped = true;
    }
    if (fired) {
      checkers.ForEach(checker => checker.Close());
      checkers.Clear();
    }
    return fired;
  }

  void Look() {
    lock (timer) {
      if (stopped || fired) {
        return;
      }
      var solvers = Solvers();
      fired = solvers.Any(solver => Used(solver) - (usedBefore.ContainsKey(solver) ? usedBefore[solver] : TimeSpan.Zero) >= limit);
      if (fired) {
        solvers.ForEach(solver => solver.Kill());
      }
    }
  }

  List<Process> Solvers() {
    lock (checkers) {
      return checkers.Select(checker => Field(Field(checker.TheoremProver, "Process"), "prover")).OfType<Process>().ToList();
    }
  }

  // Mono's own `TotalProcessorTime` is always zero for a child. Without /proc, the clock stands in.
  TimeSpan Used(Process solver) {
    try {
      var fields = File.ReadAllText($"/proc/{solver.Id}/stat").Split(')').Last().Split(' ');
      const int user = 12, system = 13, millisecondsPerTick = 10;
      return TimeSpan.FromMilliseconds((long.Parse(fields[user]) + long.Parse(fields[system])) * millisecondsPerTick);
    } catch (SystemException) {
      return clock.Elapsed;
    }
  }

  static object Field(object owner, string name) {
    const BindingFlags any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
    return owner?.GetType().GetField(name, any).GetValue(owner);
  }

  static QKeyValue WithoutLimit(QKeyValue attribute) {
    if (attribute == null) {
      return null;
    }
    var rest = WithoutLimit(attribute.Next);
    return attribute.Key == Limit ? rest : new QKeyValue(attribute.tok, attribute.Key, attribute.Params.ToList(), rest);
  }
}
