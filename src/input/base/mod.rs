//! What every layer above uses: the options, the account of a reading, the way to the sink, and bytes as lines,
//! numbers and words.

pub(crate) mod emitter;
pub(crate) mod fold;
pub(crate) mod job;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod options;
pub(crate) mod reading;
pub(crate) mod spelling;
pub(crate) mod spill;
pub(crate) mod vocabulary;
