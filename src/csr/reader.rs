//! Opening a graph file and reading lists and labels from its map.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use memmap2::Mmap;
use zerocopy::little_endian::U64;
use zerocopy::{FromBytes, IntoBytes};

use super::degrees::DegreeTable;
use super::layout::{DegreeRow, Header, Kind, MAGIC, Section, Shape, VERSIONS, is_sealed};
use super::pages::{Fault, MappedFile, Pages};
use super::source::Source;
use crate::degree_class::DegreeClass;
use crate::error::{Error, Result};
use crate::page::PAGE;
use crate::stop::Stop;
use crate::sys::{self, Access};

#[cfg(not(target_pointer_width = "64"))]
compile_error!("a graph file is mapped whole, which needs a 64-bit machine");
#[cfg(target_endian = "big")]
compile_error!("neighbour lists are served from the map with no copy, which needs a little-endian machine");

/// What errors call a graph that was not opened by a path.
const UNNAMED: &str = "the graph";

/// A graph file: mapped from a disk, read in ranges from a server, or held in memory.
///
/// Opening reads the header and the degree table. Every other page is checked when it is first touched. A damaged page
/// reads as if it held no edges, and [`Graph::intact`] fails from then on.
///
/// It is a [`ListOracle`](crate::ListOracle) and a [`MatrixOracle`](crate::MatrixOracle) on *ids*, which number the vertices
/// from 0 by side and then by rising degree. The [crate documentation](crate#an-algorithm-of-your-own) has an example.
///
/// A clone shares the open file, and counts its own pages. So each thread can [`run`](crate::run()) on a clone of one graph.
pub struct Graph {
    path: PathBuf,
    pub(super) header: Header,
    pub(super) shape: Shape,
    pub(crate) pages: Pages,
    degrees: DegreeTable,
    pages_of_opening: u64,
    disk_bytes_before: Option<u64>,
}

impl Clone for Graph {
    fn clone(&self) -> Self {
        let pages = Pages::new(Arc::clone(&self.pages.file), self.header).expect("no memory for two bits a page");
        // Damage stays on record, but a server may have recovered.
        if let Some(Fault::Damage(what)) = self.pages.fault() {
            pages.record_damage(what.clone());
        }
        Self { path: self.path.clone(), pages, degrees: self.degrees.clone(), ..*self }
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Graph").field("path", &self.path).field("shape", &self.shape).finish_non_exhaustive()
    }
}

impl Graph {
    pub(crate) fn of_local(path: &Path) -> Result<Self> {
        if !path.metadata().map_err(Error::io(path))?.is_file() {
            let problem = "not a regular file; give the path of a file that mme-convert wrote".into();
            return Err(Error::GraphFile { path: path.to_owned(), problem });
        }
        let disk_bytes_before = sys::disk_bytes_read();
        let map = File::open(path).and_then(|file| sys::map(&file)).map_err(Error::io(path))?;
        Ok(Self { disk_bytes_before, ..Self::new(path, map, None, Stop::default())? })
    }

    /// The graph in a file that this process has just written, and that has no name.
    pub(crate) fn of_unnamed(file: &File) -> Result<Self> {
        Self::of_map(sys::map(file).map_err(Error::io(Path::new(UNNAMED)))?)
    }

    pub(crate) fn of_map(map: Mmap) -> Result<Self> {
        Self::new(Path::new(UNNAMED), map, None, Stop::default())
    }

    /// The first page must be in `map` already. `path` is what messages call the file.
    pub(crate) fn new(path: &Path, map: Mmap, source: Option<Box<dyn Source>>, stop: Stop<'static>) -> Result<Self> {
        let refuse = |problem: String| Error::GraphFile { path: path.to_owned(), problem };
        sys::advise(&map, Access::Random);
        let (header, shape) = Self::check_header(path, &map, map.len() as u64)?;
        let mut pages = Pages::new(Arc::new(MappedFile { map, source, readers: Default::default() }), header)
            .ok_or_else(|| {
                Error::out_of_memory(format!(
                    "{}: too little memory to open it, which takes 64 KiB for each GiB",
                    path.display()
                ))
            })?;
        pages.stop = stop;
        let Some(rows) = pages.read(header.bytes(Section::Degrees)) else {
            return Err(pages.fault().map_or(Error::Interrupted, |fault| fault_error(path, fault)));
        };
        let degrees = <[DegreeRow]>::ref_from_bytes(rows).ok().and_then(|rows| DegreeTable::new(rows, &shape));
        let degrees = degrees.ok_or_else(|| refuse(damaged("the degree table contradicts the header")))?;
        pages.stop = Stop::default();
        let pages_of_opening = pages.touched();
        Ok(Self { path: path.to_owned(), header, shape, pages, degrees, pages_of_opening, disk_bytes_before: None })
    }

