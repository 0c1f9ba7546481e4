//! Tables that no list of names foresees, and the three outcomes: sure, a guess, or refused.

use super::evidence::table;
use super::{holds, holds_with_note, read, refused};
use crate::input::Reading;

/// `columns` has a name and a pattern for each, as in `src=u`.
fn named(columns: &str, vertices: u64) -> String {
    let (names, patterns): (Vec<_>, Vec<_>) = columns.split(' ').map(|column| column.split_once('=').unwrap()).unzip();
    names.join("\t") + "\n" + &table(&patterns.join(" "), vertices, vertices)
}

fn reading(flags: &str, text: &str) -> Reading {
    read(&format!("g {flags}"), text).unwrap_or_else(|error| panic!("{}: {error}", &text[..80])).1.remove(0)
}

#[test]
fn plain_tables_are_read_with_no_note() {
    let tables = [
        ("--directed", "O=u D=v Ton=weight", [1, 2]),
        ("--bipartite", "kunde=u artikel=item menge=weight preis=real", [1, 2]),
        ("--bipartite", "orderID=sorted productID=v unitPrice=real quantity=weight", [1, 2]),
        ("--bipartite", "rider=user driver=item score=score", [1, 2]),
        ("--directed", "FleetID=rating at=date riders=rating TariffID=one PUZoneID=u DOZoneID=v", [5, 6]),
        ("--directed", "fleet=rating pulocationid=u dolocationid=v fare=real", [2, 3]),
        ("--directed", "ride_id=hash bike_id=weight boarding_stop_id=u alighting_stop_id=v", [3, 4]),
        ("", "date=date home_team=U away_team=V home_score=rating away_score=rating", [2, 3]),
        ("--bipartite", "review_id=hash user_id=user business_id=item stars=rating", [2, 3]),
        ("--bipartite", "rank=rating score=real candidate_id=u job_id=v", [3, 4]),
        ("--bipartite", "version=one buyer=user seller=item", [2, 3]),
        ("--directed", "bait_symbol=U bait_id=idU prey_symbol=V prey_id=idV evidence=relation", [1, 3]),
        ("--directed", "PAYMENT_NO=key ACCOUNT_NO=u COUNTERPARTY_NO=v start=id end=id", [2, 3]),
        ("--directed", "tf=U target=V confidence=relation", [1, 2]),
        ("--directed", "src_ip=U src_port=weight dst_ip=V dst_port=weight", [1, 3]),
        ("--directed", "tailnum=user origin=relation dest=V", [2, 3]),
        ("--directed", "query=U hit=V qstart=begin qend=finish sstart=weight send=weight", [1, 2]),
        ("--skip-incomplete", "id=id name=hash boss=parent", [1, 3]),
    ];
    for (flags, columns, expected) in tables {
        for vertices in [30, 200] {
            let Reading { columns: found, header, notes, .. } = reading(flags, &named(columns, vertices));
            assert!(found == Some(expected) && header.is_some() && notes.is_empty(), "{columns}: {found:?} {notes:?}");
        }
    }
}

#[test]
fn a_guess_names_its_rival_and_the_flag_that_confirms_it() {
    let tables = [
        ("drug=user target=item source=relation", [1, 2], "--columns 3,2"),
        ("source=relation drug=user target=item", [2, 3], "--columns 1,3"),
        ("worker=user job=item from=begin to=finish", [1, 2], "--columns 3,4"),
        ("user_id=u item_id=item shop_id=v", [1, 2], "--columns 1,3"),
        ("src_0=u src_1=rating dst_0=v dst_1=rating", [1, 3], "--columns 1+2,3+4"),
    ];
    for (columns, [tail, head], rival) in tables {
        let text = named(columns, if columns.starts_with("src") { 9 } else { 200 });
        let Reading { columns: found, notes, is_guess, .. } = reading("--bipartite", &text);
        assert!(found == Some([tail, head]) && is_guess, "{columns}: {found:?} {notes:?}");
        let flag = format!("--columns {tail},{head}");
        assert!(notes.len() == 1 && notes[0].contains(rival) && notes[0].contains(&flag), "{columns}: {notes:?}");
        refused("g --bipartite --strict", &text, rival);
        assert!(!reading(&format!("--bipartite --strict {flag}"), &text).is_guess);
    }
}

#[test]
fn one_odd_cell_makes_no_sure_header() {
    let body = table("U V date", 5000, 0);
    assert!(reading("", &format!("N1\tN2\tpending\n{body}")).header.is_none());
    assert!(reading("", &format!("N5001\tN5002\tmarried\n{}", table("U V relation", 5000, 0))).header.is_none());
    assert!(reading("", &format!("N5001\tN5002\tunknown\n{}", table("U V real", 5000, 0))).is_guess);
    assert!(reading("", "rider,driver,score\nann,bob,1\ncy,di,\ned,flo,NaN\n").header.is_some());
}

#[test]
fn sides_are_doubted_only_where_the_values_give_cause() {
    assert!(reading("", &named("userId=sorted movieId=v", 5000)).notes[0].contains("--bipartite"));
    assert!(!reading("", &named("home_team=u away_team=v", 5000)).is_guess);
    assert!(!reading("", &named("shipper=U consignee=V", 5000)).is_guess);
    holds_with_note("g --bipartite", "a x {}\nx b {}\nb y {}\ny a {}\n", "a>x; b>y; x>b; y>a", "either order");
    holds("g --bipartite", "a b\nb c\nc a\n", "a>b; b>c; c>a");
}

