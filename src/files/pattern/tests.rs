use proptest::prelude::*;

use super::*;
use crate::automata::life::patterns::GLIDER;
use crate::testing::seeded;

fn error_of(text: &str) -> String {
    format!("{:#}", warning_of(text, 14).unwrap_err())
}

fn warning_of(text: &str, side: usize) -> Result<Option<String>> {
    let pattern = Pattern::parse(text)?;
    check_room(&pattern.board()?, pattern.rule, side, 1)
}

/// 13 cells wide in this phase, and 15 in the next.
const PULSAR: &str =
    "2b3o3b3o2$o4bobo4bo$o4bobo4bo$o4bobo4bo$2b3o3b3o2$2b3o3b3o$o4bobo4bo$o4bobo4bo$o4bobo4bo2$2b3o3b3o!";

#[test]
fn a_grid_that_changes_a_pattern_gets_a_warning_with_a_size_that_does_not() {
    let warning = warning_of(PULSAR, 14).unwrap().unwrap();
    assert!(warning.contains("14 x 14 grid") && warning.contains("Set l2.life.size to 17"), "{warning}");
    assert_eq!(warning_of(PULSAR, 17).unwrap(), None);
    // A glider crosses the edge and stays a glider. The R-pentomino throws gliders off for ever.
    assert_eq!(warning_of("bo$2bo$3o!", 14).unwrap(), None);
    assert!(warning_of("b2o$2o$bo!", 14).unwrap().unwrap().contains("outgrows every grid"));
}

#[test]
fn a_glider_reads_alike_from_every_format() {
    for text in [
        "#N Glider\n#R -1 -1\nx = 3, y = 3, rule = B3/S23\nbob$2bo$3o!\nwords after the end",
        "\n  X=3,\tY=3, RULE=b3s23:T20,20  \n\nbo$2\nbo$3o\n!",
        "bo$2bo$3o!",
        "!Name: Glider\n!\n\n.O\n..O\nOOO\n\n",
        ".....\n..*..\n...*.\n.***.",
        "#Life 1.05\n#D Two blocks\n#N\n#P -1 -1\n.*\n..*\n\n#P -1 1\n***",
        "#Life 1.05\n#P\n.*\n..*\n***",
        "#LIFE 1.06\n0 -1\n1\t0\n\n-1 1\n0 1\n1 1\n1 1",
    ] {
        let pattern = Pattern::parse(text).unwrap();
        assert_eq!(
            (pattern.board().unwrap(), pattern.rule),
            (Board::from_picture(GLIDER), LifeRule::CONWAY),
            "{text}"
        );
    }
    assert_eq!(Pattern::parse("O\n\nO").unwrap().board().unwrap(), Board::from_picture("O/./O"));
}

#[test]
fn a_rule_is_taken_over_in_each_notation() {
    for text in [
        "x=1,y=1,rule=B36/S23\no!",
        "x=1,y=1,rule=S23/B36\no!",
        "#r 23/36\nx=1,y=1\no!",
        "#Life 1.05\n#R 23/36\n*",
    ] {
        assert_eq!(
            Pattern::parse(text).unwrap().rule,
            LifeRule { birth: 0b100_1000, survival: 0b1100 },
            "{text}"
        );
    }
    for (name, birth, survival) in
        [("B2/S", 0b100, 0), ("B234", 0b1_1100, 0), ("s23", 0, 0b1100), ("/2", 0b100, 0)]
    {
        for text in [format!("x=1,y=1,rule={name}\no!"), format!("#Life 1.05\n#R {name}\n*")] {
            assert_eq!(Pattern::parse(&text).unwrap().rule, LifeRule { birth, survival }, "{text}");
        }
    }
}

#[test]
fn each_fault_is_named() {
    for (text, cause) in [
        ("2o16b2o$2o16b2o!", "20 x 2 cells, and the grid is 14 x 14. Set l2.life.size to 22"),
        ("999999999o!", "999999999 x 1 cells, and the largest grid is 64 x 64"),
        ("#Life 1.06\n-2147483648 0\n2147483647 0", "4294967296 x 1"),
        ("99999999999o!", "a billion"),
        ("x = 3, y = 3\nbob$2bo$", "cut short"),
        ("x = 1, y = 1, rule = 345/2/4\no!", "line 1: the rule \"345/2/4\""),
        ("x = 1, y = 1, rule = B2-a/S12\no!", "not a two-state rule"),
        ("x = 2, y = 1\n2A!", "line 2: 'A'"),
        ("#Life 1.06\n1 two", "line 2"),
        ("Dear diary", "line 1: 'D' is not a cell"),
        ("!Nothing\n...", "no live cells"),
    ] {
        assert!(error_of(text).contains(cause), "{text} gave {}", error_of(text));
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_text_is_refused_or_fits(text in "(#Life 1.0[56]\n|x ?= ?3, rule = )?([bo$!.*O/ \n-]|[0-9]{1,11}|#[PRr] |\\PC){0,30}") {
        if let Ok(board) = Pattern::parse(&text).and_then(|pattern| pattern.board()) {
            prop_assert!(board.width() <= MAX_SIDE && board.height() <= MAX_SIDE && board.share() > 0.0);
        }
    }
}
