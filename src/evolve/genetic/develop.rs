//! Grows the embryo into a circuit, by carrying out a tree's genes breadth first.
//!
//! Every step leaves each input with exactly one wire. So it is with the outputs, unless the embryo is a circuit
//! that was wired otherwise.

use std::collections::VecDeque;

use anyhow::{Context, Result};

use super::tree::{Gene, Sort, Tree};
use crate::dsp::circuit::{Block, Circuit, Wire};

/// A block, and one of its inputs or outputs.
type Terminal = (usize, usize);

/// The embryo's blocks.
const ENVELOPE: usize = 0;
const PITCH: usize = 1;
const RENDER: usize = 2;
const FIRST: usize = 3;

#[derive(Clone, Copy)]
struct Edge {
    from: Terminal,
    to: Terminal,
}

struct Graph {
    /// For each block, the gene that gave it its type.
    genes: Vec<usize>,
    edges: Vec<Edge>,
}

/// A circuit, and for each of its blocks the gene that holds its constants.
pub struct Body {
    pub circuit: Circuit,
    pub genes: Vec<usize>,
}

impl Body {
    /// Gives `tree` the constants that the circuit has come to have.
    pub fn write_back(&self, tree: &mut Tree) {
        for (block, &gene) in self.circuit.blocks().iter().zip(&self.genes) {
            tree.genes[gene] = Gene::Block(block.kind, block.constants);
        }
    }
}

/// It fails only on a tree that is past its limits.
pub fn develop(tree: &Tree) -> Result<Body> {
    let mut graph = Graph { genes: vec![0; FIRST + tree.embryo.len()], edges: Vec::new() };
    let mut waiting: VecDeque<(usize, usize)> = tree.roots().zip(FIRST..).collect();
    let ports = |root: usize| if tree.genes[root].sort() == Sort::Join { 2 } else { 1 };
    for (&(root, block), inputs) in waiting.iter().zip(&tree.embryo) {
        for (port, wire) in inputs.iter().enumerate().take(ports(root)) {
            let from = match *wire {
                Wire::Envelope => (ENVELOPE, 0),
                Wire::Pitch => (PITCH, 0),
                Wire::Output(source, output) => (FIRST + usize::from(source), output.into()),
            };
            graph.link([(from, (block, port))]);
        }
    }
    let &(root, last) = waiting.back().context("the embryo is empty")?;
    graph.link([((last, 2 - ports(root)), (RENDER, 0))]);
    while let Some((gene, own)) = waiting.pop_front() {
        let (blocks, edges) = (graph.genes.len(), graph.edges.len());
        match tree.genes[gene] {
            Gene::Block(..) => graph.genes[own] = gene,
            Gene::Series(sort, place) => graph.series(own, sort, place.into()),
            Gene::Parallel(sort) => graph.parallel(own, sort),
            Gene::Reconnect(neighbour) => graph.reconnect(own, neighbour),
            Gene::End => {}
        }
        let objects = [own].into_iter().chain(blocks..graph.genes.len()).chain(edges..graph.edges.len());
        waiting.extend(tree.children(gene).zip(objects));
    }
    let mut body = Body { circuit: Circuit::default(), genes: Vec::new() };
    graph.place(graph.edges[graph.entering((RENDER, 0))].from, tree, &mut body)?;
    Ok(body)
}

impl Graph {
    fn add<const N: usize>(&mut self) -> [usize; N] {
        std::array::from_fn(|_| {
            self.genes.push(0);
            self.genes.len() - 1
        })
    }

    fn link<const N: usize>(&mut self, edges: [(Terminal, Terminal); N]) {
        self.edges.extend(edges.map(|(from, to)| Edge { from, to }));
    }

    fn entering(&self, port: Terminal) -> usize {
        self.edges.iter().position(|link| link.to == port).unwrap_or(0)
    }

    fn leaving(&self, port: Terminal) -> usize {
        self.edges.iter().position(|link| link.from == port).unwrap_or(0)
    }