#[test]
fn choices_side_by_side_are_refused_with_a_remedy() {
    let choices = "Who,Wish 1,Wish 2,Wish 3\n1,old elm,oak,yew\n2,oak,yew,old elm\n3,yew,old elm,\n";
    refused("g", choices, "to 4 (\"Wish 3\") seem to list neighbours; pass --format adjlist --header");
    let edges = "1>oak; 1>old elm; 1>yew; 2>oak; 2>old elm; 2>yew; 3>old elm; 3>yew";
    holds("g --bipartite --format adjlist --header", choices, edges);
    assert_eq!(reading("", &named("V1=u V2=v V3=weight", 50)).columns, Some([1, 2]));
}

#[test]
fn several_columns_can_name_a_vertex() {
    holds("g --columns 1+2,3+4", "0,3.0,a,\"b\"\"\"\n", "[0,3]>[\"a\",\"b\\\"\"]");
    holds("g --columns x+y,to --labels auto", "x,y,to\n1,2,3\n", "[1,2]>3");
    holds("g --columns a+b,c --bipartite", r#"{"a": 1, "b": "1", "c": 2}"#, "[1,\"1\"]>2");
    holds("g --columns C++,go --bipartite", "C++,go\n1,2\n", "1>2");
    refused("g --columns 1+3,2", "1,2,3\n4,5,\n", "line 2");
}

#[test]
fn layouts_that_hide_the_table() {
    let goods = "shipper,consignee,goods\nann,bob,\"rope, tarred; twine\"\ncy,di,\"nails; tacks\"\n";
    holds("g --header --columns 1,2", goods, "ann>bob; cy>di");
    holds("g", "\"Source,Target\"\n\"ann,\"\"b,c\"\"\"\n\"cy,di\"\n", "ann>b,c; cy>di");
    refused("g", "\"New York\"\n\"San Jose\"\n", "line 1");
    let roads = "<NUMBER OF NODES> 6\n<END OF METADATA>\n\n~\tinit\tterm\tlength\t;\n".to_owned();
    let rows: String = [3, 1, 4, 1, 5].map(|tail| format!("\t{tail}\t6\t0.5\t;\n")).concat();
    holds_with_note("g", roads + &rows, "1>6; 1>6; 3>6; 4>6; 5>6", "(and 2 more) above the table");
    let grouped = "Details,,,Values\nshipper,consignee,goods,tonnes\n".to_owned()
        + &table("U V relation weight", 30, 0).replace('\t', ",");
    assert_eq!(reading("", &grouped).header, Some(["shipper".into(), "consignee".into()]));
    let counted = "3 2\na 0.5 0.1\nb 0.2 0.3\nc 0.7 0.9\na b\nb c\n";
    refused("g", counted, "pass --skip 4");
    holds("g --skip 4", counted, "a>b; b>c");
    holds(
        "g.adjlist",
        "(0, 0) (1, 0) (0, 1)\n(0, 1) ('a', (1, 2))\n",
        "(0, 0)>(0, 1); (0, 0)>(1, 0); (0, 1)>('a', (1, 2))",
    );
}

#[test]
fn dense_tables_whose_names_nearly_agree() {
    let misspelt = ",a,b,c,d\na,,1,,\nb,1,,,\nc,,,,2\nD.,,,2,\n";
    holds_with_note("g", misspelt, "a>b; b>a; c>d; d>c", "--format matrix");
    holds("g --format matrix", misspelt, "a>b; b>a; c>d; d>c");
    let pivot = "from,b,c,d,e\na,1,0,0,0\nb,0,1,0,0\nc,0,0,1,0\n";
    holds_with_note("g", pivot, "a>b; b>c; c>d", "both a row and a column");
    let costs = ",j,k,l,m\nann,inf,0.0,inf,inf\nbob,3,inf,inf,inf\n";
    holds_with_note("g", costs, "ann>k; bob>j", "infinite");
    holds("g --drop-zeros", costs, "bob>j");
    holds("g --directed", ",a,b\na,0,inf\nb,2,0\n", "b>a");
}

#[test]
fn incomplete_rows_are_skipped_and_counted_on_request() {
    let lines = "{\"from\": 1, \"to\": 2}\n{\"from\": 3}\n{\"from\": null, \"to\": 4}\n{\"from\": 3, \"to\": \"\"}\n";
    for text in ["from,to\n1,2\n3,\n,4\nNA,4\n", "from\tto\n1\t2\n3\n\t4\n3\t\\N\n", lines] {
        refused("g", text, "column 2 (\"to\")");
        refused("g", text, "--skip-incomplete");
        holds("g --skip-incomplete", text, "1>2");
        assert_eq!(reading("--skip-incomplete", text).incomplete_rows, 3);
    }
    holds("g --skip-incomplete --columns 1,2", "1\t2\t5\n\t3\t7\n4\t\t9\n5\t6\t1\n", "1>2; 5>6");
    holds_with_note("g.adjlist --skip-incomplete", "1 2\n", "1>2", "tables only");
}

#[test]
fn an_excerpt_reaches_the_cell_at_fault() {
    let remark = "x".repeat(200);
    refused("g", format!("remark,day,from,to\n{remark},1,ann,bob\n{remark},2,cy,\n"), "found \"…cy,\"");
}
