//! The families and their sizes on the command line.

use clap::Subcommand;

use crate::Generator;

#[derive(Subcommand)]
pub enum Family {
    /// Skewed degrees, as in social networks: R-MAT with the Graph500 parameters and scrambled labels
    #[command(after_help = "Example:\n  mme-gen rmat --scale 20 --edge-factor 16")]
    Rmat {
        /// Use 2^S labels
        #[arg(long, value_name = "S", value_parser = positive)]
        scale: u32,
        /// Write F edges for each label, loops and duplicates included
        #[arg(long, value_name = "F", default_value_t = 16, value_parser = positive)]
        edge_factor: u32,
    },
    /// Even degrees: each pair of vertices is an edge with the same probability
    #[command(after_help = "Example:\n  mme-gen gnp --vertices 100000 --degree 8")]
    Gnp {
        /// The number of vertices; those that get no edge do not appear
        #[arg(long, value_name = "N", value_parser = positive)]
        vertices: u32,
        /// The mean degree
        #[arg(long, value_name = "D", required_unless_present = "probability", conflicts_with = "probability")]
        degree: Option<f64>,
        /// The probability of each edge
        #[arg(long, value_name = "P")]
        probability: Option<f64>,
    },
    /// A rectangular mesh, labelled row by row; μ is known
    #[command(after_help = "Example:\n  mme-gen grid --rows 1000 --columns 1000")]
    Grid {
        /// The number of rows; 1 gives a path
        #[arg(long, value_name = "R", value_parser = positive)]
        rows: u32,
        /// The number of columns
        #[arg(long, value_name = "C", value_parser = positive)]
        columns: u32,
    },
    /// A maximum matching hidden among edges with skewed degrees; μ is known
    #[command(after_help = "Example:\n  mme-gen planted --vertices 1000000 --matching 300000 --degree 12")]
    Planted {
        /// The number of vertices; those that get no edge do not appear
        #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = positive)]
        vertices: u32,
        /// The size of the matching, at most N/2 [default: N/3]
        #[arg(long, value_name = "M", value_parser = positive)]
        matching: Option<u32>,
        /// The mean degree, before duplicates are dropped
        #[arg(long, value_name = "D", default_value_t = 10, value_parser = positive)]
        degree: u32,
    },
    /// Cliques with a pendant on each vertex, where greedy matching finds only half; μ is known
    #[command(after_help = "Example:\n  mme-gen cliques --count 1000 --size 50")]
    Cliques {
        /// The number of cliques
        #[arg(long, value_name = "C", default_value_t = 1, value_parser = positive)]
        count: u32,
        /// The vertices in each clique
        #[arg(long, value_name = "K", value_parser = positive)]
        size: u32,
    },
    /// Complete bipartite graphs with a pendant on each vertex, one side in each column; μ is known
    #[command(after_help = "Example:\n  mme-gen bicliques --count 1000 --size 50")]
    Bicliques {
        /// The number of bicliques
        #[arg(long, value_name = "C", default_value_t = 1, value_parser = positive)]
        count: u32,
        /// The vertices on each side of a biclique
        #[arg(long, value_name = "K", value_parser = positive)]
        size: u32,
    },
    /// A few hubs that are all joined to the same leaves; μ is known
    #[command(after_help = "Example:\n  mme-gen hubs --hubs 10 --leaves 1000000")]
    Hubs {
        /// The number of hubs
        #[arg(long, value_name = "H", value_parser = positive)]
        hubs: u32,
        /// The number of leaves
        #[arg(long, value_name = "L", value_parser = positive)]
        leaves: u32,
    },
}

impl Family {
    pub fn generator(&self) -> crate::Result<Generator> {
        match *self {
            Self::Rmat { scale, edge_factor } => Generator::rmat(scale, edge_factor),
            Self::Gnp { vertices, degree, probability } => {
                let from_degree = degree.map(|degree| degree / f64::from(vertices - 1));
                Generator::gnp(vertices, probability.or(from_degree).unwrap_or_default())
            }
            Self::Grid { rows, columns } => Generator::grid(rows, columns),
            Self::Planted { vertices, matching, degree } => {
                Generator::planted(vertices, matching.unwrap_or((vertices / 3).max(1)), degree)
            }
            Self::Cliques { count, size } => Generator::cliques(count, size),
            Self::Bicliques { count, size } => Generator::bicliques(count, size),
            Self::Hubs { hubs, leaves } => Generator::hubs(hubs, leaves),
        }
    }
}

fn positive(text: &str) -> Result<u32, String> {
    let number = text.parse().ok().filter(|&number| number > 0);
    number.ok_or_else(|| format!("expected a whole number from 1 to {}", u32::MAX))
}
