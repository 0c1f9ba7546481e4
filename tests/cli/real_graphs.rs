//! The estimators on the public graphs, whose maximum matchings are on record.

use crate::shared_data::rows;
use crate::support::Scratch;

#[test]
fn estimates_bracket_the_recorded_answers() {
    for row in rows("graphs") {
        let scratch = Scratch::new();
        assert!(row.convert(&scratch).status.success());
        let truth = row.mu.unwrap() as f64;
        let methods = [("auto", 0.98, 1.02), ("mrt", 0.70, 2.0), ("greedy", 0.5, 2.0), ("two-pass", 41.0 / 70.0, 2.0)];
        for ((method, least, most), model) in
            methods.into_iter().flat_map(|method| [(method, "list"), (method, "matrix")])
        {
            let report = scratch.json(&format!("mme-run g.csr --method {method} --model {model}"));
            let [lower, upper] = ["estimate", "upper"].map(|field| report[field].as_f64().unwrap() / truth);
            assert!((least..=1.0).contains(&lower) && (1.0..=most).contains(&upper), "{row:?}: {report}");
        }
    }
}
