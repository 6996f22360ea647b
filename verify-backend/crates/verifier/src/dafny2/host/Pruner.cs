// Leaves out of each proof the axioms that Z3 could never use in it.
//
// Z3 reads Dafny's whole prelude again for every proof, which takes longer than most proofs do.
// It instantiates a quantified axiom only where a trigger matches, so an axiom sleeps until every
// symbol of one of its triggers has been mentioned: by the proof, or by an axiom that is awake.

using System.Collections.Generic;
using System.Linq;
using Microsoft.Boogie;

class Pruner {
  class Rule {
    public Axiom Axiom;
    // Any one of these sets wakes the axiom. An empty set means that it never sleeps.
    public List<HashSet<Declaration>> Triggers;
    public HashSet<Declaration> Mentions;
  }

  readonly Program module;
  readonly List<Rule> rules;
  readonly Dictionary<Implementation, HashSet<Declaration>> needs = new Dictionary<Implementation, HashSet<Declaration>>();
  HashSet<Declaration> lastKept;
  Program lastProgram;

  public Pruner(Program module) {
    this.module = module;
    rules = module.Axioms.Select(axiom => new Rule { Axiom = axiom, Triggers = Triggers(axiom.Expr).ToList() }).ToList();
  }

  public void RemoveUnusedAxioms() {
    var kept = WithAxioms(new HashSet<Declaration>(module.Implementations.SelectMany(Symbols.Of)));
    module.RemoveTopLevelDeclarations(declaration => declaration is Axiom && !kept.Contains(declaration));
  }

  public Program ProgramFor(Implementation proof) {
    var kept = new HashSet<Declaration>(Needs(proof));
    // Boogie prepares the axioms anew for each program, which costs more than a few spare ones do.
    // So a program also gets what the next proofs need, as long as that is little more.
    if (lastKept == null || !lastKept.IsSupersetOf(kept)) {
      var budget = kept.Count + kept.Count / 4;
      foreach (var next in module.Implementations.SkipWhile(other => other != proof).Skip(1)) {
        var more = Needs(next).Except(kept).ToList();
        if (kept.Count + more.Count > budget) {
          break;
        }
        kept.UnionWith(more);
      }
      lastKept = kept;
      lastProgram = new Program();
      lastProgram.AddTopLevelDeclarations(module.TopLevelDeclarations.Where(
        declaration => kept.Contains(declaration) || declaration is TypeCtorDecl || declaration is GlobalVariable));
    }
    return lastProgram;
  }

  HashSet<Declaration> Needs(Implementation proof) {
    HashSet<Declaration> known;
    return needs.TryGetValue(proof, out known) ? known : needs[proof] = WithAxioms(Symbols.Of(proof));
  }

  HashSet<Declaration> WithAxioms(HashSet<Declaration> kept) {
    var asleep = rules;
    for (var before = -1; before != asleep.Count;) {
      before = asleep.Count;
      asleep = asleep.Where(rule => !Wake(rule, kept)).ToList();
    }
    return kept;
  }

  static bool Wake(Rule rule, HashSet<Declaration> kept) {
    if (!rule.Triggers.Any(trigger => trigger.All(kept.Contains))) {
      return false;
    }
    rule.Mentions = rule.Mentions ?? Symbols.Of(rule.Axiom.Expr);
    kept.UnionWith(rule.Mentions);
    kept.Add(rule.Axiom);
    return true;
  }

  static IEnumerable<HashSet<Declaration>> Triggers(Expr fact) {
    var forall = fact as ForallExpr;
    var triggers = new List<HashSet<Declaration>>();
    for (var trigger = forall?.Triggers; trigger != null; trigger = trigger.Next) {
      if (trigger.Pos) {
        triggers.Add(new HashSet<Declaration>(trigger.Tr.SelectMany(Symbols.Of).Where(ReachesSolver)));
      }
    }
    if (triggers.Count > 0) {
      return triggers;
    }
    var operation = fact as NAryExpr;
    switch ((operation?.Fun as BinaryOperator)?.Op) {
      case BinaryOperator.Opcode.Imp:
        return Triggers(operation.Args[1]);
      case BinaryOperator.Opcode.And:
        return operation.Args.SelectMany(Triggers);
      default:
        return new[] { new HashSet<Declaration>() };
    }
  }

  // An inlined or built-in function can match terms that never name it.
  static bool ReachesSolver(Declaration symbol) {
    var function = symbol as Function;
    return function == null || (function.Body == null
      && function.FindStringAttribute("builtin") == null && function.FindStringAttribute("bvbuiltin") == null);
  }
}

// The functions and constants that something mentions, also through contracts and `where` clauses.
class Symbols : ReadOnlyVisitor {
  readonly HashSet<Declaration> found = new HashSet<Declaration>();
  readonly HashSet<Declaration> followed = new HashSet<Declaration>();

  public static HashSet<Declaration> Of(Expr expression) {
    var symbols = new Symbols();
    symbols.Visit(expression);
    return symbols.found;
  }

  public static HashSet<Declaration> Of(Implementation proof) {
    var symbols = new Symbols();
    symbols.Follow(proof.Proc);
    foreach (var variable in proof.LocVars) {
      symbols.Follow(variable);
    }
    foreach (var command in proof.Blocks.SelectMany(block => block.Cmds)) {
      symbols.Visit(command);
    }
    return symbols.found;
  }

  void Follow(Procedure procedure) {
    if (!followed.Add(procedure)) {
      return;
    }
    foreach (var variable in procedure.InParams.Concat(procedure.OutParams)) {
      Follow(variable);
    }
    procedure.Modifies.ForEach(variable => Visit(variable));
    procedure.Requires.ForEach(clause => Visit(clause.Condition));
    procedure.Ensures.ForEach(clause => Visit(clause.Condition));
  }

  void Follow(Variable variable) {
    if (variable is Constant) {
      found.Add(variable);
    } else if (variable?.TypedIdent.WhereExpr != null && followed.Add(variable)) {
      Visit(variable.TypedIdent.WhereExpr);
    }
  }

  public override Cmd VisitCallCmd(CallCmd call) {
    Follow(call.Proc);
    return base.VisitCallCmd(call);
  }

  public override Expr VisitIdentifierExpr(IdentifierExpr name) {
    Follow(name.Decl);
    return name;
  }

  public override Expr VisitNAryExpr(NAryExpr application) {
    var function = (application.Fun as FunctionCall)?.Func;
    if (function != null && found.Add(function) && function.Body != null) {
      Visit(function.Body);
    }
    return base.VisitNAryExpr(application);
  }
}
