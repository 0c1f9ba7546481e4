//! Edge lists.

use super::{holds, holds_with_note, read, read_parts, refused, shown};
use crate::csr::layout::Kind;

const NUMBERS: &str = "1>2; 3>4";
const NAMES: &str = "ann>bob; cy>di";

#[test]
fn any_usual_separator() {
    for separator in [" ", "\t", ",", ";", "|", "::", ":", ", ", " ; ", "   ", "\t\t", " \t", "\x01", " -> ", " -- "] {
        holds("g", format!("1{separator}2\n3{separator}4\n"), NUMBERS);
        holds("g", format!("ann{separator}bob\ncy{separator}di\n"), NAMES);
    }
    holds("g", "1\t2\n3 4\n", NUMBERS);
    holds("g", "1 2\t0.5\n3 4\t0.7\n", NUMBERS);
    holds("g", "1 000\t2 000\n3 000\t4\n", "1 000>2 000; 3 000>4");
    holds("g", "1,234,567\t8\n", "1,234,567>8");
    holds("g", "1 234\t5\n6 789\t5\n", "1>234; 6>789");
    holds("g", "1 2 0,5\n3 4 0,7\n", NUMBERS);
    holds("g", "sep=^\r\nann^bob\r\ncy^di\r\n", NAMES);
    holds("g --delimiter ~~", "a~b~~c\n", "a~b>c");
}

#[test]
fn separators_inside_labels_and_attributes() {
    holds("g", "New York,San Jose\nNew Haven,San Juan\n", "New Haven>San Juan; New York>San Jose");
    holds("g", "Lee, A\tKim, B\n", "Lee, A>Kim, B");
    holds("g", "std::fs std::io\na::b c::d\n", "a::b>c::d; std::fs>std::io");
    holds("g", "sp|P1|X sp|P2|Y\n", "sp|P1|X>sp|P2|Y");
    holds("g", "http://a.org http://b.org\nGO:1 GO:2\n", "GO:1>GO:2; http://a.org>http://b.org");
    holds("g", "ann bob {'w': 1, 'c': \"it's\"}\ncy di {'w': 2, 'c': 'x'}\n", NAMES);
    holds("g", "1,2,a;b\n3,4,c;d\n", NUMBERS);
    holds("g", "source,target,when\nann,bob,<[1];[2]>\ncy,di,<[3];[4]>\n", NAMES);
}

#[test]
fn line_ends_padding_and_empty_rows() {
    for end in ["\n", "\r\n", "\r", "\r\r\n", " \n", "\n\n", "\n  \n", ",\n", "\n,,\n", "\n\"\",\"\"\n"] {
        holds("g", format!("1,2{end}3,4{end}"), NUMBERS);
    }
    holds("g", "  1   2 \r\n\t3\t4\r\x1A", NUMBERS);
    holds("g", "from , to\n ann , \"bob\" \ncy,di", NAMES);
    holds("g", ",1,2\n,3,4\n", NUMBERS);
    holds("g", "```text\n1 2\n3 4\n```\n", NUMBERS);
    holds("g", "| source | target |\n|---|:--|\n| ann | bob |\n| cy | di |\n", NAMES);
}

#[test]
fn comments() {
    holds("g", "# a\n% b\n// c, d\n1 2 # e\n  # f\n3 4 % g\n", NUMBERS);
    holds("g", "1,2 # e\n#5,6\n3,4\n", NUMBERS);
    holds("g", "ann bob # x, y\ncy di # z, w\n", NAMES);
    holds("g", "source,target\n#go,#rust\n# remark\nann,#go\n", "#go>#rust; ann>#go");
    holds_with_note("g", "ann,bob\n#go,bob\ncy,di\n", NAMES, "line 2 (\"#go,bob\") was skipped as a comment");
    holds("g", "# c\n".repeat(100_000) + "1,2\n3,4\n", NUMBERS);
    holds_with_note("g", "# c\n#go,bob\nann,bob\ncy,di\n", NAMES, "line 2 (\"#go,bob\") was skipped");
    holds_with_note("g", "from,to\r\n#REF!,2\r\n1,2\r\n3,4\r\n", NUMBERS, "line 2 (\"#REF!,2\") was skipped");
    holds("g", "#my graph\nann bob\ncy di\n", NAMES);
    refused("g", "1 2\n3 #4\n", "line 2");
}

