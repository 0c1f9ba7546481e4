//! The choice of endpoint columns in tables of a realistic size, and the checks below their first rows.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{holds, holds_with_note, read, read_parts, refused, shown};

/// 600 rows by a `pattern` with a word for each column; see [`cell`].
pub(super) fn table(pattern: &str, vertices: u64, seed: u64) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut row = |number: u64| {
        let tail = if pattern.contains("sorted") { number / 20 } else { random.random_range(0..vertices) };
        let head = (tail + random.random_range(1..vertices)) % vertices;
        let cells = pattern.split(' ').map(|word| cell(word, number, [tail, head], vertices, &mut random));
        cells.collect::<Vec<_>>().join("\t") + "\n"
    };
    (0..600).map(&mut row).collect()
}

pub(super) fn cell(word: &str, row: u64, [tail, head]: [u64; 2], vertices: u64, random: &mut ChaCha8Rng) -> String {
    let mut below = |limit: u64| random.random_range(0..limit);
    match word {
        "u" | "sorted" => tail.to_string(),
        "v" => head.to_string(),
        "U" => format!("N{tail}"),
        "V" => format!("N{head}"),
        "next" => (row + 2).to_string(),
        "item" => format!("item{}", below(40)),
        "id" => (row + 1).to_string(),
        "key" => (7000 + 3 * row + below(3)).to_string(),
        "epoch" => (1_500_000_000 + 60 * row + below(60)).to_string(),
        "tick" => (20 * (row / 3 + 7)).to_string(),
        "date" => format!("2021-{:02}-{:02}", 1 + below(12), 1 + below(28)),
        "year" => (1990 + row / 30).to_string(),
        "month" => format!("2021-{:02}", 1 + row / 50),
        "code" => format!("e{row}"),
        "clock" => format!("{:02}:{:02}:{:02}", below(24), below(60), below(60)),
        "real" => format!("0.{:04}7", below(10_000)),
        "rating" => (1 + below(5)).to_string(),
        "weight" => below(vertices).to_string(),
        "one" => "1".into(),
        "hash" => format!("{:012x}", below(1 << 48)),
        "user" => format!("u{}", below(vertices)),
        "idU" => (7 * tail + 100).to_string(),
        "idV" => (7 * head + 100).to_string(),
        "begin" => (row * 37 % 200).to_string(),
        "finish" => (row * 37 % 200 + below(30)).to_string(),
        "parent" if row == 0 => String::new(),
        "parent" => (1 + below(row)).to_string(),
        "score" if below(8) == 0 => ["", "NaN"][below(2) as usize].into(),
        "score" => format!("0.{}5", below(100)),
        "relation" => ["part_of", "near", "likes"][below(3) as usize].into(),
        _ => panic!("unknown column {word}"),
    }
}

/// The columns that were read, from 1, and the notes.
fn chosen(command: &str, text: &str) -> ([usize; 2], String) {
    let (_, readings) = read(command, text).unwrap_or_else(|error| panic!("{}: {error}", &text[..80]));
    (readings[0].columns.unwrap(), readings[0].notes.join("\n"))
}

#[test]
fn endpoints_are_found_behind_and_around_other_columns() {
    let patterns = [
        ("epoch u v", [2, 3]),
        ("epoch sorted v rating", [2, 3]),
        ("tick u v", [2, 3]),
        ("date U V", [2, 3]),
        ("clock u v", [2, 3]),
        ("date clock u v real", [3, 4]),
        ("real u v", [2, 3]),
        ("id u v", [2, 3]),
        ("key u v rating", [2, 3]),
        ("id U V", [2, 3]),
        ("id epoch u v", [3, 4]),
        ("U relation V", [1, 3]),
        ("u relation v epoch", [1, 3]),
        ("u rating v", [1, 3]),
        ("relation u v", [2, 3]),
        ("u epoch v", [1, 3]),
    ];
    for (pattern, columns) in patterns {
        for (seed, vertices) in (0..).zip([40, 600, 5000, 1_000_000]) {
            let (found, notes) = chosen("g", &table(pattern, vertices, seed));
            let is_sure = ["epoch u v", "date U V", "real u v", "U relation V", "u epoch v"].contains(&pattern);
            assert!(found == columns && (notes.is_empty() || !is_sure), "{pattern}, {vertices}: {found:?} {notes}");
        }
    }
}

