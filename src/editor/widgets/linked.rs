//! Lets the controls of one envelope move all four.

use egui::{Role, Ui, UiBuilder, WidgetInfo};

use crate::editor::edit::EditContext;
use crate::params::{Knob, Param, Spec};
use crate::patch::Patch;

/// Where `own` goes when its leader goes `from` one value `to` another. It covers the same share of its way to the
/// end that the leader is heading for, so the envelopes keep their differences and still meet at both ends.
fn follow(spec: &Spec, own: f32, [from, to]: [f32; 2]) -> f32 {
    let end = if to > from { spec.max } else { spec.min };
    if own == from { to } else { end + (own - end) * (to - end) / (from - end) }
}

/// Does to `follower` what has been done to `leader` since `before`.
fn carry_over(before: &Patch, patch: &mut Patch, leader: Param, follower: Param) {
    let values = [before.values.get(leader), patch.values.get(leader)];
    if values[0] != values[1] {
        patch.values.set(follower, follow(leader.spec(), patch.values.get(follower), values));
    }
    if let Some((leader, follower)) = leader.manual().zip(follower.manual())
        && before.values.get(leader) != patch.values.get(leader)
    {
        patch.values.set(follower, patch.values.get(leader));
    }
    match (before.design.route(leader), patch.design.route(leader)) {
        (old, Some(new)) if old != Some(new) => patch.design.set_route(new.to(follower)),
        (Some(_), None) => patch.design.remove_route(follower),
        _ => {}
    }
    let [old, new] = [before, patch]
        .map(|patch| patch.design.offsets().filter(|own| own.destination == leader).collect::<Vec<_>>());
    old.iter().filter(|own| !new.contains(own)).for_each(|own| patch.design.remove_offset(own.to(follower)));
    new.iter().filter(|own| !old.contains(own)).for_each(|own| _ = patch.design.set_offset(own.to(follower)));
}

/// Shows `controls` of the envelope `leader`, and has the other three follow whatever is done with them.
pub fn linked_envelopes(
    ui: &mut Ui,
    edit: &mut EditContext,
    leader: usize,
    controls: impl FnOnce(&mut Ui, &mut EditContext),
) {
    let before = edit.patch.clone();
    let mut group = ui.new_child(UiBuilder::new().accessibility_role(Role::Group));
    group.response().widget_info(|| WidgetInfo::labeled(Role::Group, true, "All four envelopes"));
    controls(&mut group, edit);
    for follower in (0..Knob::ENVELOPES).filter(|&index| index != leader) {
        for (leader, follower) in Knob::envelope(leader).into_iter().zip(Knob::envelope(follower)) {
            let [leader, follower] = [leader, follower].map(|knob| edit.param(knob));
            carry_over(&before, edit.patch, leader, follower);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_follower_moves_the_same_way_keeps_its_side_and_meets_its_leader_at_either_end(
            own in 0.01..0.99_f32, from in 0.01..0.99_f32, to in 0.0..=1.0_f32,
        ) {
            let spec = Knob::LowOddSustain.spec();
            let moved = follow(spec, own, [from, to]);
            prop_assert!((moved - own) * (to - from) >= -1e-6 && (moved - to) * (own - from) >= -1e-6);
            prop_assert_eq!([0.0, 1.0].map(|end| follow(spec, own, [from, end])), [0.0, 1.0]);
        }
    }
}