    /// Has the wire into `old` go into `new`.
    fn move_input(&mut self, old: Terminal, new: Terminal) {
        let link = self.entering(old);
        self.edges[link].to = new;
    }

    fn move_output(&mut self, old: Terminal, new: Terminal) {
        self.edges.iter_mut().filter(|link| link.from == old).for_each(|link| link.from = new);
    }

    fn series(&mut self, own: usize, sort: Sort, place: usize) {
        let [like, unlike] = self.add();
        let (join, fork) = if sort == Sort::Join { (like, unlike) } else { (unlike, like) };
        let port = (own, place.saturating_sub(1));
        let outer = if (sort == Sort::Join) == (place == 0) {
            self.move_output(port, (join, 0));
            (port, (fork, 0))
        } else {
            self.move_input(port, (fork, 0));
            ((join, 0), port)
        };
        self.link([outer, ((fork, 0), (join, 0)), ((fork, 1), (join, 1))]);
    }

    /// Both inputs fork to the block and its twin, and a join brings the two together; or the reverse.
    fn parallel(&mut self, own: usize, sort: Sort) {
        let [twin, lone, first, second] = self.add();
        let edges = [
            ((own, 0), (lone, 0)),
            ((twin, 0), (lone, 1)),
            ((first, 0), (own, 0)),
            ((first, 1), (twin, 0)),
            ((second, 0), (own, 1)),
            ((second, 1), (twin, 1)),
        ];
        if sort == Sort::Join {
            self.move_output((own, 0), (lone, 0));
            self.move_input((own, 0), (first, 0));
            self.move_input((own, 1), (second, 0));
            self.link(edges);
        } else {
            self.move_input((own, 0), (lone, 0));
            self.move_output((own, 0), (first, 0));
            self.move_output((own, 1), (second, 0));
            self.link(edges.map(|(from, to)| (to, from)));
        }
    }

    /// Does nothing if the swap would close a loop, whose sound would change with the sample rate.
    fn reconnect(&mut self, own: usize, neighbour: u8) {
        let Edge { from, to } = self.edges[own];
        let beside = |port: Terminal| self.edges.iter().position(|link| link.to == (port.0, 1 - port.1));
        let other = match neighbour {
            0 => self.edges.iter().position(|link| link.from == (from.0, 1 - from.1)),
            1 => beside(self.edges[self.leaving((to.0, 0))].to),
            _ => self
                .edges
                .iter()
                .position(|link| link.from.0 == from.0 && link.to != to)
                .and_then(|link| beside(self.edges[link].to)),
        };
        let Some(other) = other else { return };
        let theirs = self.edges[other];
        if !self.leads(theirs.to.0, from.0) && !self.leads(to.0, theirs.from.0) {
            (self.edges[own].to, self.edges[other].to) = (theirs.to, to);
        }
    }

    fn leads(&self, from: usize, to: usize) -> bool {
        let (mut is_reached, mut waiting) = (vec![false; self.genes.len()], vec![from]);
        while let Some(block) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[block], true) {
                waiting.extend(self.edges.iter().filter(|link| link.from.0 == block).map(|link| link.to.0));
            }
        }
        is_reached[to]
    }

    /// Puts a block into the circuit, after all that it reads from.
    fn place(&self, (block, output): Terminal, tree: &Tree, body: &mut Body) -> Result<Wire> {
        let gene = self.genes[block];
        let (FIRST.., Gene::Block(kind, mut constants)) = (block, tree.genes[gene]) else {
            return Ok(if block == ENVELOPE { Wire::Envelope } else { Wire::Pitch });
        };
        if let Some(placed) = body.genes.iter().position(|&own| own == gene) {
            return Ok(Wire::Output(placed as u8, output as u8));
        }
        let mut input = |port: usize| self.place(self.edges[self.entering((block, port))].from, tree, body);
        let inputs = [input(0)?, input(kind.inputs() - 1)?];
        constants[kind.constants().len()..].fill(0.0);
        body.circuit.push(Block { kind, inputs, constants })?;
        body.genes.push(gene);
        Ok(Wire::Output(body.genes.len() as u8 - 1, output as u8))
    }
}
