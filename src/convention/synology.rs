//! A Synology NAS's `@eaDir`, which has up to two AppleDouble headers for each file. The fork and
//! the type are in `NAME@SynoResource`, and macOS's other attributes in `NAME@SynoEAStream`.

use super::appledouble::Header;
use super::reader::Reader;
use super::sidecars::{self, Kind, Offer, Sidecars};
use crate::base::error::Result;
use crate::catalogue::Entry;

const FOLDER: &[u8] = b"@eaDir";

static SIDECARS: Sidecars = Sidecars(&[
    Kind { folder: FOLDER, suffix: b"@SynoResource", give },
    Kind { folder: FOLDER, suffix: b"@SynoEAStream", give },
]);

pub static READER: Reader = Reader {
    name: "synology",
    folders: &[FOLDER],
    find: |beneath, folder, name| SIDECARS.find(beneath, folder, name),
    reach: |folder, name, reach| SIDECARS.reach(folder, name, reach),
    ..Reader::IDLE
};

fn give(offer: &Offer<'_>, entry: &mut Entry) -> Result<bool> {
    let &Offer { home, helper, sidecar, content } = offer;
    if content.listing_problem()?.is_some() {
        return Ok(false);
    }
    let header =
        Header::kept_in(&home.scope.opener, &*helper.catalogue, (sidecar, content), &helper.gates)?;
    let fits = |header: &Header| {
        let is_second_fork = header.has_resource_fork() && entry.resource.is_some();
        !is_second_fork && !sidecars::contradicts(header.finder_info(), entry)
    };
    Ok(header.filter(fits).map(|header| header.give_to(entry)).is_some())
}