#[test]
fn quotes() {
    holds("g", "\"a,b\",\"c \"\"d\"\"\"\n\"e\",\"f\"\n", "a,b>c \"d\"; e>f");
    holds("g", "\"New York\" \"San Jose\"\n", "New York>San Jose");
    holds("g", "\"say \\\"hi\\\"\",\"c:\\\"\n", "say \"hi\">c:\\");
    holds("g", "\"Weird Al\" Y\t12\" single\n\"open\tb\n", "\"Weird Al\" Y>12\" single; \"open>b");
    holds("g", "from,to,remark\n1,2,\"two\n5,6\nlines\"\n3,4,\n", NUMBERS);
    holds_with_note("g", "from,to\n\"a\nb\",c\n", "a\nb>c", "line break");
    refused("g", "from,to\na,b\nc,\"d\ne,f\n", "line 3: a quote is never closed");
    refused("g", "from,to\n\"a\nb\",c\nd\n", "line 4");
}

#[test]
fn headers_are_known_by_their_names() {
    let headers = "source,target SOURCE,TARGET From,To src,dst node_1,node_2 id1,id2 u,v FromNodeId,ToNodeId \
                   protein1,protein2 Gene_A,Gene_B :START_ID,:END_ID source_id,target_id V1,V2";
    for header in headers.split_whitespace() {
        holds("g", format!("{header}\n1,2\n3,4\n"), NUMBERS);
        holds("g", format!("{header}\nann,bob\ncy,di\n"), NAMES);
    }
    holds("g --bipartite", "user_id,item_id\nuser_1,item_1\n", "user_1>item_1");
    holds("g", "quelle,ziel\n1,2\n3,4\n", NUMBERS);
    holds_with_note("g", "wer,wen,wie\nann,bob,1\ncy,di,2\n", NAMES, "--no-header");
    holds_with_note("g", "From Node To Node\n1 2\n3 4\n", NUMBERS, "skipped");
}

#[test]
fn a_first_edge_is_not_taken_for_a_header() {
    holds("g", "a b\nc d\n", "a>b; c>d");
    holds("g", "u v\nv w\n", "u>v; v>w");
    holds("g", "a b\n", "a>b");
    holds("g", "node1 node2\nnode3 node4\n", "node1>node2; node3>node4");
    holds("g", "user1,item1\nuser2,item2\n", "user1>item1; user2>item2");
    holds("g", "a b\n\na c 1\nb c 1\n", "a>b; a>c; b>c");
    holds("g", "source a\na sink\n", "a>sink; source>a");
    holds("g", "a b\nsource sink\nc d\n", "a>b; c>d; source>sink");
    holds("g", "ann,bob,NA\ncy,di,2\n", NAMES);
    holds("g", "x 1\n2 3\n", "2>3; x>1");
    holds("g", "a b\nc d\n1 2\n", "1>2; a>b; c>d");
    holds("g --no-header", "from to\nto be\n", "from>to; to>be");
    holds("g --header --bipartite", "wer,wen\nann,bob\ncy,di\n", NAMES);
    let unknown = "wer,wen\na,b\nb,c\nc,d\nd,e\ne,a\n";
    holds_with_note("g", unknown, "a>b; b>c; c>d; d>e; e>a; wer>wen", "pass --header");
}

#[test]
fn a_first_row_that_stands_out_gets_a_note() {
    holds_with_note("g", "wer,wen\nann,bob\nbob,cy\n", "ann>bob; bob>cy; wer>wen", "pass --header");
    holds_with_note(
        "g",
        "wer,wen\nAl,Bo\nCy,Di\nEd,Flo\nGil,Hal\nIo,Jo\n",
        "Al>Bo; Cy>Di; Ed>Flo; Gil>Hal; Io>Jo",
        "--no-header",
    );
    holds_with_note("pandas", "0,1\nann,bob\ncy,di\n", NAMES, "--no-header");
    holds_with_note("pandas", "0,1\n5,6\n1,5\n", "0>1; 1>5; 5>6", "pass --header");
    holds_with_note("pandas", "0,1\n0,1\n0,2\n", "0>1; 0>1; 0>2", "pass --header");
    holds_with_note("pandas", "0,1,2\n1,2,0.5\n", "0>1; 1>2", "pass --header");
    holds("g", "0,1\n0,2\n", "0>1; 0>2");
    holds_with_note("pandas", "0,1\n1.0,2.0\n3.0,4.0\n", NUMBERS, "taken for a header");
    for (header, row) in [("0,1\n", "31,42\n"), ("0\t1\t2\n", "1\t2\t0.5\n")] {
        assert_eq!(read("pandas", header.to_owned() + &row.repeat(5)).unwrap().0.edges.len(), 5);
    }
}