#[test]
fn attributes_never_displace_the_first_two_columns() {
    let quiet = ["u v weight", "u v rating epoch", "u v real", "U V rating", "u v relation", "sorted v epoch"];
    let close = [
        "u item rating",
        "sorted v weight",
        "id next weight",
        "id v rating",
        "U V relation",
        "U item relation",
        "sorted v weight weight",
    ];
    for pattern in quiet.into_iter().chain(close) {
        for (seed, vertices) in (0..).zip([40, 100, 600, 5000, 1_000_000]) {
            let (found, notes) = chosen("g", &table(pattern, vertices, seed));
            assert!(
                found == [1, 2] && (notes.is_empty() || close.contains(&pattern)),
                "{pattern}, {vertices}: {notes}"
            );
        }
    }
    let large_ids: String =
        (0..50u64).map(|row| format!("{} {} 1\n", 1_200_000_000 + row / 5, row * 70_000_001 % 3_000_000_000)).collect();
    assert_eq!(chosen("g", &large_ids).0, [1, 2]);
    // With two sides, few values on one of them are nothing odd.
    assert_eq!(chosen("g --bipartite", &table("u rating weight", 5000, 0)).0, [1, 2]);
}

#[test]
fn a_close_rival_is_named() {
    let (columns, notes) = chosen("g", &table("id sorted v", 5000, 0));
    assert!(columns == [1, 2] && notes.contains("--columns 2,3"), "{notes}");
    assert!(chosen("g", "101,1,2\n102,3,4\n103,5,6\n").1.contains("--columns 2,3"));
    assert!(chosen("g", "10 0 45\n31 1 77\n98 0 64\n").1.contains("--columns 1,3"));
    assert!(chosen("g", "0 1 2 3\n4 5 6 7\n").1.contains("one edge on each line"));
    assert!(chosen("g", "2 4\n1 2 3\n3 4\n").1.contains("differ in length"));
    assert!(chosen("g", ",bee,fly,moth\nrose,1,4,2\nlily,7,3,1\n").1.contains("--format matrix"));
    assert!(chosen("g", &table("date U", 50, 0)).1.contains("dates"));
}

#[test]
fn tables_with_no_endpoints_are_refused_with_their_columns() {
    for pattern in ["real real real", "date real", "U real real"] {
        refused("g", table(pattern, 5000, 0), "no two columns stand out");
    }
    let places = "lat,lon,people\n".to_owned() + &table("real real weight", 5000, 0).replace('\t', ",");
    refused("g", &places, "1 (\"lat\") with fractions such as \"0.");
    assert_eq!(chosen("g --columns 1,2", &places).0, [1, 2]);
    holds("papers", "0704.0001 0801.1234 1\n0704.0002 0902.4321 1\n", "0704.0001>0801.1234; 0704.0002>0902.4321");
}

#[test]
fn names_and_values_are_weighed_together() {
    let headers = [
        ("id friend_id since", "id v rating", [1, 2]),
        ("id user_id friend_id", "id u v", [2, 3]),
        ("order_id shop_id good_id", "id u item", [2, 3]),
        ("when who whom", "epoch U V", [2, 3]),
        ("head relation tail", "U relation V", [1, 3]),
        ("relation head tail", "relation U V", [2, 3]),
        ("h r t", "U relation V", [1, 3]),
        ("wer wen x y", "U V real real", [1, 2]),
        ("worker job from to", "U item date date", [1, 2]),
        ("#time i j", "rating u v", [2, 3]),
    ];
    for (header, pattern, columns) in headers {
        let text = header.replace(' ', "\t") + "\n" + &table(pattern, 600, 1);
        assert_eq!((chosen("g", &text).0, read("g", &text).unwrap().0.edges.len()), (columns, 600), "{header}");
    }
}

#[test]
fn a_small_part_is_read_like_the_first() {
    let first = table("id u v", 600, 0);
    let (_, readings) = read_parts(&[("a", first.as_bytes()), ("b", b"601\t5\t6\n")], "").unwrap();
    assert_eq!(readings[1].first_edge, Some(["5".into(), "6".into()]));
}

