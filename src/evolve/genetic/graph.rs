//! A circuit in the language of Graphviz.

use crate::dsp::circuit::{BlockKind, Circuit, Wire};

pub fn graphviz(circuit: &Circuit) -> String {
    let mut lines = vec![
        "rankdir=LR".to_owned(),
        "node [shape=box]".to_owned(),
        "envelope, pitch, render [shape=oval]".to_owned(),
    ];
    for (block, number) in circuit.blocks().iter().zip(1..) {
        let constants: String =
            block.kind.named(block.constants).map(|(name, value)| format!("\\n{name} {value:.3}")).collect();
        lines.push(format!("b{number} [label=\"{number} {}{constants}\"]", block.kind.name().to_uppercase()));
        for (index, wire) in block.inputs[..block.kind.inputs()].iter().enumerate() {
            let style = if index == 1
                && matches!(block.kind, BlockKind::Filt | BlockKind::Delay | BlockKind::String)
            {
                " [style=dashed]"
            } else {
                ""
            };
            lines.push(match *wire {
                Wire::Envelope => format!("envelope -> b{number}{style}"),
                Wire::Pitch => format!("pitch -> b{number}{style}"),
                Wire::Output(source, port)
                    if circuit.blocks()[usize::from(source)].kind == BlockKind::Koscil =>
                {
                    format!(
                        "b{} -> b{number} [label={}]{style}",
                        source + 1,
                        ["k", "sine"][usize::from(port)]
                    )
                }
                Wire::Output(source, 1) if circuit.blocks()[usize::from(source)].kind == BlockKind::Noise => {
                    format!("b{} -> b{number} [label=noise]{style}", source + 1)
                }
                Wire::Output(source, _) => format!("b{} -> b{number}{style}", source + 1),
            });
        }
    }
    format!("digraph circuit {{\n  {};\n  b{} -> render;\n}}\n", lines.join(";\n  "), circuit.blocks().len())
}
