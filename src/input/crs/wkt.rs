//! The tree of a well-known text, version 1 or 2, for what a PROJ string leaves out.

/// `KEYWORD["text", 1.0, CHILD[...]]`.
#[derive(Debug)]
pub(super) struct Node<'a> {
    keyword: &'a str,
    /// Texts without their quotes, numbers and bare words, in order.
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
    /// The node as it was written.
    pub source: &'a str,
}

/// Real texts nest less than half as deep; the limit protects the stack.
const DEEPEST: usize = 20;

const PROJECTED: [&str; 3] = ["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: [&str; 6] = [
    "BASEGEODCRS",
    "GEOGCS",
    "GEOGCRS",
    "GEOGRAPHICCRS",
    "GEODCRS",
    "BASEGEOGCRS",
];
const LOCAL: [&str; 3] = ["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
const VERTICAL: [&str; 4] = ["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];

impl<'a> Node<'a> {
    /// A nameless root over the nodes of `text`: ESRI writes a vertical system after a comma.
    pub fn parse(text: &'a str) -> Option<Self> {
        let mut rest = text;
        let root = Self::parse_contents("", &mut rest, 0)?;
        rest.is_empty().then_some(root)
    }

    /// Stops before the closing bracket.
    fn parse_contents(keyword: &'a str, rest: &mut &'a str, depth: usize) -> Option<Self> {
        let mut node = Self {
            keyword,
            values: Vec::new(),
            children: Vec::new(),
            source: "",
        };
        loop {
            *rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
            let start = *rest;
            if start.is_empty() || start.starts_with([']', ')']) {
                return Some(node);
            }
            if let Some(quoted) = start.strip_prefix('"') {
                let (text, after) = quoted.split_once('"')?;
                node.values.push(text);
                *rest = after;
                continue;
            }
            let end = start
                .find([',', '[', ']', '(', ')', '"'])
                .unwrap_or(start.len());
            let word = start[..end].trim_end();
            *rest = &start[end..];
            let Some(inside) = rest.strip_prefix(['[', '(']) else {
                node.values.push(word);
                continue;
            };
            if depth == DEEPEST {
                return None;
            }
            *rest = inside;
            let mut child = Self::parse_contents(word, rest, depth + 1)?;
            *rest = rest.strip_prefix([']', ')'])?;
            child.source = &start[..start.len() - rest.len()];
            node.children.push(child);
        }
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords
            .iter()
            .any(|keyword| self.keyword.eq_ignore_ascii_case(keyword))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node, depth first.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        match self.is(keywords) {
            true => Some(self),
            false => self.children.iter().find_map(|child| child.find(keywords)),
        }
    }

    pub fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    /// The system of x and y, out of any compound or bound one around it.
    pub fn horizontal(&self) -> Option<&Self> {
        self.find(&[&PROJECTED[..], &GEOGRAPHIC, &LOCAL].concat())
    }

    pub fn geographic(&self) -> Option<&Self> {
        self.find(&GEOGRAPHIC)
    }

    pub fn vertical(&self) -> Option<&Self> {
        self.find(&VERTICAL)
    }

    pub fn datum(&self) -> Option<&Self> {
        self.find(&["DATUM", "GEODETICDATUM", "ENSEMBLE"])
    }

    fn number(&self, index: usize) -> Option<f64> {
        let number: f64 = self.values.get(index)?.parse().ok()?;
        number.is_finite().then_some(number)
    }

    /// The semi-major axis in m, and the flattening.
    pub fn ellipsoid(&self) -> Option<[f64; 2]> {
        let node = self.find(&["SPHEROID", "ELLIPSOID"])?;
        let radius = node.number(1)? * node.unit().map_or(1.0, |(_, metres)| metres);
        let inverse = node.number(2)?;
        Some([radius, if inverse == 0.0 { 0.0 } else { 1.0 / inverse }])
    }

    /// Its name, unless it is Greenwich.
    pub fn prime_meridian(&self) -> Option<&'a str> {
        let node = self.find(&["PRIMEM", "PRIMEMERIDIAN"])?;
        (node.number(1)? != 0.0).then_some(node.name())
    }

    pub fn to_wgs84(&self) -> Option<[f64; 7]> {
        let node = self.find(&["TOWGS84"])?;
        Some(std::array::from_fn(|at| node.number(at).unwrap_or(0.0)))
    }

    /// The first parameter with `word`, which is in lower case, in its name.
    pub fn parameter(&self, word: &str) -> Option<f64> {
        match self.is(&["PARAMETER"]) && self.name().to_lowercase().contains(word) {
            true => self.number(1),
            false => self.children.iter().find_map(|child| child.parameter(word)),
        }
    }

    pub fn points_down(&self) -> bool {
        let way = self.child(&["AXIS"]).and_then(|axis| axis.values.get(1));
        way.is_some_and(|way| way.eq_ignore_ascii_case("down"))
    }

    pub fn is_geographic(&self) -> bool {
        self.is(&GEOGRAPHIC)
    }

    pub fn is_local(&self) -> bool {
        self.is(&LOCAL)
    }

    /// The name of the axes' unit, and its size in metres or radians.
    pub fn unit(&self) -> Option<(&'a str, f64)> {
        const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];
        let unit = self
            .child(&UNITS)
            .or_else(|| self.child(&["AXIS"])?.child(&UNITS))?;
        let size: f64 = unit.values.get(1)?.parse().ok()?;
        (size.is_finite() && size > 0.0).then_some((unit.name(), size))
    }

    pub fn epsg(&self) -> Option<u32> {
        let id = self.child(&["AUTHORITY", "ID"])?;
        id.name()
            .eq_ignore_ascii_case("EPSG")
            .then(|| id.values.get(1)?.parse().ok())?
    }
}
