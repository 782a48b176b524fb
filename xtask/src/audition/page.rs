//! The audition's HTML.

use std::collections::BTreeSet;

use anyhow::Result;
use serde_json::Value;
use testhost::phrases;

use crate::presets::escape;

/// A patch on the page.
pub struct Entry {
    pub name: String,
    pub patch: Value,
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

impl Entry {
    /// Of its sound's and its picture's file names. It needs no escaping in a URL.
    pub fn stem(&self) -> String {
        self.name.to_lowercase().replace(|sign: char| !sign.is_ascii_alphanumeric(), "-")
    }

    pub fn tags(&self) -> String {
        strings(&self.patch["tags"]).join(", ")
    }

    fn card(&self) -> Result<String> {
        let (stem, macros) = (self.stem(), strings(&self.patch["macros"]).join(", "));
        let description = self.patch["description"].as_str().unwrap_or_default();
        let [name, category, tags, description, macros] =
            [&self.name, phrases::category(&self.patch)?, &self.tags(), description, &macros].map(escape);
        Ok(format!(
            r#"<article id="{stem}" data-category="{category}">
<h2>{name}</h2> <p class="tags">{tags}</p>
<div class="plot"><img src="{stem}.png" alt="Spectrogram of {name}" loading="lazy"><div class="cursor"></div></div>
<audio src="{stem}.wav" controls preload="none" aria-label="{name}"></audio>
<p>{description}</p> <p class="macros">{macros}</p>
</article>
"#
        ))
    }
}

pub fn html(entries: &[Entry]) -> Result<String> {
    let categories = entries.iter().map(|entry| phrases::category(&entry.patch).map(escape));
    let categories: BTreeSet<String> = categories.collect::<Result<_>>()?;
    let button = |name: &String| format!(r#"<button aria-pressed="false" value="{name}">{name}</button> "#);
    Ok(include_str!("page.html")
        .replace("<!-- categories -->", &categories.iter().map(button).collect::<String>())
        .replace("<!-- patches -->", &entries.iter().map(Entry::card).collect::<Result<String>>()?))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_patchs_words_stay_text() {
        let patch = json!({ "description": "<script>", "tags": ["pad"] });
        let card = Entry { name: "A <b> \"&\" /c".to_owned(), patch }.card().unwrap();
        assert!(
            card.contains("<h2>A &lt;b> &quot;&amp;&quot; /c</h2>") && card.contains("&lt;script>"),
            "{card}"
        );
        assert!(card.contains(r#"src="a--b-------c.wav""#), "{card}");
    }
}