#[test]
fn titles_above_the_table() {
    for title in ["My network\n\n", "Edges, as of May\n", "Report,,\n,,\n", "Exported,today\nBy,me\n\n", "Ends,,Data\n"]
    {
        holds_with_note("g", format!("{title}source,target,weight\nann,bob,1\ncy,di,2\n"), NAMES, "above the table");
    }
    holds_with_note("g", "A small graph\n1 2\n3 4\n", NUMBERS, "above the table");
    holds_with_note("g", "4\n2\n1 2\n3 4\n", NUMBERS, "above the table");
    holds("g --skip 2", "any\nthing at all\n1 2\n3 4\n", NUMBERS);
}

#[test]
fn exports_of_data_frames_and_databases() {
    holds("pandas", ",source,target\n0,1,2\n1,3,4\n", NUMBERS);
    holds("pandas", ",source,target\n".to_owned() + &"9,1,2\n".repeat(99), &["1>2"; 99].join("; "));
    holds("pandas --bipartite", "user,item,rating\n", "");
    holds("pandas", ",0,1\n0,1,2\n1,3,4\n", NUMBERS);
    holds("pandas", "Unnamed: 0,a_id,b_id\n0,1,2\n1,3,4\n", NUMBERS);
    holds("pandas --bipartite", "index,author,paper\n7,1,2\n9,3,4\n", NUMBERS);
    holds("numpy", "1.000000000000000000e+00 2.000000000000000000e+00\n3.0e+00 4.0e+00\n", NUMBERS);
    holds("r.csv", "\"\",\"from\",\"to\"\n\"1\",1,2\n\"2\",3,4\n", NUMBERS);
    holds_with_note("r.txt", "\"from\" \"to\"\n\"1\" \"ann\" \"bob\"\n\"5\" \"cy\" \"di\"\n", NAMES, "row names");
    holds_with_note("r.txt", "V1\tV2\n1\t1\t2\n2\t3\t4\n", NUMBERS, "row names");
    let sparse_names = "from\tto\n3\t50\t60\n8\t50\t70\n9\t50\t80\n14\t90\t60\n21\t90\t60\n";
    holds_with_note("r.txt", sparse_names, "50>60; 50>70; 50>80; 90>60; 90>60", "row names");
    holds_with_note("g", "from to\n1 2 9\n3 4 7\n", NUMBERS, "--columns 2,3");
    holds("gephi", "Id,Label,Weight,Target,Source\n0,x,1,2,1\n1,y,1,4,3\n", NUMBERS);
    holds("trips", "start_time,end_time,from_station,to_station\n9,9,1,2\n9,9,3,4\n", NUMBERS);
    holds("string", "#node1\tnode2\tscore\nann\tbob\t0.9\ncy\tdi\t0.8\n", NAMES);
    holds("commented", "# time, source, target\n9,1,2\n9,3,4\n", NUMBERS);
    holds_with_note("apoc", "_id,_labels,_start,_end\n1,:P,,\n,,1,2\n,,3,4\n", NUMBERS, "no endpoints");
    holds("indexed", "0,ann,bob\n1,cy,di\n2,cy,di\n", "ann>bob; cy>di; cy>di");
    holds_with_note("indexed", "0,5,6\n1,5,7\n2,8,9\n", "0>5; 1>5; 2>8", "--columns 2,3");
    holds_with_note("triples", "ann\tknows\tbob\n", "ann>knows", "--columns 1,3");
}

