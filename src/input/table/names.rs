//! What the names of columns say about them.

use crate::error::Result;
use crate::input::base::number::whole;
use crate::input::base::options::Columns;
use crate::input::base::reading::excerpt;
use crate::input::base::vocabulary::{listed, name_words};

/// Words for a tail and for a head that mean little else.
const DIRECTIONS: [(&str, &str); 8] = [
    ("source src from origin orig", "target tgt trg dst dest destination to sink"),
    ("sender", "receiver recipient"),
    ("caller", "callee"),
    ("citing", "cited"),
    ("follower", "followee followed following"),
    ("subject subj", "object obj"),
    ("parent", "child"),
    ("winner", "loser"),
];
/// Words that put two like columns in order, and have other uses too.
const ORDERS: &str = "1/2 0/1 a/b u/v i/j x/y start/end head/tail h/t s/o first/second left/right ego/alter row/col \
    row/column";
/// An error lists no more.
pub(crate) const NAMES_SHOWN: usize = 32;

/// These end the name of a key, as in `account_no`.
const KEYS: &str = "id ids key code no nr num number uid idx index";
/// These say nothing of what a column holds.
const GENERIC: &str = "id ids node nodes nodeid vertex name label key idx index v n data";
/// Above plain words, only words such as these tell a header from an edge.
const THINGS: &str = "user item movie film actor author paper product customer person people member group gene \
    protein drug disease hero comic character word term doc document tag page url account address player team \
    student course worker job task employee project company city airport station country entity interactor symbol \
    friend artist song track book business plant pollinator host species applicant school compound tf regulator \
    buyer seller participant patient diagnosis equation variable";
const ATTRIBUTES: &str = "weight weights w value score rating count time timestamp date datetime year at type \
    interaction relation relationship predicate sign cost distance length lat lon lng latitude longitude port amount \
    since ts day month hour dt duration rel";

/// How clearly known words mark two columns as the ends of an edge, clearest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Pairing {
    /// `source` and `target`, `:START_ID` and `:END_ID`.
    Plain,
    /// `from_address` and `to_address`.
    Directed,
    /// `protein1` and `protein2`.
    Numbered,
    /// `u` and `v`, `start` and `end`.
    Bare,
}

/// Two names that differ in one word or affix.
pub(crate) struct Contrast<'a> {
    /// What each has of its own, which may be nothing.
    pub own: [&'a str; 2],
    /// The words that they share.
    stem: Vec<&'a str>,
}

impl<'a> Contrast<'a> {
    /// The same within words that run together, as in `srcaddr` and `dstaddr`.
    fn of_affixes(mut self) -> Self {
        let [first, second] = self.own;
        let ending = first.char_indices().map(|(at, _)| &first[at..]).find(|ending| second.ends_with(ending));
        let start = first.char_indices().rev().map(|(at, _)| &first[..at]).find(|start| second.starts_with(start));
        if let Some(ending) = ending.filter(|ending| ending.len() > 3 || listed("id ip", ending)) {
            self.own = self.own.map(|word| &word[..word.len() - ending.len()]);
            self.stem.push(ending);
        } else if let Some(start) = start.filter(|start| start.len() > 3) {
            self.own = self.own.map(|word| &word[start.len()..]);
            self.stem.push(start);
        }
        self
    }

    fn pairing(&self) -> Option<Pairing> {
        let ([tail, head], stem) = (self.own, || self.stem.iter());
        if stem().any(|word| listed(ATTRIBUTES, word)) {
            None
        } else if DIRECTIONS.iter().any(|(tails, heads)| listed(tails, tail) && listed(heads, head)) {
            Some(if stem().all(|word| listed(GENERIC, word)) { Pairing::Plain } else { Pairing::Directed })
        } else if !ORDERS.split(' ').any(|order| order.split_once('/') == Some((tail, head))) {
            None
        } else if stem().any(|word| listed(GENERIC, word) || listed(THINGS, word)) {
            Some(Pairing::Numbered)
        } else {
            self.stem.is_empty().then_some(Pairing::Bare)
        }
    }

    /// Whether they could name two things, unlike `user_id` and `user_name`, or `start_time` and `end_time`.
    pub fn is_of_two_things(&self) -> bool {
        let says_what = |word: &&str| word.len() > 1 && [KEYS, GENERIC].iter().any(|list| listed(list, word));
        !self.own.iter().any(says_what) && !self.own.iter().chain(&self.stem).any(|word| listed(ATTRIBUTES, word))
    }

    /// Whether the stem says what both are, as in `home_team` and `away_team`, but not in `user_id` and `item_id`.
    pub fn has_noun(&self) -> bool {
        self.stem.iter().any(|word| !listed(KEYS, word) && !listed(GENERIC, word))
    }

    /// Whether they differ only by a mark, as `PUZone` and `DOZone` or `id_l` and `id_r` do.
    pub fn is_marked(&self) -> bool {
        !self.stem.is_empty() && self.own.iter().all(|word| matches!(word.len(), 1 | 2))
    }

