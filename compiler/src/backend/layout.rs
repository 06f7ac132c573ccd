//! Orders a function's blocks so that the most frequent jumps become no jumps at all.

use risc5_isa::{Condition, Instruction, Target};
use rustc_hash::FxHashMap;

use super::machine::{Emitted, Item, Label, Word};

/// Comparing the ends of more blocks than this with one another would take too long.
const MOST_TAILS: usize = 64;

pub fn lay_out(mut blocks: Vec<Emitted>) -> Vec<Word> {
    skip_jumps(&mut blocks);
    while merge_tails(&mut blocks) {
        skip_jumps(&mut blocks);
    }
    return_early(&mut blocks);
    let order = chains(&blocks);
    let mut words = Vec::with_capacity(blocks.iter().map(|block| block.words.len() + 1).sum());
    for (index, &label) in order.iter().enumerate() {
        let next = order.get(index + 1).copied();
        let block = &mut blocks[label].words;
        words.push(Word { item: Item::Label(label), ..block[0] });
        match block[..] {
            [.., Word { item: Item::Jump(_, target), .. }] if Some(target) == next => _ = block.pop(),
            [.., ref mut first, last]
                if let Item::Jump(condition, target) = first.item
                    && Some(target) == next =>
            {
                if let Some(item) = on_condition(last.item, !condition) {
                    first.item = item;
                    block.pop();
                }
            }
            _ => {}
        }
        words.append(block);
    }
    words
}

/// An unconditional jump or return made conditional.
fn on_condition(item: Item, condition: Condition) -> Option<Item> {
    match item {
        Item::Jump(Condition::Always, label) => Some(Item::Jump(condition, label)),
        Item::Plain(Instruction::Branch {
            condition: Condition::Always,
            link: false,
            target: target @ Target::Register(_),
        }) => Some(Item::Plain(Instruction::Branch { condition, link: false, target })),
        _ => None,
    }
}

fn targets(block: &Emitted) -> impl DoubleEndedIterator<Item = Label> + '_ {
    block.words.iter().filter_map(|word| match word.item {
        Item::Jump(_, label) => Some(label),
        _ => None,
    })
}

/// Sends each jump to a block that only jumps on to where that one leads.
fn skip_jumps(blocks: &mut [Emitted]) {
    let mut destination = Vec::from_iter(0..blocks.len());
    for (label, block) in blocks.iter().enumerate().rev() {
        if let [Word { item: Item::Jump(_, target), .. }] = block.words[..] {
            destination[label] = destination[target];
        }
    }
    for word in blocks.iter_mut().flat_map(|block| &mut block.words) {
        if let Item::Jump(_, label) = &mut word.item {
            *label = destination[destination[*label]];
        }
    }
}

/// Where two blocks end alike and jump to the same place, makes the rarer jump into the other.
fn merge_tails(blocks: &mut Vec<Emitted>) -> bool {
    let mut by_target = FxHashMap::<Label, Vec<Label>>::default();
    for label in reachable(blocks) {
        if let [.., before, Word { item: Item::Jump(_, target), .. }] = blocks[label].words[..]
            && !matches!(before.item, Item::Jump(..))
        {
            by_target.entry(target).or_default().push(label);
        }
    }
    let count = blocks.len();
    for mut labels in by_target.into_values().filter(|labels| (2..=MOST_TAILS).contains(&labels.len())) {
        labels.sort_by(|&a, &b| blocks[b].frequency.total_cmp(&blocks[a].frequency));
        while let Some(rare) = labels.pop() {
            let lengths = labels.iter().map(|&other| (common_tail(&blocks[rare], &blocks[other]), other));
            let Some((length @ 2.., other)) = lengths.rev().max_by_key(|&(length, _)| length) else {
                continue;
            };
            let tail = Emitted {
                words: blocks[other].words[blocks[other].words.len() - length..].to_vec(),
                frequency: blocks[other].frequency + blocks[rare].frequency,
            };
            let item = Item::Jump(Condition::Always, blocks.len());
            for label in [rare, other] {
                let words = &mut blocks[label].words;
                words.truncate(words.len() + 1 - length);
                words.last_mut().expect("a tail has a word").item = item;
            }
            labels.iter_mut().filter(|label| **label == other).for_each(|label| *label = blocks.len());
            blocks.push(tail);
        }
    }
    blocks.len() > count
}