#[test]
fn a_folder_key_is_an_endpoint_if_named_or_needed() {
    holds("t/src=a%2Fb/part-0.csv", "dst,year\n2,2020\n3,2020\n", "a/b>2; a/b>3");
    holds("t/day=9/to=7/part-0.csv", "from\nann\nbob\n", "ann>7; bob>7");
    holds("t/source=web/part-0.csv", "from,to\n1,2\n", "1>2");
    holds("t/k=7/part-0.csv --columns k,b --bipartite", "a,b\n1,2\n", "7>2");
    holds_with_note("t/user=7/part-0.csv --bipartite", "item,rating\n1,5\n2,4\n", "7>1; 7>2", "folder key \"user\"");
    refused("t/src=__HIVE_DEFAULT_PARTITION__/part-0.csv", "dst\n2\n", "line 2");
}

#[test]
fn faults_far_below_the_first_rows_are_reported() {
    let below = |start: &str, row: &str, odd: &str| format!("{start}{}{odd}{}", row.repeat(40_000), row.repeat(20));
    let notes = |text: String| read("g", text).unwrap().1[0].notes.join("\n");
    refused("g", below("from,to\n", "ann,bob\n", "\nid,name\n"), "line 40003: a second table");
    refused("g", below("", "1\t2\n", "\nnode\ttype\n"), "line 40002: a second table");
    assert!(notes(below("from,to\n", "ann,bob\n", "Id,Label\n")).contains("second table"));
    assert!(notes(below("from,to\n", "ann,bob\n", ",\nwer,was\n")).contains("second table"));
    for (row, odd) in
        [("1 2\n", "3 4 5 6\n"), ("1 2 0.5 77\n", "3  4 5\n"), ("1,2,9\n", "3,4\n"), ("1\t2\t9\n", "1\t2\t93\t4\t9\n")]
    {
        assert!(notes(below("", row, odd)).contains("line 40001 "), "{odd}");
        assert_eq!(notes(below("", row, &row.replace('\n', " \r\n"))), "");
    }
    assert!(
        notes(below("", "1,2,ok\n", "3,4,\"so\n5,6,ok\n7,8,12\"\n"))
            .contains("line 40001 (\"3,4,\"so\") opens a quote")
    );
    let (collected, _) = read("g", below("", "1\t2\tok\n", "3\t4\t\"so\n5\t6\tok\n7\t8\t12\"\n")).unwrap();
    assert!(shown(&collected).ends_with("3>4; 5>6; 7>8"));
}

#[test]
fn dense_tables() {
    holds("g", ";a;b;c\na;0;1;0\nb;1;0;2\nc;0;2;0\n", "a>b; b>a; b>c; c>b");
    holds("g --directed", "\"b\" \"a\"\n\"a\" 1 NA\n\"b\" 0 0\n", "a>b");
    holds_with_note("g", "Who,a,b\na,,1\nb,,\n", "a>b", "--directed");
    holds_with_note("g", "0 5 2\n5 0 0\n2 0 0\n", "1>2; 1>3; 2>1; 3>1", "adjacency matrix");
    holds("g", "x,y,z\n0,1,0\n1,0,0\n0,0,0\n", "x>y; y>x");
    holds_with_note("g", ",bee,fly\nrose,1,0\nlily,0,3\niris,0,0\n", "lily>fly; rose>bee", "incidence matrix");
    holds("pandas", "0,1,2\n0,1,0\n1,0,0\n0,0,0\n", "0>1; 1>0");
    holds_with_note("g --directed", "3\n0 2.5 0\n0 0 1.5\n0 0 0\n", "1>2; 2>3", "adjacency matrix");
    holds("g", ",a,b,\na,0,1,\nb,1,0,\n", "a>b; b>a");
    refused("g", ",a,b,c,d\na,0,1,0,0\nb,1,0,#REF!,0\nc,0,0,0,0\nd,0,0,0,0\n", "line 3: expected a number");
    let (wide, _) = read("g --format matrix", "1 2 0\n0 0 4\n").unwrap();
    assert_eq!((wide.declared, shown(&wide)), ([2, 3], "1>1; 1>2; 2>3".into()));
    let row = "0 ".repeat(399) + "1\n";
    assert_eq!(read("g", row.repeat(400)).unwrap().0.edges.len(), 400);
    refused("g", row.repeat(399), "400 columns but 399 rows");
    refused("g", row.repeat(399) + "0 1\n", "line 400: expected 400 cells");
    holds("g --columns 1,2", "0,1,1\n1,0,0\n1,0,0\n", "0>1; 1>0; 1>0");
}

