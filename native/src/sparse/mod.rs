mod algebra;
mod bands;
mod csr;
mod enclosure;
mod incomplete;
mod links;
mod product;
mod slices;
mod triplets;
mod window;

pub use csr::Csr;
pub use enclosure::{Enclosure, enclose};
pub use incomplete::IncompleteLu;
pub use links::Links;
pub use product::{Operator, Sparse, multiply};
pub use triplets::Triplet;
pub use window::Window;
