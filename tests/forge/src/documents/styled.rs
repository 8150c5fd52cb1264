//! Teach's and SimpleText's documents.

use crate::applesingle::single;
use crate::resources::{iigs_fork, mac_fork};

/// A file's type and forks.
#[derive(Clone)]
pub struct Document {
    pub file_type: u16,
    pub aux_type: u32,
    pub data: Vec<u8>,
    pub resource: Vec<u8>,
}

impl Document {
    pub fn new(file_type: u16, data: Vec<u8>) -> Self {
        Self { file_type, aux_type: 0, data, resource: Vec::new() }
    }

    pub fn applesingle(&self, name: &str) -> Vec<u8> {
        let file = single().name(name).prodos_type(self.file_type, self.aux_type).data(&self.data);
        if self.resource.is_empty() { file.bytes() } else { file.resource(&self.resource).bytes() }
    }
}

/// Some text, and its style.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub text: &'a [u8],
    pub font: u16,
    pub points: u8,
    /// QuickDraw's bits: 1 is bold, 2 italic and 4 underlined.
    pub face: u8,
    /// A pattern of pixels on the IIgs, and the amount of red on the Mac.
    pub colour: u16,
}

impl<'a> Run<'a> {
    /// In Geneva 12.
    pub fn plain(text: &'a [u8]) -> Self {
        Self { text, font: 3, points: 12, face: 0, colour: 0 }
    }

    pub fn heading(text: &'a [u8]) -> Self {
        Self { points: 18, face: 1, ..Self::plain(text) }
    }
}

fn text(runs: &[Run<'_>]) -> Vec<u8> {
    runs.iter().flat_map(|run| run.text).copied().collect()
}

/// `justification` is 0 for left, 1 for centred and -1 for right.
pub fn teach(justification: i16, runs: &[Run<'_>]) -> Document {
    let long = |value: usize| (value as u32).to_le_bytes();
    let ruler = [0, 0, 600, justification, 0, 0, 0, 0, 1, 64].map(i16::to_le_bytes).concat();
    let (mut styles, mut items) = (Vec::new(), Vec::new());
    for run in runs {
        items.extend([run.text.len(), styles.len()].map(long).concat());
        styles.extend(run.font.to_le_bytes());
        styles.extend([run.face, run.points]);
        styles.extend([run.colour, 0xFFFF, 0, 0].map(u16::to_le_bytes).concat());
    }
    let block =
        [&[0, 0][..], &long(ruler.len()), &ruler, &long(styles.len()), &styles, &long(runs.len())];
    let resource = iigs_fork(&[(0x8012, 1, b"", &[block.concat(), items].concat())]);
    Document { file_type: 0x50, aux_type: 0x5445, data: text(runs), resource }
}

pub fn simple_text(runs: &[Run<'_>]) -> Document {
    let (mut styles, mut start) = ((runs.len() as u16).to_be_bytes().to_vec(), 0);
    for run in runs {
        let (face, points) = (u16::from(run.face) << 8, run.points.into());
        styles.extend((start as u32).to_be_bytes());
        styles.extend(
            [16, 12, run.font, face, points, run.colour, 0, 0].map(u16::to_be_bytes).concat(),
        );
        start += run.text.len();
    }
    Document {
        resource: mac_fork(&[(b"styl", 128, b"", &styles)]),
        ..Document::new(0x04, text(runs))
    }
}