#[test]
fn names_of_ends_lose_to_two_things_only_if_they_hold_a_period() {
    let rows = |ends: fn(u64) -> [u64; 2]| {
        (0..300)
            .map(|row| format!("{},{},{},{}\n", row * 7 % 211, row * 13 % 199, ends(row)[0], ends(row)[1]))
            .collect::<String>()
    };
    for (body, expected) in
        [(rows(|row| [6 + row % 4, 12 + row % 7]), [1, 2]), (rows(|row| [row % 9, row % 7]), [3, 4])]
    {
        let (columns, notes) = chosen("g", &format!("employee,task,from,to\n{body}"));
        assert!(columns == expected && notes.contains("--columns"), "{columns:?} {notes}");
    }
}

#[test]
fn years_months_and_codes_may_come_first() {
    for pattern in ["year u v", "month u v", "code u v"] {
        assert_eq!(chosen("g", &table(pattern, 600, 1)).0, [2, 3], "{pattern}");
    }
    assert_eq!(chosen("g", &table("code v rating", 600, 1)).0, [1, 2]);
}

#[test]
fn codes_with_a_point_can_be_endpoints() {
    let rows = |row: fn(u64) -> String| (0..200).map(row).collect::<String>();
    assert_eq!(
        chosen("g", &rows(|row| format!("2209.{:05}\t2211.{:05}\n", 7 * row + 1, 11 * row % 170 + 1))).0,
        [1, 2]
    );
    let visits = rows(|row| format!("{},{}.{},{}\n", row * 37 % 151, 100 + row * 11 % 97, 1 + row % 9, 1 + row % 7));
    assert_eq!(chosen("g --bipartite", &format!("patient,diagnosis,visits\n{visits}")).0, [1, 2]);
}

#[test]
fn dense_tables_with_numbers_for_names() {
    holds("g", "user,11,12,13,14,15\n7,,4.0,,,\n8,,,,,2.5\n9,1,,,,\n", "7>12; 8>15; 9>11");
    let rows = ["0,1,0,0,0", "1,0,0,0,0", "0,0,0,0,0", "0,0,0,0,1", "0,0,0,1,0"];
    let named: String = (1..).zip(rows).map(|(name, row)| format!("{name},{row}\n")).collect();
    for text in [
        format!("id,1,2,3,4,5\n{named}"),
        format!(",V1,V2,V3,V4,V5\n{named}"),
        format!("1,2,3,4,5\n{}\n", rows.join("\n")),
    ] {
        holds("g", text, "1>2; 2>1; 4>5; 5>4");
    }
}

#[test]
fn what_is_no_table_of_edges_is_not_read_as_one() {
    refused("g", r#"{"status": "ok", "count": 1, "data": [{"source": 1, "target": 2}]}"#, "one object");
    refused("g", r#"{"0": {"source": 1, "target": 2}, "1": {"source": 3, "target": 4}}"#, "one object");
    refused(
        "g",
        "{\"id\": 0, \"friends\": [1], \"age\": 43}\n{\"id\": 1, \"friends\": [0], \"age\": 25}\n",
        "lists of neighbours",
    );
    holds_with_note("g", "# edges\n1 2\n\n# nodes\n1 5\n", "1>2; 1>5", "second table");
    holds("g.sif", "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\nann\tbinds\tbob\tdb\n", "ann>bob");
}

#[test]
fn a_removal_counts_however_late_it_comes() {
    let rows: String = (1..1500).map(|row| format!("{row} {} 1 {row}\n", row + 1)).collect();
    for (last, edges) in [("", 1499), ("7 8 -1 2000\n", 1498)] {
        assert_eq!(read("out.g", format!("% sym unweighted\n{rows}{last}")).unwrap().0.edges.len(), edges);
    }
}
