//! Direct sums of the Cauchy kernel dz/(z − x) over the nodes of a curve.

use rayon::prelude::*;

use crate::error::{Error, Result, check_size};
use crate::scalar::{Complex64, quotient};
use crate::simd::vectorised;

const TARGETS_PER_TASK: usize = 16;
/// Long enough that the compiler turns a loop over the lanes into vector instructions.
const LANES: usize = 64;

/// A node lies at `anchor + offset`, so that nodes next to a corner keep their distances.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Node {
    pub anchor: Complex64,
    pub offset: Complex64,
    pub step: Complex64,
}

/// Real parts, then imaginary parts.
type Lanes = [[f64; LANES]; 2];
const ZEROS: Lanes = [[0.0; LANES]; 2];

/// Nodes side by side, with their values. Spare lanes have no step, so they add nothing.
struct Group {
    anchor: Lanes,
    offset: Lanes,
    step: Lanes,
    value: Lanes,
}

impl Group {
    /// The kernel at one lane, taken as 0 at the node itself.
    #[inline(always)]
    fn kernel(&self, lane: usize, anchor: Complex64, offset: Complex64) -> Complex64 {
        let gap = (at(&self.anchor, lane) - anchor) + (at(&self.offset, lane) - offset);
        at(&self.step, lane) * gap.conj() * (1.0 / (gap.norm_sqr() + f64::MIN_POSITIVE))
    }

    #[inline(always)]
    fn add_layer(&self, target: Node, own: Complex64, sums: &mut Lanes) {
        for lane in 0..LANES {
            let weight = self.kernel(lane, target.anchor, target.offset).im;
            add(sums, lane, (at(&self.value, lane) - own) * weight);
        }
    }
}

#[inline(always)]
fn at(lanes: &Lanes, lane: usize) -> Complex64 {
    Complex64::new(lanes[0][lane], lanes[1][lane])
}

#[inline(always)]
fn add(lanes: &mut Lanes, lane: usize, term: Complex64) {
    lanes[0][lane] += term.re;
    lanes[1][lane] += term.im;
}

fn total(lanes: &Lanes) -> Complex64 {
    (0..LANES).map(|lane| at(lanes, lane)).sum()
}

fn grouped(nodes: &[Node], values: &[Complex64]) -> Result<Vec<Group>> {
    check_size("the list of values", nodes.len(), values.len())?;
    let group = |(nodes, values): (&[Node], &[Complex64])| {
        let mut group = Group { anchor: ZEROS, offset: ZEROS, step: ZEROS, value: ZEROS };
        for (lane, (node, &value)) in nodes.iter().zip(values).enumerate() {
            add(&mut group.anchor, lane, node.anchor);
            add(&mut group.offset, lane, node.offset);
            add(&mut group.step, lane, node.step);
            add(&mut group.value, lane, value);
        }
        group
    };
    Ok(nodes.chunks(LANES).zip(values.chunks(LANES)).map(group).collect())
}

/// Σ_j Im(dz_j/(z_j − z_i))·(σ_j − σ_i), at the middle node i of every `stride` nodes.
pub fn double_layer(
    nodes: &[Node],
    density: &[Complex64],
    stride: usize,
) -> Result<Vec<Complex64>> {
    if stride == 0 {
        return Err(Error::Invalid("the stride is zero"));
    }
    let groups = grouped(nodes, density)?;
    let targets: Vec<usize> = (stride / 2..nodes.len()).step_by(stride).collect();
    // Each group serves several targets while it is in cache.
    let sums_at = |targets: &[usize]| {
        let mut all = vec![ZEROS; targets.len()];
        vectorised(
            #[inline(always)]
            || {
                for group in &groups {
                    for (&index, sums) in targets.iter().zip(&mut all) {
                        group.add_layer(nodes[index], density[index], sums);
                    }
                }
            },
        );
        all.iter().map(total).collect::<Vec<_>>()
    };
    Ok(targets.par_chunks(TARGETS_PER_TASK).flat_map_iter(sums_at).collect())
}

/// Cauchy's integral of the values over that of 1, which stays accurate up to the curve.
pub fn barycentric(
    nodes: &[Node],
    values: &[Complex64],
    points: &[Complex64],
) -> Result<Vec<Complex64>> {
    let groups = grouped(nodes, values)?;
    let value_at = |&point: &Complex64| {
        let is_here = |node: &Node| ((node.anchor - point) + node.offset).norm_sqr() == 0.0;
        if let Some(index) = nodes.iter().position(is_here) {
            return values[index];
        }
        vectorised(
            #[inline(always)]
            || {
                let (mut above, mut below) = (ZEROS, ZEROS);
                for group in &groups {
                    for lane in 0..LANES {
                        let weight = group.kernel(lane, point, Complex64::ZERO);
                        add(&mut above, lane, weight * at(&group.value, lane));
                        add(&mut below, lane, weight);
                    }
                }
                quotient(total(&above), total(&below))
            },
        )
    };
    Ok(points.par_iter().with_min_len(TARGETS_PER_TASK).map(value_at).collect())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn circle(count: u32) -> (Vec<Node>, Vec<Complex64>) {
        let angle = TAU / f64::from(count);
        let points: Vec<_> = (0..count).map(|j| Complex64::cis(angle * f64::from(j))).collect();
        let node = |&z| Node { anchor: z, offset: Complex64::ZERO, step: z * Complex64::I * angle };
        (points.iter().map(node).collect(), points)
    }

    #[test]
    fn the_kernel_is_constant_on_a_circle() {
        let (nodes, points) = circle(63);
        let sums = double_layer(&nodes, &points, 3).unwrap();
        assert_eq!(sums.len(), 21);
        for (sum, z) in sums.iter().zip(points.iter().skip(1).step_by(3)) {
            assert!((sum + z * (TAU / 2.0)).norm() < 1e-13);
        }
    }

    #[test]
    fn an_analytic_function_is_recovered_up_to_the_curve() {
        let (nodes, points) = circle(45);
        let values: Vec<_> = points.iter().map(|z| z.exp()).collect();
        let inside = [Complex64::ZERO, points[3], Complex64::from_polar(1.0 - 1e-12, 0.3)];
        for (value, z) in barycentric(&nodes, &values, &inside).unwrap().iter().zip(inside) {
            assert!((value - z.exp()).norm() < 1e-14);
        }
    }
}
