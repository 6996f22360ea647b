// Copies of one method share its contract, so one proof that it is well formed serves them all.

using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using Microsoft.Boogie;

class ProvedContracts {
  const string Contract = "CheckWellformed$$";
  const string Body = "Impl$$";

  readonly Dictionary<Implementation, string> texts;
  readonly HashSet<string> proved = new HashSet<string>();

  // Boogie's passes give each proof names of its own, so this comes before them.
  public ProvedContracts(Program module) {
    var names = new HashSet<string>(module.Procedures.Select(procedure => procedure.Name));
    texts = module.Implementations
      .Where(proof => proof.Name.StartsWith(Contract, StringComparison.Ordinal))
      .Where(proof => names.Contains(Body + proof.Name.Substring(Contract.Length)))
      .ToDictionary(proof => proof, WithoutNameOrPlace);
  }

  public bool ProveOnce(Implementation proof, Func<bool> prove) {
    string text;
    if (!texts.TryGetValue(proof, out text)) {
      return prove();
    }
    return proved.Contains(text) || (prove() && proved.Add(text));
  }

  static string WithoutNameOrPlace(Implementation proof) {
    var text = new StringWriter();
    var writer = new TokenTextWriter("", text, setTokens: false, pretty: false);
    foreach (var variable in proof.Proc.InParams.Concat(proof.Proc.OutParams).Concat(proof.LocVars)) {
      variable.Emit(writer, 0);
    }
    // The height is a method's place in the call graph, which is above all that it mentions.
    foreach (var clause in proof.Proc.Requires.Where(clause => !clause.Condition.ToString().EndsWith("== $FunctionContextHeight"))) {
      clause.Emit(writer, 0);
    }
    proof.Proc.Ensures.ForEach(clause => clause.Emit(writer, 0));
    foreach (var block in proof.Blocks) {
      text.WriteLine(block.Label);
      foreach (var command in block.Cmds.Where(command => !OnlyMarksAPlace(command))) {
        command.Emit(writer, 0);
      }
      block.TransferCmd.Emit(writer, 0);
    }
    return text.ToString();
  }

  static bool OnlyMarksAPlace(Cmd command) {
    return command is CommentCmd || ((command as AssumeCmd)?.Expr as LiteralExpr)?.IsTrue == true;
  }
}
