//! Statements. The tree gives their extent and their blocks; the reader gives what is between.

use super::{child, children, clauses, of_kind, read_until, span_of};
use crate::ast::*;
use crate::reader::Reader;
use crate::{Read, SyntaxError};
use tree_sitter::Node;

pub(super) fn block(reader: &mut Reader<'_>, node: Node<'_>) -> Read<Block> {
    Ok(Block { stmts: statements(reader, &children(node))?, span: span_of(reader, node) })
}

fn statements(reader: &mut Reader<'_>, nodes: &[Node<'_>]) -> Read<Vec<Stmt>> {
    nodes.iter().filter(|node| node.is_named()).map(|&node| statement(reader, node)).collect()
}

fn statement(reader: &mut Reader<'_>, node: Node<'_>) -> Read<Stmt> {
    let span = span_of(reader, node);
    reader.enter(span)?;
    let kind = match node.kind() {
        _ if is_skeleton(reader, node) => Ok(StmtKind::Other),
        "block_statement" => block(reader, node).map(StmtKind::Block),
        "if_statement" => conditional(reader, node),
        "while_statement" => while_loop(reader, node),
        "match_statement" => match_stmt(reader, node),
        "labeled_statement" => labeled(reader, node),
        "calc_statement" => Ok(StmtKind::Calc),
        "reveal_statement" => Ok(StmtKind::Reveal),
        _ => with_one_block(reader, node),
    }?;
    reader.leave();
    Ok(Stmt { kind, span })
}

/// Whether `...` stands for a part of the statement, as in a refinement.
fn is_skeleton(reader: &mut Reader<'_>, node: Node<'_>) -> bool {
    let is_elided = |part: &Node<'_>| {
        part.byte_range().len() == "...".len()
            && reader.prefix(part.byte_range(), |reader| Ok(reader.peek())) == Ok("...")
    };
    children(node).iter().any(is_elided) && node.kind() != "block_statement"
}

/// A statement that has at most one block, at its end.
fn with_one_block(reader: &mut Reader<'_>, node: Node<'_>) -> Read<StmtKind> {
    let block_node = child(node, "block_statement");
    let body = block_node.map(|block_node| block(reader, block_node)).transpose()?;
    read_until(reader, node.start_byte(), node, block_node, |reader| {
        let kind = headed(reader, body)?;
        let _ = reader.eat(";") || reader.eat("by");
        Ok(kind)
    })
}

fn headed(reader: &mut Reader<'_>, body: Option<Block>) -> Read<StmtKind> {
    let keyword = reader.peek();
    let is_keyword = matches!(
        keyword,
        "for"
            | "forall"
            | "return"
            | "yield"
            | "print"
            | "assert"
            | "assume"
            | "expect"
            | "modify"
            | "opaque"
            | "new"
    );
    if !is_keyword {
        return match keyword {
            "var" | "ghost" => declaration(reader, body),
            "break" | "continue" => jump(reader),
            _ => assignment_or_call(reader, body),
        };
    }
    let span = reader.word().span;
    let attributes = reader.attributes()?;
    Ok(match keyword {
        "for" => for_loop(reader, body)?,
        "forall" => forall(reader, body)?,
        "return" => StmtKind::Return(results(reader)?),
        "yield" => StmtKind::Yield(results(reader)?),
        "print" => StmtKind::Print(reader.separated(",", Reader::expr)?),
        "assert" => {
            reader.skip_label();
            StmtKind::Assert { attributes, condition: reader.expr()?, proof: body }
        }
        "assume" => StmtKind::Assume(reader.expr()?),
        "expect" => {
            let condition = reader.expr()?;
            StmtKind::Expect {
                condition,
                message: reader.eat(",").then(|| reader.expr()).transpose()?,
            }
        }
        "modify" => StmtKind::Modify { frames: reader.separated(",", Reader::frame)?, body },
        "opaque" => {
            let missing = || SyntaxError { span, message: "expected a block after this".into() };
            StmtKind::Opaque { clauses: clauses(reader)?, body: body.ok_or_else(missing)? }
        }
        _ => StmtKind::New,
    })
}

