//! The rows of a database or a spreadsheet, which are stored alike.

const END_OF_FILE: u16 = 0xFFFF;
const END_OF_ROW: u8 = 0xFF;
/// Plus a number of empty cells.
const SKIP: u8 = 0x80;

pub struct Cell<'a> {
    pub column: usize,
    pub bytes: &'a [u8],
}

/// Each record less its length, unless the file ends before its end marker.
pub fn split(mut rest: &[u8]) -> Option<Vec<&[u8]>> {
    let mut records = Vec::new();
    loop {
        match take_word(&mut rest)? {
            END_OF_FILE => return Some(records),
            0 => return None,
            len => records.push(rest.split_off(..usize::from(len))?),
        }
    }
}

pub fn take_word(rest: &mut &[u8]) -> Option<u16> {
    Some(u16::from_le_bytes(rest.split_off(..2)?.try_into().ok()?))
}

/// The cells that hold something, unless the row is damaged or has one beyond `width`.
pub fn cells(mut row: &[u8], width: usize) -> Option<Vec<Cell<'_>>> {
    let (mut cells, mut column) = (Vec::new(), 0);
    loop {
        match *row.split_off_first()? {
            END_OF_ROW => return Some(cells),
            control @ SKIP.. => column += usize::from(control - SKIP),
            len if column < width => {
                cells.push(Cell { column, bytes: row.split_off(..usize::from(len))? });
                column += 1;
            }
            _ => return None,
        }
    }
}
