//! The syntax tree as `show ast` prints it.

use super::ast::*;
use crate::Source;
use crate::front::Tree;
use crate::front::tokens::TokenKind;

pub fn module(module: &Module, source: &Source) -> Tree {
    let Heading { name, standalone, imports } = &module.heading;
    let imports = imports.iter().map(|Import { alias, module }| match alias.span == module.span {
        true => Tree::leaf(format!("import {}", module.text)),
        false => Tree::leaf(format!("import {} := {}", alias.text, module.text)),
    });
    Outline { source }
        .block(Tree::node(format!("module{} {}", star(*standalone), name.text), imports), &module.block)
}

fn star(present: bool) -> &'static str {
    if present { "*" } else { "" }
}

fn defined(definition: &Definition) -> String {
    format!("{}{}", definition.name.text, star(definition.exported))
}

fn qualified(name: &QualifiedName) -> String {
    name.module.map_or(String::new(), |module| format!("{}.", module.text)) + name.name.text
}

struct Outline<'a> {
    source: &'a Source,
}

impl Outline<'_> {
    fn block(&self, heading: Tree, block: &Block) -> Tree {
        heading
            .with(block.declarations.iter().map(|declaration| self.declaration(declaration)))
            .with((!block.body.is_empty()).then(|| self.statements("begin", &block.body)))
            .with(block.result.iter().map(|result| Tree::node("return", [self.expression(result)])))
    }

    fn declaration(&self, declaration: &Declaration) -> Tree {
        match declaration {
            Declaration::Constant(name, value) => {
                Tree::node(format!("const {}", defined(name)), [self.expression(value)])
            }
            Declaration::Type(name, of) => Tree::node(format!("type {}", defined(name)), [self.type_(of)]),
            Declaration::Variables(group) => self.group("var", group),
            Declaration::Procedure(Procedure { definition, interrupt, signature, block }) => {
                let label = format!("procedure{} {}", star(*interrupt), defined(definition));
                self.block(self.signature(label, signature), block)
            }
        }
    }

    fn group(&self, label: &str, group: &Group) -> Tree {
        let names: Vec<String> = group.names.iter().map(defined).collect();
        Tree::node(format!("{label} {}", names.join(", ")), [self.type_(&group.of)])
    }

    fn signature(&self, label: String, signature: &Signature) -> Tree {
        let sections = signature.sections.iter().map(|section| {
            self.group(if section.is_var { "var parameter" } else { "parameter" }, &section.group)
        });
        let result = signature.result.iter().map(|name| Tree::leaf(format!("result {}", qualified(name))));
        Tree::node(label, sections).with(result)
    }

    fn type_(&self, of: &Type) -> Tree {
        match &of.kind {
            TypeKind::Named(name) => Tree::leaf(qualified(name)),
            TypeKind::Array(length, element) => {
                Tree::node("array", [self.expression(length), self.type_(element)])
            }
            TypeKind::OpenArray(element) => Tree::node("open array", [self.type_(element)]),
            TypeKind::Record { base, fields } => Tree::node(
                "record",
                base.iter().map(|base| Tree::leaf(format!("extends {}", qualified(base)))),
            )
            .with(fields.iter().map(|group| self.group("field", group))),
            TypeKind::Pointer(target) => Tree::node("pointer", [self.type_(target)]),
            TypeKind::Procedure(signature) => self.signature("procedure".into(), signature),
            TypeKind::Error => Tree::leaf("error"),
        }
    }

    fn statements(&self, label: &str, statements: &[Statement]) -> Tree {
        Tree::node(label, statements.iter().map(|statement| self.statement(statement)))
    }

    fn statement(&self, statement: &Statement) -> Tree {
        let branches = |label, keyword, branches: &[Branch]| {
            let parts = |branch: &Branch| {
                [self.expression(&branch.condition), self.statements(keyword, &branch.body)]
            };
            Tree::node(label, branches.iter().flat_map(parts))
        };
        match statement {
            Statement::Assign(target, value) => {
                Tree::node(":=", [self.designator(target), self.expression(value)])
            }
            Statement::Call(call) => match call.selectors.last() {
                Some(Selector { kind: SelectorKind::Arguments(_), .. }) => self.designator(call),
                _ => Tree::node("call", [self.designator(call)]),
            },
            Statement::If(list, otherwise) => branches("if", "then", list)
                .with((!otherwise.is_empty()).then(|| self.statements("else", otherwise))),
            Statement::While(list) => branches("while", "do", list),
            Statement::Repeat(body, condition) => {
                self.statements("repeat", body).with([Tree::node("until", [self.expression(condition)])])
            }
            Statement::Case(_, selector, arms) => Tree::node("case", [self.expression(selector)]).with(
                arms.iter()
                    .map(|arm| self.ranges("when", &arm.labels).with([self.statements("then", &arm.body)])),
            ),
            Statement::For(parts) => {
                let bounds = [&parts.start, &parts.limit].into_iter().chain(&parts.step);
                Tree::node(format!("for {}", parts.variable.text), bounds.map(|bound| self.expression(bound)))
                    .with([self.statements("do", &parts.body)])
            }
        }
    }

    fn ranges(&self, label: &str, ranges: &[Range]) -> Tree {
        let range = |range: &Range| match &range.last {
            Some(last) => Tree::node("..", [self.expression(&range.first), self.expression(last)]),
            None => self.expression(&range.first),
        };
        Tree::node(label, ranges.iter().map(range))
    }

    fn expression(&self, expression: &Expression) -> Tree {
        match &expression.kind {
            ExpressionKind::Set(elements) => self.ranges("set", elements),
            ExpressionKind::Designator(designator) => self.designator(designator),
            ExpressionKind::Unary(operator, operand) => {
                Tree::node(operator.describe().trim_matches('`'), [self.expression(operand)])
            }
            ExpressionKind::Chain(first, operations) => {
                operations.iter().fold(self.expression(first), |left, next| {
                    Tree::node(
                        next.operator.describe().trim_matches('`'),
                        [left, self.expression(&next.operand)],
                    )
                })
            }
            ExpressionKind::Is(value, name) => {
                Tree::node("IS", [self.expression(value), Tree::leaf(qualified(name))])
            }
            _ => Tree::leaf(self.source.text()[expression.span.range()].replace('\n', " ")),
        }
    }

    fn designator(&self, designator: &Designator) -> Tree {
        designator.selectors.iter().fold(Tree::leaf(designator.name.text), |base, selector| {
            match &selector.kind {
                SelectorKind::Field(name) => Tree::node(format!(".{}", name.text), [base]),
                SelectorKind::Index(index) => Tree::node("index", [base, self.expression(index)]),
                SelectorKind::Dereference => Tree::node("^", [base]),
                SelectorKind::Arguments(arguments) => Tree::node("call", [base])
                    .with(arguments.iter().map(|argument| self.expression(argument))),
            }
        })
    }
}
