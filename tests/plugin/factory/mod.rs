//! Every built-in patch, as a producer first meets it. `docs/library.md` says what is held, and to what.

mod measures;
mod report;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use serde_json::{Value, json};
use testhost::Host;

use self::report::{RATE_HZ, Report, has_tag};
use crate::command::output;
use crate::{BUILT, preset};

/// A band error that is plainly heard.
const HEARD_DB: f64 = 1.0;

/// In the browser's order.
static REPORTS: LazyLock<Vec<Report>> = LazyLock::new(|| {
    let names = output(&["presets"]);
    let names: Vec<&str> = names.lines().collect();
    let report_on = |names: &[&str]| {
        let mut host = Host::new(&BUILT, RATE_HZ).unwrap();
        host.set_offline(true).unwrap();
        names.iter().map(|name| Report::of(&mut host, preset(name, json!({})))).collect::<Vec<_>>()
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> =
            names.chunks(names.len().div_ceil(4)).map(|own| scope.spawn(|| report_on(own))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
});

/// All but Init, Sine and Saw.
fn designed() -> impl Iterator<Item = &'static Report> {
    REPORTS.iter().filter(|report| report.category != "basic")
}

/// Fails with every patch of which `fault` has something to say.
#[track_caller]
fn assert_none<'a>(reports: impl IntoIterator<Item = &'a Report>, fault: impl Fn(&Report) -> Option<String>) {
    let faults: Vec<String> = reports
        .into_iter()
        .filter_map(|report| Some(format!("{}: {}", report.name, fault(report)?)))
        .collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The organisms of the layers that are on.
fn organisms(patch: &Value) -> BTreeSet<&str> {
    let param = |layer: u8, id: &str| &patch["params"][format!("l{layer}.{id}")];
    let layers = (1..=8).filter(|&layer| param(layer, "on").as_bool().unwrap_or(layer == 1));
    layers
        .map(|layer| param(layer, "organism").as_str().unwrap_or("elementary"))
        .filter(|&id| id != "none")
        .collect()
}

fn print_range(what: &str, figures: impl Iterator<Item = f64>) {
    let mut figures: Vec<f64> = figures.collect();
    figures.sort_by(f64::total_cmp);
    let [least, median, most] = [0, figures.len() / 2, figures.len() - 1].map(|place| figures[place]);
    println!("{what}: {least:.1} to {most:.1}, and {median:.1} at the median of {}", figures.len());
}

#[test]
fn there_are_200_with_enough_of_each_category_organism_and_method_of_evolve() {
    let count = |is_counted: &dyn Fn(&Report) -> bool| designed().filter(|report| is_counted(report)).count();
    assert!(count(&|_| true) >= 200);
    for category in ["bass", "lead", "pad", "keys", "pluck", "drum", "sequence", "texture", "self-playing"] {
        assert!(count(&|report| report.category == category) >= 14, "{category}");
    }
    assert!(count(&|report| report.category == "sidechain") >= 6);
    for organism in ["elementary", "life", "hodge", "kuramoto", "flock", "listeners"] {
        let count = count(&|report| organisms(&report.patch).contains(organism));
        println!("{organism}: {count}");
        assert!(count >= 12, "{organism}");
        assert_none(designed(), |report| {
            let is_wrong = has_tag(&report.patch, organism) != organisms(&report.patch).contains(organism);
            is_wrong.then(|| format!("the tag {organism}"))
        });
    }
    for part in ["circuits", "analysed"] {
        let count = count(&|report| report.patch[part].is_object());
        println!("{part}: {count}");
        assert!(count >= 12, "{part}");
    }
    assert_none(designed(), |report| report.patch["description"].is_null().then(|| "no description".into()));
}

#[test]
fn drums_peak_and_all_else_lies_at_mixing_level_and_no_phrase_meets_the_limiter() {
    let (drums, others): (Vec<_>, Vec<_>) = REPORTS.iter().partition(|report| report.category == "drum");
    print_range("a drum's peak in dBFS", drums.iter().map(|report| report.peak_db));
    print_range("a chord in LUFS", others.iter().map(|report| report.lufs));
    assert_none(drums, |report| {
        (!(-12.0..=-6.0).contains(&report.peak_db)).then(|| format!("{:.1} dBFS", report.peak_db))
    });
    let is_in_range = |lufs: f64| (-22.0..=-14.0).contains(&lufs);
    assert_none(others, |report| (!is_in_range(report.lufs)).then(|| format!("{:.1} LUFS", report.lufs)));
    assert_none(designed().filter(|report| report.category == "self-playing"), |report| {
        (!is_in_range(report.phrase_lufs)).then(|| format!("{:.1} LUFS with no key", report.phrase_lufs))
    });
    assert_none(REPORTS.iter(), |report| {
        let peak_db = report.peak_db.max(report.phrase_peak_db);
        (peak_db > -1.95).then(|| format!("peaks at {peak_db:.1} dBFS"))
    });
}

#[test]
fn each_sounds_from_c2_to_c6() {
    assert_none(REPORTS.iter(), |report| {
        let mut octaves = report.octaves[1..].iter();
        let faint = octaves
            .find(|own| if report.category == "drum" { own.peak_db < -24.0 } else { own.lufs < -36.0 });
        faint.map(|octave| format!("faint on key {}", octave.key))
    });
}

#[test]
fn none_has_dc_or_a_click_or_rings_on_past_its_tail() {
    assert_none(REPORTS.iter(), |report| (report.dc > 0.001).then(|| format!("DC of {:.4}", report.dc)));
    assert_none(REPORTS.iter(), |report| report.click_s.map(|time_s| format!("a click at {time_s:.3} s")));
    assert_none(REPORTS.iter(), |report| (report.after_tail_db > -90.0).then(|| "rings on".into()));
}

/// Two takes of the same noise are about 2.4 dB apart.
#[test]
fn each_is_3_db_of_band_error_from_every_other() {
    let mut nearest = (f64::MAX, "", "");
    for (place, own) in REPORTS.iter().enumerate() {
        for other in &REPORTS[..place] {
            let error_db = own.bands.error_db(&other.bands);
            if error_db < nearest.0 {
                nearest = (error_db, &own.name, &other.name);
            }
        }
    }
    println!("the nearest are {nearest:.1?}");
    assert!(nearest.0 > 3.0, "{nearest:?}");
}

#[test]
fn basses_are_mono_below_120_hz() {
    let basses = || designed().filter(|report| has_tag(&report.patch, "bass"));
    print_range("a bass's width in dB", basses().map(|report| report.bass_width_db));
    assert_none(basses(), |report| {
        (report.bass_width_db > -30.0).then(|| format!("{:.0} dB", report.bass_width_db))
    });
}

#[test]
fn pitched_patches_are_within_10_cents_from_c1_to_c6() {
    let is_pitched = |report: &&Report| {
        !["drum", "texture", "self-playing"].contains(&report.category.as_str())
            && !has_tag(&report.patch, "unpitched")
    };
    let pitched = || REPORTS.iter().filter(is_pitched);
    let worst_cents =
        |report: &Report| report.octaves.iter().map(|own| own.tuning.cents.abs()).fold(0.0, f64::max);
    print_range("the worst octave in cents", pitched().map(worst_cents));
    assert_none(pitched(), |report| {
        let wrong =
            report.octaves.iter().find(|own| !(own.tuning.share > 0.5 && own.tuning.cents.abs() < 10.0));
        wrong.map(|octave| format!("key {}: {:.2?}", octave.key, octave.tuning))
    });
}

#[test]
fn at_most_a_fifth_have_under_minus_50_db_of_their_power_above_4_khz() {
    let dull: Vec<&str> =
        REPORTS.iter().filter(|own| own.treble_db < -50.0).map(|own| own.name.as_str()).collect();
    println!("{} of {} are dull", dull.len(), REPORTS.len());
    assert!(5 * dull.len() <= REPORTS.len(), "{dull:?}");
}

#[test]
fn manual_changes_three_in_four_and_makes_their_notes_more_alike() {
    let changed = || REPORTS.iter().filter(|report| report.manual_db > HEARD_DB);
    let calmed = changed().filter(|report| report.manual_variety_db < report.variety_db).count();
    println!("Manual changes {} of {}, and calms {calmed} of those", changed().count(), REPORTS.len());
    print_range("its band error in dB", REPORTS.iter().map(|report| report.manual_db));
    assert!(4 * calmed >= 3 * REPORTS.len());
}

#[test]
fn four_macros_velocity_and_the_wheel_each_change_every_patch() {
    print_range("a macro's band error in dB", designed().flat_map(|report| report.macros_db.clone()));
    assert_none(designed(), |report| (report.macros_db.len() < 4).then(|| "too few macros".into()));
    assert_none(designed(), |report| {
        let macros = (1..).map(|number| format!("macro {number}")).zip(report.macros_db.iter().copied());
        let mut all =
            macros.chain([("velocity".into(), report.velocity_db), ("the wheel".into(), report.wheel_db)]);
        all.find(|(_, db)| *db < HEARD_DB).map(|(control, db)| format!("{control} changes it by {db:.2} dB"))
    });
}

/// A macro may add more than Manual, since one that lengthens a short note makes it louder.
#[test]
fn manual_adds_at_most_4_db_of_loudness_and_a_macro_9() {
    print_range("what Manual adds in dB", REPORTS.iter().map(|report| report.manual_rise_db));
    print_range("the most that a macro adds in dB", designed().map(|report| report.macro_rise_db));
    assert_none(REPORTS.iter(), |report| {
        let Report { manual_rise_db, macro_rise_db, .. } = *report;
        (manual_rise_db > 4.0 || macro_rise_db > 9.0)
            .then(|| format!("Manual adds {manual_rise_db:.1} dB, and a macro {macro_rise_db:.1}"))
    });
}

/// The editor dims a macro that moves nothing, and a host lists one with no name by its number.
#[test]
fn a_macro_has_a_name_if_and_only_if_it_moves_something() {
    assert_none(REPORTS.iter(), |report| {
        let offsets = || report.patch["offsets"].as_array().into_iter().flatten();
        let is_used =
            |index: usize| offsets().any(|offset| offset["source"] == format!("macro{}", index + 1));
        let wrong = (0..8).find(|&index| is_used(index) != report.patch["macros"][index].is_string());
        wrong.map(|index| format!("macro {}", index + 1))
    });
}

/// That they sound without one is part of the test of loudness.
#[test]
fn the_sidechain_changes_each_patch_that_is_made_for_it() {
    assert_none(designed(), |report| {
        report.sidechain_db.filter(|&db| db < HEARD_DB).map(|db| format!("{db:.2} dB"))
    });
}
