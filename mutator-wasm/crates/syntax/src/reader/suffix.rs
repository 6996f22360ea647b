//! What follows an operand: `.f`, `(args)` and `[…]`; and the right-hand sides that use `new`.

use super::{Context, Reader};
use crate::Read;
use crate::ast::{Arg, ArrayInit, Expr, ExprKind, Name};

impl Reader<'_> {
    pub(super) fn suffixes(&mut self, start: usize, mut value: Expr) -> Read<Expr> {
        loop {
            let kind = match self.peek() {
                "." => self.member_access(Box::new(value))?,
                "[" => {
                    self.within(Context::BRACKETED, |reader| reader.subscript(Box::new(value)))?
                }
                "(" => ExprKind::Call { callee: Box::new(value), args: self.args()?, label: None },
                // On a new line it is an attribute of the next declaration.
                "@" if self.ahead(2) == "(" && !self.starts_line() => {
                    let label = self.at_label()?;
                    ExprKind::Call { callee: Box::new(value), args: self.args()?, label }
                }
                "#" if matches!(self.ahead(1), "[" | "<") => {
                    self.at += 1;
                    self.type_args()?;
                    self.skip_brackets()?;
                    ExprKind::Other
                }
                "`" if self.context.backtick_is_suffix || self.ahead(1) == "[" => {
                    self.location()?
                }
                _ => return Ok(value),
            };
            value = self.finish(start, kind)?;
        }
    }

    /// `` `f `` or `` `[i] `` as a value.
    pub(super) fn location(&mut self) -> Read<ExprKind> {
        self.expect("`")?;
        if self.peek() == "[" {
            self.skip_brackets()?;
        } else if !self.eat("this") {
            self.label()?;
        }
        Ok(ExprKind::Other)
    }

    pub(super) fn at_label(&mut self) -> Read<Option<Name>> {
        self.eat("@").then(|| self.label()).transpose()
    }

    fn member_access(&mut self, receiver: Box<Expr>) -> Read<ExprKind> {
        self.expect(".")?;
        if self.peek() == "(" {
            let fields = self.list(["(", ")"], |reader| {
                let field = reader.label()?;
                reader.expect(":=")?;
                Ok((field, reader.expr()?))
            })?;
            return Ok(ExprKind::DatatypeUpdate { target: receiver, fields });
        }
        let name =
            if matches!(self.peek(), "requires" | "reads") { self.word() } else { self.label()? };
        Ok(ExprKind::Member { receiver, name, type_args: self.type_args_of_name()? })
    }

    fn args(&mut self) -> Read<Vec<Arg>> {
        self.list(["(", ")"], |reader| Ok(Arg { name: reader.arg_name(), value: reader.expr()? }))
    }

    pub(super) fn arg_name(&mut self) -> Option<Name> {
        (self.is_label_ahead(0) && self.ahead(1) == ":=").then(|| {
            let name = self.word();
            self.at += 1;
            name
        })
    }

    fn subscript(&mut self, target: Box<Expr>) -> Read<ExprKind> {
        let open = self.at;
        self.expect("[")?;
        let first = (self.peek() != "..").then(|| self.boxed()).transpose()?;
        let kind = match (first, self.peek()) {
            (Some(index), ":=") => {
                self.at += 1;
                ExprKind::Update { target, index, value: self.boxed()? }
            }
            (Some(_), ":") => {
                self.at = open;
                self.skip_brackets()?;
                return Ok(ExprKind::Other);
            }
            (Some(first), next) if next != ".." => {
                let mut indices = vec![*first];
                while self.eat(",") {
                    indices.push(self.expr()?);
                }
                ExprKind::Index { target, indices }
            }
            (low, _) => {
                self.expect("..")?;
                let high = (self.peek() != "]").then(|| self.boxed()).transpose()?;
                ExprKind::Slice { target, low, high }
            }
        };
        self.expect("]")?;
        Ok(kind)
    }

    /// An expression, `*` or `new …`.
    pub fn right_hand_side(&mut self) -> Read<Expr> {
        let start = self.at;
        let value = if self.eat("new") {
            let kind = self.allocation()?;
            self.finish(start, kind)?
        } else {
            self.expr_or_wildcard()?
        };
        self.attributes()?;
        Ok(value)
    }

    pub fn expr_or_wildcard(&mut self) -> Read<Expr> {
        let start = self.at;
        self.at += match [self.peek(), self.ahead(1), self.ahead(2)] {
            ["*", "*", _] => 2,
            ["*", ..] => 1,
            ["(", "*", ")"] => 3,
            _ => return self.expr(),
        };
        self.finish(start, ExprKind::Wildcard)
    }

    /// An entry of `reads`, `modifies` or `unchanged`.
    pub fn frame(&mut self) -> Read<Expr> {
        let start = self.at;
        let context = Context { backtick_is_suffix: false, ..self.context };
        let receiver = (self.peek() != "`").then(|| self.within(context, Self::expr_or_wildcard));
        let receiver = receiver.transpose()?;
        match receiver {
            Some(whole) if self.peek() != "`" => Ok(whole),
            receiver => {
                self.expect("`")?;
                let kind =
                    ExprKind::FrameField { receiver: receiver.map(Box::new), field: self.label()? };
                self.finish(start, kind)
            }
        }
    }

    fn allocation(&mut self) -> Read<ExprKind> {
        let element = (self.peek() != "[").then(|| self.ty()).transpose()?;
        match element {
            Some(ty) if self.peek() != "[" => {
                let constructor = self.eat(".").then(|| self.label()).transpose()?;
                self.type_args()?;
                let args = (self.peek() == "(").then(|| self.args()).transpose()?;
                Ok(ExprKind::NewObject { ty, constructor, args })
            }
            element => {
                let lengths = self.list(["[", "]"], Self::expr)?;
                let start = self.at;
                let init = match self.peek() {
                    "(" => Some(ArrayInit::Function(self.parenthesised()?)),
                    "[" => {
                        let elements = self.list(["[", "]"], Self::expr)?;
                        Some(ArrayInit::Elements(elements, self.since(start)))
                    }
                    _ => None,
                };
                Ok(ExprKind::NewArray { element, lengths, init })
            }
        }
    }

    /// The one expression between the next parentheses.
    pub(super) fn parenthesised(&mut self) -> Read<Box<Expr>> {
        self.expect("(")?;
        let inner = self.within(Context::BRACKETED, Self::boxed)?;
        self.expect(")")?;
        Ok(inner)
    }
}
