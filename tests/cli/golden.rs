//! The files in `formats/golden` pin the format.

use std::path::Path;

use crate::support::Scratch;

#[test]
fn golden_files_open_whole_and_are_written_again_byte_for_byte() {
    let golden = Path::new(env!("CARGO_MANIFEST_DIR")).join("formats/golden");
    for (input, flags, vertices, edges) in
        [("v1-undirected.tsv", "", 5, 4), ("v1-bipartite.mtx", "", 9, 5), ("v1-directed.csv", "--directed", 5, 5)]
    {
        let path = golden.join(input).with_extension("csr");
        let graph = mme::Graph::open(&path).unwrap();
        graph.verify(&mme::Monitor::default()).unwrap();
        assert_eq!((graph.vertices(), graph.edges()), (vertices, edges), "{input}");

        let scratch = Scratch::new();
        scratch.write(input, std::fs::read(golden.join(input)).unwrap());
        scratch.ok(&format!("mme-convert {input} g.csr {flags}"));
        assert!(scratch.read("g.csr") == std::fs::read(path).unwrap(), "{input}");
    }
}
