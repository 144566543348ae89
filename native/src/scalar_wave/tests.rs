use super::{Lebedev, LebedevAxis, Panel, Panels, Stencil};
use crate::testing::Random;

/// Several tasks, which end within rows.
const WIDTH: usize = 301;
const HEIGHT: usize = 233;

#[test]
fn a_panel_follows_the_five_point_formula_across_tasks() {
    let mut random = Random(1);
    let [left, right, below, above, gains] =
        [WIDTH, WIDTH, HEIGHT, HEIGHT, WIDTH * HEIGHT].map(|length| random.vector::<f64>(length));
    let panel = Panel { left: &left, right: &right, below: &below, above: &above, gains: &gains };
    let panels = Panels(vec![panel]);
    let [now, before] = [(); 2].map(|()| random.vector::<f64>(panels.checked_length().unwrap()));
    let (mut after, mut expected, stride) = (before.clone(), before, WIDTH + 2);
    panels.step(&now, &mut after);
    for (node, gain) in gains.iter().enumerate() {
        let (i, j) = (node % WIDTH, node / WIDTH);
        let at = (j + 1) * stride + i + 1;
        let neighbours = [
            (at - 1, left[i]),
            (at + 1, right[i]),
            (at - stride, below[j]),
            (at + stride, above[j]),
        ];
        let sum: f64 = neighbours.iter().map(|&(k, weight)| weight * (now[k] - now[at])).sum();
        expected[at] = 2.0 * now[at] - expected[at] + gain * sum;
    }
    assert!(crate::testing::distance(&after, &expected) < 1e-12);
}

#[test]
fn the_lebedev_stencil_is_exact_for_a_quadratic() {
    let tensor = [0.3, 0.1, 0.2];
    let tensors: Vec<f64> = (0..6 * WIDTH * HEIGHT).map(|k| tensor[k / WIDTH % 3]).collect();
    let ones = vec![1.0; WIDTH];
    let axis = |n| LebedevAxis { per_step: &ones[..n], per_width: &ones[..n], free: &ones[..n] };
    let stencil = Lebedev { x: axis(WIDTH), y: axis(HEIGHT), tensors: &tensors };
    let stride = WIDTH + 2;
    let value_at = |k: usize| {
        let (line, column) = (k / stride, k % stride);
        let (x, y) = (column as f64 + (line % 2) as f64 / 2.0, line as f64 / 2.0);
        x * x + 3.0 * x * y + 5.0 * y * y
    };
    let now: Vec<f64> = (0..stencil.checked_length().unwrap()).map(value_at).collect();
    let mut after = now.clone();
    stencil.step(&now, &mut after);
    let expected = 2.0 * tensor[0] + 6.0 * tensor[1] + 10.0 * tensor[2];
    for at in (4..2 * HEIGHT).flat_map(|line| (2..WIDTH).map(move |i| line * stride + i)) {
        assert!((after[at] - now[at] - expected).abs() < 1e-9, "at {at}");
    }
}
