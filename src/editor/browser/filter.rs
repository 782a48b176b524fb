//! Which patches the browser lists: by words, and by tags in groups.

use std::collections::BTreeSet;

use egui::{ScrollArea, Ui};

use crate::editor::edit::EditContext;
use crate::editor::theme;
use crate::editor::widgets::layout::columns;
use crate::editor::widgets::{Button, heading, scrolling, strip};
use crate::files::library::Entry;
use crate::organisms;

/// Tags that say what a patch is for.
const CATEGORIES: [&str; 13] = [
    "basic",
    "bass",
    "drone",
    "drum",
    "keys",
    "lead",
    "pad",
    "pluck",
    "rhythm",
    "self-playing",
    "sequence",
    "sidechain",
    "texture",
];
const MOST_OTHER_TAGS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TagGroup {
    Show,
    Category,
    Organism,
    Other,
}

const GROUPS: [(TagGroup, &str); 4] = [
    (TagGroup::Show, "Only"),
    (TagGroup::Category, "Category"),
    (TagGroup::Organism, "Organism"),
    (TagGroup::Other, "Tags"),
];

pub type Tags = BTreeSet<(TagGroup, String)>;

pub fn tags_of(entry: &Entry, is_favourite: bool) -> Tags {
    let group = |tag: &str| match tag {
        _ if CATEGORIES.contains(&tag) => TagGroup::Category,
        _ if organisms::SPECS.iter().any(|spec| spec.id == tag) => TagGroup::Organism,
        _ => TagGroup::Other,
    };
    let written = entry.about.tags.iter().map(|tag| tag.to_lowercase());
    let tags = written.chain(entry.organisms.iter().map(|&id| id.to_owned())).map(|tag| (group(&tag), tag));
    let marks = [(is_favourite, "favourites"), (entry.path.is_some(), "mine")];
    tags.chain(marks.into_iter().filter(|(has, _)| *has).map(|(_, mark)| (TagGroup::Show, mark.to_owned())))
        .collect()
}

#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    pub query: String,
    chosen: Tags,
}

impl Filter {
    /// A patch needs any one of the chosen categories, any one of the chosen organisms, and all other chosen tags.
    pub fn passes(&self, entry: &Entry, tags: &Tags) -> bool {
        let is_met = |tag: &(TagGroup, String)| match tag.0 {
            TagGroup::Show | TagGroup::Other => tags.contains(tag),
            group => self.chosen.iter().any(|other| other.0 == group && tags.contains(other)),
        };
        self.chosen.iter().all(is_met) && (self.query.is_empty() || entry.matches(&self.query))
    }

    /// Where a patch comes in the list: first if the query is its name, and next if its name has all the words.
    pub fn rank(&self, entry: &Entry) -> u8 {
        let is_the_name = entry.about.name.to_lowercase() == self.query.trim().to_lowercase();
        u8::from(!is_the_name) + u8::from(!entry.name_matches(&self.query))
    }

    pub fn show(&mut self, ui: &mut Ui, edit: &mut EditContext, of_entries: &[Tags]) {
        let marks = ["favourites", "mine"].map(|mark| (TagGroup::Show, mark.to_owned()));
        let all: BTreeSet<_> = of_entries.iter().flatten().chain(&self.chosen).chain(&marks).collect();
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 3.0;
        let mut group = |ui: &mut Ui, (group, title): (TagGroup, &str)| {
            let own: Vec<_> = all.iter().filter(|tag| tag.0 == group).take(MOST_OTHER_TAGS).collect();
            let help = match group {
                TagGroup::Show | TagGroup::Other => "Lists only the patches that have this too.",
                _ => "Lists the patches of this kind. Choose several to list them together.",
            };
            if !own.is_empty() {
                heading(ui, title);
            }
            for pair in own.chunks(2) {
                for (&&tag, rect) in pair.iter().zip(columns(strip(ui, 22.0), [1.0; 2])) {
                    let (text, name) = (theme::capitalised(&tag.1), format!("{title}: {}", tag.1));
                    let button = Button::new(&text, help).named(&name).lit(self.chosen.contains(tag));
                    if button.show_at(ui, edit, rect).clicked() {
                        clicked = Some(tag.clone());
                    }
                }
            }
        };
        scrolling(ui, "Filters", |ui| {
            ScrollArea::vertical()
                .auto_shrink(false)
                .show(ui, |ui| GROUPS.into_iter().for_each(|own| group(ui, own)))
        });
        if let Some(tag) = clicked.filter(|tag| !self.chosen.remove(tag)) {
            self.chosen.insert(tag);
        }
    }
}