#[test]
fn columns_by_position_and_by_name() {
    holds("g --columns 3,1", "2,x,1\n4,y,3\n", NUMBERS);
    holds("g --columns B,c --bipartite", "a,b,c\nx,ann,bob\ny,cy,di\n", NAMES);
    holds("g --columns p,q --bipartite", "# t p q\n9 1 2\n9 3 4\n", NUMBERS);
    holds("g --columns 2,3", "k,source,target\nx,ann,bob\ny,cy,di\n", NAMES);
    holds("g --columns 3,4", "1,7,source,target\n1,8,ann,bob\n1,9,cy,di\n", NAMES);
    refused("g --columns a,z", "a,b\n1,2\n", "no column is named \"z\"; --columns takes a position or one of: a, b");
    refused("g --columns 1,3", "1,2\n", "line 1: expected labels in columns 1 and 3");
}

#[test]
fn numbers_compare_by_value_and_the_rest_by_bytes() {
    holds("g --labels auto", "007 7.0\n+7 7.\n0.7e1 70E-1\n", "7>7; 7>7; 7>7");
    holds("g --labels auto", "1e+05 -0\n-03.0 018446744073709551616.00\n", "-3>18446744073709551616; 100000>0");
    holds("g", "9007199254740993.0 9007199254740992.0\n", "9007199254740993>9007199254740992");
    holds("g", "12e3 1.50\n1.5 0x10\n", "1.5>0x10; 12e3>1.50");
    holds("g", "1,0;2,00\n3;4,0\n", NUMBERS);
    holds("g --labels text", "007 7.0\n7 +7\n", "007>7.0; 7>+7");
    holds("g --labels fold", "Straße STRASSE\nZOË zoe\u{308}\n007 x²\n", "7>x²; strasse>strasse; zoë>zoë");
    holds("g --labels fold", b"A\xE9 B\n", "A\\xe9>b");
    holds("g", b"Jos\xE9 Jos\xE8\n", "Jos\\xe9>Jos\\xe8");
    let late = "1 2\n".repeat(50_000) + "3 x\n";
    let (collected, readings) = read("g", late).unwrap();
    assert!(shown(&collected).ends_with("1>2; 3>x") && readings[0].notes[0].starts_with("line 50001 "));
}

#[test]
fn ambiguous_readings_get_a_note() {
    holds_with_note("g", "4 2\n1\t2\n3\t4\n", "1>2; 3>4; 4>2", "--skip 1");
    holds_with_note("g", "% c\n4 4 2\n1 2\n3 4\n", "1>2; 3>4; 4>4", "--skip 2");
    holds_with_note("g", "userId,movieId,rating\n1,2,5\n3,4,5\n", NUMBERS, "--bipartite");
    holds_with_note("g", ":START_ID(Person),:END_ID(Movie)\n1,2\n3,4\n", NUMBERS, "--bipartite");
    holds("g --bipartite", "user,item\n1,2\n3,4\n", NUMBERS);
    holds_with_note("g", "Source,Target,Type\n1,2,Directed\n3,4,Directed\n", NUMBERS, "--directed");
    holds_with_note("g", "1,2\n3,4\nNA,4\n", "1>2; 3>4; NA>4", "missing value");
    holds_with_note("g", "1,2\n#N/A,5\n3,4\n", NUMBERS, "line 2");
    holds_with_note("g", "from to\nNew York Rome\n", "New>York", "more fields");
    holds_with_note("g", "id1,id2\n", "id1>id2", "--header");
    holds_with_note("g", "1;2\n3.000;4\n", NUMBERS, "thousands");
    holds("g", "1.000 2.000\n3.000 4.000\n", NUMBERS);
    holds("g", "0.5,1,2\n0.7,3,4\n", NUMBERS);
    holds("g --header", "p,q\n1,2\n3,4\n", NUMBERS);
    holds_with_note("g", "1.23457E+11,2\n", "123457000000>2", "rounded");
    holds_with_note("g", "ann bob\ncy di\nNew York Rome\n", "New>York; ann>bob; cy>di", "line 3");
}

