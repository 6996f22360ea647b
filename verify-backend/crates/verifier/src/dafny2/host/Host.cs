// Keeps Dafny 2.3 and its Z3 running between requests.
//
// The arguments are Dafny's own options. Each line of input is "SECONDS FILE". The answer is what
// `dafny /trace FILE` would print, followed by a line that says only "[end]".

using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using System.Threading;
using Microsoft.Boogie;
using Dafny = Microsoft.Dafny;
using Outcome = VC.ConditionGeneration.Outcome;

static class Host {
  // Boogie finds its running Z3 here.
  static readonly List<Checker> checkers = new List<Checker>();

  static void Main(string[] options) {
    // Dafny's resolver recurses deeply; its own driver asks for this much stack too.
    var thread = new Thread(() => Serve(options), 0x10000000);
    thread.Start();
    thread.Join();
    Environment.Exit(0);
  }

  static void Serve(string[] options) {
    ExecutionEngine.printer = new ConsolePrinter();
    Dafny.DafnyOptions.Install(new Dafny.DafnyOptions(new Dafny.ConsoleErrorReporter()));
    if (!CommandLineOptions.Clo.Parse(options)) {
      return;
    }
    for (string line; (line = Console.ReadLine()) != null;) {
      var request = line.Split(new[] { ' ' }, 2);
      CommandLineOptions.Clo.ProverKillTime = int.Parse(request[0]);
      VerifyFile(request[1]);
      Console.WriteLine("[end]");
    }
  }

  static void VerifyFile(string path) {
    Dafny.Type.ResetScopes();
    var reporter = new Dafny.ConsoleErrorReporter();
    var files = new List<Dafny.DafnyFile> { new Dafny.DafnyFile(path) };
    Dafny.Program program;
    var refusal = Dafny.Main.ParseCheck(files, path, reporter, out program);
    if (refusal != null) {
      Console.WriteLine(refusal);
      return;
    }
    foreach (var module in Dafny.Translator.Translate(program, reporter)) {
      if (!VerifyModule(module.Item2)) {
        Console.WriteLine("*** Encountered internal translation error");
        return;
      }
    }
    Console.WriteLine("Dafny program verifier finished with every proof tried");
  }

  static bool VerifyModule(Program module) {
    module.RemoveTopLevelDeclarations(IsSwitchedOff);
    if (!module.Implementations.Any()) {
      return true;
    }
    if (module.Resolve() != 0) {
      return false;
    }
    new Pruner(module).RemoveUnusedAxioms();
    if (module.Typecheck() != 0) {
      return false;
    }
    var contracts = new ProvedContracts(module);
    Prepare(module);
    var pruner = new Pruner(module);
    var proofs = module.Implementations.Where(proof => !proof.SkipVerification);
    foreach (var proof in proofs.OrderByDescending(proof => proof.Priority).ToList()) {
      Console.WriteLine("Verifying {0} ...", proof.Name);
      if (contracts.ProveOnce(proof, () => Verify(pruner.ProgramFor(proof), proof))) {
        Console.WriteLine("  []  verified");
      }
    }
    return true;
  }

  static bool IsSwitchedOff(Declaration declaration) {
    var verify = true;
    return declaration is Implementation && declaration.CheckBooleanAttribute("verify", ref verify) && !verify;
  }

  // The passes of Boogie's own pipeline, in its order.
  static void Prepare(Program module) {
    ExecutionEngine.EliminateDeadVariables(module);
    ExecutionEngine.CollectModSets(module);
    ExecutionEngine.CoalesceBlocks(module);
    ExecutionEngine.Inline(module);
    LambdaHelper.ExpandLambdas(module);
    CommandLineOptions.Clo.Ai.J_Intervals = true;
    Microsoft.Boogie.AbstractInterpretation.NativeAbstractInterpretation.RunAbstractInterpretation(module);
  }

  static bool Verify(Program program, Implementation proof) {
    List<Counterexample> errors;
    var outcome = RunZ3(program, proof, out errors);
    switch (outcome) {
      case Outcome.Correct:
        return true;
      case Outcome.Errors:
        Console.WriteLine("  []  error");
        Report(errors[0]);
        return false;
      case Outcome.TimedOut:
      case Outcome.OutOfResource:
        Console.WriteLine("  []  timed out");
        return false;
      default:
        throw new InvalidOperationException("Z3 ended a proof with " + outcome);
    }
  }

  static Outcome RunZ3(Program program, Implementation proof, out List<Counterexample> errors) {
    errors = null;
    checkers.ForEach(ForgetEarlierAxioms);
    var watchdog = new Watchdog(proof, checkers);
    try {
      using (var generator = new VC.VCGen(program, null, false, checkers)) {
        var outcome = generator.VerifyImplementation(proof, out errors, "request");
        return watchdog.Stop() ? Outcome.TimedOut : outcome;
      }
    } catch (Exception) {
      if (watchdog.Stop()) {
        return Outcome.TimedOut;
      }
      throw;
    }
  }

  // Boogie keeps the text of the first axioms that it sent, and goes back to it after every proof,
  // even of another program.
  static void ForgetEarlierAxioms(Checker checker) {
    var prover = checker.TheoremProver;
    prover.GetType().GetField("CachedCommon", BindingFlags.Instance | BindingFlags.NonPublic).SetValue(prover, null);
  }

  static void Report(Counterexample error) {
    var call = error as CallCounterexample;
    var exit = error as ReturnCounterexample;
    if (call != null) {
      Print(call.FailingCall.tok, "Error", call.FailingCall.ErrorData ?? "A precondition for this call might not hold.");
      Print(call.FailingRequires.tok, "Related location", "");
    } else if (exit != null) {
      Print(exit.FailingReturn.tok, "Error", "A postcondition might not hold on this return path.");
      Print(exit.FailingEnsures.tok, "Related location", "");
    } else {
      var check = ((AssertCounterexample)error).FailingAssert;
      Print(check.tok, "Error",
        check is LoopInitAssertCmd ? "This loop invariant might not hold on entry."
        : check is LoopInvMaintainedAssertCmd ? "This loop invariant might not be maintained by the loop."
        : check.ErrorMessage ?? check.ErrorData ?? "This assertion might not hold.");
    }
  }

  static void Print(IToken place, string label, object text) {
    Console.WriteLine("{0}({1},{2}): {3}: {4}", place.filename, place.line, place.col - 1, label, text);
    var nested = place as Dafny.NestedToken;
    if (nested != null) {
      Print(nested.Inner, "Related location", "");
    }
  }
}