    /// Parses the `start` of a file of `length` bytes.
    pub(crate) fn check_header(path: &Path, start: &[u8], length: u64) -> Result<(Header, Shape)> {
        parse_header(start, length).map_err(|problem| Error::GraphFile { path: path.to_owned(), problem })
    }

    /// What messages call the graph: its path, or its URL without a password or a query.
    pub fn name(&self) -> &Path {
        &self.path
    }

    /// Whether the graph is undirected, bipartite or directed.
    pub fn kind(&self) -> Kind {
        self.shape.kind
    }

    /// The vertices of the input, isolated ones included. Each label of a directed graph counts once.
    pub fn vertices(&self) -> u64 {
        let [first, second] = self.side_vertices();
        if self.kind() == Kind::Directed { first } else { first + second }
    }

    /// The edges, without duplicates.
    pub fn edges(&self) -> u64 {
        self.shape.edges
    }

    /// The distinct pages that have been read, whether cached or not, since opening or the start of the last [`run`](crate::run()).
    #[inline]
    pub fn pages_touched(&self) -> u64 {
        self.pages.touched()
    }

    /// Those that were touched beside the ones that opening takes.
    pub(crate) fn pages_since_opening(&self) -> u64 {
        self.pages_touched().saturating_sub(self.pages_of_opening)
    }

    /// The pages of the whole file.
    pub fn pages_total(&self) -> u64 {
        self.file_bytes() / PAGE as u64
    }

    /// The size of the file.
    pub fn file_bytes(&self) -> u64 {
        self.header.file_bytes()
    }

    /// For each of up to `slices` equal parts of the file, in order, the share of its pages that have been touched.
    pub fn touched_shares(&self, slices: usize) -> Vec<f64> {
        let pages = self.pages_total() as usize;
        let slices = slices.min(pages);
        let share = |part: Range<usize>| {
            part.clone().filter(|&page| self.pages.is_touched(page)).count() as f64 / part.len() as f64
        };
        (0..slices).map(|slice| share(slice * pages / slices..(slice + 1) * pages / slices)).collect()
    }

    /// Fails if any read so far has met damage, or could not reach a remote file.
    pub fn intact(&self) -> Result<()> {
        self.pages.fault().map_or(Ok(()), |fault| Err(fault_error(&self.path, fault)))
    }

    #[inline]
    pub(crate) fn is_damaged(&self) -> bool {
        self.pages.fault().is_some()
    }

    pub(crate) fn damage_error(&self, what: &str) -> Error {
        Error::GraphFile { path: self.path.clone(), problem: damaged(what) }
    }

    /// What this process has read from storage since just before the file was opened, where the system tells.
    pub(crate) fn disk_bytes(&self) -> Option<u64> {
        self.disk_bytes_before.and_then(|before| sys::disk_bytes_read()?.checked_sub(before))
    }

    /// The whole file, unless it is remote. For the Python package's pickles, as are the next two.
    #[doc(hidden)]
    pub fn bytes(&self) -> &[u8] {
        &self.pages.file.map
    }

