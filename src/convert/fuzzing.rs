//! What the fuzz targets do to a converter.

use super::conversion::{AppleFile, Resource, ResourceType, Size};
use super::{resources, table};
use crate::apple::{Attributes, FinderInfo, OsType, ProdosType};
use crate::base::bytes::ReadAt;
use crate::base::error::Result;
use crate::codec::fuzzing::two_forks;

/// Some conversions go by the end of a file's name.
const NAMES: [&str; 4] = ["A", "A.S", "A.3200", "A.3201"];

/// Gives `input` the type that `name` stands for, and makes each view that it then gets.
pub fn convert(name: &str, input: &[u8]) {
    match name {
        "applesoft" => prodos_file(0xFC, input),
        "integer_basic" => prodos_file(0xFA, input),
        "text" => prodos_file(0x04, input),
        "pascal_text" => prodos_file(0x03, input),
        "teach" => prodos_file(0x50, input),
        "word_processor" => prodos_file(0x1A, input),
        "database" => prodos_file(0x19, input),
        "spreadsheet" => prodos_file(0x1B, input),
        "screen" => prodos_file(0x06, input),
        "packed_screen" => prodos_file(0x08, input),
        "super_hires" => prodos_file(0xC1, input),
        "packed_super_hires" => prodos_file(0xC0, input),
        "print_shop" => prodos_file(0xF8, input),
        "mac_text" => mac_file(*b"TEXT", input),
        "macpaint" => mac_file(*b"PNTG", input),
        "pict" => mac_file(*b"PICT", input),
        "strings" => mac_resource(b"STR#STR TEXTvers", input),
        "icon" => mac_resource(b"icl4icl8ICN#ICONSICNics#ics4ics8icm#icm4icm8", input),
        "colour_icon" => mac_resource(b"cicn", input),
        "sound" => mac_resource(b"snd ", input),
        "resource_fork" => resource_fork(input),
        other => panic!("no converter is called {other}"),
    }
}

fn prodos_file(file_type: u16, input: &[u8]) {
    file(input, |aux_type| Attributes {
        prodos_type: Some(ProdosType::new(file_type, aux_type.into())),
        ..Attributes::default()
    });
}

fn mac_file(file_type: [u8; 4], input: &[u8]) {
    let finder = FinderInfo([0; 32]).with_type(OsType(file_type), OsType(*b"ttxt"));
    file(input, |_| Attributes { finder: Some(finder), ..Attributes::default() });
}

/// The input is a choice of name, an aux type, and two forks.
fn file(input: &[u8], attributes: impl Fn(u16) -> Attributes) {
    let Some((&[name, high, low], forks)) = input.split_first_chunk() else {
        return;
    };
    let (data, resource) = two_forks(forks);
    let file = AppleFile {
        name: NAMES[usize::from(name) % NAMES.len()].as_bytes(),
        attributes: &attributes(u16::from_be_bytes([high, low])),
        data: &data,
        resource: resource.as_ref().map(|fork| fork as &dyn ReadAt),
        encoding: None,
    };
    for conversion in table::of_files() {
        check(conversion.suffix, (conversion.applies)(&file), || (conversion.convert)(&file));
    }
}

/// The input is a choice among `types`, and then as two forks the resource and its namesake.
fn mac_resource(types: &[u8], input: &[u8]) {
    let (Some((&choice, forks)), (types, _)) = (input.split_first(), types.as_chunks()) else {
        return;
    };
    let (bytes, namesake) = two_forks(forks);
    resource(ResourceType::Mac(OsType(types[usize::from(choice) % types.len()])), &bytes, namesake);
}

fn resource_fork(input: &[u8]) {
    let fork = input.to_vec();
    resources::holds_any(&fork).expect("memory can be read");
    for stored in resources::read(&fork).expect("memory can be read").into_iter().take(16) {
        if let Some(extent) = stored.extent {
            resource(stored.kind, &fork[extent.start as usize..extent.end as usize].to_vec(), None);
        }
    }
}

fn resource(kind: ResourceType, bytes: &dyn ReadAt, namesake: Option<Vec<u8>>) {
    let resource = Resource { kind, bytes, namesake: &|_| Ok(namesake.clone()), encoding: None };
    for conversion in table::of_resources() {
        let size = (conversion.applies)(&resource);
        check(conversion.suffix, size, || (conversion.convert)(&resource));
    }
}

fn check(suffix: &str, size: Result<Option<Size>>, convert: impl Fn() -> Result<Vec<u8>>) {
    let Ok(Some(size)) = size else { return };
    let Ok(view) = convert() else { return };
    assert!([Size::Unknown, Size::Known(view.len() as u64)].contains(&size), "a size is exact");
    assert!([".png", ".wav"].contains(&suffix) || str::from_utf8(&view).is_ok(), "text is UTF-8");
}