    pub fn is_numbered(&self) -> bool {
        !self.stem.is_empty() && self.own.iter().all(|word| whole(word.as_bytes()).is_some())
    }
}

/// Whether `word` puts columns in order, or starts or ends with a direction.
fn has_mark(word: &str) -> bool {
    let mut directions = DIRECTIONS.iter().flat_map(|(tails, heads)| tails.split(' ').chain(heads.split(' ')));
    ORDERS.split([' ', '/']).any(|mark| mark == word)
        || directions.any(|mark| word.starts_with(mark) || word.ends_with(mark))
}

/// The names of the columns of a table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    raw: Vec<Vec<u8>>,
    words: Vec<Vec<String>>,
}

impl Names {
    pub fn new<'a>(names: impl Iterator<Item = &'a [u8]>) -> Self {
        let raw: Vec<Vec<u8>> = names.map(<[u8]>::to_vec).collect();
        Self { words: raw.iter().map(|name| name_words(name)).collect(), raw }
    }

    pub fn len(&self) -> usize {
        self.raw.len()
    }

    pub fn get(&self, column: usize) -> &[u8] {
        self.raw.get(column).map_or(&[], |name| name)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        let exact = self.raw.iter().position(|raw| raw == name.as_bytes());
        exact.or_else(|| {
            self.raw.iter().position(|raw| String::from_utf8_lossy(raw).to_lowercase() == name.to_lowercase())
        })
    }

    /// The two columns that known words most clearly mark as ends, tail first.
    pub fn pair(&self) -> Option<(Pairing, [usize; 2])> {
        self.pairs().first().copied()
    }

    /// All such pairs, clearest first.
    pub fn pairs(&self) -> Vec<(Pairing, [usize; 2])> {
        /// Keeps the search over all pairs quick.
        const WIDEST: usize = 100;
        let marked =
            Vec::from_iter((0..self.len().min(WIDEST)).filter(|&at| self.words(at).iter().any(|word| has_mark(word))));
        let columns = || marked.iter().copied();
        let pairs = columns().flat_map(|tail| columns().map(move |head| [tail, head]));
        // In `user,item,start,end` the last two are times.
        let is_likely = |&(pairing, _): &(Pairing, _)| pairing != Pairing::Bare || !self.are_things([0, 1]);
        let mut pairs: Vec<_> = pairs.filter_map(|ends| Some((self.pairing(ends)?, ends))).filter(is_likely).collect();
        pairs.sort();
        pairs
    }

    pub fn has_plain_pair(&self) -> bool {
        self.pair().is_some_and(|(pairing, _)| pairing == Pairing::Plain)
    }

    /// How two names differ, if that is in one word or affix.
    pub fn contrast(&self, pair: [usize; 2]) -> Option<Contrast<'_>> {
        let [first, second] = pair.map(|column| self.words(column));
        let front = first.iter().zip(second).take_while(|(a, b)| a == b).count();
        let back = first[front..].iter().rev().zip(second[front..].iter().rev()).take_while(|(a, b)| a == b).count();
        let own = match [first, second].map(|words| &words[front..words.len() - back]) {
            [[first], [second]] => [&first[..], second],
            [[first], []] => [first, ""],
            [[], [second]] => ["", second],
            _ => return None,
        };
        let stem = first[..front].iter().chain(&first[first.len() - back..]).map(String::as_str).collect();
        let contrast = Contrast { own, stem };
        Some(if contrast.pairing().is_some() { contrast } else { contrast.of_affixes() })
    }

    /// Whether two names have a word in common that says something.
    pub fn share_a_noun(&self, [first, second]: [usize; 2]) -> bool {
        let is_noun = |word: &&String| !listed(KEYS, word) && !listed(GENERIC, word);
        self.words(first).iter().filter(is_noun).any(|word| self.words(second).contains(word))
    }

    /// Whether the name is that of a property. A compound is named for its last word, so `user_rating` is one.
    pub fn is_attribute(&self, column: usize) -> bool {
        self.has(column, ATTRIBUTES) && (!self.has(column, THINGS) || self.ends_in(column, ATTRIBUTES))
    }

    /// Whether the name is that of a key of some kind of thing, as `shop_id` is.
    pub fn is_key(&self, column: usize) -> bool {
        let is_glued = self.words(column).last().is_some_and(|word| word.len() > 4 && word.ends_with("id"));
        (self.has(column, "id") || self.ends_in(column, KEYS) || is_glued) && !self.is_attribute(column)
    }

    /// Whether the name is that of something that could be a vertex, as `user` and `shop_id` are.
    pub fn is_thing(&self, column: usize) -> bool {
        self.is_known_thing(column) || self.is_key(column) && !self.is_index(column)
    }

    pub fn is_known_thing(&self, column: usize) -> bool {
        self.ends_in(column, THINGS)
            || self.has(column, THINGS) && self.is_familiar(column) && !self.is_attribute(column)
    }

    pub fn are_things(&self, pair: [usize; 2]) -> bool {
        pair.iter().all(|&column| self.is_thing(column))
    }

    /// Whether the name is that of a row number, or is left out.
    pub fn is_index(&self, column: usize) -> bool {
        let is_of_rows =
            |word: &String| listed(KEYS, word) || listed("unnamed level edge edgeid eid row rowid 0", word);
        column < self.len() && self.words(column).iter().all(is_of_rows) && self.get(column) != b"0"
    }

    /// The column of the relation, if the first three are like `head, relation, tail` in some order.
    pub fn relation(&self) -> Option<usize> {
        let is_relation = |&(column, [first, second]): &(usize, [usize; 2])| {
            let are_paired = self.pairing([first, second]).or(self.pairing([second, first])).is_some();
            (self.is_attribute(column) || self.has(column, "r p pred property edge metaedge label"))
                && (are_paired || column == 1 && self.is_familiar(first) && self.is_familiar(second))
        };
        [(1, [0, 2]), (0, [1, 2]), (2, [0, 1])].into_iter().find(is_relation).map(|(column, _)| column)
    }

    /// Whether the name of `column` is one that people give to columns.
    pub fn is_familiar(&self, column: usize) -> bool {
        let known =
            |word: &String| word.len() > 1 && [GENERIC, THINGS, ATTRIBUTES].iter().any(|list| listed(list, word));
        !self.words(column).is_empty() && self.words(column).iter().all(known)
    }

    /// Whether each name has a noun that the other lacks, and they share none, as in `userId` and `movieId`.
    pub fn are_of_two_sorts(&self, ends: [usize; 2]) -> bool {
        let marks_an_end = |word: &str| {
            DIRECTIONS.iter().any(|(tails, heads)| listed(tails, word) || listed(heads, word))
                || ORDERS.split([' ', '/']).any(|mark| mark == word)
        };
        let is_noun = |word: &String| {
            word.len() > 1 && !marks_an_end(word) && ![KEYS, GENERIC, "friend"].iter().any(|list| listed(list, word))
        };
        let is_one_sort = self.contrast(ends).is_some_and(|contrast| contrast.has_noun()) || self.share_a_noun(ends);
        !is_one_sort && ends.iter().all(|&column| self.words(column).iter().any(is_noun))
    }

    pub fn has(&self, column: usize, list: &str) -> bool {
        self.words(column).iter().any(|word| listed(list, word))
    }

    fn pairing(&self, ends: [usize; 2]) -> Option<Pairing> {
        // Neo4j may add an id space to each, as in `:START_ID(Person)`.
        let marked = |end: usize, mark: &str| {
            self.words(ends[end]).windows(2).any(|pair| pair == [mark, "id"])
                || self.get(ends[end]).strip_prefix(b"_") == Some(mark.as_bytes())
        };
        if marked(0, "start") && marked(1, "end") { Some(Pairing::Plain) } else { self.contrast(ends)?.pairing() }
    }

    /// Passes over a mark at the end, as in `gene_b`.
    fn ends_in(&self, column: usize, list: &str) -> bool {
        let words = self.words(column);
        words.iter().rfind(|word| word.len() > 1).or(words.last()).is_some_and(|word| listed(list, word))
    }

    fn words(&self, column: usize) -> &[String] {
        self.words.get(column).map_or(&[], |words| words)
    }
}

