//! Labels that must stay apart or come together, and what documents say about their edges.

use super::{holds, holds_with_note, read, read_parts, refused, shown};
#[cfg(feature = "xlsx")]
use crate::input::harness::workbook;
use crate::input::harness::zipped;

#[test]
fn numbers_that_are_respelt_are_told_of() {
    holds_with_note("g", "007 1\n7 2\n", "7>1; 7>2", "\"007\" and \"7\" were read as one vertex; --labels text");
    holds_with_note("g", "02134 10001\n", "2134>10001", "leading zeros were dropped");
    holds_with_note("g.adjlist", "1 2.0 3\n2 3\n", "1>2; 1>3; 2>3", "--labels text");
    holds("g --bipartite", "1 1.0\n2 2.0\n", "1>1; 2>2");
    let (_, padded) = read("g --bipartite", "staffID,areaID\n1,06897\n2,19713\n").unwrap();
    assert!(padded[0].notes.is_empty() && padded[0].respelt == Some(["06897".into(), "6897".into()]));
    for first in ["1 2\n", "a b\n", "1.0 2.0\n"] {
        let notes = read("g", first.repeat(2000) + "3 04\n" + &first.repeat(50)).unwrap().1.remove(0).notes;
        assert!(notes[0].starts_with("line 2001 ") && notes[0].contains("--labels text"), "{notes:?}");
    }
}

