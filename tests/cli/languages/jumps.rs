//! Random FRANCIS programs whose `GTO`s make loops with many entries, against what a model computes.

use super::result;

const VARIABLES: usize = 14;
const STATEMENTS: usize = 24;
const JUMPS: i32 = 60;

enum Statement {
    /// `Va = Vb * k + Vc`
    Compute([usize; 3], i32),
    /// Through an element whose subscript comes from `Va`.
    Exchange([usize; 3]),
    /// `CALL MIX(Va, Vb)`
    Call([usize; 3]),
    /// `IF Va LT Vb` to one statement, and perhaps else to another, while jumps are left.
    Jump([usize; 3], usize, Option<usize>),
}

fn statements(mut seed: u64) -> Vec<Statement> {
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    // Some programs have few variables, and some more than there are registers.
    let used = 2 + below(VARIABLES - 1);
    let statement = |_| {
        let variables = [(); 3].map(|()| below(used));
        match below(9) {
            0..=3 => Statement::Compute(variables, below(7) as i32),
            4 => Statement::Exchange(variables),
            5 => Statement::Call(variables),
            _ => Statement::Jump(variables, below(STATEMENTS), (below(3) == 0).then(|| below(STATEMENTS))),
        }
    };
    (0..STATEMENTS).map(statement).collect()
}

fn text(statements: &[Statement]) -> String {
    let each = |count, line: &dyn Fn(usize) -> String| String::from_iter((0..count).map(line));
    let declarations = each(VARIABLES, &|n| format!("VARIABLE INTEGER: V{n}; "))
        + &each(STATEMENTS, &|n| format!("LABEL L{n}; "));
    let body = each(STATEMENTS, &|n| match statements[n] {
        Statement::Compute([a, b, c], factor) => format!("L{n} V{a} = V{b} * {factor} + V{c} - {n};\n"),
        Statement::Exchange([a, b, c]) => {
            format!("L{n} I = V{a} - V{a} / 3 * 3 + 3; V{b} = A(I); A(I) = V{c};\n")
        }
        Statement::Call([a, b, _]) => format!("L{n} CALL MIX(V{a}, V{b});\n"),
        Statement::Jump([a, b, _], yes, no) => {
            let otherwise = no.map_or(String::new(), |no| format!("ELSE GTO L{no}"));
            format!("L{n} J = J + 1; IF J LE {JUMPS} THEN IF V{a} LT V{b} THEN GTO L{yes} {otherwise};\n")
        }
    });
    let [input, output] =
        ["INPUT", "OUTPUT"].map(|keyword| each(VARIABLES, &|n| format!("{keyword} V{n}; ")));
    format!(
        "PROGRAM P; {declarations} VARIABLE INTEGER: I, J; DIMENSION INTEGER: A(5);\n{input}\n{body}{output} ENP;
         SUBROUTINE MIX(INTEGER: X, Y); X = X + 1; Y = Y * 3; X = X - Y / 2; ENS;"
    )
}

fn model(statements: &[Statement], mut values: [i32; VARIABLES]) -> [i32; VARIABLES] {
    let (mut next, mut jumps, mut array) = (0, 0, [0; 5]);
    while let Some(statement) = statements.get(next) {
        let number = next as i32;
        next += 1;
        match *statement {
            Statement::Compute([a, b, c], factor) => {
                values[a] = values[b].wrapping_mul(factor).wrapping_add(values[c]).wrapping_sub(number);
            }
            Statement::Exchange([a, b, c]) => {
                let element = &mut array[(values[a] % 3 + 2) as usize];
                values[b] = *element;
                *element = values[c];
            }
            Statement::Call([a, b, _]) => {
                values[a] = values[a].wrapping_add(1);
                values[b] = values[b].wrapping_mul(3);
                values[a] = values[a].wrapping_sub(values[b] / 2);
            }
            Statement::Jump([a, b, _], yes, no) => {
                jumps += 1;
                if jumps <= JUMPS {
                    next = if values[a] < values[b] { yes } else { no.unwrap_or(next) };
                }
            }
        }
    }
    values
}

#[test]
fn irreducible_loops_compute_what_the_model_does() {
    let words = |values: [i32; VARIABLES]| values.map(|value| value.to_string()).join(" ");
    let inputs = std::array::from_fn(|index| (index as i32 * 37) % 23 - 11);
    for statements in (0..40).map(statements) {
        let text = text(&statements);
        assert_eq!(result("a.fra", &text, &words(inputs)), words(model(&statements, inputs)), "{text}");
    }
}