impl Columns {
    pub(crate) fn has_name(&self) -> bool {
        self.0.iter().flat_map(|end| end.split('+')).any(|column| whole(column.trim().as_bytes()).is_none())
    }

    pub(crate) fn are_named_in(&self, names: &Names) -> bool {
        self.has_name() && self.resolve(Some(names)).is_ok()
    }

    /// The positions from 0 of the columns of each end. A number is always a position.
    pub(crate) fn resolve(&self, names: Option<&Names>) -> Result<[Vec<usize>; 2], String> {
        let position = |column: &str| match (whole(column.as_bytes()), names) {
            (Some(position), _) => Ok((position as usize).saturating_sub(1)),
            (None, None) => {
                Err(format!("no header names a column \"{column}\"; give --columns by position, as in 1,2"))
            }
            (None, Some(names)) => names.position(column).ok_or_else(|| {
                let known: Vec<String> = names.raw.iter().take(NAMES_SHOWN).map(|name| excerpt(name)).collect();
                format!("no column is named \"{column}\"; --columns takes a position or one of: {}", known.join(", "))
            }),
        };
        let parts = |end: &str| end.split('+').map(|column| position(column.trim())).collect::<Result<Vec<_>, _>>();
        let end = |end: &str| position(end).map(|whole| vec![whole]).or_else(|_| parts(end));
        match [end(&self.0[0])?, end(&self.0[1])?] {
            [tail, head] if tail == head => Err("--columns names the same column twice".into()),
            ends => Ok(ends),
        }
    }
}
