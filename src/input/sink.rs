//! Where labelled edges go: the seam between reading and converting.

use crate::csr::layout::Kind;
use crate::error::Result;
use crate::label::Label;

/// Receives one graph. `begin` comes first, once; the rest come in any order and from any thread.
pub(crate) trait Sink: Sync {
    fn begin(&self, kind: Kind) -> Result<()>;

    /// States that the numbers from 1 to `count` are vertices of `side`. The largest count holds. Only a bipartite
    /// graph has a side 1 here.
    fn declare(&self, side: usize, count: u64);

    /// Takes some edges, loops and duplicates included. No two threads use one `worker` number at the same time.
    fn push(&self, worker: usize, batch: &Batch) -> Result<()>;

    /// Whether it wants only the start of the graph.
    fn is_preview(&self) -> bool {
        false
    }

    /// What a preview was given since the last call.
    fn first_edges(&self) -> Vec<[String; 2]> {
        Vec::new()
    }
}

/// Some edges and named vertices, in no particular order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Batch {
    /// The edges whose labels are both numbers.
    pub numeric: Vec<[u64; 2]>,
    mixed: Vec<[Held; 2]>,
    named: Vec<(usize, Held)>,
    text: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
enum Held {
    Number(u64),
    Text { start: u32, end: u32 },
}

impl Batch {
    #[inline(always)]
    pub fn edge(&mut self, tail: Label, head: Label) {
        if let (Label::Number(tail), Label::Number(head)) = (tail, head) {
            self.numeric.push([tail, head]);
        } else {
            let edge = [self.hold(tail), self.hold(head)];
            self.mixed.push(edge);
        }
    }

    /// Names a vertex that may have no edge.
    pub fn vertex(&mut self, side: usize, label: Label) {
        let held = self.hold(label);
        self.named.push((side, held));
    }

    /// Adds the reverse of each edge that is not a loop.
    pub(crate) fn mirror(&mut self) {
        for index in 0..self.numeric.len() {
            let [tail, head] = self.numeric[index];
            self.numeric.extend((tail != head).then_some([head, tail]));
        }
        for index in 0..self.mixed.len() {
            let [tail, head] = self.mixed[index];
            self.mixed.extend((self.label(tail) != self.label(head)).then_some([head, tail]));
        }
    }

    /// The edges with at least one text label.
    pub fn text_edges(&self) -> impl ExactSizeIterator<Item = [Label<'_>; 2]> {
        self.mixed.iter().map(|&[tail, head]| [self.label(tail), self.label(head)])
    }

    pub fn vertices(&self) -> impl ExactSizeIterator<Item = (usize, Label<'_>)> {
        self.named.iter().map(|&(side, held)| (side, self.label(held)))
    }

    /// The memory in use, by which a reader decides when to hand the batch over.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.numeric[..]) + size_of_val(&self.mixed[..]) + size_of_val(&self.named[..]) + self.text.len()
    }

    pub fn clear(&mut self) {
        self.numeric.clear();
        self.mixed.clear();
        self.named.clear();
        self.text.clear();
    }

    #[inline(always)]
    fn hold(&mut self, label: Label) -> Held {
        match label {
            Label::Number(number) => Held::Number(number),
            Label::Text(text) => {
                let start = self.text.len() as u32;
                self.text.extend_from_slice(text);
                Held::Text { start, end: self.text.len() as u32 }
            }
        }
    }

    #[inline]
    fn label(&self, held: Held) -> Label<'_> {
        match held {
            Held::Number(number) => Label::Number(number),
            Held::Text { start, end } => Label::Text(&self.text[start as usize..end as usize]),
        }
    }
}