#[test]
fn snap_and_konect_comments() {
    let snap = "# Directed graph: g.txt\n# Nodes: 4 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n3\t4\n";
    holds_with_note("g", snap, NUMBERS, "--directed");
    holds("g --directed", snap, NUMBERS);
    holds_with_note("g --directed", snap.replace("s: 2", "s: 5"), NUMBERS, "may be cut short");
    refused("g", snap.replace("s: 2", "s: 5").trim_end(), "line 5: the comments declare 5 edges");
    holds_with_note("g --directed", "% sym unweighted\n1 2\n3 3\n", "1>2; 2>1; 3>3", "both directions");
    let (two_sided, _) = read("g", "% bip unweighted\n% 2 5 7\n1 1\n2 1\n").unwrap();
    assert_eq!((two_sided.kind, two_sided.declared), (Some(Kind::Bipartite), [5, 7]));
}

#[test]
fn konect_removes_edges_in_dynamic_networks_only() {
    let events = "1 2 +1 5\n5 6 +1 6\n6 5 -1 7\n3 4 +1 9\n3 4 -1 8\n";
    holds_with_note("g", format!("% sym dynamic\n{events}"), NUMBERS, "in 2 of the rows");
    holds_with_note("g --directed", format!("% asym unweighted\n{events}"), "1>2; 3>4; 5>6", "removes");
    holds("g", "% sym signed\n1 2 1\n3 4 -1\n", NUMBERS);
    holds("g --columns 1,2", "% sym dynamic\n1 2 1\n3 4 -1\n", NUMBERS);
    // More edges than one pass holds.
    let rows = |count: u64, sign: i8| (0..count).map(|at| format!("{at} {} {sign}\n", at + 1)).collect::<String>();
    let (left, _) = read("g", format!("% sym dynamic\n{}{}", rows(40_000, 1), rows(39_000, -1))).unwrap();
    assert_eq!(left.edges.len(), 1000);
}

#[test]
fn parts_have_their_own_layout_or_that_of_the_first() {
    let parts: [(&str, &[u8]); 4] =
        [("a", b"w,from,to\n9,1,2\n"), ("b", b""), ("c", b"9,3,4\n"), ("d", b"to\tfrom\n6\t5\nto\tfrom\n8\t7\n")];
    assert_eq!(shown(&read_parts(&parts, "").unwrap().0), "1>2; 3>4; 5>6; 7>8");
    holds("joined", "\u{FEFF}from,to\nann,bob\n\u{FEFF}from,to\ncy,di\n", NAMES);
    let error = read_parts(&[("a", b"1 2\n"), ("b", b"% bip\n1 2\n")], "").unwrap_err();
    assert!(error.to_string().starts_with("b: this part and an earlier one disagree"), "{error}");
}

#[test]
fn faults_name_their_line() {
    refused("g", "1,2\r\n\r\n3,\r\n", "g, line 3: expected labels in columns 1 and 2 (comma-separated), found \"3,\"");
    refused("g", "1\t2\t5\n3\t4\t5\n6\t\t5\n", "line 3");
    refused("g", "ann\nbob\n", "line 1");
    refused("g", "New York,Rome\nSan Jose,Oslo\nNew Haven\n", "line 3");
    refused("g", "10,20,0.5\n".repeat(9) + "10,2", "line 10: the last row is cut short");
    refused("g", "1 2\n".repeat(2000) + "3 4\0\0\0\0\0\n", "line 2001: a run of zero bytes");
    refused("g", format!("a b\nc {}\n", "x".repeat(70_000)), "line 2: a label is longer than the limit of 64 KiB");
}

#[test]
fn tables_that_are_no_edge_list() {
    refused("g", "ash;elm;oak\nelm;yew\noak;ash;yew;ivy\n", "--format adjlist");
    holds_with_note("g", "ash;elm;oak\nfir;yew\nbox;bay;fig;ivy\n", "ash>elm; box>bay; fir>yew", "--format adjlist");
    refused("g", "0 1 2 3 4 5\n", "one edge on each line");
    refused("g", "0 1 2 3 4\n1 2\n2 3 4\n", "--format adjlist");
    refused("g", "0 1 2 3 4 5 6 7 8\n1 2 3 4 5 6 7 8 9\n", "along the rows");
    refused("g", "(1, 2)\n(3, 4)\n", "tuples");
    holds("g --columns 1,2", "1 2 5 5 5\n3 4\n3 4 5\n", "1>2; 3>4; 3>4");
}
