use super::*;
use crate::csr::{Kind, fixture};
use crate::exact;

fn check(graph: &Graph, matching: &str, certificate: &str) -> Result<(u64, u64), String> {
    let verdict = check_answer(graph, ("m", matching.as_bytes()), ("c", certificate.as_bytes()), &Monitor::default());
    verdict.map(|verdict| (verdict.matching, verdict.upper)).map_err(|error| error.to_string())
}

/// A hub 0 with the leaves 1 and 2, and a triangle.
fn hub_and_triangle() -> Graph {
    fixture::graph(Kind::Undirected, &[(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (5, 3)])
}

#[test]
fn bounds_meet_only_for_a_maximum_matching_with_a_true_certificate() {
    let graph = hub_and_triangle();
    assert_eq!(check(&graph, "0\t1\n5\t3\n", "0\n"), Ok((2, 2)));
    assert_eq!(check(&graph, "\u{feff}\"0\"\t1\r\n\r\n5\t3", "0"), Ok((2, 2)));
    assert_eq!(check(&graph, "0\t1\n", "0\n"), Ok((1, 2)));
    assert_eq!(check(&graph, "0\t1\n5\t3\n", ""), Ok((2, 3)));
    assert_eq!(check(&graph, "0\t1\n5\t3\n", "0\n1\n"), Ok((2, 3)));
}

#[test]
fn a_wrong_answer_is_refused_with_its_place() {
    let graph = hub_and_triangle();
    for (matching, certificate, message) in [
        ("0\t1\n2\t0\n", "", r#"m, line 2: "0" is matched twice"#),
        ("4\t4\n", "", r#"m, line 1: "4" is matched twice"#),
        ("1\t2\n", "", r#"m: "1" and "2" are matched, but the graph has no such edge"#),
        ("0\t1\n\n3\t04", "", r#"m, line 3: the graph has no vertex "04""#),
        ("0 1\n", "", "m, line 1: expected two labels with a tab between them"),
        ("0\t1\t2\t3\t4\n", "", "m, line 1: expected two labels with a tab between them"),
        (&"x".repeat(99_999), "", "m, line 1: expected two labels with a tab between them"),
        ("", "0\n0\n", r#"c, line 2: "0" is listed twice"#),
        ("", "0\t1\n", "c, line 1: expected one label"),
    ] {
        assert_eq!(check(&graph, matching, certificate), Err(message.into()));
    }
}

#[test]
fn the_two_sides_have_their_own_labels() {
    let graph = fixture::graph(Kind::Bipartite, &[(1, 1), (2, 1), (3, 1)]);
    assert_eq!(check(&graph, "1\t1\n", "1\t1\n"), Ok((1, 1)));
    assert_eq!(check(&graph, "1\t1\n", "0\t1\n"), Ok((1, 2)));
    assert!(check(&graph, "1\t2\n", "").unwrap_err().ends_with(r#"no vertex "2" on side 1"#));
    assert!(check(&graph, "", "2\t1\n").unwrap_err().contains("expected a side"));
}

#[test]
fn awkward_labels_survive_the_answer_files() {
    let long = [b'"'; 9000];
    let texts: [&[u8]; 10] = [b"", b" ", b"a\tb", b"a\nb", b"\r", b"\"", b"#", b"\xEF\xBB\xBFa", b"\xFF007", &long];
    for (kind, hub) in [Kind::Undirected, Kind::Directed].into_iter().flat_map(|kind| texts.map(|hub| (kind, hub))) {
        let star = [1, 2].map(|leaf| [Label::Text(hub), Label::Number(leaf)]);
        let graph = fixture::open(&fixture::file_bytes(kind, &star, [0; 2])).unwrap();
        let (monitor, mut matching, mut certificate) = (Monitor::default(), Vec::new(), Vec::new());
        let solution = exact::solve(&graph, &Default::default(), Some(1), &|_| false).unwrap();
        solution.write_matching(&graph, &mut matching).unwrap();
        solution.write_certificate(&graph, &mut certificate).unwrap();
        let verdict = check_answer(&graph, ("m", &matching[..]), ("c", &certificate[..]), &monitor).unwrap();
        assert_eq!(verdict, Verdict { matching: 1, upper: 1 });
    }
}
