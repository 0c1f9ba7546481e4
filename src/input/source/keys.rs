//! Folders named `key=value`, in which Hive, Spark and DuckDB keep a column that the files below them lack.

/// The value that stands for null.
const NO_VALUE: &[u8] = b"__HIVE_DEFAULT_PARTITION__";

pub(crate) struct FolderKey {
    pub name: Vec<u8>,
    /// Empty if it is null.
    pub value: Vec<u8>,
}

/// The keys of the folders right above the file at `path`, outermost first.
pub(crate) fn folder_keys(path: &str) -> Vec<FolderKey> {
    let folders = path.rsplit(std::path::is_separator).skip(1).filter(|folder| !folder.is_empty());
    let key = |(name, value): (&str, &str)| {
        let value = Some(unescape(value)).filter(|value| value != NO_VALUE).unwrap_or_default();
        FolderKey { name: unescape(name), value }
    };
    let mut keys: Vec<FolderKey> = folders.map_while(|folder| folder.split_once('=')).map(key).collect();
    keys.reverse();
    keys
}

/// Writers put `%2F` for `/` and the like.
fn unescape(text: &str) -> Vec<u8> {
    percent_encoding::percent_decode_str(text).collect()
}