#[test]
fn typed_text_is_taken_exactly() {
    let edge = r#"{"source": "007", "target": "7"}"#;
    holds("g", edge, "007>7");
    holds("g --labels auto", edge, "7>7");
    holds("g", r#"{"source": -3.0, "target": 1e+2}"#, "-3>100");
    let document = format!(r#"{{"links": [{}], "nodes": [{{"id": "007"}}]}}"#, [edge; 1500].join(","));
    assert_eq!(read("g", document).unwrap().0.edges[1499], [b"007".to_vec(), b"7".to_vec()]);
}

#[cfg(feature = "xlsx")]
#[test]
fn cells_of_a_sheet_with_no_value_are_no_vertices() {
    let text = |place: &str, text: &str| format!("<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>");
    let book = |last: &str| {
        let rows = [text("A1", "from") + &text("B1", "to"), text("A2", "007") + &text("B2", "7"), last.into()];
        workbook(&[(
            "s",
            String::from_iter((1..).zip(rows).map(|(at, row)| format!("<row r='{at}'>{row}</row>"))).as_bytes(),
        )])
    };
    let formulas = book("<c r='A3'><f>A2</f><v></v></c><c r='B3'><f>B2</f></c>");
    let error = book("<c r='A3'><v>1</v></c><c r='B3' t='e'><v>#REF!</v></c>");
    refused("g", &formulas, "line 3: column 1 holds a formula with no stored value");
    refused("g", &error, "line 3: column 2 holds the error #REF!");
    [formulas, error].iter().for_each(|book| holds("g --skip-incomplete", book, "007>7"));
    holds("g", book("<c r='A3'><f>1+1</f><v>2</v></c><c r='B3'><v>3</v></c><c r='C3'><f>A3</f></c>"), "007>7; 2>3");
}

#[test]
fn blank_nodes_hold_in_one_file_and_escapes_have_one_form() {
    let triple: &[u8] = b"_:b <p> <x> .\n";
    assert_eq!(shown(&read_parts(&[("a.nt", triple), ("b.nt", triple)], "").unwrap().0), "_:b>x; _:b#2>x");
    for spellings in
        [[r"\t", r"\u0009"], ["\t", r"\t"], [r#"\""#, r"\u0022"], [r"\'", "'"], [r"\uD83D\uDE00", r"\U0001F600"]]
    {
        let triples = spellings.map(|literal| format!("<s> <p> \"{literal}\" .\n")).concat();
        let edges = read("g.nt", triples).unwrap().0.edges;
        assert_eq!(edges[0], edges[1], "{spellings:?}");
    }
}

fn array(values: &[i64]) -> Vec<u8> {
    let header = format!("{{'descr': '<i8', 'fortran_order': False, 'shape': ({},), }}\n", values.len());
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), bytemuck::cast_slice(values)]
        .concat()
}

#[test]
fn a_sparse_matrix_is_found_by_its_prefix_and_its_duplicates_are_summed() {
    let arrays = [("shape", &[2, 2][..]), ("indptr", &[0, 3, 4]), ("indices", &[1, 0, 1, 0]), ("data", &[5, 1, -5, 2])];
    let members =
        ["attr_", "adj_"].map(|prefix| arrays.map(|(name, values)| (format!("{prefix}{name}.npy"), array(values))));
    let file = zipped(members.as_flattened().iter().map(|(name, bytes)| (&name[..], &bytes[..])));
    holds("g --directed", &file, "1>1; 1>2; 1>2; 2>1");
    holds_with_note("g --directed --drop-zeros", &file, "1>1; 2>1", "1 stored entry is zero");
}

#[test]
fn a_direction_counts_wherever_it_is_stated() {
    let edges = [r#"{"source": 1, "target": 2}"#; 1200].join(",");
    for statement in [r#""options": {"type": "undirected"}"#, r#""directed": false"#] {
        for document in
            [format!(r#"{{{statement}, "edges": [{edges}]}}"#), format!(r#"{{"edges": [{edges}], {statement}}}"#)]
        {
            assert!(shown(&read("g --directed", document).unwrap().0).ends_with(&["2>1"; 1200].join("; ")));
        }
    }
    let mixed = r#"{"edges": [{"source": 1, "target": 2, "directed": false}, {"source": 3, "target": 4, "undirected": true},
                              {"source": 5, "target": 6}]}"#;
    holds("g --directed", mixed, "1>2; 2>1; 3>4; 4>3; 5>6");
    holds("g --directed", "graph [ edge [ source 1 target 2 ] directed 1 ]", "1>2");
    holds("g --directed", "graph [ edge [ source 1 target 2 ] edge [ source 3 target 3 ] ]", "1>2; 2>1; 3>3");
}

#[test]
fn long_records_and_long_lines() {
    let record = format!("{{\"text\": [\"{}\"], \"source\": 1, \"target\": 2}}\n", "x".repeat(200_000));
    holds("g", record.repeat(2), "1>2; 1>2");
    let remark = format!("comment \"{}\" ", "] # x ".repeat(3 << 20));
    holds("g", format!("graph [ {remark} edge [ source 1 target \"a b\" ] ]"), "1>a b");
    let elements = r#"{"elements": [{"data": {"id": "z"}}, {"data": {"id": "e", "source": "a", "target": "b"}}]}"#;
    holds("g", elements, "a>b");
}

#[test]
fn leftovers_after_the_rows_of_a_matrix_are_passed_over() {
    let matrix = |rows: &str| format!("title\n3 1 1 0\nPUA 2 2 2 0\n(8I5) (8I5)\n    1    2    3\n{rows}\n");
    holds("g --directed", matrix("    2    1              2"), "1>2; 2>1");
    refused("g --directed", matrix("    2    1    2"), "more numbers");
}

#[test]
fn the_sides_that_nodes_state_put_edges_in_order() {
    let gml = "graph [ node [ id 1 bipartite 1 ] node [ id 2 bipartite 0 ] node [ id 3 bipartite 1 ] edge [ source 1 target 2 ] ]";
    let json = r#"{"directed": false, "nodes": [{"id": 1, "bipartite": 1}, {"id": 2}, {"id": 3, "bipartite": 1}],
                   "links": [{"source": 1, "target": 2}]}"#;
    let graphml = "<graphml><key id='d' for='node' attr.name='bipartite'/><graph><node id='1'><data key='d'>1</data></node>\
                   <node id='3'><data key='d'>1</data></node><edge source='1' target='2'/></graph></graphml>";
    let gexf = "<gexf><graph><attributes><attribute id='0' title='bipartite'/></attributes><nodes>\
                <node id='1'><attvalues><attvalue for='0' value='1'/></attvalues></node>\
                <node id='3'><attvalues><attvalue for='0' value='1'/></attvalues></node></nodes>\
                <edges><edge source='1' target='2'/></edges></graph></gexf>";
    for text in [gml, json, graphml, gexf].into_iter().take(if cfg!(feature = "xml") { 4 } else { 2 }) {
        holds("g --bipartite", text, "2>1");
        assert!(read("g --bipartite", text).unwrap().0.vertices.contains(&(1, b"3".into())), "{text}");
    }
}

#[cfg(feature = "xml")]
#[test]
fn xml_that_says_more_than_is_read() {
    let graph = "<graphml><graph><edge source='1' target='2'/></graph></graphml>";
    for comments in [100, 10_000] {
        holds(
            "g",
            format!("<?xml version='1.0'?>\n{}{graph}", "<!-- a <title> of some length -->\n".repeat(comments)),
            "1>2",
        );
    }
    refused("g", "<graphml><graph><node id='a'><locator href='b'/></node></graph></graphml>", "another document");
    holds_with_note(
        "g",
        "<gexf><graph mode='dynamic'><edge source='1' target='2' end='3'/></graph></gexf>",
        "1>2",
        "over time",
    );
}
