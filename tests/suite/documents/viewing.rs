//! Looks at one document's views through a mount.

use std::collections::BTreeMap;

use forge::documents::Document;

use crate::support::Site;

/// Each view that is text, by its suffix.
pub fn views_of(name: &str, document: &Document, flags: &str) -> BTreeMap<String, String> {
    let site = Site::new();
    site.put("file.as", document.applesingle(name));
    let mount = site.mount(&format!("--readable {flags}"));
    let folder = mount.sub("file.as");
    assert_eq!(folder.read(name), document.data);
    let view = |suffix: &str| {
        let path = format!("{name}.{suffix}");
        folder.names("").contains(&path).then(|| {
            let text = folder.text(&path);
            assert_eq!(folder.stat(&path).len(), text.len() as u64);
            (suffix.to_owned(), text)
        })
    };
    ["txt", "html", "csv"].into_iter().filter_map(view).collect()
}

pub fn views(file_type: u16, data: Vec<u8>) -> BTreeMap<String, String> {
    views_of("DOC", &Document::new(file_type, data), "")
}
