use serde_json::Value;

use crate::command::{error, trace};
use crate::shared_data;

fn live_cells(line: &Value) -> Vec<(usize, usize)> {
    let rows: Vec<Vec<u8>> = serde_json::from_value(line["cells"].clone()).unwrap();
    (0..rows.len())
        .flat_map(|y| (0..rows.len()).map(move |x| (x, y)))
        .filter(|&(x, y)| rows[y][x] == 1)
        .collect()
}

#[test]
#[ignore = "needs ../shared/data"]
fn each_public_pattern_loads_centred_and_lives_as_it_should_or_is_refused_for_its_size() {
    let folder = shared_data("life");
    let path = |name: &str| folder.join(name).to_str().unwrap().to_owned();
    let run = |name: &str| {
        let lines = trace(&[
            "--generations=5",
            "--set=l1.life.size=64",
            "--set=l1.revive=off",
            "--pattern",
            &path(name),
        ]);
        lines.iter().map(live_cells).collect::<Vec<_>>()
    };
    for (name, population, period) in
        [("pulsar.cells", 48, 3), ("pinwheel.cells", 35, 4), ("phoenix.cells", 12, 2)]
    {
        let generations = run(name);
        assert_eq!(generations[0].len(), population, "{name}");
        assert_eq!(
            generations[1..].iter().position(|cells| *cells == generations[0]),
            Some(period - 1),
            "{name}"
        );
        let xs = || generations[0].iter().map(|&(x, _)| x);
        assert!((62..=63).contains(&(xs().min().unwrap() + xs().max().unwrap())), "{name}");
    }
    assert_eq!([run("puffer_train.cells")[0].len(), run("test_1_06.life")[0].len()], [22, 3]);
    // Its rule gives birth beside any one cell, where Conway's would not.
    let seeds = run("glider_1_05.life");
    assert!(seeds[1].len() > seeds[0].len() + 5);

    for name in ["sirrobin.rle", "sirrobin.cells"] {
        assert!(
            error(&["trace", "--generations=1", "--pattern", &path(name)])
                .contains("31 x 79 cells, and the largest grid is 64 x 64")
        );
    }
}
