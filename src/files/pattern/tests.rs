use proptest::prelude::*;

use super::*;
use crate::automata::life::patterns::GLIDER;
use crate::testing::seeded;

fn error_of(text: &str) -> String {
    format!("{:#}", Pattern::parse(text).and_then(|pattern| pattern.board(14)).unwrap_err())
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
        "#LIFE 1.06\n0 -1\n1\t0\n\n-1 1\n0 1\n1 1\n1 1",
    ] {
        let pattern = Pattern::parse(text).unwrap();
        assert_eq!(
            (pattern.board(14).unwrap(), pattern.rule),
            (Board::from_picture(GLIDER), LifeRule::CONWAY),
            "{text}"
        );
    }
    assert_eq!(Pattern::parse("O\n\nO").unwrap().board(14).unwrap(), Board::from_picture("O/./O"));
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
    assert_eq!(Pattern::parse("x=1,y=1,rule=B2/S\no!").unwrap().rule, LifeRule { birth: 0b100, survival: 0 });
}

#[test]
fn each_fault_is_named() {
    for (text, cause) in [
        ("20o$o!", "20 x 2 cells, and the grid is 14 x 14. Set life.size to 20"),
        ("999999999o!", "999999999 x 1 cells, and the grid is 14 x 14. The largest grid is 64"),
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
        if let Ok(board) = Pattern::parse(&text).and_then(|pattern| pattern.board(14)) {
            prop_assert!(board.width() <= 14 && board.height() <= 14 && board.share() > 0.0);
        }
    }
}
