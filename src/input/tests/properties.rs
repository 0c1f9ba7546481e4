//! Seeded random inputs, against what was written into them.

use std::path::Path;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::read;
use crate::error::Error;
use crate::input::base::number::label;
use crate::input::base::options::{Labels, ReadOptions};
use crate::input::harness::{collect, fuzz_input};
use crate::label::Label;

const LINE_ENDS: [&str; 3] = ["\n", "\r\n", "\r"];

#[test]
fn numbers_of_every_length_read_as_written() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for separator in [" ", "\t", ",", ", ", "  "] {
        let (mut text, mut edges) = (String::new(), Vec::new());
        for _ in 0..4000 {
            let mut number = || match random.random_range(0..10) {
                0 => u128::from(u64::MAX) - 2 + random.random_range(0..5),
                _ => random.random::<u128>() % 10u128.pow(random.random_range(1..26)),
            };
            let [tail, head] = [number(), number()];
            let zeros = ["", "", "", "00"].choose(&mut random).unwrap();
            let weight = if random.random() { format!("{separator}0.5") } else { String::new() };
            text += &format!("{tail}{separator}{zeros}{head}{weight}{}", LINE_ENDS.choose(&mut random).unwrap());
            edges.push([tail, head].map(|end| end.to_string().into_bytes()));
        }
        edges.sort();
        assert!(read("g", text).unwrap().0.edges == edges, "{separator:?}");
    }
}

#[test]
fn quoted_labels_read_as_written_wherever_chunks_are_cut() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for separator in [",", "\t", ";", " "].repeat(25) {
        let (mut text, mut edges) = (format!("source{separator}target\n").into_bytes(), Vec::new());
        for _ in 0..60 {
            let edge = [(); 2].map(|()| {
                let length = random.random_range(1..6);
                (0..length).map(|_| *b"ab\"\n\r\t ,;#\\\xE9".choose(&mut random).unwrap()).collect::<Vec<u8>>()
            });
            for (end, after) in edge.iter().zip([separator, LINE_ENDS.choose(&mut random).unwrap()]) {
                text.push(b'"');
                text.extend(end.iter().flat_map(|&byte| vec![byte; 1 + usize::from(byte == b'"')]));
                text.extend(format!("\"{after}").bytes());
            }
            edges.push(edge);
        }
        edges.sort();
        let (collected, _) = collect(&[("g", &text)], &ReadOptions::default(), 3, random.random_range(1..200)).unwrap();
        assert_eq!(collected.edges, edges, "{}", text.escape_ascii());
    }
}

#[test]
fn the_first_bad_line_is_named_by_any_number_of_threads() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for workers in (1..=4).cycle().take(40) {
        let first = random.random_range(100..3000);
        let line = |number: u64| if number >= first && (number - first).is_multiple_of(50) { "5" } else { "10 20" };
        let text: String =
            (1..4000).flat_map(|number| [line(number), LINE_ENDS.choose(&mut random).unwrap()]).collect();
        let error = collect(&[("g", text.as_bytes())], &ReadOptions::default(), workers, 256).unwrap_err();
        assert!(matches!(error, Error::Input { line, .. } if line == Some(first)), "{error}, not line {first}");
    }
}

#[test]
fn a_float_is_a_number_exactly_if_it_is_whole() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..20_000 {
        let value = f64::from(random.random_range(-40_000..40_000)) / 4.0;
        for text in [format!("{value:.2}"), format!("{value:.18e}"), format!("{value:+012.3}")] {
            let whole = (value as i64).to_string();
            let expected = if value.fract() == 0.0 { &whole } else { &text };
            assert_eq!(
                label(text.as_bytes(), Labels::Auto, &mut Vec::new()),
                Ok(Label::from_bytes(expected.as_bytes()))
            );
        }
    }
}

/// The quick version of the fuzzer, from the same seeds.
#[test]
fn mangled_inputs_cause_no_panic() {
    let pieces: Vec<&str> =
        "\n|\r|\"|,| |\t|#|%|*|0|1|-|.|e+|::|\\|\0\0\0\0|18446744073709551615|*Matrix\n".split('|').collect();
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let folders =
        ["", "hard", "written"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder));
    let mut seeds: Vec<_> =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path()).collect();
    seeds.sort();
    for seed in seeds.iter().filter_map(|path| std::fs::read(path).ok()).filter(|seed| seed.len() < 600) {
        for _ in 0..80 {
            let mut bytes = seed.clone();
            for _ in 0..random.random_range(1..4) {
                let start = random.random_range(0..=bytes.len());
                let end = bytes.len().min(start + random.random_range(0..3));
                bytes.splice(start..end, pieces.choose(&mut random).unwrap().bytes());
            }
            let options = if random.random() { random.random() } else { [31, 3] };
            fuzz_input(&[&options, &bytes[..]].concat());
        }
    }
}

/// A space after each label changes nothing, but leaves its row to the full parser.
#[test]
fn the_fast_path_for_text_agrees_with_the_full_parser() {
    let odd = [
        "NA",
        "7",
        "007",
        "-3",
        "1.000",
        "1.23457E+11",
        "#x",
        "%x",
        "//x",
        ";",
        "é",
        "a b",
        "a\"b",
        "\"q\"",
        "\"x,y\"",
        "\"\"",
        "id",
        "from",
        "\u{feff}a",
        "a\x01b",
        "Ann",
    ];
    for seed in 0..400 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (separator, name) = [("\t", "tab"), (",", "comma"), (" ", "space")][seed as usize % 3];
        let (end, third) = (LINE_ENDS.choose(&mut random).unwrap(), ["", "0.5"][seed as usize / 3 % 2]);
        let mut rows = vec![["from".to_owned(), "to".to_owned(), third.replace("0.5", "weight")]];
        for _ in 0..300 {
            let mut label = || match random.random_range(0..200) {
                0 => odd.choose(&mut random).unwrap().to_string(),
                number => format!("{}{number}", "ann".repeat(1 + number % 7)),
            };
            rows.push([label(), label(), if random.random_ratio(1, 500) { "extra" } else { third }.into()]);
        }
        let outcome = |padding: &str| {
            let line = |row: &[String; 3]| {
                let fields = row.iter().filter(|field| !field.is_empty()).map(|field| format!("{field}{padding}"));
                Vec::from_iter(fields).join(separator) + end
            };
            let flags = format!(
                "e.txt --columns 1,2 --delimiter {name} --labels {}",
                ["auto", "text", "fold"][seed as usize / 6 % 3]
            );
            let found = read(&flags, String::from_iter(rows.iter().map(line)));
            let found =
                found.map(|(collected, readings)| (collected.edges, readings[0].notes.join("\n").replace(' ', "")));
            found.map_err(|error| error.to_string().replace(' ', ""))
        };
        assert_eq!(outcome(""), outcome(" "), "seed {seed}");
    }
}
