//! The errors of the discrete operators on analytic fields, for unoptimised, primal and coupled
//! grids of a unit sphere whose spacing trebles from north to south.

use covol::{Domain, Grid, Mesh, Options, Result, Spacing};

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

fn cross(a: Vector, b: Vector) -> Vector {
    [1, 2, 0].map(|k| a[k] * b[(k + 1) % 3] - a[(k + 1) % 3] * b[k])
}

/// A spherical harmonic of degree 3, so that its Laplacian is −12 times itself.
fn field([x, y, z]: Vector) -> f64 {
    x * y * z
}

fn gradient(at @ [x, y, z]: Vector) -> Vector {
    [0, 1, 2].map(|k| [y * z, x * z, x * y][k] - 3.0 * field(at) * at[k])
}

/// The root mean square and the greatest error, each over the same measure of the exact values.
fn errors(pairs: impl Iterator<Item = (f64, f64)>) -> String {
    let (mut squares, mut most) = ([0.0; 2], [0.0f64; 2]);
    for (found, exact) in pairs {
        for (k, value) in [found - exact, exact].into_iter().enumerate() {
            squares[k] += value * value;
            most[k] = most[k].max(value.abs());
        }
    }
    format!("{:.1e} / {:.1e}", (squares[0] / squares[1]).sqrt(), most[0] / most[1])
}

fn measure(grid: &Grid) -> Result<[String; 4]> {
    let reals = |name: &str| grid.reals(name).map(|array| array.values);
    let points = |kind: &str| -> Result<Vec<Vector>> {
        let [x, y, z] = ["x", "y", "z"].map(|axis| reals(&format!("{axis}{kind}")));
        Ok(x?.into_iter().zip(y?).zip(z?).map(|((x, y), z)| [x, y, z]).collect())
    };
    let pairs = |name: &str| -> Result<Vec<[usize; 2]>> {
        Ok(grid.ints(name)?.rows().map(|row| [row[0] as usize, row[1] as usize]).collect())
    };
    let (cells, edges, vertices) = (points("Cell")?, points("Edge")?, points("Vertex")?);
    let (ends, corners, dc, dv) =
        (pairs("cellsOnEdge")?, pairs("verticesOnEdge")?, reals("dcEdge")?, reals("dvEdge")?);

    // The velocity is the gradient plus the gradient turned a right angle.
    let (mut normal, mut tangential, mut slopes) = (Vec::new(), Vec::new(), Vec::new());
    let (mut outflow, mut circulation) = (vec![0.0; cells.len()], vec![0.0; vertices.len()]);
    for (edge, (&at, &[a, b])) in edges.iter().zip(&ends).enumerate() {
        let pole = cross(cells[a], cells[b]);
        let tangent = pole.map(|x| x / dot(pole, pole).sqrt());
        let (along, across) = (dot(gradient(at), cross(tangent, at)), dot(gradient(at), tangent));
        normal.push(along - across);
        tangential.push(along + across);
        slopes.push(((field(cells[b]) - field(cells[a])) / dc[edge], along));
        for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
            outflow[ends[edge][side]] += sign * dv[edge] * normal[edge];
            circulation[corners[edge][side]] -= sign * dc[edge] * normal[edge];
        }
    }
    let densities = |sums: Vec<f64>, areas: Vec<f64>, at: &[Vector]| {
        errors((0..at.len()).map(|k| (sums[k] / areas[k], -12.0 * field(at[k]))))
    };
    let (weights, others) = (grid.reals("weightsOnEdge")?, grid.ints("edgesOnEdge")?);
    let rebuilt = weights.rows().zip(others.rows()).map(|(weights, others)| {
        weights
            .iter()
            .zip(others)
            .filter(|pair| *pair.1 >= 0)
            .map(|(weight, &other)| weight * normal[other as usize])
            .sum()
    });
    Ok([
        densities(outflow, reals("areaCell")?, &cells),
        errors(slopes.into_iter()),
        densities(circulation, reals("areaTriangle")?, &vertices),
        errors(rebuilt.zip(tangential)),
    ])
}

fn main() -> Result<()> {
    println!("| Least h | Grid | Cells | Divergence | Gradient | Curl | Tangential velocity |");
    println!("|---|---|---|---|---|---|---|");
    for least in [0.04, 0.02, 0.01] {
        let spacing = Spacing::from_fn(move |lonlat| least * (2.0 - lonlat[1].to_radians().sin()));
        for name in ["unoptimised", "primal", "coupled"] {
            let (sphere, mut options) = (Domain::sphere(1.0)?, Options::default());
            let mesh = match name {
                "unoptimised" => Mesh::generate_unoptimised(&sphere, Some(&spacing), &options)?,
                mode => Mesh::generate(&sphere, Some(&spacing), options.set("mode", mode)?)?,
            };
            let grid = Grid::new(&mesh, None, &options)?;
            println!(
                "| {least} | {name} | {} | {} |",
                grid.size("nCells")?,
                measure(&grid)?.join(" | ")
            );
        }
    }
    Ok(())
}