fn results(reader: &mut Reader<'_>) -> Read<Vec<Expr>> {
    if reader.peek() == ";" {
        Ok(Vec::new())
    } else {
        reader.separated(",", Reader::right_hand_side)
    }
}

fn jump(reader: &mut Reader<'_>) -> Read<StmtKind> {
    let mut depth = 0;
    while reader.eat("break") {
        depth += 1;
    }
    let continues = reader.eat("continue");
    reader.attributes()?;
    let label = reader.is_label_ahead(0).then(|| reader.word());
    let kind = if continues { JumpKind::Continue } else { JumpKind::Break };
    Ok(StmtKind::Jump { kind, label, depth: depth + usize::from(continues) })
}

fn declaration(reader: &mut Reader<'_>, proof: Option<Block>) -> Read<StmtKind> {
    let ghost = reader.eat("ghost");
    reader.expect("var")?;
    if reader.peek() == "(" || reader.ahead(1) == "(" {
        let pattern = reader.single_pattern()?;
        reader.expect(":=")?;
        return Ok(StmtKind::VarPattern { ghost, pattern, value: reader.expr()? });
    }
    let vars = reader.separated(",", |reader| {
        reader.attributes()?;
        Ok(Var { ghost, ..reader.variable()? })
    })?;
    reader.attributes()?;
    let init = (reader.peek() != ";").then(|| assignment(reader, proof)).transpose()?;
    Ok(StmtKind::VarDecl { ghost, vars, init })
}

fn assignment(reader: &mut Reader<'_>, proof: Option<Block>) -> Read<Assignment> {
    let (op_span, op) = (reader.here(), reader.assign_op()?);
    let has_keyword =
        op != AssignOp::Becomes && matches!(reader.peek(), "assume" | "assert" | "expect");
    let keyword = has_keyword.then(|| reader.word());
    reader.attributes()?;
    Ok(Assignment {
        op,
        op_span,
        keyword,
        values: reader.separated(",", Reader::right_hand_side)?,
        proof,
    })
}

fn assignment_or_call(reader: &mut Reader<'_>, proof: Option<Block>) -> Read<StmtKind> {
    let mut targets =
        if reader.peek() == ":-" { Vec::new() } else { reader.separated(",", Reader::expr)? };
    reader.attributes()?;
    match &targets[..] {
        [only] if matches!(reader.peek(), ";" | "by") => match only.kind {
            ExprKind::Call { .. } | ExprKind::Other => {
                Ok(StmtKind::Call { call: targets.remove(0), proof })
            }
            _ => Err(SyntaxError { span: only.span, message: "this is not a statement".into() }),
        },
        _ => Ok(StmtKind::Assign { targets, assignment: assignment(reader, proof)? }),
    }
}

fn for_loop(reader: &mut Reader<'_>, body: Option<Block>) -> Read<StmtKind> {
    let var = reader.variable()?;
    reader.expect(":=")?;
    let start = reader.expr()?;
    let upward = !reader.eat("downto");
    if upward {
        reader.expect("to")?;
    }
    let end = reader.expr_or_wildcard()?;
    Ok(StmtKind::For(Box::new(ForLoop {
        var,
        start,
        upward,
        end,
        clauses: clauses(reader)?,
        body,
    })))
}

fn forall(reader: &mut Reader<'_>, body: Option<Block>) -> Read<StmtKind> {
    Ok(StmtKind::Forall { binders: reader.forall_domain()?, clauses: clauses(reader)?, body })
}

fn labeled(reader: &mut Reader<'_>, node: Node<'_>) -> Read<StmtKind> {
    let inner = children(node).pop().unwrap_or(node);
    let labels = read_until(reader, node.start_byte(), node, Some(inner), |reader| {
        let mut labels = Vec::new();
        while reader.eat("label") {
            labels.push(reader.label()?);
            reader.expect(":")?;
        }
        Ok(labels)
    })?;
    Ok(StmtKind::Labeled { labels, stmt: Box::new(statement(reader, inner)?) })
}