    #[doc(hidden)]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut map = sys::zeroed_map(bytes.len())?;
        map.copy_from_slice(bytes);
        Self::of_map(sys::freeze(map)?)
    }

    /// The counts and the checksum of the content, which tell one graph from another.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> [u64; 3] {
        [self.id_count().into(), self.edges(), crc32fast::hash(self.header.as_bytes()).into()]
    }

    pub(crate) fn side_vertices(&self) -> [u64; 2] {
        [0, 1].map(|side| self.shape.stored[side] + self.shape.implied[side])
    }

    /// For each side, the vertices that are declared but not stored.
    pub(crate) fn implied(&self) -> [u64; 2] {
        self.shape.implied
    }

    /// An undirected graph has only side 0.
    pub(crate) fn ids_of_side(&self, side: usize) -> Range<u32> {
        let split = self.shape.stored[0] as u32;
        if side == 0 { 0..split } else { split..self.id_count() }
    }

    /// For each side, the count D such that the numbers 1 to D are vertices.
    pub(crate) fn declared(&self) -> [u64; 2] {
        self.shape.declared
    }

    pub(crate) fn has_text_labels(&self) -> bool {
        self.shape.text_bytes.is_some()
    }

    /// The number of stored vertices; ids are below it.
    pub(crate) fn id_count(&self) -> u32 {
        (self.shape.stored[0] + self.shape.stored[1]) as u32
    }

    /// The first id of side 1, if the graph has two sides.
    pub(crate) fn split(&self) -> Option<u32> {
        (self.kind() != Kind::Undirected).then_some(self.shape.stored[0] as u32)
    }

    pub(crate) fn classes(&self) -> &[DegreeClass] {
        self.degrees.classes()
    }

    #[inline]
    pub(crate) fn class_of(&self, vertex: u32) -> &DegreeClass {
        self.degrees.class_of(vertex)
    }

    /// The positions of the list of `vertex` among all arcs. Reads no page.
    #[inline(always)]
    pub(crate) fn arcs_of(&self, vertex: u32) -> Range<u64> {
        self.degrees.arcs_of(vertex)
    }

    #[inline]
    pub(crate) fn degree_of(&self, vertex: u32) -> u32 {
        self.degrees.class_of(vertex).degree
    }

    /// The neighbour ids at `positions`, each below [`id_count`](Self::id_count); none if a page is damaged or
    /// did not come. Of a remote file they must be copied whole, or reserved.
    #[inline(always)]
    pub(crate) fn arcs(&self, positions: Range<u64>) -> &[u32] {
        self.pages.read(self.arc_bytes(positions)).map_or(&[], bytemuck::cast_slice)
    }

    /// Starts loading the arc at `position` into the processor's cache. Touches no page.
    #[inline]
    pub(crate) fn prefetch_arc(&self, position: u64) {
        sys::prefetch(&self.pages.file.map, self.arc_bytes(position..position).start);
    }

    /// The same for a label, or for the place of its text.
    #[inline]
    pub(crate) fn prefetch_label(&self, vertex: u32) {
        sys::prefetch(
            &self.pages.file.map,
            self.header.bytes(Section::Labels).start + vertex as usize * size_of::<U64>(),
        );
    }

    #[inline]
    pub(crate) fn list(&self, vertex: u32) -> &[u32] {
        self.arcs(self.arcs_of(vertex))
    }

    /// Starts reading the arcs at `positions` without waiting for them.
    pub(crate) fn will_need(&self, positions: Range<u64>) {
        let bytes = self.arc_bytes(positions);
        self.pages.request(bytes.start / PAGE..bytes.end.div_ceil(PAGE));
    }

    /// Whether the page of the arc at `position` has been read or requested.
    #[inline]
    pub(crate) fn is_arc_touched(&self, position: u64) -> bool {
        self.pages.is_touched(self.page_of_arc(position))
    }

    #[inline]
    pub(crate) fn page_of_arc(&self, position: u64) -> usize {
        self.arc_bytes(position..position).start / PAGE
    }

    #[inline]
    pub(super) fn arc_bytes(&self, positions: Range<u64>) -> Range<usize> {
        let start = self.header.start(Section::Neighbors) as usize;
        start + positions.start as usize * 4..start + positions.end as usize * 4
    }
}

fn fault_error(path: &Path, fault: &Fault) -> Error {
    match fault {
        Fault::Damage(what) => Error::GraphFile { path: path.to_owned(), problem: damaged(what) },
        Fault::Unreadable(kind, problem) => Error::io(path)(std::io::Error::new(*kind, problem.clone())),
    }
}

fn damaged(what: &str) -> String {
    format!("the file is damaged: {what}; restore it from a copy, or convert the edge list again")
}

fn parse_header(file: &[u8], length: u64) -> Result<(Header, Shape), String> {
    let wrong_magic_bytes = file.iter().zip(MAGIC).filter(|&(&found, expected)| found != expected).count();
    if wrong_magic_bytes > 0 && (wrong_magic_bytes > 2 || file.len() < PAGE) {
        let is_text = !file[..file.len().min(PAGE)].contains(&0);
        let what = if is_text { "this is a text file, not a graph file" } else { "not a graph file" };
        return Err(format!("{what}; convert it first: mme-convert INPUT OUTPUT.csr"));
    }
    let Some((page, Ok((header, _)))) = file.get(..PAGE).map(|page| (page, Header::read_from_prefix(page))) else {
        return Err(damaged(&format!("it is cut short at {} bytes, inside the header", file.len())));
    };
    if !is_sealed(page) {
        return Err(damaged("the header fails its checksum"));
    }
    if header.version > *VERSIONS.end() {
        return Err(format!(
            "format version {} is newer than this program, which reads version {}; upgrade mme",
            header.version,
            VERSIONS.end()
        ));
    }
    let shape = header.shape().filter(|_| header.to_page() == page);
    let shape = shape.ok_or_else(|| damaged("the header contradicts itself"))?;
    let (found, expected) = (length, header.file_bytes());
    if found != expected {
        let what = if found < expected { "cut short" } else { "too long" };
        return Err(damaged(&format!("it is {what}, with {found} bytes in place of {expected}")));
    }
    Ok((header, shape))
}