/// How many words two blocks have in common at their ends. A trap or a call names its line, so
/// those of different lines differ.
fn common_tail(a: &Emitted, b: &Emitted) -> usize {
    let same = |(a, b): &(&Word, &Word)| {
        let is_anonymous = match a.item {
            Item::Plain(instruction) => {
                !matches!(instruction, Instruction::Trap { .. } | Instruction::Branch { .. })
            }
            Item::Call { .. } | Item::CallImported(_) => false,
            _ => true,
        };
        a.item == b.item
            && (a.frame_size, a.link) == (b.frame_size, b.link)
            && (is_anonymous || a.location == b.location)
    };
    let has_table = |block: &Emitted| block.words.iter().any(|word| matches!(word.item, Item::Table(_)));
    let length = a.words.iter().rev().zip(b.words.iter().rev()).take_while(same).count();
    if length < 2 || has_table(a) || has_table(b) { 0 } else { length }
}

/// Replaces each jump to a bare return by that return.
fn return_early(blocks: &mut [Emitted]) {
    let only_item =
        Vec::from_iter(blocks.iter().map(|block| (block.words.len() == 1).then(|| block.words[0].item)));
    // After a jump table, R15 holds the table's address, but then the return is not through R15.
    for word in blocks.iter_mut().flat_map(|block| &mut block.words) {
        if let Item::Jump(condition, label) = word.item
            && let Some(item @ Item::Plain(_)) =
                only_item[label].and_then(|item| on_condition(item, condition))
        {
            word.item = item;
        }
    }
}

/// The labels that can be reached from the entry, in the order of the source.
fn reachable(blocks: &[Emitted]) -> Vec<Label> {
    let (mut seen, mut pending) = (vec![false; blocks.len()], vec![0]);
    while let Some(label) = pending.pop() {
        if !std::mem::replace(&mut seen[label], true) {
            pending.extend(targets(&blocks[label]));
        }
    }
    (0..blocks.len()).filter(|&label| seen[label]).collect()
}

/// Joins blocks into chains along the edges that gain most, after Pettis and Hansen.
fn chains(blocks: &[Emitted]) -> Vec<Label> {
    let labels = reachable(blocks);
    let mut edges = Vec::new();
    for &from in &labels {
        let block = &blocks[from];
        if block.words.iter().any(|word| matches!(word.item, Item::Table(5..))) {
            continue;
        }
        let is_jump = !matches!(block.words[..], [.., Word { item: Item::Jump(..), .. }, _]);
        for to in targets(block) {
            // A branch is there whichever way it goes, and taking it backward is predicted.
            let gain = match is_jump {
                true => block.frequency * if to > from { 1.0 } else { 0.8 },
                false if to > from => 0.6 * block.frequency.min(blocks[to].frequency),
                false => 0.0,
            };
            edges.push((gain, from, to));
        }
    }
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));

    let (mut next, mut is_follower) = (vec![None; blocks.len()], vec![false; blocks.len()]);
    // For the first and the last block of a chain: its other end.
    let mut other_end = Vec::from_iter(0..blocks.len());
    for (_, from, to) in edges {
        if next[from].is_none() && !is_follower[to] && other_end[from] != to && to != 0 {
            (next[from], is_follower[to]) = (Some(to), true);
            let (first, last) = (other_end[from], other_end[to]);
            (other_end[first], other_end[last]) = (last, first);
        }
    }
    let firsts = labels.into_iter().filter(|&label| !is_follower[label]);
    firsts.flat_map(|first| std::iter::successors(Some(first), |&label| next[label])).collect()
}