/// Reads what follows a statement's keyword and attributes, up to `next`.
fn after_keyword<'a, T>(
    reader: &mut Reader<'a>,
    node: Node<'_>,
    next: Option<Node<'_>>,
    read: impl FnOnce(&mut Reader<'a>) -> Read<T>,
) -> Read<T> {
    read_until(reader, node.start_byte(), node, next, |reader| {
        reader.word();
        reader.attributes()?;
        read(reader)
    })
}

fn conditional(reader: &mut Reader<'_>, node: Node<'_>) -> Read<StmtKind> {
    let Some(then) = child(node, "block_statement") else {
        return Ok(StmtKind::IfCase { alternatives: alternatives(reader, node)? });
    };
    let guard = after_keyword(reader, node, Some(then), Reader::whole_guard)?;
    let then = block(reader, then)?;
    let otherwise =
        match child(node, "else").and_then(|keyword| Some((keyword, keyword.next_sibling()?))) {
            Some((keyword, branch)) => {
                Some((span_of(reader, keyword), Box::new(statement(reader, branch)?)))
            }
            None => None,
        };
    Ok(StmtKind::If { guard, then, otherwise })
}

fn while_loop(reader: &mut Reader<'_>, node: Node<'_>) -> Read<StmtKind> {
    if let Some(cases) =
        child(node, "if_alternative_block").or_else(|| child(node, "if_case_clause"))
    {
        let clauses = after_keyword(reader, node, Some(cases), clauses)?;
        return Ok(StmtKind::WhileCase { clauses, alternatives: alternatives(reader, node)? });
    }
    let body = child(node, "block_statement");
    let (guard, clauses) = after_keyword(reader, node, body, |reader| {
        let Guard::Expr(guard) = reader.whole_guard()? else {
            let message = "a `while` cannot bind variables".into();
            return Err(SyntaxError { span: span_of(reader, node), message });
        };
        Ok((guard, clauses(reader)?))
    })?;
    Ok(StmtKind::While { guard, clauses, body: body.map(|body| block(reader, body)).transpose()? })
}

fn alternatives(reader: &mut Reader<'_>, node: Node<'_>) -> Read<Vec<Alternative>> {
    let nodes = match child(node, "if_alternative_block") {
        Some(braced) => children(braced),
        None => of_kind(node, "if_case_clause").flat_map(children).collect(),
    };
    let cases = cases(reader, &nodes, Reader::case_guard)?;
    Ok(cases.into_iter().map(|(guard, _, body, span)| Alternative { guard, body, span }).collect())
}

fn match_stmt(reader: &mut Reader<'_>, node: Node<'_>) -> Read<StmtKind> {
    let first_case = child(node, "{").or_else(|| child(node, "case_stmt_clause"));
    let scrutinee = after_keyword(reader, node, first_case, Reader::whole_expr)?;
    let nodes: Vec<_> = of_kind(node, "case_stmt_clause").flat_map(children).collect();
    let cases = cases(reader, &nodes, Reader::pattern)?.into_iter();
    let cases =
        cases.map(|(pattern, arrow, body, span)| Case { pattern, arrow, body, span }).collect();
    Ok(StmtKind::Match { scrutinee, cases })
}

/// Splits a run of nodes at each `case`, into its head, arrow, body and span.
fn cases<'a, Head>(
    reader: &mut Reader<'a>,
    nodes: &[Node<'_>],
    head: fn(&mut Reader<'a>) -> Read<Head>,
) -> Read<Vec<(Head, Span, Block, Span)>> {
    let mut cases = Vec::new();
    for parts in nodes.chunk_by(|_, next| next.kind() != "case") {
        let Some(arrow_at) = parts.iter().position(|part| part.kind() == "=>") else { continue };
        let head = after_keyword(reader, parts[0], Some(parts[arrow_at]), head)?;
        let arrow = span_of(reader, parts[arrow_at]);
        let stmts = statements(reader, &parts[arrow_at + 1..])?;
        let body_span = match (stmts.first(), stmts.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => Span::at(arrow.end),
        };
        cases.push((
            head,
            arrow,
            Block { stmts, span: body_span },
            span_of(reader, parts[0]).to(body_span),
        ));
    }
    Ok(cases)
}
